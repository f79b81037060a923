#pragma once

// Care for matrices whose entries differ by many orders of magnitude.

#include "angspec/scalar/linear_algebra.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

namespace angspec::detail::limit {

/// Scales by a power of two to a largest entry near 1, and returns that power's exponent.
template <Real T>
int rescale(Matrix<T>& a) {
    int exponent = 0;
    static_cast<void>(frexp(max_norm(a), &exponent));
    for (Index k = 0; k < a.size(); ++k) {
        a(k) = ldexp(a(k), -exponent);
    }
    return exponent;
}

/// For each place, the greatest binary exponent that it has relative to its matrix's largest entry.
template <Real T>
std::vector<int> entry_exponents(const std::vector<Matrix<T>>& matrices) {
    std::vector<int> sizes(to_size(matrices.front().size()), std::numeric_limits<int>::min() / 2);
    for (const Matrix<T>& a : matrices) {
        int largest = 0;
        static_cast<void>(frexp(max_norm(a), &largest));
        for (Index k = 0; k < a.size(); ++k) {
            if (a(k) != 0) {
                int exponent = 0;
                static_cast<void>(frexp(a(k), &exponent));
                sizes[to_size(k)] = std::max(sizes[to_size(k)], exponent - largest);
            }
        }
    }
    return sizes;
}

/// Replaces each A_n by D^-1 A_n D, exactly, so that a row is about as large as its column
/// (Osborne's balancing, with the diagonal counted). Returns the binary exponents of D.
template <Real T>
std::vector<int> balance(std::vector<Matrix<T>>& matrices) {
    // Squares of ratios of the units stay within the range of double.
    constexpr int widest = 200;
    constexpr int passes = 100;
    const std::size_t d = to_size(matrices.front().rows());
    const std::vector<int> sizes = entry_exponents(matrices);
    std::vector<int> units(d, 0);
    for (int pass = 0; pass < passes; ++pass) {
        const std::vector<int> previous = units;
        for (std::size_t i = 0; i < d; ++i) {
            int row = sizes[i * d + i];
            int column = row;
            for (std::size_t j = 0; j < d; ++j) {
                row = std::max(row, sizes[j * d + i] + units[j] - units[i]);
                column = std::max(column, sizes[i * d + j] + units[i] - units[j]);
            }
            units[i] = std::clamp(units[i] + (row - column) / 2, -widest, widest);
        }
        if (units == previous) {
            break;
        }
    }
    for (Matrix<T>& a : matrices) {
        for (Index j = 0; j < a.cols(); ++j) {
            for (Index i = 0; i < a.rows(); ++i) {
                a(i, j) = ldexp(a(i, j), units[to_size(j)] - units[to_size(i)]);
            }
        }
    }
    return units;
}

/// D a: vectors of the balanced system in the original coordinates.
template <Real T>
Matrix<T> unbalanced(Matrix<T> a, const std::vector<int>& units) {
    for (Index k = 0; k < a.size(); ++k) {
        a(k) = ldexp(a(k), units[to_size(k % a.rows())]);
    }
    return a;
}

/// The rows in the order in which elimination with partial pivoting takes them.
template <Real T>
std::vector<Index> pivot_order(Matrix<T> a) {
    std::vector<Index> order(to_size(a.rows()));
    std::iota(order.begin(), order.end(), Index{0});
    for (Index k = 0; k < a.cols(); ++k) {
        const auto pivot = order.begin() + k;
        std::iter_swap(pivot, std::max_element(pivot, order.end(), [&](Index i, Index j) {
                           return abs(a(i, k)) < abs(a(j, k));
                       }));
        for (auto row = pivot + 1; row != order.end() && a(*pivot, k) != 0; ++row) {
            const T factor = a(*row, k) / a(*pivot, k);
            for (Index j = k + 1; j < a.cols(); ++j) {
                a(*row, j) -= factor * a(*pivot, j);
            }
        }
    }
    return order;
}

/// thin_qr with row pivoting. A reflection onto a small row would wipe out that row's digits.
template <Real T>
QrFactors<T> pivoted_qr(const Matrix<T>& a) {
    const std::vector<Index> order = pivot_order(a);
    Matrix<T> moved(a.rows(), a.cols());
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i) {
            moved(i, j) = a(order[to_size(i)], j);
        }
    }
    QrFactors<T> factors = thin_qr(moved);
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i) {
            moved(order[to_size(i)], j) = factors.q(i, j);
        }
    }
    factors.q = std::move(moved);
    return factors;
}

}  // namespace angspec::detail::limit
