#pragma once

// What is done in double at every precision: means over large groups, and the search for ends.

#include "angspec/angular/limit/family.ipp"

namespace angspec::detail::limit {

/// A finite group is summed in full up to so many steps, and otherwise sampled like a circle.
inline constexpr double most_finite_steps = 1 << 20;

/// By quadrature where that is affordable and better, and otherwise by a lattice rule, whose error
/// comes from the scatter between random shifts.
[[nodiscard]] Integral<double> group_mean(const Group<double>& group, const Matrix<double>& space,
                                          double effort);

/// The space that a point of a stratum names, if any.
using SpaceOf = std::function<std::optional<Matrix<double>>(const Point&, const double* chart)>;

/// The spaces of the family, under a grid of about so many steps on the group.
[[nodiscard]] Chain group_chain(const Group<double>& group, double steps = 2048);

/// The ends of the means over the group. If the strata are `constrained`, the bounds are still
/// those of all spaces of the family.
[[nodiscard]] Ends search_group(const Group<double>& group, const std::vector<Stratum>& strata,
                                bool constrained, const SpaceOf& space_of,
                                const LimitOptions& options);

}  // namespace angspec::detail::limit
