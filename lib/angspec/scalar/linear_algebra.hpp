#pragma once

// Eigen's products and decompositions, compiled once for each scalar. Calling them through these
// functions keeps tens of seconds of template instantiation out of every other file.

#include "angspec/scalar/matrix.hpp"
#include "angspec/scalar/order.hpp"

#include <algorithm>
#include <vector>

namespace angspec {

template <Field T>
[[nodiscard]] Matrix<T> identity(Index size);

/// a b. Throws DimensionMismatch.
template <Field T>
[[nodiscard]] Matrix<T> product(const Matrix<T>& a, const Matrix<T>& b);

template <Field T, std::same_as<Matrix<T>>... Rest>
[[nodiscard]] Matrix<T> product(const Matrix<T>& a, const Matrix<T>& b, const Matrix<T>& c,
                                const Rest&... rest) {
    return product(product(a, b), c, rest...);
}

/// a^T b. Throws DimensionMismatch.
template <Field T>
[[nodiscard]] Matrix<T> transposed_product(const Matrix<T>& a, const Matrix<T>& b);

/// x with a x = b, by LU with partial pivoting. Throws ComputationError at a zero pivot.
template <Field T>
[[nodiscard]] Matrix<T> solve(const Matrix<T>& a, const Matrix<T>& b);

template <Field T>
[[nodiscard]] Matrix<T> inverse(const Matrix<T>& a);

template <Field T>
[[nodiscard]] T determinant(const Matrix<T>& a);

/// The largest modulus of an entry; 0 for an empty matrix.
template <Field T>
[[nodiscard]] T max_norm(const Matrix<T>& a);

/// a = q r with q square and orthogonal, and r of a's shape with a diagonal that is not negative.
template <Real T>
struct QrFactors {
    Matrix<T> q;
    Matrix<T> r;
};

template <Real T>
[[nodiscard]] QrFactors<T> qr(const Matrix<T>& a);

/// As qr, with as many columns of q and rows of r as a has columns. Needs rows >= columns.
template <Real T>
[[nodiscard]] QrFactors<T> thin_qr(const Matrix<T>& a);

/// a = u diag(values) v^T with u and v square and orthogonal, and the values descending.
template <Real T>
struct SvdFactors {
    Matrix<T> u;
    Vector<T> values;
    Matrix<T> v;
};

template <Real T>
[[nodiscard]] SvdFactors<T> svd(const Matrix<T>& a);

/// Descending; as many as the shorter side of a.
template <Real T>
[[nodiscard]] Vector<T> singular_values(const Matrix<T>& a);

/// The largest singular value; 0 for an empty matrix.
template <Real T>
[[nodiscard]] T spectral_norm(const Matrix<T>& a);

/// a = u t u^T with u orthogonal and t upper triangular but for 2 x 2 blocks of conjugate pairs.
template <Real T>
struct SchurFactors {
    Matrix<T> u;
    Matrix<T> t;
};

/// Throws ComputationError if the QR iteration does not converge.
template <Real T>
[[nodiscard]] SchurFactors<T> real_schur(const Matrix<T>& a);

namespace detail {

/// A block, by plain loops: each of Eigen's block expressions is compiled anew for every scalar.
template <Real T>
[[nodiscard]] Matrix<T> submatrix(const Matrix<T>& a, Index row, Index column, Index rows,
                                  Index columns) {
    Matrix<T> result(rows, columns);
    for (Index j = 0; j < columns; ++j) {
        for (Index i = 0; i < rows; ++i) {
            result(i, j) = a(row + i, column + j);
        }
    }
    return result;
}

/// A real eigenvalue or a conjugate pair, with its place in a Schur form.
template <Real T>
struct Eigenvalue {
    Index first;
    Index size;
    T real;
    T imaginary;

    [[nodiscard]] T modulus() const { return hypot(real, imaginary); }
};

/// Those of a real Schur form, by descending modulus.
template <Real T>
[[nodiscard]] std::vector<Eigenvalue<T>> eigenvalues_of(const Matrix<T>& t) {
    std::vector<Eigenvalue<T>> values;
    for (Index k = 0; k < t.rows(); k += values.back().size) {
        if (k + 1 == t.rows() || t(k + 1, k) == 0) {
            values.push_back({k, 1, t(k, k), 0});
        } else {
            const T half = (t(k, k) - t(k + 1, k + 1)) / 2;
            values.push_back(
                {k, 2, t(k, k) - half, sqrt(abs(half * half + t(k, k + 1) * t(k + 1, k)))});
        }
    }
    sort_stably(values, [](const auto& a, const auto& b) { return a.modulus() > b.modulus(); });
    return values;
}

}  // namespace detail
}  // namespace angspec
