#pragma once

// Orbits as the fixed points of a contraction. Distances are maximum norms.
//
// Let H(x)_n = F(n, x_n) - x_{n+1}, and let L be a linear map near its derivative, with
// |L^-1| <= beta. If beta |DH - L| <= kappa < 1 within r of some points x, and
// beta |H(x)| <= (1 - kappa) r, then x - L^-1 H(x) contracts that box into itself. So it holds
// exactly one orbit, and this lies within beta |H(x)| / (1 - kappa) of x.

#include "angspec/enclosures/ball_formulas.hpp"
#include "angspec/enclosures/ball_splitting.hpp"

namespace angspec::detail::balls {

/// The most unknowns of an orbit. The work grows with their cube.
inline constexpr Index max_orbit_unknowns = 3000;

/// The map from u to own[n] u_n + next[n] u_{n+1}, around a cycle.
class CyclicOperator {
public:
    /// Throws NotProven unless all the maps in the balls are invertible.
    CyclicOperator(const std::vector<BallMatrix>& own, const std::vector<BallMatrix>& next);

    /// At least the norm of each inverse.
    [[nodiscard]] const Ball& inverse_norm() const { return inverse_norm_; }

    /// Near the inverse, in double.
    [[nodiscard]] const Matrix<double>& rough_inverse() const { return rough_inverse_; }

private:
    Matrix<double> rough_inverse_;
    Ball inverse_norm_;
};

struct BallOrbit {
    /// Columns that hold the orbit.
    std::vector<BallMatrix> points;
    /// No other orbit lies within this distance of their midpoints.
    Ball reach;

    /// Whether all of another enclosure lies that near.
    [[nodiscard]] bool reaches(const BallOrbit& other) const;
};

/// Proves the periodic orbit near some points, at any working precision.
class CycleProver {
public:
    /// Throws NotProven if the orbit is degenerate, as far as double can tell.
    CycleProver(const BallFormulas& map, const Matrix<double>& points);

    /// For each map in the balls. Throws NotProven.
    [[nodiscard]] BallOrbit orbit_of(const BallFormulas& map) const;

private:
    std::vector<BallMatrix> start_;
    std::vector<BallMatrix> slopes_;
    CyclicOperator linear_;
};

/// Proves that exactly one orbit near the excursion tends to the fixed point in both directions,
/// that it is not the fixed point, and that its Jacobians are invertible. The points returned are
/// those of the excursion. Throws NotProven.
[[nodiscard]] BallOrbit proven_homoclinic_orbit(const BallFormulas& map,
                                                const BallMatrix& fixed_point,
                                                const std::vector<BallBundle>& bundles,
                                                const Matrix<double>& excursion);

}  // namespace angspec::detail::balls
