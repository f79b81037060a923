#pragma once

// Branch and bound inside one arc, at a cost near N log N. A step whose angle is smooth over a
// section joins a polynomial that the section's halves inherit, so they work only on the few steps
// that have a kink nearby.

#include "angspec/angular/plane/quadratics.hpp"

namespace angspec::detail {

/// All values are sums of angles, not means.
struct ResolveGoal {
    /// The least and the greatest sum known from elsewhere.
    double least = HUGE_VAL;
    double greatest = -HUGE_VAL;
    /// The search goes on to `gap`, and then towards `finest` for at most as much work again.
    double gap = 0;
    double finest = 0;
    /// The error that interpolation may add to each step's angle.
    double step_error = 0;
    double budget = HUGE_VAL;
};

/// The middle line of a section, and its sum.
struct SectionSum {
    Section section;
    double sum = 0;
};

/// The sums leave out the error of interpolation.
struct ResolvedArc {
    /// Bounds on all lines.
    double lower = HUGE_VAL;
    double upper = -HUGE_VAL;
    SectionSum least{{}, HUGE_VAL};
    SectionSum greatest{{}, -HUGE_VAL};
    /// In the time that PlaneFamily::bounds and its three traces take for one step.
    double work = 0;
};

[[nodiscard]] ResolvedArc resolve_arc(std::span<const StepQuadratics> steps,
                                      const ResolveGoal& goal);

}  // namespace angspec::detail
