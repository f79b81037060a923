#pragma once

#include "angspec/run/request.hpp"
#include "angspec/run/results.hpp"
#include "angspec/theorems/checks.hpp"

namespace angspec::run {

struct VerifyRequest {
    SystemRequest system;
    /// Its dimensions, window and lines are read. By default the window has at most 1000
    /// steps, and fewer for large systems or many digits.
    AnalysisRequest analysis = {};
    /// Files or models of E_0, E_1, ... and of Q_0, Q_1, ..., which count from the start of the
    /// window. After a file E_n is 0, and Q_n stays as it is. By default both are drawn from the
    /// seed.
    std::optional<std::string> perturbation = {};
    std::optional<std::string> transform = {};
    Index seed = 1;
    /// The checks run in double or in 50 digits.
    Resources resources = {};
};

/// docs/theorems.md describes the members, as the keys of the JSON.
struct VerifyResult : Provenance {
    Window window = {};
    Index seed = 0;
    int digits = 0;
    std::vector<FittedDichotomy> dichotomies = {};
    double bearable_norm = 0;
    std::vector<Check> checks = {};
};

/// Checks the paper's theorems on a window of the system. Throws InputError and ComputationError.
///
///     const auto result = run::verify({.system = {"diagonal"}});
///     std::cout << result.checks[0].verdict();  // holds
[[nodiscard]] VerifyResult verify(const VerifyRequest& request);

}  // namespace angspec::run
