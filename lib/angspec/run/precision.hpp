#pragma once

// One computation at several precisions, compared. docs/accuracy.md describes the members.

#include "angspec/run/request.hpp"
#include "angspec/run/results.hpp"

namespace angspec::run {

struct PrecisionRequest {
    SystemRequest system;
    AnalysisRequest analysis = {};
    /// Every precision up to the first with its digits is run, and at least up to 100.
    Resources resources = {};
};

struct PrecisionRun {
    int digits = 0;
    /// Why this precision was too low; otherwise the other members are set.
    std::optional<std::string> failure = {};
    std::optional<Index> buffer_before = {};
    std::optional<Index> buffer_after = {};
    std::optional<double> seconds = {};
};

struct PrecisionRow {
    std::string quantity = {};
    int digits = 0;
    Number value = {};
    int correct_digits = 0;
    bool reference = false;
    double difference = 0;
    double estimate = 0;
    std::optional<double> gap = {};
    double seconds = 0;
    std::optional<double> closed_form_distance = {};
    std::optional<double> limit_distance = {};
};

struct ErrorSources {
    std::string quantity = {};
    double rounding = 0;
    double buffer = 0;
    double finite_time = 0;
    /// "limit" or "half".
    std::string finite_time_from = {};
};

struct PrecisionResult : Provenance {
    Time first = 0;
    Index steps = 0;
    std::optional<Time> orbits_diverge_at = {};
    std::vector<PrecisionRun> runs = {};
    std::vector<PrecisionRow> rows = {};
    int sources_digits = 0;
    std::vector<ErrorSources> sources = {};
};

/// Throws InputError and ComputationError.
///
///     const auto result = run::precision({.system = {"rotation"}, .analysis = {.window = {.steps =
///     8}}}); std::cout << report::text(result);  // Digits that agree with the highest precision
[[nodiscard]] PrecisionResult precision(const PrecisionRequest& request);

}  // namespace angspec::run
