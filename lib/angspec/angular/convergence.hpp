#pragma once

// Evidence on whether finite-time spectra settle as the window grows. It is never a proof: a system
// may change its ways right after the window.

#include "angspec/angular/analysis.hpp"

namespace angspec {

/// The analysis of the first so many steps of a window.
template <Real T>
struct Stage {
    Analysis<T> analysis;
    /// For each spectrum: the Hausdorff distance to the stage of half the length, if there is one.
    std::vector<double> distances;
    /// For each spectrum: witness_cauchy_defect.
    std::vector<double> defects;
    /// The largest of them all.
    double change = 0;
};

enum class Trend {
    settles,
    does_not_settle,
    /// The window is too short to halve it often enough.
    unknown,
};

[[nodiscard]] const char* to_string(Trend trend);

/// The values for infinite time that the stages point to. They and their errors are estimates.
struct Extrapolation {
    struct Range {
        Index s = 0;
        TraceType type = {};
        double lower = 0;
        double upper = 0;
        double error = 0;
    };
    std::vector<double> lyapunov;
    std::vector<double> lyapunov_error;
    std::vector<Range> components;
};

template <Real T>
struct History {
    /// By rising length; the last is the whole window.
    std::vector<Stage<T>> stages;
    Trend trend = Trend::unknown;
    /// The trend in words, with its figures.
    std::string verdict;
    /// That of the last stage, if UntilOptions asks for it.
    std::optional<Splitting<T>> splitting;
    /// The changes fall like N^-order, if they stand out from the errors.
    std::optional<double> order = {};
    /// Only if the spectra settle.
    std::optional<Extrapolation> limit = {};
};

/// The spectra for N, N/2, N/4, ... steps, with the bundles of `whole`, which is the result of
/// analyse(cocycle, options). The windows share their start, unless the system is periodic but for
/// a transient; then each holds as much of that as it can. The spectra settle if their changes fall
/// at least like N^(-1/4), or are lost in the error estimates.
template <Real T>
[[nodiscard]] History<T> spectrum_history(const Cocycle<T>& cocycle, const AnalysisOptions& options,
                                          const Analysis<T>& whole);

struct UntilOptions {
    double tolerance = 1e-3;
    Index most_steps = 1'024'000;
    /// Keep the bundles of the last stage. No stage is streamed then.
    bool keep_splitting = false;
};

/// Doubles the window until the change of a stage is at most the tolerance, which is the trend
/// `settles`, or until the next would exceed `most_steps`. Throws InputError if the cocycle ends,
/// or if `most_steps` allows no doubling.
template <Real T>
[[nodiscard]] History<T> lengthen_until(const Cocycle<T>& cocycle, const AnalysisOptions& options,
                                        const UntilOptions& until);

}  // namespace angspec
