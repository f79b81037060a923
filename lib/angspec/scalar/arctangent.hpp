#pragma once

// The arctangent for inner loops. MPFR rounds it correctly, at the price of a hundred
// multiplications; a table and a short series take a fifth of that and lose one or two ulps.

#include "angspec/scalar/in_place.hpp"

#include <vector>

namespace angspec::detail {

template <Real T>
class ArctangentTable {
public:
    static constexpr int parts = 512;

    static const ArctangentTable& instance() {
        static const ArctangentTable table;
        return table;
    }

    /// k / parts and its arctangent, for k = 0, ..., parts.
    std::vector<T> nodes;
    std::vector<T> arctangents;

    T right_angle = pi<T>() / 2;

    /// atan(r) for |r| <= 1 / (2 parts).
    [[nodiscard]] T series(const T& r) const {
        T q = -r;
        q *= r;
        // The last three terms are so small that double is enough for them.
        const double rough = to_double(q);
        const auto odd = static_cast<double>(2 * coefficients_.size() + 1);
        T sum(1 / odd + rough * (1 / (odd + 2) + rough / (odd + 4)));
        for (auto term = coefficients_.rbegin(); term != coefficients_.rend(); ++term) {
            sum *= q;
            sum += *term;
        }
        sum *= r;
        return sum;
    }

private:
    ArctangentTable() {
        for (int k = 0; k <= parts; ++k) {
            nodes.push_back(T(k) / parts);
            arctangents.push_back(atan(nodes.back()));
        }
        // Each term is smaller than the last by twenty bits.
        for (int k = 0;
             20 * k + std::numeric_limits<double>::digits <= std::numeric_limits<T>::digits; ++k) {
            coefficients_.push_back(T(1) / (2 * k + 1));
        }
    }

    std::vector<T> coefficients_;
};

/// atan2(y, x) for finite x, y >= 0.
template <Real T>
[[nodiscard]] T quick_atan2(const T& y, const T& x) {
    if constexpr (std::floating_point<T>) {
        return atan2(y, x);
    } else {
        const auto& table = ArctangentTable<T>::instance();
        const bool steep = x < y;
        const T& less = steep ? x : y;
        const T& more = steep ? y : x;
        const double size = to_double(more);
        if (!std::isnormal(size)) {
            return atan2(y, x);
        }
        const auto k = to_size(std::lround(table.parts * (to_double(less) / size)));
        // The tangent of the difference to the table's angle.
        T r = less;
        T divisor = more;
        add_product<-1>(r, table.nodes[k], more);
        add_product<1>(divisor, table.nodes[k], less);
        r /= divisor;
        T angle = table.series(r);
        angle += table.arctangents[k];
        if (steep) {
            angle = table.right_angle - angle;
        }
        return angle;
    }
}

}  // namespace angspec::detail
