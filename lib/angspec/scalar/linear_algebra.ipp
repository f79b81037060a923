#pragma once

#include "angspec/scalar/error.hpp"
#include "angspec/scalar/householder.ipp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/precision.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/SVD>

#include <algorithm>
#include <string>

namespace angspec {
namespace detail {

inline void require_equal_sizes(Index left, Index right, const char* what) {
    if (left != right) {
        throw DimensionMismatch(std::string(what) + ": the sizes " + std::to_string(left) +
                                " and " + std::to_string(right) + " do not match");
    }
}

/// Gaussian elimination with partial pivoting on a and b, for scalars that gain nothing from
/// Eigen's blocked kernels, which take seconds to compile for each. It leaves a upper triangular,
/// stops at a zero pivot, and returns the determinant.
template <Field T>
T eliminate(Matrix<T>& a, Matrix<T>& b) {
    T determinant(1);
    for (Index k = 0; k < a.rows() && determinant != 0; ++k) {
        Index pivot = k;
        for (Index i = k + 1; i < a.rows(); ++i) {
            pivot = abs(a(i, k)) > abs(a(pivot, k)) ? i : pivot;
        }
        determinant *= pivot == k ? a(k, k) : T(-a(pivot, k));
        for (Matrix<T>* const side : {&b, &a}) {
            for (Index j = 0; j < side->cols(); ++j) {
                std::swap((*side)(k, j), (*side)(pivot, j));
            }
        }
        for (Index i = k + 1; i < a.rows() && determinant != 0; ++i) {
            const T factor = a(i, k) / a(k, k);
            for (Matrix<T>* const side : {&b, &a}) {
                for (Index j = side == &a ? k + 1 : 0; j < side->cols(); ++j) {
                    (*side)(i, j) -= factor * (*side)(k, j);
                }
            }
        }
    }
    return determinant;
}

template <Real To, Real From>
Matrix<To> converted(const Matrix<From>& a) {
    Matrix<To> result(a.rows(), a.cols());
    std::transform(a.data(), a.data() + a.size(), result.data(),
                   [](const From& x) { return To(x); });
    return result;
}

/// Jacobi's method on a square matrix; other shapes reach it through their QR factors.
template <Real T>
using SquareSvd = Eigen::JacobiSVD<Matrix<T>, Eigen::NoQRPreconditioner>;

/// a over its largest entry, so that squares neither overflow nor vanish, and that entry.
template <Real T>
std::pair<Matrix<T>, T> unit_scaled(const Matrix<T>& a) {
    int exponent = 0;
    static_cast<void>(frexp(max_norm(a), &exponent));
    const T scale = ldexp(T(1), exponent - 1);
    return {a / scale, scale};
}

}  // namespace detail

template <Field T>
Matrix<T> identity(Index size) {
    return Matrix<T>::Identity(size, size);
}

template <Field T>
Matrix<T> product(const Matrix<T>& a, const Matrix<T>& b) {
    detail::require_equal_sizes(a.cols(), b.rows(), "matrix product");
    // Eigen would form the rows of an empty factor from a null pointer.
    if (a.cols() == 0) {
        return Matrix<T>::Zero(a.rows(), b.cols());
    }
    if constexpr (std::floating_point<T>) {
        return a * b;
    } else {
        return a.lazyProduct(b);
    }
}

template <Field T>
Matrix<T> transposed_product(const Matrix<T>& a, const Matrix<T>& b) {
    return product<T>(a.transpose(), b);
}

template <Field T>
Matrix<T> solve(const Matrix<T>& a, const Matrix<T>& b) {
    detail::require_equal_sizes(a.rows(), a.cols(), "linear system");
    detail::require_equal_sizes(a.rows(), b.rows(), "linear system");
    if (a.size() == 0) {
        return b;
    }
    if constexpr (std::same_as<T, double>) {
        const Eigen::PartialPivLU<Matrix<T>> lu(a);
        if ((lu.matrixLU().diagonal().array() != 0).all()) {
            return lu.solve(b);
        }
    } else if (Matrix<T> u = a, x = b; detail::eliminate(u, x) != 0) {
        for (Index j = 0; j < x.cols(); ++j) {
            for (Index i = u.rows() - 1; i >= 0; --i) {
                for (Index k = i + 1; k < u.rows(); ++k) {
                    x(i, j) -= u(i, k) * x(k, j);
                }
                x(i, j) /= u(i, i);
            }
        }
        return x;
    }
    throw ComputationError("a linear system is singular");
}

template <Field T>
Matrix<T> inverse(const Matrix<T>& a) {
    return solve(a, identity<T>(a.rows()));
}

template <Field T>
T determinant(const Matrix<T>& a) {
    detail::require_equal_sizes(a.rows(), a.cols(), "determinant");
    Matrix<T> u = a;
    Matrix<T> none(a.rows(), 0);
    return detail::eliminate(u, none);
}

template <Field T>
T max_norm(const Matrix<T>& a) {
    T largest(0);
    for (Index k = 0; k < a.size(); ++k) {
        largest = std::max<T>(largest, abs(a(k)));
    }
    return largest;
}

template <Real T>
QrFactors<T> qr(const Matrix<T>& a) {
    const auto [scaled, scale] = detail::unit_scaled(a);
    auto factors = detail::householder_qr(scaled, a.rows());
    factors.r *= scale;
    return factors;
}

template <Real T>
QrFactors<T> thin_qr(const Matrix<T>& a) {
    if (a.cols() > a.rows()) {
        throw DimensionMismatch("a thin QR factorisation needs at least as many rows as columns");
    }
    const auto [scaled, scale] = detail::unit_scaled(a);
    auto factors = detail::householder_qr(scaled, a.cols());
    factors.r *= scale;
    return factors;
}

template <Real T>
SvdFactors<T> svd(const Matrix<T>& a) {
    if (a.rows() < a.cols()) {
        const auto factors = svd<T>(a.transpose());
        return {.u = factors.v, .values = factors.values, .v = factors.u};
    }
    const Index n = a.cols();
    if (n == 0) {
        return {.u = identity<T>(a.rows()), .values = {}, .v = {}};
    }
    const auto factors = qr(a);
    const detail::SquareSvd<T> square(Matrix<T>(factors.r.topRows(n)),
                                      Eigen::ComputeFullU | Eigen::ComputeFullV);
    Matrix<T> u = factors.q;
    u.leftCols(n) = product<T>(factors.q.leftCols(n), square.matrixU());
    return {.u = u, .values = square.singularValues(), .v = square.matrixV()};
}

template <Real T>
Vector<T> singular_values(const Matrix<T>& a) {
    if (a.size() == 0) {
        return {};
    }
    if (a.rows() < a.cols()) {
        return singular_values<T>(a.transpose());
    }
    return detail::SquareSvd<T>(a.rows() == a.cols() ? a : thin_qr(a).r).singularValues();
}

template <Real T>
T spectral_norm(const Matrix<T>& a) {
    return a.size() == 0 ? T(0) : singular_values(a)(0);
}

template <Real T>
SchurFactors<T> real_schur(const Matrix<T>& a) {
    detail::require_equal_sizes(a.rows(), a.cols(), "Schur form");
    if constexpr ((std::same_as<T, Float50> ||
                   std::same_as<T, Float100>)&&!std::same_as<T, detail::Finest>) {
        // Eigen's QR iteration is slow to compile and seldom run, so one scalar serves for several.
        const auto [u, t] = real_schur(detail::converted<detail::Finest>(a));
        return {detail::converted<T>(u), detail::converted<T>(t)};
    } else {
        Eigen::RealSchur<Matrix<T>> schur(a.rows());
        // Eigen's 40 iterations a row suit double; a defective eigenvalue needs some for every
        // digit.
        schur.setMaxIterations(a.rows() * 10 * decimal_digits<T>);
        const auto [scaled, scale] = detail::unit_scaled(a);
        const auto [u, t] = detail::hessenberg_form(scaled);
        schur.computeFromHessenberg(t, u, true);
        if (schur.info() != Eigen::Success) {
            throw ComputationError("the QR iteration for the Schur form did not converge");
        }
        SchurFactors<T> factors{.u = schur.matrixU(), .t = schur.matrixT()};
        factors.t *= scale;
        return factors;
    }
}

}  // namespace angspec
