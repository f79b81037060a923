#pragma once

// Prints a value with no digit that its error estimate does not support.

#include "angspec/report/result_json.hpp"
#include "angspec/run/number.hpp"

namespace angspec::report {

/// In fixed notation, with as many decimals as leave the value within one unit of the last. If not
/// even the units are supported, it is "?".
[[nodiscard]] std::string absolute_text(const run::Number& value, double error);

/// The same for an error relative to the value, in scientific notation where that is shorter.
[[nodiscard]] std::string relative_text(const run::Number& value, double relative_error);

/// The same two for a computed value of a JSON result.
[[nodiscard]] std::string supported_text(const Json& value, double error);
[[nodiscard]] std::string relatively_supported_text(const Json& value, double relative_error);

/// "value ± error", or "[lower, upper] ± error", to the error's first digit, or to its second if
/// the first is 1. The error is rounded up.
[[nodiscard]] std::string uncertain_text(const run::Number& lower, const run::Number& upper,
                                         double error);

/// An error estimate, rounded up to one digit.
[[nodiscard]] std::string error_text(double error);

}  // namespace angspec::report
