#include "angspec/report/digits.hpp"

#include "angspec/scalar/precision.hpp"
#include "angspec/scalar/text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace angspec::report {
namespace {

/// Calls `print` with the value in a scalar that holds all its digits.
template <std::invocable<double> Print>
std::string print_exactly(const Json& value, const Print& print) {
    if (!value.is_string()) {
        return print(value.get<double>());
    }
    return with_precision(available_digits().back(), [&]<Real T>(std::type_identity<T>) {
        return print(from_text<T>(value.get<std::string>()));
    });
}

/// The decimals for which a rounded value is within one unit of its last digit of the truth.
int supported_decimals(double error) {
    // Half a unit is for the error and half for the rounding.
    return static_cast<int>(std::floor(-std::log10(2 * std::clamp(error, 1e-300, 1e300))));
}

}  // namespace

std::string supported_text(const Json& value, double error) {
    const int decimals = supported_decimals(error);
    if (decimals < 0) {
        return "?";
    }
    const std::string text =
        print_exactly(value, [&](const auto& x) { return to_fixed_text(x, decimals); });
    const bool zero = text.find_first_of("123456789") == std::string::npos;
    return zero && text.front() == '-' ? text.substr(1) : text;
}

std::string relatively_supported_text(const Json& value, double relative_error) {
    const double size = std::abs(json_double(value));
    if (size > 1e-4 && size < 10) {
        return supported_text(value, size * relative_error);
    }
    const int digits = supported_decimals(relative_error);
    return digits < 1 ? "?"
                      : print_exactly(value, [&](const auto& x) { return to_text(x, digits); });
}

std::string error_text(double error) {
    if (error <= 0) {
        return "0";
    }
    const double unit = std::pow(10.0, std::floor(std::log10(error)));
    return fmt::format("{:.0e}", std::ceil(error / unit) * unit);
}

}  // namespace angspec::report
