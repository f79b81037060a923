#pragma once

#include "angspec/enclosures/ball_algebra.hpp"

namespace angspec::detail::balls {

/// The invariant line of a real eigenvalue of the product over a period, or the plane of a pair.
struct BallBundle {
    Ball modulus;
    /// 0 or pi for a line, and between them for a plane.
    Ball rotation;
    /// At the times 0, ..., period: each is the image of the one before. One period takes the line
    /// of the coordinates (cos t, sin t) to that of t - rotation.
    std::vector<BallMatrix> bases;

    [[nodiscard]] Index dimension() const { return bases.front().columns(); }
};

/// Fastest first. Proves that the matrices are invertible and that the eigenvalues of their product
/// are simple, with moduli that differ apart from conjugate pairs. Throws NotProven.
[[nodiscard]] std::vector<BallBundle> proven_splitting(const std::vector<BallMatrix>& matrices);

}  // namespace angspec::detail::balls
