#pragma once

#include "angspec/angular/limit/family.ipp"
#include "angspec/angular/limit/resonance.hpp"

namespace angspec::detail::limit {

/// Several free lines: the range of the means over the closures of their orbits. The error comes
/// from the scatter between random shifts of a lattice rule.
[[nodiscard]] LimitRange<double> torus_range(const Family<double>& family,
                                             const OrbitClosure& closure, double effort);

}  // namespace angspec::detail::limit
