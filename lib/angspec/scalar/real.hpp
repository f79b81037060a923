#pragma once

#include <boost/multiprecision/mpfr.hpp>

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>

namespace angspec {

/// MPFR with a fixed number of decimal digits. The limbs live inside the object, so arithmetic
/// neither allocates nor depends on global state.
template <unsigned Digits>
using Multiprecision = boost::multiprecision::number<
    boost::multiprecision::mpfr_float_backend<Digits, boost::multiprecision::allocate_stack>,
    boost::multiprecision::et_off>;

using Float50 = Multiprecision<50>;
using Float100 = Multiprecision<100>;
using Float200 = Multiprecision<200>;

/// A scalar with the four field operations; exact rationals qualify.
template <class T>
concept Field = std::regular<T> && std::totally_ordered<T> && !std::integral<T> &&
                requires(const T& a, const T& b) {
                    T(1);
                    T(a + b);
                    T(a - b);
                    T(a * b);
                    T(a / b);
                };

/// A floating-point scalar. The library is compiled for double, Float50, Float100 and Float200;
/// include angspec/any_scalar.ipp to use another.
template <class T>
concept Real =
    Field<T> && std::numeric_limits<T>::is_specialized && !std::numeric_limits<T>::is_exact;

/// A size, or a position in a matrix.
using Index = std::ptrdiff_t;

// Generic code calls these unqualified; argument-dependent lookup adds the MPFR overloads.
using std::abs, std::acos, std::asin, std::atan, std::atan2, std::ceil, std::cos, std::exp,
    std::floor, std::frexp, std::hypot, std::isfinite, std::ldexp, std::log, std::log10, std::pow,
    std::round, std::sin, std::sqrt, std::tan;

namespace detail {

/// Boost 1.74 computes each of these limits at its first use, without a lock, so a second thread
/// could read an epsilon of 0 or 1. This uses them all as the program starts.
template <Real T>
inline const std::array<T, 6> early_limits{
    std::numeric_limits<T>::min(),      std::numeric_limits<T>::max(),
    std::numeric_limits<T>::epsilon(),  std::numeric_limits<T>::round_error(),
    std::numeric_limits<T>::infinity(), std::numeric_limits<T>::quiet_NaN()};

}  // namespace detail

template <Real T>
[[nodiscard]] T epsilon() {
    static_cast<void>(&detail::early_limits<T>);  // Instantiates the table for this T.
    return std::numeric_limits<T>::epsilon();
}

template <Real T>
[[nodiscard]] T pi() {
    static const T value = 4 * atan(T(1));
    return value;
}

/// The nominal number of decimal digits: 16 for double.
template <Real T>
inline constexpr int decimal_digits =
    std::same_as<T, double> ? 16 : std::numeric_limits<T>::digits10;

template <Field T>
[[nodiscard]] double to_double(const T& value) {
    return static_cast<double>(value);
}

/// An Index as a position in a standard container.
[[nodiscard]] constexpr std::size_t to_size(Index index) { return static_cast<std::size_t>(index); }

}  // namespace angspec

/// Applies a macro to each scalar that the library is compiled for, by rising precision.
/// The CMake option ANGSPEC_FEW_SCALARS halves the build time by stopping at 50 digits.
#ifdef ANGSPEC_FEW_SCALARS
#define ANGSPEC_FOR_EACH_REAL(APPLY) APPLY(double) APPLY(::angspec::Float50)
#else
#define ANGSPEC_FOR_EACH_REAL(APPLY) \
    APPLY(double) APPLY(::angspec::Float50) APPLY(::angspec::Float100) APPLY(::angspec::Float200)
#endif
