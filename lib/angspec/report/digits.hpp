#pragma once

// Prints a value with no digit that its error estimate does not support.

#include "angspec/report/result_json.hpp"

namespace angspec::report {

/// A computed value of a JSON result in fixed notation, with as many decimals as leave it within
/// one unit of the last. If not even the units are supported, it is "?".
[[nodiscard]] std::string supported_text(const Json& value, double error);

/// The same for an error relative to the value, in scientific notation where that is shorter.
[[nodiscard]] std::string relatively_supported_text(const Json& value, double relative_error);

/// An error estimate, rounded up to one digit.
[[nodiscard]] std::string error_text(double error);

}  // namespace angspec::report
