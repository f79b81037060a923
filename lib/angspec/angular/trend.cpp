#include "angspec/angular/trend.hpp"

#include "angspec/dichotomy/window.hpp"

#include <fmt/format.h>

namespace angspec {

const char* to_string(Trend trend) {
    constexpr std::array names{"settles", "does not settle", "unknown"};
    return names.at(static_cast<std::size_t>(trend));
}

namespace detail {

namespace trend_rules {

/// Sampling errors fall with the order 1/2, and the terms from the ends of a window with 1.
constexpr double least_order = 0.25;
constexpr std::size_t fitted_stages = 6;

/// The change that the errors of the results could cause. Large errors are no evidence of anything.
double noise_of(const StageChange& stage) {
    double noise = 0;
    for (const auto& [value, sampling] : stage.values) {
        noise =
            std::max(noise, value.s > 0 || stage.values.back().first.s == 0 ? 4 * value.error : 0);
    }
    return std::min(noise, 1e-5);
}

/// One change alone is too often small by chance.
double change_at(const std::vector<StageChange>& stages, std::size_t k) {
    return std::max(stages[k].change, stages[k - 1].change);
}

}  // namespace trend_rules

Time stage_start(const Window& whole, Index steps, const std::optional<TimeRange>& transient) {
    if (!transient || transient->size() == 0) {
        return whole.first;
    }
    return std::clamp((transient->begin + transient->end - steps) / 2, whole.first,
                      whole.last() - steps);
}

std::optional<double> convergence_order(const std::vector<StageChange>& stages) {
    using namespace trend_rules;
    const std::size_t count = stages.size();
    if (count < 5 || change_at(stages, count - 1) <= noise_of(stages.back())) {
        return std::nullopt;
    }
    // Each stage has twice the steps of the one before it.
    const std::size_t first = count - std::min(fitted_stages, count - 1);
    double moment = 0;
    double squares = 0;
    for (std::size_t k = first; k < count; ++k) {
        const double position = static_cast<double>(k) - static_cast<double>(first + count - 1) / 2;
        moment +=
            position * std::log2(std::max({stages[k].change, noise_of(stages.back()), 1e-300}));
        squares += position * position;
    }
    return -moment / squares;
}

std::pair<Trend, std::string> judge_history(const std::vector<StageChange>& stages) {
    using namespace trend_rules;
    const std::size_t count = stages.size();
    if (count < 5) {
        return {Trend::unknown,
                "The window is too short to tell whether the spectra settle; that takes at least "
                "256 steps."};
    }
    const double late = change_at(stages, count - 1);
    const std::optional<double> order = convergence_order(stages);
    if (!order) {
        return {
            Trend::settles,
            fmt::format(
                "The spectra settle: they change by {:.1e}, which is within their estimated error.",
                late)};
    }
    // A fit over all stages can hide a change of ways in the last.
    const double early = change_at(stages, count - 4);
    if (*order >= least_order && late < early) {
        return {Trend::settles,
                fmt::format(
                    "The spectra settle: their changes fall like N^-{:.1f}, to {:.1e} at N = {}.",
                    *order, stages.back().change, stages.back().steps)};
    }
    return {Trend::does_not_settle,
            fmt::format("The spectra do not settle: they change by {:.1e} up to N = {}, against "
                        "{:.1e} up to N = {}. Take more steps, or ‹kind=union›.",
                        late, stages.back().steps, early, stages[count - 4].steps)};
}

std::optional<Extrapolation> extrapolate(const std::vector<StageChange>& stages, bool repeats) {
    const std::size_t last = stages.size() - 1;
    const std::size_t first = last - std::min<std::size_t>(3, last);
    const auto type_of = [](const StageValues::value_type& value) { return value.first.type; };
    for (std::size_t k = first; k < last; ++k) {
        if (!std::ranges::equal(stages[k].values, stages[last].values, {}, type_of, type_of)) {
            return std::nullopt;
        }
    }
    const bool smooth = repeats || convergence_order(stages).value_or(1) >= 0.9;
    Extrapolation limit;
    for (std::size_t v = 0; v < stages[last].values.size(); ++v) {
        auto [range, sampling] = stages[last].values[v];
        double error = smooth ? 0 : 2 * sampling;
        for (const auto end : {&Extrapolation::Range::lower, &Extrapolation::Range::upper}) {
            const auto at = [&](std::size_t k) { return stages[k].values[v].first.*end; };
            // Richardson's rule removes a term c / N.
            const auto removed = [&](std::size_t k) {
                return at(k) + (at(k) - at(k - 1)) * static_cast<double>(stages[k - 1].steps) /
                                   static_cast<double>(stages[k].steps - stages[k - 1].steps);
            };
            // Where c swings with N, what is left falls like 1/N too, and each earlier value shows
            // it. The rule then only amplifies the swings, and the last value may be the better.
            double with_rule = 0;
            double without = 0;
            for (std::size_t k = first; smooth && k < last; ++k) {
                const double share =
                    static_cast<double>(stages[k].steps) / static_cast<double>(stages[last].steps);
                without = std::max(without, 2 * share * std::abs(at(k) - at(last)));
                if (k > first) {
                    with_rule =
                        std::max(with_rule, 4 * share * std::abs(removed(k) - removed(last)));
                }
            }
            const bool uses_rule = smooth && (last < first + 3 || with_rule <= without);
            range.*end = uses_rule ? removed(last) : at(last);
            error = std::max(error, uses_rule ? with_rule : without);
            if (last < 3 || sampling == 0) {
                error = std::max(error, std::abs(at(last) - at(last - 1)));
            }
        }
        range.error = 3 * range.error + error;
        if (range.s == 0) {
            limit.lyapunov.push_back(range.lower);
            limit.lyapunov_error.push_back(range.error);
            continue;
        }
        // Ends that have crossed meet in the limit.
        const double middle = (range.lower + range.upper) / 2;
        range.lower = std::clamp(std::min(range.lower, middle), 0.0, pi<double>() / 2);
        range.upper = std::clamp(std::max(range.upper, middle), 0.0, pi<double>() / 2);
        limit.components.push_back(range);
    }
    return limit;
}

std::pair<Trend, std::string> judge_until(const StageChange& last, const UntilOptions& until) {
    if (last.change <= until.tolerance) {
        return {Trend::settles,
                fmt::format("The spectra settle to {:g}: they change by {:.1e} at N = {}.",
                            until.tolerance, last.change, last.steps)};
    }
    return {
        Trend::does_not_settle,
        fmt::format("The spectra do not settle to {:g} within the limit of {} steps: they still "
                    "change by {:.1e} at N = {}. ‹max_steps› raises the limit.",
                    until.tolerance, until.most_steps, last.change, last.steps)};
}

void require_extensible(TimeRange data, const WindowOptions& window, const UntilOptions& until) {
    if (data.end < endless) {
        throw InputError(
            "‹until› needs a system that can be extended: a built-in, a model or a "
            "‹periodic› file. For a finite file, use ‹history›");
    }
    if (!(until.tolerance > 0 && std::isfinite(until.tolerance))) {
        throw InputError(fmt::format("‹until› is {}; it must be positive", until.tolerance));
    }
    if (until.most_steps < 1 || until.most_steps > max_steps) {
        throw InputError(fmt::format("‹max_steps› is {}; it must lie between 1 and {}",
                                     until.most_steps, max_steps));
    }
    if (const Index steps = nominal_window(data, window).steps; 2 * steps > until.most_steps) {
        throw InputError(
            fmt::format("‹until› must double the {} steps at least once, but ‹max_steps› is {}",
                        steps, until.most_steps));
    }
}

AnalysisOptions with_steps(AnalysisOptions options, const Window& window, Index steps) {
    options.window.first = window.first;
    options.window.steps = steps;
    if (options.spectrum.length) {
        options.spectrum.length =
            std::max<Index>(1, *options.spectrum.length * steps / window.steps);
    }
    return options;
}

}  // namespace detail
}  // namespace angspec
