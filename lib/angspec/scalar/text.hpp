#pragma once

#include "angspec/scalar/real.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace angspec {

/// Reads a decimal such as -1.5e-3 or Fortran's 1D-3, or a fraction of two decimals such as 3/5,
/// at the precision of T. The whole text must be the number, without spaces. Gives nothing for
/// other text, and for a value that is not finite or out of the range of T.
template <Real T>
[[nodiscard]] std::optional<T> parse_real(std::string_view text);

/// As parse_real, for text that is known to be a number. Throws InputError if it is not.
template <Real T>
[[nodiscard]] T from_text(std::string_view text);

/// A decimal that reads back as the same value.
template <Real T>
[[nodiscard]] std::string to_text(const T& value);

/// The value, rounded to so many significant digits.
template <Real T>
[[nodiscard]] std::string to_text(const T& value, int digits);

/// The value in fixed notation, rounded to so many decimals.
template <Real T>
[[nodiscard]] std::string to_fixed_text(const T& value, int decimals);

}  // namespace angspec
