#pragma once

#include "angspec/scalar/real.hpp"

#include <functional>
#include <vector>

namespace angspec::detail {

struct Vertex {
    std::vector<double> position;
    double height = 0;
};

/// The one local search in several variables; polish.hpp says why one variable has its own.
///
/// Nelder and Mead's simplex search for a maximum near the origin, with Gao and Han's coefficients
/// for many variables. It needs no derivative, so kinks do not stop it. It ends when the heights
/// agree to the tolerance or the evaluations are used up, and subtracts those that it has used.
[[nodiscard]] Vertex simplex_maximum(
    const std::function<double(const std::vector<double>&)>& height, Index variables, double size,
    double tolerance, Index& evaluations);

}  // namespace angspec::detail
