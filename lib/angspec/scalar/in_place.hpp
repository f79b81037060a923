#pragma once

// Arithmetic without temporaries. Boost sets each new MPFR number to zero and copies into it,
// which at 50 digits costs about as much as the multiplication. The roundings are the same.

#include "angspec/scalar/real.hpp"

namespace angspec::detail {

template <Real T>
void set_product(T& result, const T& a, const T& b) {
    result = a * b;
}

/// sum += Sign a b, where Sign is 1 or -1.
template <int Sign, Real T>
void add_product(T& sum, const T& a, const T& b) {
    if constexpr (Sign > 0) {
        sum += a * b;
    } else {
        sum -= a * b;
    }
}

/// Scales a positive number by a power of two into [1, 2), and returns the exponent that it had.
template <Real T>
[[nodiscard]] Index take_exponent(T& x) {
    int exponent = 0;
    x = 2 * frexp(x, &exponent);
    return exponent - 1;
}

template <unsigned Digits>
[[nodiscard]] Index take_exponent(Multiprecision<Digits>& x) {
    const Index exponent = mpfr_get_exp(x.backend().data());
    mpfr_set_exp(x.backend().data(), 1);
    return exponent - 1;
}

template <unsigned Digits>
void set_product(Multiprecision<Digits>& result, const Multiprecision<Digits>& a,
                 const Multiprecision<Digits>& b) {
    mpfr_mul(result.backend().data(), a.backend().data(), b.backend().data(), MPFR_RNDN);
}

template <int Sign, unsigned Digits>
void add_product(Multiprecision<Digits>& sum, const Multiprecision<Digits>& a,
                 const Multiprecision<Digits>& b) {
    thread_local Multiprecision<Digits> product;
    set_product(product, a, b);
    if constexpr (Sign > 0) {
        sum += product;
    } else {
        sum -= product;
    }
}

}  // namespace angspec::detail
