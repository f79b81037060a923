#pragma once

// Fehlberg's Runge-Kutta method of order 8. It is written out, rather than taken from Boost.Odeint,
// because the tangent vectors go through the stages apart from the point: later, in SIMD lanes, and
// transposed. The stage that serves only the embedded formula is left out. That formula sees no
// error in x' = f(t), so errors are estimated by doubling the step.

#include "angspec/scalar/real.hpp"

#include <algorithm>

namespace angspec::detail::fehlberg {

inline constexpr std::size_t stages = 12;

struct Entry {
    std::size_t from;
    int numerator;
    int denominator;
};

// clang-format off
/// The entries of the tableau that are not 0, row by row. The last row gives the result.
inline constexpr std::array<Entry, 54> entries{{
    {0, 2, 27},
    {0, 1, 36}, {1, 1, 12},
    {0, 1, 24}, {2, 1, 8},
    {0, 5, 12}, {2, -25, 16}, {3, 25, 16},
    {0, 1, 20}, {3, 1, 4}, {4, 1, 5},
    {0, -25, 108}, {3, 125, 108}, {4, -65, 27}, {5, 125, 54},
    {0, 31, 300}, {4, 61, 225}, {5, -2, 9}, {6, 13, 900},
    {0, 2, 1}, {3, -53, 6}, {4, 704, 45}, {5, -107, 9}, {6, 67, 90}, {7, 3, 1},
    {0, -91, 108}, {3, 23, 108}, {4, -976, 135}, {5, 311, 54}, {6, -19, 60}, {7, 17, 6}, {8, -1, 12},
    {0, 3, 205}, {5, -6, 41}, {6, -3, 205}, {7, -3, 41}, {8, 3, 41}, {9, 6, 41},
    {0, -1777, 4100}, {3, -341, 164}, {4, 4496, 1025}, {5, -289, 82}, {6, 2193, 4100}, {7, 51, 82},
    {8, 33, 164}, {9, 12, 41}, {10, 1, 1},
    {5, 34, 105}, {6, 9, 35}, {7, 9, 35}, {8, 9, 280}, {9, 9, 280}, {10, 41, 840}, {11, 41, 840}}};

/// Row s has the entries from rows[s] to rows[s + 1].
inline constexpr std::array<std::size_t, stages + 2> rows{
    0, 0, 1, 3, 5, 8, 11, 15, 19, 25, 32, 38, 47, 54};

/// The times of the stages, as fractions of the step.
inline constexpr std::array<std::array<int, 2>, stages> nodes{{
    {0, 1}, {2, 27}, {1, 9}, {1, 6}, {5, 12}, {1, 2}, {5, 6}, {1, 6}, {2, 3}, {1, 3}, {0, 1}, {1, 1}}};
// clang-format on

static_assert(rows.back() == entries.size());

/// y = x + the weighted slopes of one row, for vectors of n packs. `weights` are the entries times
/// the step, and y may be x.
template <std::size_t Row, std::copyable Pack, Real T>
[[gnu::always_inline]] inline void combine_row(const Pack* x, const Pack* slopes, std::size_t n,
                                               const T* weights, Pack* y) {
    constexpr std::size_t first = rows[Row];
    std::array<T, rows[Row + 1] - first> local;
    std::copy_n(weights + first, local.size(), local.begin());
    for (std::size_t i = 0; i < n; ++i) {
        Pack sum = x[i];
#pragma GCC unroll 9
        for (std::size_t e = 0; e != local.size(); ++e) {
            sum += local[e] * slopes[entries[first + e].from * n + i];
        }
        y[i] = sum;
    }
}

/// As combine_row. The rows are unrolled for double only, which keeps the other scalars small.
template <std::size_t Row = 0, std::copyable Pack, Real T>
[[gnu::always_inline]] inline void combine(std::size_t row, const Pack* x, const Pack* slopes,
                                           std::size_t n, const T* weights, Pack* y) {
    if constexpr (!std::same_as<T, double>) {
        for (std::size_t i = 0; i < n; ++i) {
            y[i] = x[i];
            for (std::size_t e = rows[row]; e < rows[row + 1]; ++e) {
                y[i] += weights[e] * slopes[entries[e].from * n + i];
            }
        }
    } else if (row == Row) {
        combine_row<Row>(x, slopes, n, weights, y);
    } else if constexpr (Row < stages) {
        combine<Row + 1>(row, x, slopes, n, weights, y);
    }
}

}  // namespace angspec::detail::fehlberg
