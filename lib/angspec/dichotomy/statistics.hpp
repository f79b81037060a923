#pragma once

// What a finite series says about its own long run.

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace angspec::detail {

/// The course of a running sum, such as that of log R_ii or of the difference of two.
struct Course {
    /// From the first value to the last, and the less of that for the two halves.
    double rise = 0;
    double half_rise = 0;
    /// The greatest fall from an earlier value to a later one, and the greatest climb.
    double drawdown = 0;
    double climb = 0;
    /// The scatter of the means of eight pieces, and the mean scatter inside them. The first is
    /// much the smaller for a sum that stays bounded, and the larger for a random walk or a drift.
    double between = 0;
    double within = 0;
    /// The share of the first that a straight line explains.
    double straightness = 0;
};

/// After `slope` has been taken from each increment.
[[nodiscard]] Course course_of(std::span<const double> sums, double slope = 0);

struct SamplingError {
    /// The standard error of the mean.
    double error = 0;
    /// Whether correlations outlast the batches, so that the error may be too small.
    bool correlated = false;
};

/// The fewest batches from which a sampling error is estimated.
inline constexpr std::ptrdiff_t batch_count = 20;

/// The first sample of each of up to 80 batches of nearly equal length, and the end of the last.
/// Empty if there are fewer than batch_count samples.
[[nodiscard]] std::vector<std::ptrdiff_t> batch_edges(std::ptrdiff_t samples);

/// From the means of those batches.
[[nodiscard]] SamplingError sampling_error(const std::vector<double>& means);

}  // namespace angspec::detail
