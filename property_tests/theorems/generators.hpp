#pragma once

// Systems whose answers are known by construction. They shrink towards one dimension, orthogonal
// and constant coordinates and a single perturbed step, and describe themselves in a
// counterexample.

#include "angspec/angular/mean_angle.hpp"
#include "angspec/angular/spectrum.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/theorems/bounds.hpp"
#include "angspec/theorems/roughness.hpp"
#include "property_tests/theorems/findings.hpp"
#include "reference/closed_forms/closed_forms.hpp"

namespace angspec::test::gen {

struct Shape {
    Index min_bundles = 1;
    Index max_dimension = 8;
    /// All bundles are lines, except at most one plane. Every range is then bounded, not searched.
    bool at_most_one_plane = false;
    /// Rates differ by a factor of at least 2, so that short buffers separate them. Otherwise the
    /// factor goes down to 1.001.
    bool wide_gaps = false;
    /// The most steps in the window.
    Index max_steps = 8;
};

/// A_n = S_{n+1} diag(rate_k O_{n,k}) S_n^-1 at all times, with orthogonal blocks O_{n,k}.
template <Real T>
struct KnownSystem {
    Cocycle<T> cocycle;
    /// On a window. Its constant bounds every |S_n| |S_m^-1|.
    Ced<T> ced;
    std::vector<Index> dimensions;
    /// S_n.
    MatrixSequence<T> frames;
    /// diag(O_{n,k}).
    MatrixSequence<T> turns;

    [[nodiscard]] Index dimension() const { return cocycle.dimension(); }
    [[nodiscard]] Index bundle_count() const { return std::ssize(dimensions); }
    [[nodiscard]] Time first() const { return ced.times.begin; }
    [[nodiscard]] Index steps() const { return ced.times.size() - 1; }
    [[nodiscard]] Time draw_time() const { return draw::integer(first(), first() + steps()); }

    /// A bound on the condition number of every A_n.
    [[nodiscard]] T condition() const {
        return ced.constant * ced.constant * ced.rates.front() / ced.rates.back();
    }

    /// The window with the known bundles, and buffers that converge for wide gaps.
    [[nodiscard]] WindowOptions window() const {
        return {.first = first(),
                .steps = steps(),
                .buffer = 6 * decimal_digits<T>,
                .bundles = dimensions};
    }
};

template <Real T>
[[nodiscard]] KnownSystem<T> known_system(Findings& found, const Shape& shape = {});

/// One of the system's GEDs, with the least constant on the window.
template <Real T>
[[nodiscard]] Ged<T> ged(Findings& found, const KnownSystem<T>& system);

/// A GED with the same rates and ranges, other kernels, and its least constant.
template <Real T>
[[nodiscard]] Ged<T> tilted(const Cocycle<T>& cocycle, Ged<T> ged);

/// Matrices on the steps of a window and zero elsewhere, with this l1 norm. They sit at the first
/// step alone, or decay geometrically or like 1/n^2.
template <Real T>
[[nodiscard]] MatrixSequence<T> perturbation(Findings& found, Index dimension, TimeRange times,
                                             const T& l1);

/// In (0, 1): small, ordinary or within 2^-10 of 1.
template <Real T>
[[nodiscard]] T ratio(Findings& found);

template <Real T>
[[nodiscard]] Subspace<T> subspace(Index d, Index s);

/// A subspace at any distance from v: the same, 1e-k away or anywhere.
template <Real T>
[[nodiscard]] Subspace<T> near(const Subspace<T>& v);

/// A subspace with a known trace space, in the coordinates S^-1 at the window's first time.
template <Real T>
struct TracedSpace {
    TraceType type;
    /// Orthonormal columns, each inside one bundle.
    Matrix<T> trace;
    /// What is added to each column in slower bundles.
    Matrix<T> lag;
};

template <Real T>
[[nodiscard]] TracedSpace<T> traced_space(Findings& found, const KnownSystem<T>& system);

/// An angle within 1 / q^2 of p / q, in units of pi: at the resonance, barely off it, or far off.
template <Real T>
struct Rotation {
    closed_forms::Resonance nearest;
    bool resonant;
    T phi;
};

template <Real T>
[[nodiscard]] Rotation<T> rotation(Findings& found, Index max_denominator);

/// The paper's 3 x 3 form in turned coordinates, whose spectra have closed forms.
template <Real T>
struct SolvedSystem {
    Matrix<T> a;
    std::vector<Index> dimensions;
    Rotation<T> rotation;
    /// Of the normal form by which the lines (s = 1) and the planes (s = 2) turn.
    std::array<T, 2> rho;

    /// From the closed forms, with a component for each type.
    [[nodiscard]] AngularSpectrum<T> spectrum(Index s) const;

    /// A few periods of the nearest resonance, or up to some hundred steps.
    [[nodiscard]] Index draw_steps() const;

    /// The spectrum of a run lies within `drift` and convergence_bound of the closed forms, and its
    /// search has bounded it.
    void check_spectrum(Findings& found, const char* claim, const Splitting<T>& run, Index s,
                        const T& drift, const T& condition) const;

    /// The greatest step angle less the least, before they are folded at a right angle. The step
    /// angle has at most twice this variation.
    [[nodiscard]] T oscillation(Index s) const;

    /// A bound on |alpha_N - lim alpha_n| for all trace spaces.
    [[nodiscard]] T convergence_bound(Index s, Index steps) const;

    /// A bound on the condition number of the eigenvalues and their spaces.
    [[nodiscard]] T condition() const { return max_norm(a) / (rho[0] * rho[1]); }

    [[nodiscard]] WindowOptions window(Index steps) const {
        return {.first = 0, .steps = steps, .buffer = 6 * decimal_digits<T>, .bundles = dimensions};
    }
};

template <Real T>
[[nodiscard]] SolvedSystem<T> solved_system(Findings& found, Index max_denominator);

}  // namespace angspec::test::gen

namespace angspec::test {

using detail::greatest_condition, detail::bounds::angle_constant;
using detail::bounds::drift_bound, detail::bounds::gap_between, detail::bounds::greatest_gap;

/// a + factor b.
template <Real T>
[[nodiscard]] Matrix<T> added(const Matrix<T>& a, const std::type_identity_t<T>& factor,
                              const Matrix<T>& b);

/// The library's estimate of the error of its ends: the greatest of any component.
template <Real T>
[[nodiscard]] T stated_error(const AngularSpectrum<T>& spectrum);

/// The greatest gap of any component. The true ranges may reach that much further.
template <Real T>
[[nodiscard]] T stated_gap(const AngularSpectrum<T>& spectrum);

}  // namespace angspec::test
