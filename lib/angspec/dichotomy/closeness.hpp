#pragma once

// How close neighbouring bundles come to each other.

#include "angspec/scalar/matrix.hpp"

#include <vector>

namespace angspec::detail {

/// Some rows of a table of bases as in BundleSeries.
struct BasisRows {
    const Matrix<double>& bases;
    const std::vector<Index>& bundles;
    Index first;
    Index count;
};

/// The least principal angle between each bundle and the next: a row for each time, and a column
/// for each pair.
[[nodiscard]] Matrix<double> neighbour_angles(const BasisRows& rows);

struct Closeness {
    /// For each pair: the least angle, and the time at which it is first met.
    std::vector<std::pair<double, Index>> least;
    /// For each bundle: the greatest norm of its projector along the others, among the times tried.
    std::vector<double> projectors;

    void include(const Closeness& other);
};

/// The first row is at the time `time`. The projectors follow from the angles, and if `inverts`
/// also from the inverse of all bases at the time at which two bundles are closest.
[[nodiscard]] Closeness closeness_of(const BasisRows& rows, Index time, bool inverts = true);

}  // namespace angspec::detail
