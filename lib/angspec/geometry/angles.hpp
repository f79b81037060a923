#pragma once

#include "angspec/geometry/subspace.hpp"

#include <vector>

namespace angspec {

/// The min(dim V, dim W) principal angles, ascending, in [0, pi/2]. Each comes from its sine and
/// its cosine, so the absolute error is a few epsilon over the whole range.
/// Throws DimensionMismatch if V and W lie in different spaces.
template <Real T>
[[nodiscard]] std::vector<T> principal_angles(const Subspace<T>& v, const Subspace<T>& w);

/// Largest principal angle between two subspaces of equal dimension. Throws DimensionMismatch.
///
///     const Subspace<double> axis(Matrix<double>{{1}, {0}});
///     const Subspace<double> diagonal(Matrix<double>{{1}, {1}});
///     std::cout << largest_angle(axis, diagonal);  // 0.785398
template <Real T>
[[nodiscard]] T largest_angle(const Subspace<T>& v, const Subspace<T>& w);

/// The paper's metric on the Grassmannian: the sine of the largest angle.
template <Real T>
[[nodiscard]] T grassmann_distance(const Subspace<T>& v, const Subspace<T>& w);

}  // namespace angspec
