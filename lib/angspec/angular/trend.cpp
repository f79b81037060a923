#include "angspec/angular/trend.hpp"

#include "angspec/dichotomy/window.hpp"

#include <fmt/core.h>

namespace angspec {

const char* to_string(Trend trend) {
    constexpr std::array names{"settles", "does not settle", "unknown"};
    return names.at(static_cast<std::size_t>(trend));
}

namespace detail {

std::pair<Trend, std::string> judge_history(const std::vector<StageChange>& stages, double noise) {
    const std::size_t count = stages.size();
    if (count < 5) {
        return {Trend::unknown,
                "The window is too short to tell whether the spectra settle; that "
                "takes at least 256 steps."};
    }
    const auto change_at = [&](std::size_t k) {
        return std::max(stages[k].change, stages[k - 1].change);
    };
    const double late = change_at(count - 1);
    const double early = change_at(count - 4);
    if (late <= noise) {
        return {Trend::settles,
                fmt::format("The spectra settle: they change by {:.1e}, which is within their "
                            "estimated error.",
                            late)};
    }
    // Eight times the steps shrink a sampling error to 0.35, and a term in 1/N to 0.125.
    const bool settles = late <= 0.6 * early;
    return {
        settles ? Trend::settles : Trend::does_not_settle,
        fmt::format("The spectra {}: they change by {:.1e} up to N = {}, {} {:.1e} up to N = {}.{}",
                    settles ? "settle" : "do not settle", late, stages.back().steps,
                    settles ? "down from" : "against", early, stages[count - 4].steps,
                    settles ? "" : " Take more steps, or ‹kind=union›.")};
}

std::pair<Trend, std::string> judge_until(StageChange last, const UntilOptions& until) {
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
