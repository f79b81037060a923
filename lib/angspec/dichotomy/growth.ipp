#pragma once

#include "angspec/dichotomy/growth.hpp"
#include "angspec/dichotomy/multipliers.hpp"
#include "angspec/dichotomy/pass.hpp"
#include "angspec/scalar/order.hpp"

#include <numeric>

namespace angspec::detail {
namespace growth_rules {

/// The sums of log R_ii at the samples of a range, less those of another direction if one is given.
template <Real T>
std::vector<double> log_sums(const RunningProducts<T>& run, TimeRange range, Index direction,
                             std::optional<Index> other = {}) {
    const Index first = run.sample_at(range.begin + run.stride - 1);
    std::vector<double> sums;
    for (Index at = first; at <= run.sample_at(range.end); ++at) {
        sums.push_back(
            run.at(direction, at).log_ratio(other ? run.at(*other, at) : run.at(direction, first)));
    }
    return sums;
}

/// The logarithms of one direction's Bohl interval, or of one that holds it as far as the run has
/// seen the worst stretch. The second value says whether single steps give its ends.
template <Real T>
std::pair<Interval<T>, bool> enclosure(const Measurements<T>& measured, Index direction,
                                       const std::vector<double>& sums) {
    const Interval<T> half_run = bohl_interval(measured.run, direction, measured.rates);
    const auto samples = static_cast<double>(std::max<std::size_t>(sums.size(), 2) - 1);
    const Course course = course_of(sums, (sums.back() - sums.front()) / samples);
    const double swing = std::max(course.drawdown, course.climb);
    // The sums are in double, whatever the scalar.
    if (swing <= 1e3 * epsilon<double>() * (samples + std::abs(sums.back()))) {
        return {half_run, false};
    }
    // Independent values leave the means of the pieces sqrt(8 / samples) times their own scatter.
    const bool bounded =
        samples >= 64 &&
        course.between <= course.within * std::clamp(std::sqrt(50 / samples), 0.15, 0.25);
    const Interval<T>& steps = measured.steps[to_size(direction)];
    // Powers of two, so that every precision takes the same.
    const auto coarse = [](double margin) { return T(std::exp2(std::ceil(std::log2(margin)))); };
    const Interval<T> middle =
        bounded ? Interval<T>(measured.exponents[to_size(direction)]) : steps;
    // A sum that stays within a swing of a straight line fixes its slope to that swing over the
    // length. Otherwise n values miss the ends of their range by about an n-th of it.
    const auto length = static_cast<double>(measured.window.steps);
    const T margin = coarse(bounded ? 2 * swing / length
                                    : to_double(steps.width()) * std::min(0.5, 0.005 + 5 / length));
    // An end that lasts for half the run is no chance value.
    const auto beyond = [&](const T& end, const T& lasting, int sign) {
        return bounded || abs(end - lasting) > steps.width() / 1000 ? T(end + sign * margin) : end;
    };
    return {half_run.including(beyond(middle.lower(), half_run.lower(), -1))
                .including(beyond(middle.upper(), half_run.upper(), 1)),
            !bounded};
}

/// The logarithm of the greatest factor by which a direction outgrows the upper rate, or falls
/// behind the lower one, over any stretch.
inline double excess(const std::vector<double>& sums, double lower, double upper) {
    return std::max(course_of(sums, upper).climb, course_of(sums, lower).drawdown);
}

/// What is left in the window, on average, of the starts of the forward and of the backward pass
/// at the cut before a direction. A start is wrong by the cotangent of the angle between the
/// bundles there, and shrinks by the ratio of the neighbouring R_ii. The probe shows this too, but
/// only as one sample: it may start near the main run by chance, and it shares an unlucky angle.
template <Real T>
std::array<double, 2> remains(const Measurements<T>& measured, Index direction,
                              double least_angle) {
    // The angle at the start is not known; it is seldom so many times less than the least seen.
    constexpr double unlucky = 8;
    const double start = unlucky / std::max(std::sin(least_angle), epsilon<double>());
    const Window& window = measured.window;
    const auto steps = static_cast<double>(window.steps);
    std::array<double, 2> sums{};
    if (measured.run.stride > 1) {
        const double gap =
            std::max(1 / steps, to_double<T>(measured.exponents[to_size(direction - 1)] -
                                             measured.exponents[to_size(direction)]));
        for (const std::size_t side : {0U, 1U}) {
            const auto buffer =
                static_cast<double>(side == 0 ? window.buffer_before : window.buffer_after);
            sums[side] = std::min(1.0, start * std::exp(-gap * buffer)) * (1 + 1 / gap);
        }
    } else {
        const std::vector<double> apart =
            log_sums(measured.run,
                     {window.first - window.buffer_before, window.last() + window.buffer_after},
                     direction - 1, direction);
        for (Index n = window.buffer_before; n <= window.buffer_before + window.steps; ++n) {
            for (const std::size_t side : {0U, 1U}) {
                const double lost = side == 0 ? apart[to_size(n)] - apart.front()
                                              : apart.back() - apart[to_size(n)];
                sums[side] += lost > 700 ? 0 : std::min(1.0, start * std::exp(-lost));
            }
        }
    }
    // Where so much is left, both runs wander off independently, and the probe is many samples.
    constexpr double most = 1e-3;
    return {std::min(most, sums[0] / steps), std::min(most, sums[1] / steps)};
}

/// The same for each bundle, which the forward pass parts from the slower ones and the backward
/// pass from the faster ones.
template <Real T>
std::vector<double> buffer_errors(const Measurements<T>& measured,
                                  const std::vector<Index>& bundles) {
    std::vector<double> errors(bundles.size(), 0);
    Index direction = 0;
    for (std::size_t k = 0; k + 1 < bundles.size(); ++k) {
        direction += bundles[k];
        if (measured.exact == nullptr ||
            (*measured.exact)[to_size(direction)].cluster == direction) {
            const auto [forward, backward] =
                remains(measured, direction, measured.closeness.least[k].first);
            errors[k] += forward;
            errors[k + 1] += backward;
        }
    }
    return errors;
}

template <Real T>
Interval<T> factors_of(const Interval<T>& logarithms) {
    const T upper = exp(logarithms.upper());
    if (!isfinite(upper)) {
        throw ComputationError("a growth rate overflows; scale the matrices down");
    }
    return {exp(logarithms.lower()), upper};
}

/// The exponents of a tail whose bundles are its clusters. The passes that found those have left
/// flags that are right to the last digit, so whole periods need no buffers.
template <Real T>
std::vector<std::pair<T, double>> cluster_exponents(const Outlook<T>& outlook,
                                                    const std::vector<Index>& bundles) {
    const Tail<T>& tail = *outlook.tail;
    const Index d = tail.limit.dimension();
    // The error of a short period would rest on a few samples of the probe.
    constexpr Index samples = 64;
    const Index period = *tail.limit.period();
    const Index steps = (samples + period - 1) / period * period;
    const auto pass = [&](Run run) {
        return forward_pass(tail.limit, {.dimension = d, .columns = d, .bundles = {}},
                            {.steps = steps}, run, {}, {}, outlook.frame)
            .growth;
    };
    const RunningProducts<T> main = pass(Run::main);
    const RunningProducts<T> probe = pass(Run::probe);
    std::vector<std::pair<T, double>> exponents;
    for (const Index size : bundles) {
        const Index first = std::ssize(exponents);
        const double error = volume_error(main, probe, first, size, {0, steps}) + tail.error;
        for (Index i = first; i < first + size; ++i) {
            exponents.emplace_back(main.mean(i, main.sample_at(0), main.sample_at(steps)), error);
        }
    }
    return exponents;
}

/// Each direction's exponent over whole periods of a tail, with its error. Inside a bundle only the
/// mean of these is that of the eigenvalues.
template <Real T>
std::vector<std::pair<T, double>> exact_exponents(const Outlook<T>& outlook,
                                                  const Grouping& grouping,
                                                  const Measurements<T>& measured, bool periodic) {
    const Tail<T>& tail = *outlook.tail;
    const Index period = *tail.limit.period();
    const Index kept = std::ssize(measured.exponents);
    std::vector<std::pair<T, double>> exponents;
    const RunningProducts<T>& run = measured.run;
    const Index stretch = std::lcm(period, run.stride);
    const Index length = measured.window.steps / stretch * stretch;
    if (periodic && length > 0) {
        const TimeRange range{measured.window.first, measured.window.first + length};
        for (Index i = 0; i < kept; ++i) {
            exponents.emplace_back(
                run.mean(i, run.sample_at(range.begin), run.sample_at(range.end)), 0);
        }
        return exponents;
    }
    const std::vector<Index>& bundles = grouping.bundles;
    std::vector<Index> firsts;
    for (const Index size : bundles) {
        firsts.insert(firsts.end(), to_size(size), std::ssize(firsts));
    }
    if (std::ranges::equal(firsts, outlook.multipliers, {}, {}, &Multiplier::cluster)) {
        return cluster_exponents(outlook, bundles);
    }
    const Growth<T> own =
        spectral_splitting(tail.limit, {.steps = period, .bundles = bundles, .leading = kept})
            .growth();
    for (const SpectralInterval<T>& interval : own.dichotomy) {
        exponents.insert(exponents.end(), to_size(interval.dimension),
                         {log(interval.rates.lower()), interval.rate_error + tail.error});
    }
    return exponents;
}

}  // namespace growth_rules

template <Real T>
Outlook<T> outlook_of(const Cocycle<T>& cocycle, const Window& nominal, Index columns) {
    constexpr Index least_look = 500;
    const TimeRange data = cocycle.range();
    const Index d = cocycle.dimension();
    const TimeRange times{
        std::max(data.begin, nominal.first - std::max(nominal.buffer_before, least_look)),
        std::min(data.end,
                 nominal.last() +
                     std::max(nominal.buffer_after, cocycle.source() == nullptr ? least_look : 0))};
    if (d > std::max<Index>(32, 4 * columns) || cocycle.period().value_or(1) > 8 * times.size()) {
        return {};
    }
    Outlook<T> outlook{tail_of(cocycle, times)};
    try {
        if (outlook.tail) {
            std::tie(outlook.multipliers, outlook.frame) = multipliers_of(*outlook.tail);
        }
    } catch (const ComputationError&) {
        // The run's own evidence is left.
        return {};
    }
    return outlook;
}

template <Real T>
Evidence evidence_of(const RunningProducts<T>& run, TimeRange range, const Cocycle<T>& cocycle,
                     const Outlook<T>& outlook) {
    Evidence evidence{{},
                      outlook.multipliers,
                      cocycle.period() || (outlook.tail && outlook.tail->transient.size() == 0)};
    for (Index i = 0; i + 1 < std::ssize(run.products); ++i) {
        evidence.separations.push_back(
            {course_of(growth_rules::log_sums(run, range, i, i + 1)), range.size()});
    }
    return evidence;
}

template <Real T>
Growth<T> growth_of(const Cocycle<T>& cocycle, const Outlook<T>& outlook, const Grouping& grouping,
                    const Measurements<T>& measured) {
    using namespace growth_rules;
    const Window& window = measured.window;
    const TimeRange inside{window.first, window.last()};
    const RunningProducts<T>& run = measured.run;
    Growth<T> growth{.dimension = cocycle.dimension(),
                     .window = window,
                     .dichotomy = {},
                     .lyapunov = {},
                     .lyapunov_error = {},
                     .warnings = grouping.warnings,
                     .kind = grouping.kind};
    if (cocycle.source() != nullptr) {
        // The probe shares this error, and cannot see it.
        growth.matrix_error = cocycle.source()->error_before(window.last() + window.buffer_after);
    }
    const bool repeats = outlook.tail && outlook.tail->same_scale;
    if (repeats || cocycle.period()) {
        growth.transient = repeats ? outlook.tail->transient : TimeRange{0, 0};
    }
    const auto exact = repeats && grouping.is_exact ? exact_exponents(outlook, grouping, measured,
                                                                      cocycle.period().has_value())
                                                    : std::vector<std::pair<T, double>>();
    const std::vector<double> truncation = buffer_errors(measured, grouping.bundles);
    Index first = 0;
    for (const Index size : grouping.bundles) {
        const std::size_t k = growth.dichotomy.size();
        std::vector<std::vector<double>> sums;
        std::vector<Interval<T>> parts;
        std::vector<Interval<T>> halves;
        double error = 0;
        T mean(0);
        for (Index i = first; i < first + size; ++i) {
            sums.push_back(log_sums(run, inside, i));
            halves.push_back(bohl_interval(run, i, measured.rates));
            const auto [part, stepwise] = exact.empty() ? enclosure(measured, i, sums.back())
                                                        : std::pair(halves.back(), false);
            parts.push_back(part);
            error = std::max(
                {error,
                 mean_error(run, measured.probe, i, size == 1, measured.rates,
                            measured.rates.stretch),
                 stepwise && size == 1 ? mean_error(run, measured.probe, i, true, inside, 1) : 0});
            mean += exact.empty() ? T(0) : T(exact[to_size(i)].first / T(size));
        }
        if (!exact.empty()) {
            // The frames inside a bundle cancel in its volume.
            const double own = exact[to_size(first)].second;
            error = own > 0 ? own : volume_error(run, measured.probe, first, size, inside);
        }
        const Interval<T> logarithms =
            exact.empty() ? IntervalUnion<T>(parts).hull() : Interval<T>(mean);
        SpectralInterval<T>& interval = growth.dichotomy.emplace_back(SpectralInterval<T>{
            factors_of(logarithms), size, error + growth.matrix_error, measured.errors.mean[k],
            factors_of(IntervalUnion<T>(halves).hull())});
        interval.buffer_error = truncation[k];
        interval.bundle_error += truncation[k];
        if (k < measured.closeness.least.size()) {
            std::tie(interval.least_angle, interval.least_angle_time) = measured.closeness.least[k];
        }
        const auto stride = static_cast<double>(run.stride);
        for (const std::vector<double>& own : sums) {
            const double most = excess(own, stride * to_double(logarithms.lower()),
                                       stride * to_double(logarithms.upper()));
            growth.constant = std::max(growth.constant, measured.closeness.projectors[k] *
                                                            std::exp(std::min(most, 600.0)));
        }
        first += size;
    }
    const auto overlap = [](const SpectralInterval<T>& fast, const SpectralInterval<T>& slow) {
        return fast.rates.lower() <= slow.rates.upper();
    };
    if (growth.kind == SplittingKind::oseledets &&
        std::ranges::adjacent_find(growth.dichotomy, overlap) == growth.dichotomy.end()) {
        growth.kind = SplittingKind::dichotomy;
    }
    set_exponents(growth, measured.exponents, run, measured.probe);
    if (!grouping.is_cut_short) {
        std::ranges::copy(buffer_warnings(measured.errors, window, to_double(epsilon<T>())),
                          std::back_inserter(growth.warnings));
    }
    return growth;
}

template <Real T>
void set_exponents(Growth<T>& growth, const std::vector<T>& exponents,
                   const RunningProducts<T>& run, const RunningProducts<T>& probe) {
    const TimeRange inside{growth.window.first, growth.window.last()};
    std::vector<double> errors;
    for (const SpectralInterval<T>& interval : growth.dichotomy) {
        // Sorting may exchange the exponents of one bundle, so they share the largest error.
        const Index offset = std::ssize(errors);
        double error = 0;
        for (Index i = offset; i < offset + interval.dimension; ++i) {
            error = std::max(
                error, mean_error(run, probe, i, interval.dimension == 1, inside, inside.size()));
            // Equal moduli have one exponent. How a run shares it out depends on its first frame.
            if (interval.dimension > 1 && interval.rates.width() == 0) {
                error = std::max(
                    error, to_double<T>(abs(exponents[to_size(i)] - log(interval.rates.lower()))));
            }
        }
        errors.insert(errors.end(), to_size(interval.dimension),
                      error + growth.matrix_error + interval.buffer_error);
    }
    const std::vector<Index> order = stable_order(std::ssize(exponents), [&](Index a, Index b) {
        return exponents[to_size(a)] > exponents[to_size(b)];
    });
    const Index first = run.sample_at(inside.begin);
    const std::vector<Index> edges = batch_edges(run.sample_at(inside.end) - first);
    growth.lyapunov.clear();
    growth.lyapunov_error.clear();
    growth.lyapunov_standard_error.clear();
    growth.correlated_exponents = 0;
    for (const Index i : order) {
        growth.lyapunov.push_back(exponents[to_size(i)]);
        growth.lyapunov_error.push_back(errors[to_size(i)]);
        std::vector<double> means;
        for (std::size_t k = 1; k < edges.size(); ++k) {
            means.push_back(run.at(i, first + edges[k]).log_ratio(run.at(i, first + edges[k - 1])) /
                            static_cast<double>((edges[k] - edges[k - 1]) * run.stride));
        }
        if (!means.empty()) {
            const SamplingError sampling = sampling_error(means);
            growth.lyapunov_standard_error.push_back(sampling.error);
            growth.correlated_exponents +=
                sampling.correlated && sampling.error > errors[to_size(i)] ? 1 : 0;
        }
    }
}

}  // namespace angspec::detail
