#pragma once

// Random values inside a property. Each is made from RapidCheck integers, so it shrinks: numbers
// towards the lower end of their range, matrices towards zero or the identity.

#include "angspec/scalar/linear_algebra.hpp"
#include "property_tests/support/property.hpp"

namespace angspec::test::draw {

/// One of lower, ..., upper.
inline Index integer(Index lower, Index upper) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<Index>(lower, upper + 1));
}

/// In [lower, upper], on a grid of 2^20 steps.
template <Real T>
T between(const T& lower, const T& upper) {
    constexpr Index steps = Index{1} << 20;
    return lower + (upper - lower) * T(integer(0, steps)) / T(steps);
}

/// Entries in [-1, 1], as multiples of 2^-10: double and MPFR get the same matrix.
template <Real T>
Matrix<T> matrix(Index rows, Index columns) {
    const auto codes = *rc::gen::container<std::vector<int>>(
        to_size(rows * columns), rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, 2049)));
    Matrix<T> a(rows, columns);
    for (Index k = 0; k < a.size(); ++k) {
        const int code = codes[to_size(k)];
        a(k) = T(code % 2 == 0 ? code / 2 : -(code + 1) / 2) / 1024;
    }
    return a;
}

template <Real T>
Matrix<T> orthogonal(Index size) {
    return qr(matrix<T>(size, size)).q;
}

/// Singular values in [1, condition].
template <Real T>
Matrix<T> conditioned(Index size, const T& condition) {
    Matrix<T> stretch = identity<T>(size);
    for (Index k = 0; k < size; ++k) {
        stretch(k, k) = between<T>(1, condition);
    }
    const Matrix<T> left = orthogonal<T>(size);
    return product(left, stretch, orthogonal<T>(size));
}

}  // namespace angspec::test::draw
