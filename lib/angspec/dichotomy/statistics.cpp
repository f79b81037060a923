#include "angspec/dichotomy/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace angspec::detail {
namespace series_statistics {

struct Moments {
    double mean = 0;
    double variance = 0;
    /// Of neighbours, and with the position.
    double correlation = 0;
    double trend = 0;
};

Moments moments_of(std::span<const double> values) {
    const auto count = static_cast<double>(values.size());
    Moments moments{std::accumulate(values.begin(), values.end(), 0.0) / count};
    for (std::size_t k = 0; k < values.size(); ++k) {
        const double deviation = values[k] - moments.mean;
        moments.variance += deviation * deviation / count;
        moments.correlation += k > 0 ? deviation * (values[k - 1] - moments.mean) / count : 0;
        moments.trend += deviation * (static_cast<double>(k) - (count - 1) / 2) / count;
    }
    if (moments.variance > 0) {
        moments.correlation /= moments.variance;
        moments.trend /= std::sqrt(moments.variance * (count * count - 1) / 12);
    }
    return moments;
}

/// Those of so many pieces of nearly equal length.
std::vector<Moments> pieces_of(std::span<const double> values, std::size_t count) {
    std::vector<Moments> pieces;
    for (std::size_t k = 0; k < count; ++k) {
        const std::size_t first = k * values.size() / count;
        pieces.push_back(
            moments_of(values.subspan(first, (k + 1) * values.size() / count - first)));
    }
    return pieces;
}

Moments of_means(const std::vector<Moments>& pieces) {
    std::vector<double> means;
    for (const Moments& piece : pieces) {
        means.push_back(piece.mean);
    }
    return moments_of(means);
}

}  // namespace series_statistics

Course course_of(std::span<const double> sums, double slope) {
    using namespace series_statistics;
    std::vector<double> values;
    Course course;
    double highest = -HUGE_VAL;
    double lowest = HUGE_VAL;
    for (const double sum : sums) {
        const double value = values.emplace_back(sum - slope * static_cast<double>(values.size()));
        highest = std::max(highest, value);
        lowest = std::min(lowest, value);
        course.drawdown = std::max(course.drawdown, highest - value);
        course.climb = std::max(course.climb, value - lowest);
    }
    const double middle = values[values.size() / 2];
    course.rise = values.back() - values.front();
    course.half_rise = std::min(middle - values.front(), values.back() - middle);
    const std::vector<Moments> pieces = pieces_of(values, std::min<std::size_t>(8, values.size()));
    for (const Moments& piece : pieces) {
        course.within += std::sqrt(piece.variance) / static_cast<double>(pieces.size());
    }
    const Moments means = of_means(pieces);
    course.between = std::sqrt(means.variance);
    course.straightness = means.trend * means.trend;
    return course;
}

std::vector<std::ptrdiff_t> batch_edges(std::ptrdiff_t samples) {
    const std::ptrdiff_t count = batch_count * (samples >= 4 * batch_count   ? 4
                                                : samples >= 2 * batch_count ? 2
                                                                             : 1);
    std::vector<std::ptrdiff_t> edges;
    for (std::ptrdiff_t k = 0; k <= count && samples >= batch_count; ++k) {
        edges.push_back(k * samples / count);
    }
    return edges;
}

SamplingError sampling_error(const std::vector<double>& means) {
    using namespace series_statistics;
    const Moments coarse = of_means(pieces_of(means, batch_count));
    const Moments fine = moments_of(means);
    // The correlation of n independent neighbours scatters by 1 / sqrt(n). Beyond twice that it is
    // taken for real, and the variance grows as for an autoregression; beyond three times, even
    // that may be too little.
    const auto stands_out = [](double correlation, double count, double deviations) {
        return correlation * std::sqrt(count) > deviations;
    };
    const bool correlated = stands_out(coarse.correlation, batch_count, 3) ||
                            (stands_out(fine.correlation, static_cast<double>(means.size()), 3));
    const double kept = correlated || stands_out(coarse.correlation, batch_count, 2)
                            ? std::clamp(coarse.correlation, 0.0, 0.9)
                            : 0;
    // The slowest cosines of the series each have the variance of its mean. Unlike the means of
    // batches, they hardly feel a term that telescopes, as the speed along a flow does.
    constexpr int waves = 12;
    const auto count = static_cast<double>(means.size());
    double squares = 0;
    for (int wave = 1; wave <= waves; ++wave) {
        double sum = 0;
        for (std::size_t k = 0; k < means.size(); ++k) {
            sum += (means[k] - fine.mean) *
                   std::cos(std::numbers::pi * wave * (static_cast<double>(k) + 0.5) / count);
        }
        squares += 2 * sum * sum / (count * count);
    }
    // Two fewer give the deviation of Student's distribution.
    return {std::sqrt(squares / (waves - 2) * (1 + kept) / (1 - kept)), correlated};
}

}  // namespace angspec::detail
