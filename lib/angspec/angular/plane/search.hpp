#pragma once

#include "angspec/angular/plane/family.hpp"
#include "angspec/angular/series/statistic.hpp"

namespace angspec::detail {

struct PlaneRange {
    /// Local extremes, polished in double.
    Line lower;
    Line upper;
    /// No line's value lies further outside theirs.
    double gap = 0;
};

/// Branch and bound over the arcs of a plane, for both ends at once. If `arcs` are given, only the
/// lines from the first of each pair counterclockwise to the second count.
[[nodiscard]] PlaneRange search_plane(const PlaneFamily& family, const Statistic& statistic,
                                      const SpectrumOptions& options,
                                      std::span<const std::array<Line, 2>> arcs = {});

}  // namespace angspec::detail
