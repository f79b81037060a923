#pragma once

// Bohl intervals and Lyapunov exponents from the logarithms of the diagonal of R.

#include "angspec/dichotomy/grouping.hpp"
#include "angspec/dichotomy/window.hpp"

namespace angspec::detail {

/// Running sums of log R_ii, sampled every `stride` steps from the time `begin` on.
template <Real T>
struct LogSums {
    Time begin = 0;
    Index stride = 1;
    /// A row for each direction, a column for each sample.
    Matrix<T> sums;

    [[nodiscard]] Index sample_at(Time time) const { return (time - begin) / stride; }

    [[nodiscard]] T mean(Index direction, Index from, Index to) const {
        return (sums(direction, to) - sums(direction, from)) / T((to - from) * stride);
    }
};

/// The least and greatest mean of one direction over all stretches of the range.
template <Real T>
[[nodiscard]] Interval<T> bohl_interval(const LogSums<T>& logs, Index direction, RateRange range) {
    const Index first = logs.sample_at(range.begin + logs.stride - 1);
    const Index last = logs.sample_at(range.end);
    const Index half = std::max<Index>(1, range.stretch / logs.stride);
    T lower = logs.sums(direction, first + half) - logs.sums(direction, first);
    T upper = lower;
    for (Index from = first + 1; from + half <= last; ++from) {
        const T sum = logs.sums(direction, from + half) - logs.sums(direction, from);
        lower = std::min(lower, sum);
        upper = std::max(upper, sum);
    }
    return {lower / T(half * logs.stride), upper / T(half * logs.stride)};
}

template <Real T>
[[nodiscard]] std::vector<LogRates> log_rates(const LogSums<T>& logs, RateRange range) {
    std::vector<LogRates> rates;
    for (Index i = 0; i < logs.sums.rows(); ++i) {
        const Interval<T> bohl = bohl_interval(logs, i, range);
        const T mean =
            logs.mean(i, logs.sample_at(range.begin + logs.stride - 1), logs.sample_at(range.end));
        rates.push_back({to_double(bohl.lower()), to_double(bohl.upper()), to_double(mean)});
    }
    return rates;
}

/// How far two sweeps can differ in one direction's mean over a stretch of so many steps of the
/// range, doubled because two samples understate a spread, and with the rounding of the logarithm.
template <Real T>
[[nodiscard]] double mean_error(const LogSums<T>& logs, const LogSums<T>& probe, Index direction,
                                TimeRange range, Index steps) {
    const Index first = logs.sample_at(range.begin + logs.stride - 1);
    const Index last = logs.sample_at(range.end);
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    double size = 0;
    for (Index at = first; at <= last; ++at) {
        const double difference =
            to_double<T>(logs.sums(direction, at) - probe.sums(direction, at));
        least = std::min(least, difference);
        most = std::max(most, difference);
        size = std::max(size, std::abs(to_double(logs.sums(direction, at))));
    }
    const auto length = static_cast<double>(std::max<Index>(steps, 1));
    return 2 * (most - least) / length + 4 * to_double(epsilon<T>()) * (1 + size / length);
}

/// The dichotomy spectrum: for each bundle, the hull of its directions' Bohl intervals.
template <Real T>
[[nodiscard]] std::vector<SpectralInterval<T>> spectral_intervals(const LogSums<T>& logs,
                                                                  const LogSums<T>& probe,
                                                                  RateRange range,
                                                                  const std::vector<Index>& bundles,
                                                                  const BundleErrors& errors) {
    std::vector<SpectralInterval<T>> intervals;
    Index direction = 0;
    for (const Index size : bundles) {
        std::vector<Interval<T>> parts;
        double error = 0;
        for (Index i = 0; i < size; ++i, ++direction) {
            parts.push_back(bohl_interval(logs, direction, range));
            error = std::max(error, mean_error(logs, probe, direction, range, range.stretch));
        }
        const Interval<T> hull = IntervalUnion<T>(parts).hull();
        const T upper = exp(hull.upper());
        if (!isfinite(upper)) {
            throw ComputationError("a growth rate overflows; scale the matrices down");
        }
        intervals.push_back({.rates = {exp(hull.lower()), upper},
                             .dimension = size,
                             .rate_error = error,
                             .bundle_error = errors.mean[intervals.size()]});
    }
    return intervals;
}

/// Enters the exponents, given in the order of the sweep, with their errors.
template <Real T>
void set_exponents(Growth<T>& growth, std::vector<T> exponents, const LogSums<T>& logs,
                   const LogSums<T>& probe) {
    const Window& window = growth.window;
    growth.lyapunov_error.clear();
    for (const SpectralInterval<T>& interval : growth.dichotomy) {
        // Sorting may exchange the exponents of one bundle, so they share the largest error.
        const Index offset = std::ssize(growth.lyapunov_error);
        double error = 0;
        for (Index i = offset; i < offset + interval.dimension; ++i) {
            error = std::max(
                error, mean_error(logs, probe, i, {window.first, window.last()}, window.steps));
        }
        growth.lyapunov_error.insert(growth.lyapunov_error.end(), to_size(interval.dimension),
                                     error);
    }
    std::sort(exponents.begin(), exponents.end(), std::greater<T>{});
    growth.lyapunov = std::move(exponents);
}

}  // namespace angspec::detail
