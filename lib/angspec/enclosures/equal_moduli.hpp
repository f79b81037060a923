#pragma once

#include "angspec/enclosures/ball_splitting.hpp"

namespace angspec::detail::balls {

/// The bundles of a product whose eigenvalues may repeat or share a modulus, at time 0 and fastest
/// first. Balls prove what differs, and the exact product what is equal. Throws NotProven.
[[nodiscard]] std::vector<BallBundle> bundles_with_equal_moduli(const BallMatrix& product,
                                                                ExactProduct& exact);

}  // namespace angspec::detail::balls
