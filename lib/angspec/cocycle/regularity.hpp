#pragma once

// Whether the matrices of a system can be told from singular ones. The measure is the spectral
// radius of |A^-1| |A|: the condition number under the best scaling of rows and columns (Bauer).
// Units of measurement therefore do not matter, and diag(1e-30, 1e30) is as good as I.

#include "angspec/scalar/matrix.hpp"
#include "angspec/scalar/precision.hpp"

#include <string>

namespace angspec::detail {

/// Rounding the entries of a singular matrix leaves a condition above 2 / epsilon. The rest is room
/// for the rounding errors of the test.
template <Real T>
[[nodiscard]] T singular_condition(Index dimension) {
    return 1 / (2 * T(dimension) * epsilon<T>());
}

/// Of `count` matrices stored one after the other, the first that is not finite or whose condition
/// reaches the limit; `count` if there is none.
template <Real T>
[[nodiscard]] Index first_irregular(const T* entries, Index dimension, Index count, const T& limit);

/// The advice to raise the precision, after `before`; nothing if there is no higher one.
template <Real T>
[[nodiscard]] std::string more_digits(const std::string& before) {
    return decimal_digits<T> < available_digits().back() ? before + "raise ‹digits›" : "";
}

/// The end of a sentence about such a matrix, as in "is singular ...".
template <Real T>
[[nodiscard]] std::string irregularity(const T* entries, Index dimension);

}  // namespace angspec::detail
