#include "angspec/io/parameter_grid.hpp"

#include "angspec/orbits/formula.hpp"
#include "angspec/scalar/precision.hpp"
#include "angspec/scalar/text.hpp"

#include <set>

namespace angspec {
namespace detail::grid {

/// Splits outside brackets, since a formula has commas of its own.
std::vector<std::string> split(const std::string& text, char mark) {
    std::vector<std::string> parts(1);
    int depth = 0;
    for (const char c : text) {
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        if (c == mark && depth == 0) {
            parts.emplace_back();
        } else {
            parts.back() += c;
        }
    }
    return parts;
}

template <Real T>
std::vector<std::string> values_of(const std::string& text, const std::string& place, int digits) {
    const auto decimal = [&](const T& value) {
        if (digits > decimal_digits<double>) {
            return to_text(value, decimal_digits<T>);
        }
        // Whole numbers are counts as often as not, and read better without an exponent.
        const double rounded = to_double(value);
        return rounded == floor(rounded) && abs(rounded) < 1e15
                   ? std::to_string(std::llround(rounded))
                   : to_text(rounded);
    };
    std::vector<std::string> values;
    const std::vector<std::string> range = split(text, ':');
    if (range.size() == 1) {
        for (const std::string& part : split(text, ',')) {
            values.push_back(decimal(evaluate_formula<T>(part, place)));
        }
        return values;
    }
    if (range.size() != 3) {
        throw InputError(place + ": write FROM:TO:COUNT, or a list with commas");
    }
    const T from = evaluate_formula<T>(range[0], place + ", first value");
    const T to = evaluate_formula<T>(range[1], place + ", last value");
    const Index count =
        evaluate_count(range[2], place + ", number of values", from == to ? 1 : 2, max_axis_values);
    values.push_back(decimal(from));
    for (Index k = 1; k < count; ++k) {
        const T left = from * T(count - 1 - k);
        const T sum = left + to * T(k);
        // Where the two terms cancel to their rounding, the grid passes through 0.
        values.push_back(
            decimal(abs(sum) <= 4 * epsilon<T>() * abs(left) ? T(0) : T(sum / T(count - 1))));
    }
    return values;
}

}  // namespace detail::grid

GridAxis parse_axis(const std::string& text, int digits) {
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos) {
        throw InputError("‹vary›: '" + text + "' is not of the form NAME=FROM:TO:COUNT");
    }
    const std::string name = text.substr(0, equals);
    // For double the grid is formed with more digits, so that 1.2 does not
    // become 1.2000000000000002.
    return {name, with_precision(std::max(digits, decimal_digits<Float50>),
                                 [&]<Real T>(std::type_identity<T>) {
                                     return detail::grid::values_of<T>(
                                         text.substr(equals + 1), "‹vary=" + name + "›", digits);
                                 })};
}

ParameterGrid::ParameterGrid(std::vector<GridAxis> axes) : axes_(std::move(axes)) {
    std::set<std::string> names;
    for (const GridAxis& axis : axes_) {
        if (!names.insert(axis.name).second) {
            throw InputError(axis.name + " is varied twice");
        }
        if (axis.values.empty() || size_ > max_grid_points / std::ssize(axis.values)) {
            throw InputError("a grid must have between 1 and " + std::to_string(max_grid_points) +
                             " points");
        }
        size_ *= std::ssize(axis.values);
    }
}

Settings ParameterGrid::point(Index number) const {
    Settings settings;
    for (auto axis = axes_.rbegin(); axis != axes_.rend(); ++axis) {
        settings[axis->name] = axis->values.at(to_size(number % std::ssize(axis->values)));
        number /= std::ssize(axis->values);
    }
    return settings;
}

Shard parse_shard(const std::string& text) {
    const std::vector<std::string> parts = detail::grid::split(text, '/');
    if (parts.size() != 2) {
        throw InputError("'" + text + "' is not of the form K/M");
    }
    const Index count = evaluate_count(parts[1], "M", 1, max_grid_points);
    return {.number = evaluate_count(parts[0], "K", 1, count), .count = count};
}

}  // namespace angspec
