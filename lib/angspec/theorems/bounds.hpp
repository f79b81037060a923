#pragma once

// The bounds that the property tests and `verify` share.

#include "angspec/cocycle/transforms.hpp"
#include "angspec/scalar/linear_algebra.hpp"

#include <numeric>
#include <optional>

namespace angspec::detail::bounds {

/// The matrices at these times, computed once.
template <Field T>
[[nodiscard]] MatrixSequence<T> stored(const MatrixSequence<T>& sequence, TimeRange times) {
    std::vector<Matrix<T>> table;
    for (Time n = times.begin; n < times.end; ++n) {
        table.push_back(sequence(n));
    }
    return tabulated(times.begin, std::move(table));
}

/// The error of a few products and factorisations in d dimensions, magnified by a condition number.
template <Real T>
[[nodiscard]] T rounding(Index d, const T& condition) {
    return 16 * T(d) * condition * epsilon<T>();
}

/// The paper's C_pi.
template <Real T>
[[nodiscard]] T angle_constant() {
    return pi<T>() / 2 + sqrt(pi<T>() * pi<T>() / 4 + 1);
}

/// |a - b| in the spectral norm.
template <Real T>
[[nodiscard]] T gap_between(const Matrix<T>& a, const Matrix<T>& b) {
    return spectral_norm<T>(a - b);
}

/// The greatest |a_n - b_n| at these times.
template <Real T>
[[nodiscard]] T greatest_gap(const MatrixSequence<T>& a, const MatrixSequence<T>& b,
                             TimeRange times) {
    T greatest = 0;
    for (Time n = times.begin; n < times.end; ++n) {
        greatest = std::max(gap_between(a(n), b(n)), greatest);
    }
    return greatest;
}

/// How far Q_n can move the mean angle over a window, if the orthogonal `limit` does not: each of
/// the two spaces of a step moves by at most C_pi |Q_n - limit|.
template <Real T>
[[nodiscard]] T drift_bound(const MatrixSequence<T>& q, const Matrix<T>& limit, TimeRange times) {
    T sum = 0;
    for (Time n = times.begin; n < times.end; ++n) {
        sum += (n == times.begin || n + 1 == times.end ? 1 : 2) * gap_between(q(n), limit);
    }
    return angle_constant<T>() * sum / T(times.size() - 1);
}

/// A bound on |alpha_N(V) - alpha_N(T V)|. After n steps the sine of the angle between the two is
/// at most `offset` * `decay`^n, and each step's angle changes by at most two such angles.
template <Real T>
[[nodiscard]] T reduction_bound(T offset, const T& decay, Index steps) {
    T sum = 0;
    for (Index n = 0; n <= steps; ++n, offset *= decay) {
        sum += (n == 0 || n == steps ? 1 : 2) * asin(std::min<T>(1, offset));
    }
    return sum / T(steps);
}

/// A bound on the distance from its limit of a mean of so many terms g(t + n rotation), where g has
/// the period pi, this variation and this oscillation. If |rotation / pi - p / q| < 1 / q^2, then q
/// terms miss q times the integral by at most the variation (Denjoy and Koksma). At a resonance
/// with the denominator q, they miss their limit by nothing.
template <Real T>
[[nodiscard]] T convergence_bound(const T& rotation, std::optional<Index> resonance, Index terms,
                                  const T& variation, const T& oscillation) {
    const auto bound = [&](Index q, const T& miss) -> T {
        const Index cycles = terms / q;
        return (miss * T(cycles) + oscillation * T(terms % q)) / T(terms);
    };
    if (resonance) {
        return bound(*resonance, 0);
    }
    T best = oscillation;
    for (Index q = 1; q <= terms; ++q) {
        const double turns = to_double(rotation) / pi<double>() * static_cast<double>(q);
        if (std::abs(turns - std::round(turns)) * static_cast<double>(q) < 1 &&
            std::gcd(static_cast<Index>(std::round(turns)), q) == 1) {
            best = std::min(best, bound(q, variation));
        }
    }
    return best;
}

}  // namespace angspec::detail::bounds
