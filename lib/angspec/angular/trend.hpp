#pragma once

// The rules and words of convergence.hpp.

#include "angspec/angular/convergence.hpp"

namespace angspec::detail {

/// An exponent, with s = 0, or a component; and its sampling error.
using StageValues = std::vector<std::pair<Extrapolation::Range, double>>;

struct StageChange {
    Index steps;
    double change;
    StageValues values = {};
};

/// The first time of a shorter window inside the whole one.
[[nodiscard]] Time stage_start(const Window& whole, Index steps,
                               const std::optional<TimeRange>& transient);

/// The p of a least-squares fit of N^-p to the last changes. Nothing if there are too few, or if
/// the errors of the results could cause them.
[[nodiscard]] std::optional<double> convergence_order(const std::vector<StageChange>& stages);

[[nodiscard]] std::pair<Trend, std::string> judge_history(const std::vector<StageChange>& stages);

/// The means of a system that `repeats` err by a multiple of 1/N; those of any other by their
/// sampling error. Nothing if the last stages have different types.
[[nodiscard]] std::optional<Extrapolation> extrapolate(const std::vector<StageChange>& stages,
                                                       bool repeats);

[[nodiscard]] std::pair<Trend, std::string> judge_until(const StageChange& last,
                                                        const UntilOptions& until);

void require_extensible(TimeRange data, const WindowOptions& window, const UntilOptions& until);

/// The options for another length of the same window. A length of theirs changes in proportion.
[[nodiscard]] AnalysisOptions with_steps(AnalysisOptions options, const Window& window,
                                         Index steps);

}  // namespace angspec::detail
