#pragma once

#include "angspec/scalar/error.hpp"
#include "angspec/scalar/real.hpp"

#include <string>
#include <type_traits>
#include <vector>

namespace angspec {

namespace detail {

/// The scalar that holds the values of every other.
#ifdef ANGSPEC_FEW_SCALARS
using Finest = Float50;
#else
using Finest = Float200;
#endif

}  // namespace detail

/// The decimal digits of the scalars that the library is compiled for, ascending.
[[nodiscard]] inline std::vector<int> available_digits() {
#define ANGSPEC_DIGITS_OF(T) decimal_digits<T>,
    return {ANGSPEC_FOR_EACH_REAL(ANGSPEC_DIGITS_OF)};
#undef ANGSPEC_DIGITS_OF
}

/// Calls `job(std::type_identity<T>{})` for the cheapest scalar T with at least `digits` digits.
/// Throws InputError if there is none.
template <std::invocable<std::type_identity<double>> Job>
auto with_precision(int digits, const Job& job) {
#define ANGSPEC_TRY(T)                       \
    if (digits <= decimal_digits<T>) {       \
        return job(std::type_identity<T>{}); \
    }
    ANGSPEC_FOR_EACH_REAL(ANGSPEC_TRY)
#undef ANGSPEC_TRY
    throw InputError(std::to_string(digits) + " digits were asked for, but this build stops at " +
                     std::to_string(available_digits().back()));
}

}  // namespace angspec
