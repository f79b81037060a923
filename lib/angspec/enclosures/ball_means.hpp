#pragma once

// The limits of the mean angle over one trace type with at most one free line.

#include "angspec/enclosures/trace_family.hpp"

namespace angspec::detail::balls {

/// The mean g(theta) of the step angles of one period, for the free line (cos theta, sin theta).
/// Its variation over [0, pi] is at most 2 pi, since both spaces of a step travel pi. If the
/// line flips, g is the mean of two periods.
class PeriodMean {
public:
    /// Results aim at a radius of 2^-goal. Throws NotProven if the bundles' balls are too wide.
    PeriodMean(const TraceFamily& family, slong goal);

    /// The mean of g over all lines; with no free line, g itself.
    [[nodiscard]] Ball integral() const;

    /// The least and the greatest mean of g over q lines at equal distances.
    [[nodiscard]] std::array<Ball, 2> resonant_range(Index q) const;

    /// That mean, for all theta in a ball and on a disc, as in StepAngle.
    [[nodiscard]] Ball on(Index q, const Ball& theta) const;
    [[nodiscard]] std::optional<Disc> around(Index q, const Ball& theta, const Ball& radius) const;

private:
    /// Enough for the square roots at the kinks.
    [[nodiscard]] slong bits() const { return 2 * (1 + rank_ / 2) * goal_ + 128; }

    slong goal_;
    Index rank_;
    Ball period_;
    /// The sum of the angles that do not depend on the line, and the others.
    Ball constant_;
    std::vector<StepAngle> steps_;
};

}  // namespace angspec::detail::balls
