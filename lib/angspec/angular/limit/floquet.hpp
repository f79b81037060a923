#pragma once

#include "angspec/cocycle/cocycle.hpp"

namespace angspec {

/// The invariant line of a real eigenvalue of the product over one period, or the invariant plane
/// of a conjugate pair.
template <Real T>
struct FloquetBundle {
    /// The logarithm of the growth per step.
    T exponent;
    /// The eigenvalue's argument: 0 or pi for a line, and between them for a plane.
    T rotation;
    /// Estimated absolute errors from rounding.
    double exponent_error = 0;
    double rotation_error = 0;
    /// Orthonormal bases at the times 0, ..., period; the last equals the first.
    std::vector<Matrix<T>> bases;
    /// For a plane, 2 x 2 matrices at the same times. A_n maps bases[n] shapes[n] to a multiple of
    /// bases[n + 1] shapes[n + 1], and the last shape is the first times the rotation.
    std::vector<Matrix<T>> shapes;

    [[nodiscard]] Index dimension() const { return bases.front().cols(); }
};

template <Real T>
struct Floquet {
    Index dimension = 0;
    Time period = 0;
    /// Fastest first.
    std::vector<FloquetBundle<T>> bundles;
    /// The same, a few times, from matrices that are moved by their rounding errors. Errors are
    /// estimated from the differences; one alone is too often small by chance.
    std::vector<std::vector<FloquetBundle<T>>> nudged;
    /// See Growth::matrix_error. The errors of the bundles do not include it; those of a limit do.
    double matrix_error = 0;
};

/// Splits an autonomous or periodic system into its lines and planes. The product over a period is
/// never formed as a whole, so long periods neither overflow nor lose the slow directions.
/// Throws InputError, naming the hypothesis that fails, unless the cocycle has a period, its
/// matrices are invertible, and the product's eigenvalues are semisimple with moduli that are
/// distinct apart from conjugate pairs, all as far as the precision of T can tell. Throws
/// PrecisionError if rounding leaves an eigenvalue uncertain by a percent.
template <Real T>
[[nodiscard]] Floquet<T> floquet_decomposition(const Cocycle<T>& cocycle);

}  // namespace angspec
