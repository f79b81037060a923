#pragma once

// Chebyshev interpolation over a section of an arc.

#include "angspec/angular/plane/quadratics.hpp"

namespace angspec::detail {

/// A polynomial over a section, by its Chebyshev coefficients.
using Polynomial = NodeValues;

/// The most by which a polynomial differs from its first coefficient.
[[nodiscard]] inline double swing_of(const Polynomial& polynomial) {
    std::array<double, 3> sums{};
    for (std::size_t k = 1; k < polynomial.size(); k += 3) {
        sums = {sums[0] + std::abs(polynomial[k]), sums[1] + std::abs(polynomial[k + 1]),
                sums[2] + std::abs(polynomial[k + 2])};
    }
    static_assert(chebyshev_nodes % 3 == 1);
    return sums[0] + sums[1] + sums[2];
}

[[nodiscard]] inline double middle_of(const Polynomial& p) {
    double sum = 0;
    for (std::size_t k = p.size(); k > 0; k -= 4) {
        sum += p[k - 4] - p[k - 2];
    }
    return sum;
}

class Interpolation {
public:
    Interpolation();

    [[nodiscard]] NodeValues positions(Section section) const {
        NodeValues result;
        for (std::size_t j = 0; j < result.size(); ++j) {
            result[j] = section.centre + section.half * positions_[j];
        }
        return result;
    }

    /// The polynomial with these values at the positions.
    [[nodiscard]] Polynomial through(NodeValues values, const QuadraticKernels& kernels) const {
        // One value is taken out first, or its rounding would show in every coefficient.
        const double level = values[values.size() / 2];
        for (double& value : values) {
            value -= level;
        }
        Polynomial result = kernels.mapped(from_values_, values);
        result[0] += level;
        return result;
    }

    /// The same polynomial over the left (0) or the right (1) half of its section.
    [[nodiscard]] Polynomial on_half(const Polynomial& polynomial, std::size_t side,
                                     const QuadraticKernels& kernels) const {
        return kernels.mapped(to_half_[side], polynomial);
    }

private:
    NodeValues positions_{};
    NodeMap from_values_{};
    std::array<NodeMap, 2> to_half_{};
};

[[nodiscard]] const Interpolation& interpolation();

/// The radius of the disc on which an angle must be smooth for interpolation to have this error.
[[nodiscard]] double smooth_radius(double error);

}  // namespace angspec::detail
