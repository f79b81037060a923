#pragma once

// Bounds the means of one arc over all stretches that count for the kinds `union` and `uniform`, at
// a cost near N log(1 / gap). docs/method.md describes the tree of sections that it keeps.

#include "angspec/angular/plane/resolve.hpp"
#include "angspec/angular/series/statistic.hpp"

namespace angspec::detail {

struct StretchGoal {
    Statistic statistic;
    /// The least and the greatest mean known from elsewhere.
    double least = HUGE_VAL;
    double greatest = -HUGE_VAL;
    /// Not much below finest_stretch_gap.
    double gap = 0;
    /// Whether to count on the kinks being spread over the arc. That halves the work, but where
    /// they coincide, as in a resonance, the bounds stay wider than the gap.
    bool spread = false;
};

/// Below this gap, the rounding of the running sums over so many steps would show.
[[nodiscard]] inline double finest_stretch_gap(Index steps) {
    return std::max(1e-10, 200 * static_cast<double>(steps) * epsilon<double>());
}

/// All values of the result are means, and allow for the error of interpolation. The lines of its
/// two sections have a mean that is at least as far out as the one given.
[[nodiscard]] ResolvedArc resolve_stretches(std::span<const StepQuadratics> steps,
                                            const StretchGoal& goal);

}  // namespace angspec::detail
