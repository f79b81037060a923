#pragma once

#include "angspec/geometry/subspace.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/linear_algebra.hpp"

#include <string>

namespace angspec {

namespace detail {

/// The columns, each scaled to a largest entry in [1/2, 1).
template <Real T>
Matrix<T> balanced_columns(const Matrix<T>& columns) {
    if (columns.cols() > columns.rows()) {
        throw InputError(std::to_string(columns.cols()) + " columns of length " +
                         std::to_string(columns.rows()) +
                         " are dependent; put the basis vectors in the columns");
    }
    Matrix<T> scaled = columns;
    for (Index j = 0; j < columns.cols(); ++j) {
        T largest(0);
        for (Index i = 0; i < columns.rows(); ++i) {
            if (!isfinite(columns(i, j))) {
                throw InputError("column " + std::to_string(j + 1) + " is not finite");
            }
            largest = std::max<T>(largest, abs(columns(i, j)));
        }
        if (largest == 0) {
            throw InputError("column " + std::to_string(j + 1) + " is zero; remove it");
        }
        // A power of two, so that no bit is lost.
        int exponent = 0;
        static_cast<void>(frexp(largest, &exponent));
        for (Index i = 0; i < columns.rows(); ++i) {
            scaled(i, j) = ldexp(columns(i, j), -exponent);
        }
    }
    return scaled;
}

}  // namespace detail

template <Real T>
Subspace<T>::Subspace(const Matrix<T>& columns) {
    auto factors = thin_qr(detail::balanced_columns(columns));
    // Householder QR perturbs each column by a few epsilon for every row.
    const T noise = 4 * T(columns.rows()) * epsilon<T>();
    for (Index j = 0; j < columns.cols(); ++j) {
        if (factors.r(j, j) <= noise) {
            throw InputError("column " + std::to_string(j + 1) +
                             " depends on the columns before it; remove it");
        }
    }
    basis_ = std::move(factors.q);
}

template <Real T>
T span_error(const Matrix<T>& columns) {
    const Vector<T> values = singular_values(detail::balanced_columns(columns));
    return values.size() == 0 ? T(0)
                              : T(epsilon<T>() * (2 + sqrt(T(columns.rows()))) * values(0) /
                                  values(values.size() - 1));
}

template <Real T>
Subspace<T> image(const Matrix<T>& a, const Subspace<T>& v) {
    return Subspace<T>(product(a, v.basis()));
}

template <Real T>
Subspace<T> orthogonal_complement(const Subspace<T>& v) {
    return Subspace<T>::from_orthonormal(
        qr(v.basis()).q.rightCols(v.ambient_dimension() - v.dimension()));
}

}  // namespace angspec
