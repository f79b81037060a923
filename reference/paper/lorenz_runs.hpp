#pragma once

#include "angspec/orbits/forward_orbit.hpp"

namespace angspec::paper {

/// From (10, 10, 10) by the classical Runge-Kutta method with the step 1e-4, and with Jacobians
/// from central differences, as the paper describes.
[[nodiscard]] ForwardOrbit<double> papers_lorenz_orbit(double h);

/// By the library's method, from a start that is moved by 1e-9 for each member.
[[nodiscard]] ForwardOrbit<double> ensemble_lorenz_orbit(double h, Index member);

}  // namespace angspec::paper
