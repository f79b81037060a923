#pragma once

#include "angspec/cocycle/pivots.hpp"
#include "angspec/cocycle/regularity.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/linear_algebra.hpp"

#include <algorithm>

namespace angspec::detail {
namespace regularity {

/// For d <= 3: the determinant's terms hardly cancel, and neither overflow nor vanish.
template <Real T>
bool has_clear_determinant(const T* a, Index d, const T& margin) {
    T sum = a[0];
    T size = abs(a[0]);
    if (d == 2) {
        sum = a[0] * a[3] - a[1] * a[2];
        size = abs(a[0] * a[3]) + abs(a[1] * a[2]);
    } else if (d == 3) {
        sum = size = 0;
        for (Index k = 0; k < 3; ++k) {
            const T even = a[3 + (k + 1) % 3] * a[6 + (k + 2) % 3];
            const T odd = a[3 + (k + 2) % 3] * a[6 + (k + 1) % 3];
            sum += a[k] * (even - odd);
            size += abs(a[k]) * (abs(even) + abs(odd));
        }
    }
    return abs(sum) > margin * size && size > epsilon<T>();
}

/// Scales rows and then columns by powers of two, so that each has its largest entry near 1.
template <Real T>
Matrix<T> equilibrated(const T* entries, Index d) {
    Matrix<T> a(d, d);
    std::copy_n(entries, d * d, a.data());
    for (const auto& [outer, inner] : {std::pair(Index{1}, d), std::pair(d, Index{1})}) {
        for (Index j = 0; j < d; ++j) {
            T largest(0);
            for (Index i = 0; i < d; ++i) {
                largest = std::max<T>(largest, abs(a(j * outer + i * inner)));
            }
            int exponent = 0;
            static_cast<void>(frexp(largest, &exponent));
            for (Index i = 0; i < d; ++i) {
                a(j * outer + i * inner) = ldexp(a(j * outer + i * inner), -exponent);
            }
        }
    }
    return a;
}

/// For a positive x, the largest ratio (M x)_i / x_i bounds the spectral radius of M = |A^-1| |A|
/// from above (Collatz), and the power method brings it down.
template <Real T>
bool has_condition_below(const T* entries, Index d, const T& limit) {
    if (!std::all_of(entries, entries + d * d, [](const T& x) { return isfinite(x); })) {
        return false;
    }
    Matrix<T> a = equilibrated(entries, d);
    Matrix<T> b;
    try {
        b = inverse(a);
    } catch (const ComputationError&) {
        return false;
    }
    for (Index k = 0; k < a.size(); ++k) {
        a(k) = abs(a(k));
        b(k) = abs(b(k));
    }
    Matrix<T> x = Matrix<T>::Ones(d, 1);
    for (Index pass = 0; pass < 2 * d + 8; ++pass) {
        const Matrix<T> y = product(b, product(a, x));
        const T size = max_norm(y);
        bool below = true;
        for (Index i = 0; i < d; ++i) {
            below = below && y(i) < limit * x(i);
            x(i) = y(i) / size;
        }
        if (below) {
            return true;
        }
    }
    return false;
}

}  // namespace regularity

template <Real T>
Index first_irregular(const T* entries, Index dimension, Index count, const T& limit) {
    // The quick tests only estimate the condition, so they accept what is far from the limit.
    const T margin = 1 / sqrt(limit);
    const Index size = dimension * dimension;
    for (Index n = 0; n < count; ++n) {
        if (dimension > 3) {
            n += count_clear(entries + n * size, dimension, count - n, margin);
        } else if (regularity::has_clear_determinant(entries + n * size, dimension, margin) ||
                   count_clear(entries + n * size, dimension, 1, margin) == 1) {
            continue;
        }
        if (n < count && !regularity::has_condition_below(entries + n * size, dimension, limit)) {
            return n;
        }
    }
    return count;
}

template <Real T>
std::string irregularity(const T* entries, Index dimension) {
    for (Index k = 0; k < dimension * dimension; ++k) {
        if (!isfinite(entries[k])) {
            return "is not finite: it has " + std::to_string(to_double(entries[k])) + " in row " +
                   std::to_string(k % dimension + 1) + ", column " +
                   std::to_string(k / dimension + 1);
        }
    }
    return "is singular to " + std::to_string(decimal_digits<T>) +
           " digits; every matrix must be invertible" + more_digits<T>("; if this one is, ");
}

}  // namespace angspec::detail
