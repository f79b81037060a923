#pragma once

// The released form of run::precision.

#include "angspec/report/result_json.hpp"

namespace angspec::precision {

struct Request {
    systems::SystemRequest system;
    /// The options, given the system's own window. By default that window is taken as it is.
    std::function<AnalysisOptions(const WindowOptions&)> options = [](const WindowOptions& own) {
        return AnalysisOptions{.window = own};
    };
    /// Every precision up to the first with so many digits is run, and at least up to 100.
    int digits = 100;
};

/// The JSON of `angspec precision`.
[[nodiscard]] Json study(const Request& request);

}  // namespace angspec::precision
