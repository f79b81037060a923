#pragma once

// Bohl intervals and Lyapunov exponents from the diagonal of R.

#include "angspec/dichotomy/window.hpp"
#include "angspec/scalar/scaled.hpp"

namespace angspec::detail {

/// The products of R_ii from the time `begin` on, sampled every `stride` steps.
template <Real T>
struct RunningProducts {
    Time begin = 0;
    Index stride = 1;
    /// A list of samples for each direction.
    std::vector<std::vector<Scaled<T>>> products;

    [[nodiscard]] Index sample_at(Time time) const { return (time - begin) / stride; }

    [[nodiscard]] const Scaled<T>& at(Index direction, Index sample) const {
        return products[to_size(direction)][to_size(sample)];
    }

    /// The mean of log R_ii between two samples.
    [[nodiscard]] T mean(Index direction, Index from, Index to) const {
        return at(direction, to).over(at(direction, from)).logarithm() / T((to - from) * stride);
    }
};

/// The least and greatest mean of one direction over all stretches of the range.
template <Real T>
[[nodiscard]] Interval<T> bohl_interval(const RunningProducts<T>& run, Index direction,
                                        RateRange range) {
    const Index first = run.sample_at(range.begin + run.stride - 1);
    const Index last = run.sample_at(range.end);
    const Index half = std::max<Index>(1, range.stretch / run.stride);
    Scaled<T> lower = run.at(direction, first + half).over(run.at(direction, first));
    Scaled<T> upper = lower;
    for (Index from = first + 1; from + half <= last; ++from) {
        const Scaled<T> product = run.at(direction, from + half).over(run.at(direction, from));
        if (product < lower) {
            lower = product;
        } else if (upper < product) {
            upper = product;
        }
    }
    // Rounding may put two logarithms that are nearly equal in the wrong order.
    const auto steps = T(half * run.stride);
    return Interval<T>(lower.logarithm() / steps).including(upper.logarithm() / steps);
}

/// How far two passes can differ in one direction's mean over a stretch of so many steps of the
/// range, doubled because two samples understate a spread, and with the rounding of the logarithm.
/// The probe's changes to the matrices cancel in a mean, but those of an orbit's rounding need not.
/// So for a line, each step's difference counts in full, as for the angles. In a larger bundle the
/// steps differ by the frames, which does cancel.
template <Real T>
[[nodiscard]] double mean_error(const RunningProducts<T>& run, const RunningProducts<T>& probe,
                                Index direction, bool is_line, TimeRange range, Index steps) {
    const Index first = run.sample_at(range.begin + run.stride - 1);
    const Index last = run.sample_at(range.end);
    double least = 0;
    double most = 0;
    double variation = 0;
    double before = 0;
    Index lowest = run.at(direction, first).exponent();
    Index highest = lowest;
    // The starts leave a factor between the products, beside which a double would lose the rest.
    const Scaled<T> offset = run.at(direction, first).over(probe.at(direction, first));
    for (Index at = first + 1; at <= last; ++at) {
        Scaled<T> aligned = probe.at(direction, at);
        aligned.multiply(offset);
        const double difference = run.at(direction, at).log_ratio(aligned);
        variation += std::abs(difference - before);
        before = difference;
        least = std::min(least, difference);
        most = std::max(most, difference);
        lowest = std::min(lowest, run.at(direction, at).exponent());
        highest = std::max(highest, run.at(direction, at).exponent());
    }
    const auto length = static_cast<double>(std::max<Index>(steps, 1));
    const double size = static_cast<double>(highest - lowest + 1) * std::log(2.0);
    // Independent differences add up to the root of the stride between two samples.
    const double per_step = variation / std::sqrt(static_cast<double>(run.stride)) /
                            static_cast<double>(std::max<Index>(last - first, 1));
    return std::max(2 * (most - least) / length, is_line ? 4 * per_step : 0) +
           4 * to_double(epsilon<T>()) * (1 + size / length);
}

/// The same for the mean over some directions of their means over a whole range.
template <Real T>
[[nodiscard]] double volume_error(const RunningProducts<T>& run, const RunningProducts<T>& probe,
                                  Index first, Index count, TimeRange range) {
    const auto volume = [&](const RunningProducts<T>& own) {
        RunningProducts<T> result{own.begin, own.stride, {own.products[to_size(first)]}};
        for (Index i = first + 1; i < first + count; ++i) {
            for (std::size_t at = 0; at < result.products[0].size(); ++at) {
                result.products[0][at].multiply(own.products[to_size(i)][at]);
            }
        }
        return result;
    };
    return mean_error(volume(run), volume(probe), 0, true, range, range.size()) /
           static_cast<double>(count);
}

}  // namespace angspec::detail
