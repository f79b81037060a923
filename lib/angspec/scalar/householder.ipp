#pragma once

// Reductions by Householder reflections. Eigen's own bring in its blocked products, which gain
// nothing at our sizes and take seconds to compile for each scalar.

#include "angspec/scalar/linear_algebra.hpp"

#include <numeric>

namespace angspec::detail {

/// The reflection I - tau v v^T of the rows from `first` on, where v is 1 followed by a tail.
template <Real T>
class Reflection {
public:
    /// The one that clears a column below that row. The tail is stored in the cleared entries.
    Reflection(Matrix<T>& a, Index first, Index column)
        : first_(first), size_(a.rows() - first - 1), tail_(&a(first, column) + 1) {
        T& head = a(first, column);
        if (const T squares = along_tail(tail_); squares > std::numeric_limits<T>::min()) {
            const T image = (head < 0 ? 1 : -1) * sqrt(head * head + squares);
            const T divisor = head - image;
            std::for_each(tail_, tail_ + size_, [&](T& x) { x /= divisor; });
            tau_ = -divisor / image;
            head = image;
        }
    }

    void apply(Matrix<T>& a, Index first_column) const {
        for (Index j = first_column; j < a.cols() && tau_ != 0; ++j) {
            T* const x = &a(first_, j);
            const T share = tau_ * (x[0] + along_tail(x + 1));
            x[0] -= share;
            if constexpr (std::same_as<T, double>) {
                Entries(x + 1, size_) -= share * Entries(tail_, size_);
            } else {
                for (Index i = 0; i < size_; ++i) {
                    x[i + 1] -= share * tail_[i];
                }
            }
        }
    }

private:
    using Entries = Eigen::Map<Vector<T>>;

    [[nodiscard]] T along_tail(T* x) const {
        if constexpr (std::same_as<T, double>) {
            return Entries(x, size_).dot(Entries(tail_, size_));
        } else {
            return std::inner_product(x, x + size_, tail_, T(0));
        }
    }

    Index first_;
    Index size_;
    T* tail_;
    T tau_ = 0;
};

/// QR with the first `columns` columns of q.
template <Real T>
QrFactors<T> householder_qr(Matrix<T> a, Index columns) {
    const Index count = std::min(a.rows(), a.cols());
    std::vector<Reflection<T>> reflections;
    for (Index k = 0; k < count; ++k) {
        reflections.emplace_back(a, k, k).apply(a, k + 1);
    }
    Matrix<T> q = Matrix<T>::Identity(a.rows(), columns);
    Matrix<T> r = Matrix<T>::Zero(columns, a.cols());
    for (Index k = count - 1; k >= 0; --k) {
        const int sign = a(k, k) < 0 ? -1 : 1;
        q(k, k) = sign;
        reflections[to_size(k)].apply(q, k);
        for (Index j = k; j < a.cols(); ++j) {
            r(k, j) = sign * a(k, j);
        }
    }
    return {.q = q, .r = r};
}

/// a = u t u^T, with zeros below the first subdiagonal of t.
template <Real T>
SchurFactors<T> hessenberg_form(Matrix<T> a) {
    Matrix<T> inverse = identity<T>(a.rows());
    for (Index k = 0; k + 2 < a.rows(); ++k) {
        Matrix<T> column = submatrix(a, 0, k, a.rows(), 1);
        const Reflection<T> reflection(column, k + 1, 0);
        for (Index i = k + 1; i < a.rows(); ++i) {
            a(i, k) = i == k + 1 ? column(i) : T(0);
        }
        reflection.apply(a, k + 1);
        reflection.apply(inverse, 0);
        Matrix<T> rows = a.transpose();
        reflection.apply(rows, 0);
        a = rows.transpose();
    }
    return {.u = inverse.transpose(), .t = a};
}

}  // namespace angspec::detail
