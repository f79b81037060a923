#pragma once

// Fixed points and periodic and homoclinic orbits from a rough guess, to the working precision.
// Points are columns. One Newton step costs O(M d^3) for M points, and is stable however strongly
// the orbit expands. All functions throw ComputationError if the iteration does not converge.

#include "angspec/cocycle/cocycle.hpp"
#include "angspec/orbits/vector_function.hpp"

namespace angspec {

template <Real T>
[[nodiscard]] Vector<T> fixed_point(const VectorFunction<T>& map, const Vector<T>& guess);

/// A zero of a vector field at time 0.
template <Real T>
[[nodiscard]] Vector<T> equilibrium(const VectorFunction<T>& field, const Vector<T>& guess);

/// x_0, ..., x_{M-1} with F(n, x_n) = x_{n+1} and x_M = x_0.
template <Real T>
[[nodiscard]] Matrix<T> periodic_orbit(const VectorFunction<T>& map, const Matrix<T>& guess);

/// A closed orbit of an autonomous flow, sampled at M equal times.
template <Real T>
struct Cycle {
    Matrix<T> points;
    /// The period over M.
    T h;
};

/// Finds the points and h together. Each time-h map takes so many substeps.
template <Real T>
[[nodiscard]] Cycle<T> limit_cycle(const VectorFunction<T>& field, const Cycle<T>& guess,
                                   Index substeps);

namespace detail {

template <Real T>
struct Evolution;

/// As limit_cycle, for a flow with equal steps that may switch. The h of the flow is not read.
template <Real T>
[[nodiscard]] Cycle<T> close_cycle(const Evolution<T>& flow, const Cycle<T>& guess);

}  // namespace detail

/// The points from time `first` on. Before and after them the orbit equals the fixed point to the
/// working precision.
template <Real T>
struct HomoclinicOrbit {
    Vector<T> fixed_point;
    Time first = 0;
    Matrix<T> points;

    /// x_n, for any n.
    [[nodiscard]] Vector<T> operator()(Time n) const {
        return n < first || n >= first + points.cols() ? fixed_point
                                                       : Vector<T>(points.col(n - first));
    }
};

/// Pads the excursion with the fixed point and solves the periodic problem, on ever longer ranges
/// until the tails have died out. Time 0 is the point farthest from the fixed point.
template <Real T>
[[nodiscard]] HomoclinicOrbit<T> homoclinic_orbit(const VectorFunction<T>& map,
                                                  const Vector<T>& fixed_point_guess,
                                                  const Matrix<T>& excursion);

/// A_n = DF(n, x_n) along a periodic orbit. Throws InputError at a singular Jacobian.
template <Real T>
[[nodiscard]] Cocycle<T> cocycle_along(const VectorFunction<T>& map, const Matrix<T>& period);

/// A_n = DF(x_{n - peak}), for all n.
template <Real T>
[[nodiscard]] Cocycle<T> cocycle_along(const VectorFunction<T>& map,
                                       const HomoclinicOrbit<T>& orbit, Time peak);

}  // namespace angspec
