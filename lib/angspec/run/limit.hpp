#pragma once

#include "angspec/run/request.hpp"
#include "angspec/run/results.hpp"

namespace angspec::run {

struct LimitRequest {
    SystemRequest system;
    /// As in AnalysisRequest.
    std::vector<Index> dimensions = {};
    /// Its progress is that of the resources.
    LimitOptions options = {};
    Resources resources = {};
};

/// The spectra for infinite time. The precision is never raised unasked: a rotation that is given
/// as a resonance to 16 digits is none to 50. Throws InputError and ComputationError.
///
///     const auto result = run::limit({.system = {"henon3-fixed"}, .resources = {.digits = 50}});
///     std::cout << result.spectra[0].greatest().decimal();  // 1.3356634190802650432723780640
[[nodiscard]] LimitResult limit(const LimitRequest& request);

}  // namespace angspec::run
