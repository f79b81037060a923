#pragma once

// Eigen's products and decompositions, compiled once for each scalar. Calling them through these
// functions keeps tens of seconds of template instantiation out of every other file.

#include "angspec/scalar/matrix.hpp"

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

}  // namespace angspec
