#include "angspec/report/digits.hpp"

#include "angspec/scalar/precision.hpp"
#include "angspec/scalar/text.hpp"

#include <fmt/format.h>

namespace angspec::report {
namespace {

/// Calls `print` with the value in a scalar that holds all its digits.
template <std::invocable<double> Print>
std::string print_exactly(const run::Number& value, const Print& print) {
    if (value.decimal().empty()) {
        return print(static_cast<double>(value));
    }
    return with_precision(available_digits().back(), [&]<Real T>(std::type_identity<T>) {
        return print(from_text<T>(value.decimal()));
    });
}

/// The decimals for which a rounded value is within one unit of its last digit of the truth.
int supported_decimals(double error) {
    // Half a unit is for the error and half for the rounding.
    return static_cast<int>(std::floor(-std::log10(2 * std::clamp(error, 1e-300, 1e300))));
}

std::string fixed_text(const run::Number& value, int decimals) {
    const std::string text =
        print_exactly(value, [&](const auto& x) { return to_fixed_text(x, decimals); });
    const bool zero = text.find_first_of("123456789") == std::string::npos;
    return zero && text.front() == '-' ? text.substr(1) : text;
}

}  // namespace

std::string absolute_text(const run::Number& value, double error) {
    const int decimals = supported_decimals(error);
    return decimals < 0 ? "?" : fixed_text(value, decimals);
}

std::string relative_text(const run::Number& value, double relative_error) {
    const double size = std::abs(value);
    if (size > 1e-4 && size < 10) {
        return absolute_text(value, size * relative_error);
    }
    const int digits = supported_decimals(relative_error);
    return digits < 1 ? "?"
                      : print_exactly(value, [&](const auto& x) { return to_text(x, digits); });
}

std::string supported_text(const Json& value, double error) {
    return absolute_text(detail::number_of(value), error);
}

std::string relatively_supported_text(const Json& value, double relative_error) {
    return relative_text(detail::number_of(value), relative_error);
}

std::string uncertain_text(const run::Number& lower, const run::Number& upper, double error) {
    const int decimals = std::max(
        0, static_cast<int>(-std::floor(std::log10(std::clamp(error, 1e-300, 1e300) / 2))));
    const double unit = std::pow(10.0, -decimals);
    const std::string low = fixed_text(lower, decimals);
    const std::string high = fixed_text(upper, decimals);
    return fmt::format(
        "{} ± {}", lower.same_as(upper) ? low : fmt::format("[{}, {}]", low, high),
        decimals > 6 ? error_text(error) : to_fixed_text(std::ceil(error / unit) * unit, decimals));
}

std::string error_text(double error) {
    if (error <= 0) {
        return "0";
    }
    const double unit = std::pow(10.0, std::floor(std::log10(error)));
    return fmt::format("{:.0e}", std::ceil(error / unit) * unit);
}

}  // namespace angspec::report
