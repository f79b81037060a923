#pragma once

// The inner loops of resolve_arc and resolve_stretches. For the line a + t b of an arc, a step's
// angle is that between the first axis and a vector of R^4 whose entries are quadratics in t.
// docs/method.md derives the bounds.

#include "angspec/scalar/real.hpp"

#include <array>
#include <cstdint>
#include <span>

namespace angspec::detail {

/// Entry 4 k + i is the coefficient of t^k in entry i of the vector.
using StepQuadratics = std::array<double, 12>;

/// The lines with |t - centre| <= half.
struct Section {
    double centre = 0;
    double half = 1;

    /// The left (0) or the right (1) half.
    [[nodiscard]] Section side(std::size_t which) const {
        return {centre + (which == 0 ? -half : half) / 2, half / 2};
    }
};

/// The kernels take at most so many steps at once.
inline constexpr Index quadratic_block = 128;

inline constexpr Index chebyshev_nodes = 16;
using NodeValues = std::array<double, chebyshev_nodes>;
/// A linear map of those, by its columns.
using NodeMap = std::array<NodeValues, chebyshev_nodes>;

/// Over the disc, a smooth step's vector changes by at most this part of its length, and so do its
/// last three entries. Anything below 1 / sqrt(2) keeps their complex squares away from zero.
inline constexpr double smooth_change = 0.7;

struct SectionAngles {
    std::array<double, quadratic_block> middle;
    /// No line of the section has an angle further from the middle one. It is negative for a step
    /// that is smooth.
    std::array<double, quadratic_block> change;
};

struct QuadraticKernels {
    /// The disc lies around the section's centre, and its radius counts in half widths.
    void (*classify)(const StepQuadratics* table, std::span<const std::int32_t> steps,
                     Section section, double radius, SectionAngles& out);
    /// The sums of the steps' angles at some values of t.
    NodeValues (*node_sums)(const StepQuadratics* table, std::span<const std::int32_t> steps,
                            const NodeValues& positions);
    NodeValues (*mapped)(const NodeMap& map, const NodeValues& values);
};

[[nodiscard]] const QuadraticKernels& quadratic_kernels();

}  // namespace angspec::detail
