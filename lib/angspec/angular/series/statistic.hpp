#pragma once

// Which means of a series of angles count for a kind of spectrum.

#include "angspec/angular/series/angle_series.hpp"
#include "angspec/angular/spectrum.hpp"
#include "angspec/dichotomy/statistics.hpp"

namespace angspec::detail {

enum class End { lower, upper };

/// Multiplying by it turns the search for either end into one for a maximum.
[[nodiscard]] constexpr int sign_of(End end) { return end == End::upper ? 1 : -1; }

struct Statistic {
    SpectrumKind kind = SpectrumKind::outer;
    Index length = 0;

    [[nodiscard]] bool is_plain_mean() const {
        return kind == SpectrumKind::outer || kind == SpectrumKind::inner;
    }
};

template <Real T>
struct Extreme {
    T value;
    /// Counted from the start of the series.
    TimeRange steps;
};

/// The least or the greatest of the means that count, in one pass.
template <Real T>
[[nodiscard]] Extreme<T> extreme_mean(const Statistic& statistic, End end, const T* series,
                                      Index count) {
    if (statistic.is_plain_mean()) {
        return {series_sum(series, count) / T(count), {0, count}};
    }
    const bool slides = statistic.kind == SpectrumKind::uniform;
    const Index length = statistic.length;
    CompensatedSum<T> sum;
    sum.add(series_sum(series, length));
    Extreme<T> best{sum.value() / T(length), {0, length}};
    for (Index n = length; n < count; ++n) {
        sum.add(slides ? T(series[n] - series[n - length]) : series[n]);
        const TimeRange steps{slides ? n + 1 - length : 0, n + 1};
        const T mean = sum.value() / T(steps.size());
        if (end == End::upper ? mean > best.value : mean < best.value) {
            best = {mean, steps};
        }
    }
    return best;
}

/// Where the tail of a window begins. A system that switches at the powers of two, as the paper's
/// counterexamples do, goes through one whole cycle between there and the end.
[[nodiscard]] constexpr Index tail_start(Index steps) { return std::max<Index>(1, steps / 4); }

/// See Witness::tail.
template <Real T>
[[nodiscard]] Interval<T> tail_range(const T* series, Index count) {
    const Index stride = 1 + count / 256;
    Index n = tail_start(count);
    CompensatedSum<T> sum;
    sum.add(series_sum(series, n));
    Interval<T> range(sum.value() / T(n));
    while (n < count) {
        const Index more = std::min(stride, count - n);
        sum.add(series_sum(series + n, more));
        n += more;
        range = range.including(sum.value() / T(n));
    }
    return range;
}

/// Enters the sampling error of a mean angle, unless the component has a larger one.
template <Real T>
void add_sampling_error(Component<T>& component, const std::vector<double>& batch_means,
                        double covered = 1) {
    if (!batch_means.empty()) {
        const SamplingError sampling = sampling_error(batch_means);
        component.standard_error =
            std::max(component.standard_error.value_or(0), sampling.error * std::sqrt(covered));
        component.correlated =
            component.correlated || (sampling.correlated && sampling.error > component.error);
    }
}

}  // namespace angspec::detail
