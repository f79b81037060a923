#pragma once

// The angle of one step of a trace space, as a function of its free line.

#include "angspec/enclosures/ball_algebra.hpp"

#include <array>
#include <optional>

namespace angspec::detail::balls {

/// A trace space at one time: the span of `fixed` and, if `plane` has its two columns x and y, of
/// the free line. That is x + t y in the first chart, and t x + y in the second.
struct TraceFrame {
    BallMatrix fixed;
    BallMatrix plane;
};

/// The angle at a real centre, and how far it is from that on a complex disc around it.
struct Disc {
    Ball centre;
    Ball spread;
};

/// The squared sines of the principal angles are the roots of a polynomial whose coefficients are
/// quartic in t. The largest is holomorphic in t as long as it is simple and not 0 or 1.
class StepAngle {
public:
    /// At most `rank` principal angles are not 0.
    StepAngle(const TraceFrame& from, const TraceFrame& to, Index rank);

    /// Holds the angle for all real t in the ball.
    [[nodiscard]] Ball on(bool second_chart, const Ball& t) const;

    /// Nothing unless the angle is proven to extend holomorphically to the disc.
    [[nodiscard]] std::optional<Disc> around(bool second_chart, const Ball& t,
                                             const Ball& radius) const;

    /// Holds the angle for all lines, if it changes by less than the tolerance.
    [[nodiscard]] std::optional<Ball> constant(const Ball& tolerance) const;

private:
    /// Multiples of the squared sine and cosine; nothing if `holomorphic` cannot be proven.
    [[nodiscard]] std::optional<std::array<Disc, 2>> squares(bool second_chart, const Ball& t,
                                                             const Ball& radius,
                                                             bool holomorphic) const;

    /// For each chart and each power of the squared sine, a polynomial in t.
    std::array<std::vector<Polynomial>, 2> charts_;
};

}  // namespace angspec::detail::balls
