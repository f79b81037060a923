#pragma once

#include "angspec/enclosures/certificate.hpp"

// After Eigen, since it brings Arb's macros.
#include "angspec/enclosures/ball.hpp"

namespace angspec::detail::balls {

/// From below the first ball to above the second, with so many decimal places.
[[nodiscard]] Enclosure outward(const Ball& lower, const Ball& upper, Index places);

/// The same for a positive ball, with more places if it is small.
[[nodiscard]] Enclosure outward_relative(const Ball& ball, Index places);

/// The union of enclosures that are not negative and have equally many places, ascending.
[[nodiscard]] std::vector<Enclosure> united(std::vector<Enclosure> parts);

}  // namespace angspec::detail::balls
