#pragma once

// The paper's examples that are given by their matrices.

#include "angspec/cocycle/cocycle.hpp"

#include <bit>
#include <initializer_list>

namespace angspec::systems {

/// A square matrix from its entries, row after row.
template <Real T>
[[nodiscard]] Matrix<T> square(Index size, std::initializer_list<T> entries) {
    Matrix<T> a(size, size);
    for (Index k = 0; k < a.size(); ++k) {
        a(k / size, k % size) = entries.begin()[k];
    }
    return a;
}

/// A(rho, phi); with rho = 1 it is the rotation by phi.
template <Real T>
[[nodiscard]] Matrix<T> normal_form(const T& rho, const T& phi) {
    return square<T>(2, {cos(phi), -sin(phi) / rho, rho * sin(phi), cos(phi)});
}

/// B in the upper left, and the eigenvector (w1, w2, 1) for lambda.
template <Real T>
[[nodiscard]] Matrix<T> mixed_form(const Matrix<T>& b, const T& w1, const T& w2, const T& lambda) {
    return square<T>(3, {b(0, 0), b(0, 1), (lambda - b(0, 0)) * w1 - b(0, 1) * w2,  //
                         b(1, 0), b(1, 1), (lambda - b(1, 1)) * w2 - b(1, 0) * w1,  //
                         0, 0, lambda});
}

/// From n = 0 on: `marked` where the rule holds, and `other` elsewhere.
template <Real T>
[[nodiscard]] Cocycle<T> switched(bool (*rule)(std::size_t), const Matrix<T>& marked,
                                  const Matrix<T>& other) {
    return {marked.rows(), {.begin = 0, .end = endless}, [=](Time first, Index count, T* out) {
                for (Time n = first; n < first + count; ++n) {
                    out =
                        std::copy_n((rule(to_size(n)) ? marked : other).data(), other.size(), out);
                }
            }};
}

/// n = 0, and 2^(2l-1) <= n < 2^(2l).
[[nodiscard]] inline bool has_first_rotation(std::size_t n) { return std::bit_width(n) % 2 == 0; }

/// 2 * 2^l - 4 <= n <= 3 * 2^l - 5, for l >= 1.
[[nodiscard]] inline bool has_reflection(std::size_t n) {
    return n + 4 < std::bit_floor(n + 4) / 2 * 3;
}

/// n = 2, 7, 16, 33, ...: after 2, 4, 8, 16, ... other steps.
[[nodiscard]] inline bool has_swap(std::size_t n) {
    std::size_t swap = 2;
    for (std::size_t run = 4; swap < n; run *= 2) {
        swap += run + 1;
    }
    return swap == n;
}

}  // namespace angspec::systems
