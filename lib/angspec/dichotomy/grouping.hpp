#pragma once

// Decides which directions of a sweep form one bundle, and how long the buffers must be for them.

#include "angspec/dichotomy/splitting.hpp"

namespace angspec::detail {

/// Logarithms of one direction's growth per step: its Bohl interval and its mean.
struct LogRates {
    double lower;
    double upper;
    double mean;
};

struct Grouping {
    std::vector<Index> bundles;
    /// The least difference of mean rates across a cut; nothing if there is no cut.
    std::optional<double> least_gap;
    std::vector<std::string> warnings;
};

[[nodiscard]] Grouping group_rates(const std::vector<LogRates>& rates, const Window& nominal,
                                   const WindowOptions& options);

/// The steps in which a sweep forgets its start to within `epsilon`, at most `limit`.
[[nodiscard]] Index forgetting_time(const Grouping& grouping, double epsilon, Index limit);

/// The longest buffer worth sweeping: some seconds of work.
[[nodiscard]] Index buffer_limit(Index dimension, Index columns, int digits);

/// Distances between the bundles of two sweeps that start differently.
struct BundleErrors {
    /// For each bundle, over the window.
    std::vector<double> mean;
    /// The worst bundle at the first, the middle and the last time.
    double start = 0;
    double middle = 0;
    double end = 0;

    /// Whether an error at an end stands out from the rounding errors.
    [[nodiscard]] bool is_truncation(double error, double epsilon) const {
        return error > 1000 * epsilon && (error > 100 * middle || middle > std::sqrt(epsilon));
    }
};

[[nodiscard]] std::vector<std::string> buffer_warnings(const BundleErrors& errors,
                                                       const Window& window, double epsilon);

}  // namespace angspec::detail
