#pragma once

// The theorems of Beyn and Hüls as inequalities on a window of any system, in double. A check is
// evidence on that window, and never a proof.

#include "angspec/angular/spectrum.hpp"
#include "angspec/theorems/roughness.hpp"

#include <cstdint>

namespace angspec {

struct Hypothesis {
    std::string statement;
    /// Nothing if a finite run cannot tell.
    std::optional<bool> met;
};

/// value <= bound + allowance, where the allowance is for rounding and for the searches' gaps.
struct Inequality {
    std::string claim;
    double value = 0;
    double bound = 0;
    double allowance = 0;
    /// It compares angles, so that a bound of pi/2 says nothing.
    bool of_angles = false;
    /// A side comes from a search without a bound, so that a violation may be the search's.
    bool searched = false;
};

struct Check {
    std::string theorem;
    std::vector<Hypothesis> hypotheses = {};
    std::vector<Inequality> inequalities = {};
    /// Why the check could not be completed.
    std::string obstacle = {};

    /// holds, fails, undecided or not applicable.
    [[nodiscard]] std::string verdict() const;
};

/// A GED whose first `fast` bundles are the fast ones, with its least constant on the window.
struct FittedDichotomy {
    Index fast = 0;
    double slow_rate = 0;
    std::optional<double> fast_rate = {};
    double constant = 0;
};

namespace detail {

/// A perturbation or a transform, with what is known of it for large times.
struct Disturbance {
    MatrixSequence<double> at;
    Hypothesis tail;
    /// For a transform: its orthogonal limit, or empty for scalar factors.
    Matrix<double> limit = {};
};

class TheoremChecks {
public:
    TheoremChecks(Cocycle<double> cocycle, Splitting<double> splitting,
                  std::vector<Index> dimensions, std::uint64_t seed);

    [[nodiscard]] std::vector<FittedDichotomy> dichotomies() const;

    /// Below this l1 norm, q < 1 for each dichotomy and all matrices stay invertible.
    [[nodiscard]] double bearable_norm() const { return bearable_; }

    [[nodiscard]] Disturbance drawn_perturbation() const;
    [[nodiscard]] Disturbance drawn_transform() const;

    /// Each fills in a check, and may throw ComputationError on the way.
    void reduction(Check& check) const;
    void kinematic(Check& check, const Disturbance& transform) const;
    void roughness(Check& check, const Disturbance& errors) const;
    void hausdorff(Check& check) const;

private:
    [[nodiscard]] Splitting<double> continued(const Cocycle<double>& cocycle,
                                              const MatrixSequence<double>& q) const;
    [[nodiscard]] double rounding(double condition) const;

    Cocycle<double> whole_;
    Splitting<double> splitting_;
    TimeRange times_;
    /// The window's matrices, read once.
    Cocycle<double> cocycle_;
    std::vector<Index> dimensions_;
    std::uint64_t seed_;
    std::vector<MatrixSequence<double>> fibers_;
    std::map<Index, Ged<double>> geds_;
    double condition_ = 1;
    /// By how much the computed bundles miss being invariant.
    double defect_ = epsilon<double>();
    double bearable_ = std::numeric_limits<double>::max();
};

}  // namespace detail
}  // namespace angspec
