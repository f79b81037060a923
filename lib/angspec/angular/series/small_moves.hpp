#pragma once

// Moves a few vectors inside one small bundle, in double. The local searches spend most of their
// time here, and each step waits for the one before; so the sizes are fixed and no root is taken.

#include "angspec/scalar/real.hpp"

#include <limits>

namespace angspec::detail {

/// Smaller coordinates of a unit vector become 0. Subnormal numbers are slow, and a shrinking one
/// can stick at the smallest.
template <std::floating_point T>
inline constexpr T least_coordinate =
    std::numeric_limits<T>::min() / std::numeric_limits<T>::epsilon();

struct SmallMove {
    /// The triangular matrix of step n starts at matrices[n * matrix_stride].
    const double* matrices;
    Index matrix_stride;
    Index from;
    Index to;
    /// In and out. They stay nearly orthogonal, and of moderate lengths.
    double* columns;
    /// Unless null: entry e of the columns at each time n after `from` goes to path[e * path_stride
    /// + n].
    double* path;
    Index path_stride;
};

using SmallMover = void (*)(const SmallMove&);

/// For so many columns in a bundle of this size. Null if either is too large.
[[nodiscard]] SmallMover small_mover(Index size, Index count);

}  // namespace angspec::detail
