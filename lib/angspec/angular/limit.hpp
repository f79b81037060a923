#pragma once

#include "angspec/angular/limit/floquet.hpp"
#include "angspec/angular/spectrum.hpp"

namespace angspec {

inline constexpr Index max_resonance_denominator = 100'000;

struct LimitOptions {
    /// Rotations p pi / q are recognised up to this q. Joint resonances are sought with smaller
    /// coefficients; the result says how far.
    Index max_denominator = 1000;
    /// A rotation this close to a resonance is taken to be one. It is never less than the
    /// rotation's own error. Raise it for matrices that were saved with few digits.
    double tolerance = 0;
    /// The bound to aim for in a range, as in SpectrumOptions.
    double gap = 1e-6;
    /// Scales the budget of the searches and of the cubature.
    double effort = 1;
    Progress progress = {};
};

/// The relation: the sum of coefficients[k] * (rotation k) is multiple * pi. The rotations are
/// those of the modes of all bundles in turn: one to a bundle, unless moduli are equal.
struct Resonance {
    std::vector<Index> coefficients;
    Index multiple = 0;
    /// By how much the computed rotations miss it.
    double defect = 0;

    bool operator==(const Resonance&) const = default;
};

/// How the limit of one trace type was found.
enum class LimitMethod {
    /// No line is free: the mean over one period.
    period_mean,
    /// One free line that comes close to every direction: an integral, to the working precision.
    quadrature,
    /// One free line that returns to itself: the range of a finite mean.
    resonant_range,
    /// Several free lines without a resonance: an integral over a torus.
    cubature,
    /// Any other type: a search and bounds, in double, over the means on the closures of orbits.
    torus_search,
};

[[nodiscard]] const char* to_string(LimitMethod method);

template <Real T>
struct LimitSpectrum {
    /// Status::point here means that all spaces of the type have the same limit. Witnesses are at
    /// time 0, in the bases of the Floquet bundles; their steps and `length` are `endless`.
    AngularSpectrum<T> spectrum;
    /// One for each component.
    std::vector<LimitMethod> methods;
    /// Floating point cannot prove a resonance or its absence. These are taken to hold exactly,
    /// and no others than follow from them.
    std::vector<Resonance> resonances;
    /// The same in words, with how far the search went.
    std::vector<std::string> assumptions;
};

/// The outer angular spectrum Sigma_s for infinite time, by the torus average of Beyn and Hüls,
/// "Angular spectra of linear dynamical systems in discrete time", section 3.7; docs/limit.md
/// carries it over to equal moduli and Jordan blocks. The result does not depend on the number of
/// threads. Throws InputError for s or options out of range, and PrecisionError if the lines of a
/// resonant plane cannot be told apart at the precision of T.
template <Real T>
[[nodiscard]] LimitSpectrum<T> limit_spectrum(const Floquet<T>& floquet, Index s,
                                              const LimitOptions& options = {});

/// The same from a cocycle with a period; see floquet_decomposition for the hypotheses.
///
///     const auto turn = autonomous_cocycle(Matrix<double>{{0.6, -0.8}, {0.8, 0.6}});
///     std::cout << limit_spectrum(turn, 1).spectrum.set().hull().upper();  // 0.927295
template <Real T>
[[nodiscard]] LimitSpectrum<T> limit_spectrum(const Cocycle<T>& cocycle, Index s,
                                              const LimitOptions& options = {});

}  // namespace angspec
