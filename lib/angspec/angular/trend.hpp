#pragma once

// The rules and words of convergence.hpp.

#include "angspec/angular/convergence.hpp"

namespace angspec::detail {

struct StageChange {
    Index steps;
    double change;
};

/// `noise` is the change that the errors of the results could cause.
[[nodiscard]] std::pair<Trend, std::string> judge_history(const std::vector<StageChange>& stages,
                                                          double noise);

[[nodiscard]] std::pair<Trend, std::string> judge_until(StageChange last,
                                                        const UntilOptions& until);

void require_extensible(TimeRange data, const WindowOptions& window, const UntilOptions& until);

/// The options for another length of the same window. A length of theirs changes in proportion.
[[nodiscard]] AnalysisOptions with_steps(AnalysisOptions options, const Window& window,
                                         Index steps);

}  // namespace angspec::detail
