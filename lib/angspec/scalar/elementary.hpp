#pragma once

// The arctangent and the logarithm for inner loops. MPFR rounds them correctly, at the price of a
// hundred multiplications; a table and a short series take a fifth of that and lose one or two
// ulps.

#include "angspec/scalar/real.hpp"

#include <vector>

namespace angspec::detail {

template <Real T>
class ElementaryTables {
public:
    static constexpr int parts = 128;

    static const ElementaryTables& instance() {
        static const ElementaryTables tables;
        return tables;
    }

    /// atan(k / parts) and log(1 + k / parts), for k = 0, ..., parts.
    std::vector<T> arctangents;
    std::vector<T> logarithms;

    /// r + r q / 3 + r q^2 / 5 + ..., for |q| <= 1 / (2 parts)^2.
    [[nodiscard]] T series(const T& r, const T& q) const {
        T sum = coefficients_.back();
        for (auto term = coefficients_.rbegin() + 1; term != coefficients_.rend(); ++term) {
            sum *= q;
            sum += *term;
        }
        return r * sum;
    }

private:
    ElementaryTables() {
        for (int k = 0; k <= parts; ++k) {
            arctangents.push_back(atan(T(k) / parts));
            logarithms.push_back(log(1 + T(k) / parts));
        }
        // Each term is smaller than the last by sixteen bits.
        for (int k = 0; 16 * k <= std::numeric_limits<T>::digits; ++k) {
            coefficients_.push_back(T(1) / (2 * k + 1));
        }
    }

    std::vector<T> coefficients_;
};

/// atan(x) for a finite x >= 0.
template <Real T>
[[nodiscard]] T quick_atan(const T& x) {
    if constexpr (std::floating_point<T>) {
        return atan(x);
    } else {
        const auto& tables = ElementaryTables<T>::instance();
        const double rough = to_double(x);
        const bool steep = rough > 1;
        const auto k = static_cast<int>(std::lround(tables.parts * (steep ? 1 / rough : rough)));
        // The tangent of the difference to the table's angle, for x or for 1 / x.
        const T r = steep ? T((tables.parts - k * x) / (tables.parts * x + k))
                          : T((tables.parts * x - k) / (tables.parts + k * x));
        const T angle = tables.arctangents[to_size(k)] + tables.series(r, -r * r);
        return steep ? T(2 * tables.arctangents.back() - angle) : angle;
    }
}

/// log(x) for a finite x > 0, with an absolute error of a few epsilon times max(1, |log x|).
template <Real T>
[[nodiscard]] T quick_log(const T& x) {
    if constexpr (std::floating_point<T>) {
        return log(x);
    } else {
        const auto& tables = ElementaryTables<T>::instance();
        int exponent = 0;
        const T scaled = frexp(x, &exponent) * (2 * tables.parts);
        const auto node = static_cast<int>(std::lround(to_double(scaled)));
        const T r = (scaled - node) / (scaled + node);
        return (exponent - 1) * tables.logarithms.back() +
               tables.logarithms[to_size(node - tables.parts)] + 2 * tables.series(r, r * r);
    }
}

}  // namespace angspec::detail
