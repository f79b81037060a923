#pragma once

// Balls in three dimensions, for provers that share nothing with `certify` but the balls.

#include "angspec/enclosures/ball.hpp"

#include <array>

namespace angspec::test::enclosure {

using detail::balls::Ball, detail::balls::NotProven, detail::balls::prove,
    detail::balls::WorkingBits;

using BallVector = std::array<Ball, 3>;
/// By rows.
using BallMatrix = std::array<BallVector, 3>;

inline Ball dot(const BallVector& v, const BallVector& w) {
    return v[0] * w[0] + v[1] * w[1] + v[2] * w[2];
}

inline BallVector cross(const BallVector& v, const BallVector& w) {
    return {v[1] * w[2] - v[2] * w[1], v[2] * w[0] - v[0] * w[2], v[0] * w[1] - v[1] * w[0]};
}

/// a v + b w.
inline BallVector combination(const Ball& a, const BallVector& v, const Ball& b,
                              const BallVector& w) {
    return {a * v[0] + b * w[0], a * v[1] + b * w[1], a * v[2] + b * w[2]};
}

inline BallVector mapped(const BallMatrix& a, const BallVector& v) {
    return {dot(a[0], v), dot(a[1], v), dot(a[2], v)};
}

}  // namespace angspec::test::enclosure
