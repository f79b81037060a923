#pragma once

#include "angspec/enclosures/exact_product.hpp"

namespace angspec::detail::balls {

/// The invariant subspace of all eigenvalues of one modulus, of the product over a period.
struct BallBundle {
    enum class Shape {
        /// The line of a real eigenvalue, or the plane of a pair. One period takes the line of the
        /// coordinates (cos t, sin t) to that of t - rotation.
        simple,
        /// One Jordan block of a real eigenvalue. Any first few columns span an invariant space.
        chain,
        /// The same for a pair, in twos. Up to the columns before them, each two turn as a plane.
        turning_chain,
        /// One real eigenvalue, on whose space the product is a multiple of the identity.
        scalar,
        /// One real eigenvalue, of which no more is known.
        sheared,
        /// The eigenvectors of a positive eigenvalue and of its negative.
        flip,
        mixed,
    };

    Ball modulus;
    /// The arguments of its different eigenvalues, from 0 to pi.
    std::vector<Ball> rotations;
    /// At the times 0, ..., period: each is the image of the one before.
    std::vector<BallMatrix> bases;
    Shape shape = Shape::simple;

    [[nodiscard]] Index dimension() const { return bases.front().columns(); }

    /// Whether its free lines turn by its one rotation.
    [[nodiscard]] bool turns() const {
        return shape == Shape::turning_chain || (shape == Shape::simple && dimension() == 2);
    }
};

/// Fastest first. Proves that the matrices are invertible, and which eigenvalues of their product
/// and which of their moduli are equal. `points` are as in ExactProduct. Throws NotProven.
[[nodiscard]] std::vector<BallBundle> proven_splitting(const BallFormulas& formulas,
                                                       const std::vector<BallMatrix>& points);

}  // namespace angspec::detail::balls
