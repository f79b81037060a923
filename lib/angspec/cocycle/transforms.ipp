#pragma once

#include "angspec/cocycle/transforms.hpp"
#include "angspec/scalar/linear_algebra.hpp"

namespace angspec {
namespace detail::sequences {

inline void require_finite(TimeRange times) {
    if (times.size() < 0 || times.size() > max_steps) {
        throw InputError("this needs a finite range of times");
    }
}

/// a + sign b.
template <Field T>
Matrix<T> combined(Matrix<T> a, int sign, const Matrix<T>& b) {
    if (a.rows() != b.rows() || a.cols() != b.cols()) {
        throw DimensionMismatch("a sum needs matrices of one size");
    }
    for (Index k = 0; k < a.size(); ++k) {
        a(k) += sign * b(k);
    }
    return a;
}

template <Field T>
Matrix<T> sum(const Matrix<T>& a, const Matrix<T>& b) {
    return combined(a, 1, b);
}

template <Field T>
Matrix<T> difference(const Matrix<T>& a, const Matrix<T>& b) {
    return combined(a, -1, b);
}

template <Field T>
Matrix<T> times(const T& factor, Matrix<T> a) {
    for (Index k = 0; k < a.size(); ++k) {
        a(k) *= factor;
    }
    return a;
}

/// I - p.
template <Field T>
Matrix<T> complement(const Matrix<T>& p) {
    return difference(identity<T>(p.rows()), p);
}

}  // namespace detail::sequences

template <Field T>
MatrixSequence<T> tabulated(Time first, std::vector<Matrix<T>> matrices) {
    return [first,
            table = std::make_shared<const std::vector<Matrix<T>>>(std::move(matrices))](Time n) {
        if (n < first || n - first >= std::ssize(*table)) {
            throw InputError("the table has no matrix for the time " + std::to_string(n));
        }
        return (*table)[to_size(n - first)];
    };
}

template <Field T>
Matrix<T> solution_operator(const Cocycle<T>& cocycle, Time n, Time m) {
    Matrix<T> result = identity<T>(cocycle.dimension());
    for (; m < n; ++m) {
        result = product(cocycle(m), result);
    }
    for (; m > n; --m) {
        result = solve(cocycle(m - 1), result);
    }
    return result;
}

template <Field T>
Cocycle<T> kinematic_transform(const Cocycle<T>& cocycle, const MatrixSequence<T>& q) {
    return generated_cocycle<T>(cocycle.dimension(), cocycle.range(), [cocycle, q](Time n) {
        return product(q(n + 1), cocycle(n), inverse(q(n)));
    });
}

template <Field T>
Cocycle<T> perturbed_cocycle(const Cocycle<T>& cocycle, const MatrixSequence<T>& errors) {
    return generated_cocycle<T>(cocycle.dimension(), cocycle.range(), [cocycle, errors](Time n) {
        return detail::sequences::sum(cocycle(n), errors(n));
    });
}

template <Field T>
Cocycle<T> scaled_cocycle(const Cocycle<T>& cocycle, const T& rate) {
    if (!(rate > 0)) {
        throw InputError("a system can only be scaled by a positive rate");
    }
    const auto reader = [cocycle, rate](Time first, Index count, T* out) {
        cocycle.read(first, count, out);
        std::for_each_n(out, count * cocycle.dimension() * cocycle.dimension(),
                        [&](T& entry) { entry /= rate; });
    };
    return {cocycle.dimension(), cocycle.range(), reader, cocycle.period()};
}

template <Real T>
T l1_norm(const MatrixSequence<T>& sequence, TimeRange times) {
    detail::sequences::require_finite(times);
    T sum = 0;
    for (Time n = times.begin; n < times.end; ++n) {
        sum += spectral_norm(sequence(n));
    }
    return sum;
}

}  // namespace angspec
