#pragma once

// The paper's counterexamples, over any field, so that the exact checks can share them.

#include "angspec/cocycle/cocycle.hpp"

#include <bit>

namespace angspec::test::examples {

/// Whether the switching rotations of section 4.1 turn by the larger angle at time n.
inline bool turns_further(Time n) { return n > 0 && std::bit_width(to_size(n)) % 2 == 1; }

/// `larger` at those times, and `smaller` at all others.
template <Field T>
Cocycle<T> switching(const Matrix<T>& smaller, const Matrix<T>& larger) {
    return generated_cocycle<T>(smaller.rows(), {0, endless},
                                [=](Time n) { return turns_further(n) ? larger : smaller; });
}

/// The powers of the quarter turn that take A_n = I to switching(I, quarter turn).
template <Field T>
Matrix<T> switched_frame(Time n) {
    int turns = 0;
    for (Time start = 1; start < n; start *= 4) {
        turns += static_cast<int>(std::min(start, n - start) % 4);
    }
    const T c(turns % 2 == 1 ? 0 : 1 - turns % 4);
    const T s(turns % 2 == 0 ? 0 : 2 - turns % 4);
    return Matrix<T>{{c, -s}, {s, c}};
}

/// Reflections and contractions in stretches of 2, 2, 4, 4, 8, 8, ... steps (section 4.1).
template <Field T>
Cocycle<T> reflect_contract() {
    return generated_cocycle<T>(2, {0, endless}, [](Time n) {
        const bool reflects = 2 * to_size(n + 4) < 3 * std::bit_floor(to_size(n + 4));
        return Matrix<T>{{T(reflects ? -1 : 1), T(0)}, {T(0), T(1) / (reflects ? 1 : 2)}};
    });
}

/// Quarter turns in two planes, which are swapped after 2, 4, 8, ... turns (section 3.7).
template <Field T>
Cocycle<T> swapped_planes() {
    return generated_cocycle<T>(4, {0, endless}, [](Time n) {
        Time swap = 2;
        for (Time turns = 4; swap < n; turns *= 2) {
            swap += turns + 1;
        }
        Matrix<T> a = Matrix<T>::Zero(4, 4);
        for (Index k = 0; k < 4; ++k) {
            a(n == swap ? (k + 2) % 4 : k ^ 1, k) = n == swap || k % 2 == 0 ? 1 : -1;
        }
        return a;
    });
}

/// The shear of the second plane that makes the means of swapped_planes diverge.
template <Field T>
Matrix<T> second_plane_shear() {
    Matrix<T> s = Matrix<T>::Identity(4, 4);
    s(2, 3) = 1;
    return s;
}

template <Field T>
Matrix<T> jordan_block() {
    return Matrix<T>{{T(1), T(1)}, {T(0), T(1)}};
}

}  // namespace angspec::test::examples
