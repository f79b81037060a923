#pragma once

// The three-dimensional Henon map of Beyn and Hüls, and its orbits.

#include "angspec/orbits/newton.hpp"

namespace angspec::systems {

template <Real T>
[[nodiscard]] VectorFunction<T> henon_map();

template <Real T>
[[nodiscard]] Vector<T> henon_fixed_point();

/// The map has many homoclinic orbits. This is the one that reproduces the paper's tables.
template <Real T>
[[nodiscard]] HomoclinicOrbit<T> henon_homoclinic_orbit();

/// The periodic orbit near the central `period` points of that orbit, with its hump at period / 2.
template <Real T>
[[nodiscard]] Matrix<T> henon_humps(Index period);

}  // namespace angspec::systems
