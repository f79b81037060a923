#pragma once

// What the requests of several commands share.

#include "angspec/angular/analysis.hpp"
#include "angspec/run/version.hpp"
#include "angspec/scalar/option.hpp"
#include "angspec/systems/catalogue.hpp"

namespace angspec::run {

using systems::SystemRequest;

/// How a request is worked on.
struct Resources {
    /// At least so many decimal digits; the default is double.
    std::optional<Index> digits = {};
    /// The default is one for each core. No result depends on it.
    std::optional<Index> threads = {};
    /// An exception that it throws ends the work and comes through.
    Progress progress = {};
    /// For the sentences of the result. An exception's message keeps its marks.
    Spelling spelling = {};
};

/// Runs a job on the threads asked for. Throws InputError.
void on_threads(const Resources& resources, const std::function<void()>& job);

/// These throw InputError for another word.
[[nodiscard]] SpectrumKind kind_named(const std::string& name);
[[nodiscard]] Layout layout_named(const std::string& name);

/// Which finite-time spectra to compute. What is left open comes from the system.
struct AnalysisRequest {
    /// The dimensions s. Empty means 1 and 2, as far as the system allows; 0 means none.
    std::vector<Index> dimensions = {};
    WindowOptions window = {};
    /// Every direction is a bundle.
    bool lines = false;
    SpectrumKind kind = SpectrumKind::outer;
    /// The shortest length of the kinds `united` and `inner`, and the length of the stretches of
    /// the kind `uniform`.
    std::optional<Index> from = {};
    std::optional<Index> stretch = {};
    /// As in SpectrumOptions.
    double gap = SpectrumOptions().gap;
    double effort = 1;
};

}  // namespace angspec::run
