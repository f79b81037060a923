#include "angspec/dichotomy/window.hpp"

#include <fmt/format.h>

namespace angspec::detail {
namespace window_rules {

constexpr Index default_buffer = 500;

void require_between(const char* flag, const std::optional<Index>& value, Index least, Index most) {
    if (value && (*value < least || *value > most)) {
        throw InputError(
            fmt::format("{} is {}; it must lie between {} and {}", flag, *value, least, most));
    }
}

Time default_first(TimeRange data, const WindowOptions& options) {
    if (data.begin < 0 && data.end > 0) {
        return 0;
    }
    if (options.buffer) {
        return data.begin + *options.buffer;
    }
    const Index spare = options.steps ? (data.size() - *options.steps) / 2 : data.size() / 4;
    return data.begin + std::clamp<Index>(spare, 0, default_buffer);
}

}  // namespace window_rules

Window nominal_window(TimeRange data, const WindowOptions& options) {
    using namespace window_rules;
    require_between("‹steps›", options.steps, 1, max_steps);
    require_between("‹buffer›", options.buffer, 0, max_steps);
    require_between("‹first›", options.first, -max_steps, max_steps);
    const Time first = options.first.value_or(default_first(data, options));
    const Index buffer = options.buffer.value_or(default_buffer);
    Index steps = options.steps.value_or(default_steps);
    if (!options.steps && data.end < endless) {
        const Index after = std::min(default_buffer, data.size() / 4);
        steps = data.end - first - options.buffer.value_or(std::min(after, (data.end - first) / 2));
    }
    if (first < data.begin) {
        throw InputError(
            fmt::format("‹first› is {}, but the data begin with A_{}", first, data.begin));
    }
    if (steps < 1) {
        throw InputError(fmt::format(
            "no step is left for a window that starts at A_{}: the data end with A_{}; lower "
            "‹first› or ‹buffer›",
            first, data.end - 1));
    }
    if (first + steps > data.end) {
        throw InputError(fmt::format(
            "the window A_{} .. A_{} is longer than the data, which end with A_{}; lower ‹steps›, "
            "‹first› or ‹buffer›, or add ‹periodic› if the data are one period",
            first, first + steps - 1, data.end - 1));
    }
    require_between("the number of steps", steps, 1, max_steps);
    return {.first = first,
            .steps = steps,
            .buffer_before = std::min(buffer, first - data.begin),
            .buffer_after = std::min(buffer, data.end - first - steps)};
}

Window lengthened(Window window, Index wanted, TimeRange data, const WindowOptions& options) {
    if (options.buffer) {
        return window;
    }
    if (options.movable && !options.first && data.end >= endless) {
        // In coarse steps, so that the orbit's stretch seldom depends on an estimate of the gap.
        while (window.first - data.begin < wanted) {
            window.first += std::max(window.first - data.begin, window_rules::default_buffer);
        }
    }
    window.buffer_before = std::clamp(wanted, window.buffer_before, window.first - data.begin);
    window.buffer_after = std::clamp(wanted, window.buffer_after, data.end - window.last());
    return window;
}

Index pass_columns(Index dimension, const WindowOptions& options) {
    window_rules::require_between("‹leading›", options.leading, 1, dimension);
    const Index kept = options.leading.value_or(dimension);
    Index sum = 0;
    for (const Index size : options.bundles) {
        window_rules::require_between("a dimension in ‹bundles›", size, 1, dimension);
        sum += size;
    }
    if (!options.bundles.empty() && sum != kept) {
        throw InputError(fmt::format("‹bundles› adds up to {}, but {} is {}", sum,
                                     options.leading ? "‹leading›" : "the dimension", kept));
    }
    return std::min(dimension, kept + 1);
}

RateRange rate_range(const Window& window, const Window& nominal) {
    const Time begin = window.first - nominal.buffer_before;
    const Time end = window.last() + nominal.buffer_after;
    return {{begin + nominal.buffer_before / 4, end}, (end - begin) / 2};
}

}  // namespace angspec::detail
