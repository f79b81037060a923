#pragma once

// The hypotheses of each theorem on a window of any system, and the objects that its conclusions
// speak of.

#include "angspec/cocycle/tail.hpp"
#include "angspec/theorems/checks.hpp"
#include "angspec/theorems/conclusions.hpp"

#include <cstdint>
#include <map>

namespace angspec::detail {

/// A perturbation or a transform, with what is known of it for large times.
template <Real T>
struct Disturbance {
    MatrixSequence<T> at;
    Hypothesis tail;
    /// For a transform: its orthogonal limit, or empty for scalar factors.
    Matrix<T> limit = {};
};

/// Compiled for double and Float50.
template <Real T>
class WindowChecks {
public:
    WindowChecks(Cocycle<T> cocycle, Splitting<T> splitting, std::vector<Index> dimensions,
                 std::uint64_t seed);

    [[nodiscard]] std::vector<FittedDichotomy> dichotomies() const;

    /// Below this l1 norm, q < 1 for each dichotomy and all matrices stay invertible.
    [[nodiscard]] double bearable_norm() const { return to_double(bearable_); }

    [[nodiscard]] Disturbance<T> drawn_perturbation() const;
    [[nodiscard]] Disturbance<T> drawn_transform() const;

    /// Each fills in a check's hypotheses and a ledger, and may throw on the way.
    void reduction(Check& check, Ledger& ledger);
    void kinematic(Check& check, Ledger& ledger, const Disturbance<T>& transform);
    void roughness(Check& check, Ledger& ledger, const Disturbance<T>& errors);
    void persistence(Check& check, Ledger& ledger, const Disturbance<T>& errors);
    void hausdorff(Check& check, Ledger& ledger);

private:
    [[nodiscard]] Conclusions<T> conclusions(Ledger& ledger) const;
    [[nodiscard]] Splitting<T> continued(const Cocycle<T>& cocycle,
                                         const MatrixSequence<T>& q) const;
    [[nodiscard]] const Splitting<T>& own();
    void compare_spectra(Ledger& ledger, const Splitting<T>& other, const T& bound,
                         const T& condition);
    void admit(Check& check, const Disturbance<T>& errors) const;
    [[nodiscard]] Ced<T> fitted_ced(Check& check) const;
    [[nodiscard]] Hypothesis cauchy_property() const;

    Cocycle<T> whole_;
    Splitting<T> splitting_;
    TimeRange times_;
    /// The window's matrices, read once.
    Cocycle<T> cocycle_;
    std::optional<Tail<T>> tail_;
    std::vector<Index> dimensions_;
    std::uint64_t seed_;
    std::vector<MatrixSequence<T>> fibers_;
    std::map<Index, Ged<T>> geds_;
    /// The window continued as it is, and its spectra.
    std::optional<Splitting<T>> own_;
    std::map<Index, AngularSpectrum<T>> spectra_;
    T condition_;
    /// By how much the computed bundles miss being invariant.
    T defect_ = epsilon<T>();
    T bearable_ = std::numeric_limits<double>::max();
};

}  // namespace angspec::detail
