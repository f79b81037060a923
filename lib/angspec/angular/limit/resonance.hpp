#pragma once

// Integer relations between rotations, and the part of the torus that an orbit fills.

#include "angspec/angular/limit.hpp"

namespace angspec::detail::limit {

using IntegerRow = std::vector<Index>;

/// The rotation of one plane.
struct Turn {
    Index bundle = 0;
    /// In units of pi, both.
    double value = 0;
    double tolerance = 0;
};

/// The closure of the orbit through the angles u is u + pi * (sum of y_i axes[i]). The first y_i
/// run through the multiples of 1 / orders[i], and the others through all reals.
struct OrbitClosure {
    std::vector<IntegerRow> axes;
    std::vector<Index> orders;
    std::vector<Resonance> resonances;
    std::vector<std::string> assumptions;
    std::vector<std::string> warnings;
};

/// For coefficients, one to a turn: the distance of the sum of the turns from the nearest integer,
/// at the working precision.
using Defect = std::function<double(const IntegerRow&)>;

/// `bundles` is the number of all bundles, by which the resonances are indexed.
[[nodiscard]] OrbitClosure orbit_closure(const std::vector<Turn>& turns, const Defect& defect,
                                         Index bundles, Index max_denominator);

}  // namespace angspec::detail::limit
