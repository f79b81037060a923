#pragma once

// Integer relations between rotations, and the part of the torus that an orbit fills.

#include "angspec/angular/limit.hpp"

namespace angspec::detail::limit {

using IntegerRow = std::vector<Index>;

/// The rotation of one plane.
struct Turn {
    /// Its number among the modes of all bundles.
    Index mode = 0;
    /// That of its bundle, and in a bundle of several modes also its own: "2", or "2.1".
    std::string name;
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

/// `modes` is the number of all modes, by which the resonances are indexed.
[[nodiscard]] OrbitClosure orbit_closure(const std::vector<Turn>& turns, const Defect& defect,
                                         Index modes, Index max_denominator);

}  // namespace angspec::detail::limit
