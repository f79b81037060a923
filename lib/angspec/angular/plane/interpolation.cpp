#include "angspec/angular/plane/interpolation.hpp"

#include <numbers>

namespace angspec::detail {

Interpolation::Interpolation() {
    constexpr std::size_t nodes = chebyshev_nodes;
    using Wide = long double;
    const auto chebyshev = [](std::size_t k, Wide x) {
        return std::cos(static_cast<Wide>(k) * std::acos(x));
    };
    const auto position = [](std::size_t j) {
        return std::cos(std::numbers::pi_v<Wide> * static_cast<Wide>(2 * j + 1) / (2 * nodes));
    };
    for (std::size_t k = 0; k < nodes; ++k) {
        positions_[k] = static_cast<double>(position(k));
        const auto weight = [&](std::size_t j) {
            return (k == 0 ? 1 : 2) * chebyshev(k, position(j)) / nodes;
        };
        for (std::size_t l = 0; l < nodes; ++l) {
            from_values_[l][k] = static_cast<double>(weight(l));
            // Halving raises no degree.
            Wide sum = 0;
            for (std::size_t j = 0; j < nodes && k <= l; ++j) {
                sum += weight(j) * chebyshev(l, (position(j) + 1) / 2);
            }
            to_half_[1][l][k] = static_cast<double>(sum);
            to_half_[0][l][k] = static_cast<double>((k + l) % 2 == 0 ? sum : -sum);
        }
    }
}

const Interpolation& interpolation() {
    static const Interpolation rule;
    return rule;
}

double smooth_radius(double error) {
    // The disc holds the Bernstein ellipse with 17 rho^-15 / (rho - 1) <= error.
    const double too_small = std::pow(17 / error, 1.0 / chebyshev_nodes);
    const double rho = std::pow(17 / (error * (too_small - 1)), 1.0 / (chebyshev_nodes - 1));
    return (rho + 1 / rho) / 2;
}

}  // namespace angspec::detail
