#pragma once

// Prints a value with no digit that its error estimate does not support.

#include "angspec/io/result_json.hpp"

namespace angspec {

/// The decimals for which a rounded value is within one unit of its last digit of the truth.
[[nodiscard]] int supported_decimals(double error);

/// A computed value of a JSON result in fixed notation, with supported_decimals(error) of them.
/// If not even the units are supported, it is "?".
[[nodiscard]] std::string supported_text(const Json& value, double error);

/// The same for an error relative to the value, in scientific notation where that is shorter.
[[nodiscard]] std::string relatively_supported_text(const Json& value, double relative_error);

}  // namespace angspec
