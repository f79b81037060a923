#pragma once

// Each function returns balls that hold the exact values, or throws NotProven.

#include "proofs_checks/enclosures/space.hpp"

#include <vector>

namespace angspec::test::enclosure {

/// The ratio of the axes of the ellipse cos(t) x + sin(t) y.
[[nodiscard]] Ball axis_ratio(const BallVector& x, const BallVector& y);

[[nodiscard]] Ball skewness(const Ball& rho, const Ball& phi);

struct TurnoverIntegral {
    /// The zeros of the paper's delta.
    std::array<Ball, 2> kinks;
    Ball value;
};

/// The second branch of the normal form's spectrum. Proves sk > 1 and 0 < phi < pi/2.
[[nodiscard]] TurnoverIntegral irrational_branch(const Ball& rho, const Ball& phi);

/// The third branch: the least and the greatest value of G_q, for phi = p pi / q <= pi/2 in lowest
/// terms, by branch and bound.
[[nodiscard]] std::array<Ball, 2> resonant_branch(const Ball& rho, int p, int q);

/// Whether it is proven that the ball holds no fraction with a denominator below 10^digits.
[[nodiscard]] bool holds_no_fraction(const Ball& x, unsigned digits);

/// A true periodic orbit of the Hénon map.
struct PeriodicOrbit {
    std::vector<BallVector> points;
    /// It is the only one within this distance of the given points, in each coordinate.
    double reach;
};

/// Krawczyk's test, first on the box of this reach around the given points, then on a box at the
/// working precision around Newton's limit.
[[nodiscard]] PeriodicOrbit henon_periodic_orbit(const std::vector<std::array<double, 3>>& points,
                                                 double reach);

/// The linearisation at a fixed point with an unstable line and a stable plane.
struct SaddleFocus {
    Ball unstable;
    Ball stable_modulus;
    /// In (0, pi).
    Ball phi;
    /// The rho of the normal form for the lines in the plane, and for the planes through the line.
    std::array<Ball, 2> rho;
};

[[nodiscard]] SaddleFocus saddle_focus(const BallVector& fixed_point);

/// The spectra along a periodic orbit with three real multipliers of distinct moduli.
struct ThreeLines {
    /// Per step, fastest first.
    std::array<Ball, 3> rates;
    std::array<Ball, 3> lines;
    /// Of the bundles 1 and 2, 1 and 3, 2 and 3.
    std::array<Ball, 3> planes;
};

[[nodiscard]] ThreeLines three_lines(const std::vector<BallVector>& orbit);

}  // namespace angspec::test::enclosure
