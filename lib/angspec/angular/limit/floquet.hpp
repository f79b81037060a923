#pragma once

#include "angspec/cocycle/cocycle.hpp"

namespace angspec {

/// One real eigenvalue of the product over a period, or one conjugate pair, with its repetitions.
template <Real T>
struct FloquetMode {
    /// The eigenvalue's argument: 0 or pi if it is real.
    T rotation;
    double rotation_error = 0;
    Index dimension = 1;
    /// For a pair: its coordinates come in twos, which a period turns by the rotation.
    bool turns = false;
};

/// The invariant subspace of all eigenvalues of one modulus of the product over one period.
template <Real T>
struct FloquetBundle {
    /// The logarithm of the growth per step.
    T exponent;
    /// That of the first mode: 0 or pi for a line, and between them for the plane of a pair.
    T rotation;
    /// Estimated absolute errors from rounding.
    double exponent_error = 0;
    double rotation_error = 0;
    /// Orthonormal bases at the times 0, ..., period; the last equals the first.
    std::vector<Matrix<T>> bases;
    /// Unless it is a line, square matrices at the same times, which give its rigid coordinates.
    /// A_n maps bases[n] shapes[n] to a multiple of bases[n + 1] shapes[n + 1], and the last shape
    /// is the first times the rotations of the modes. With Jordan blocks, the last step has the
    /// further factor I + nilpotent.
    std::vector<Matrix<T>> shapes;
    /// By rising rotation, which is the order of the rigid coordinates.
    std::vector<FloquetMode<T>> modes = {};
    /// Empty without Jordan blocks.
    Matrix<T> nilpotent = {};
    /// Orthonormal bases of the kernels of its first, second, ... power, up to the whole bundle,
    /// and their estimated error.
    std::vector<Matrix<T>> kernels = {};
    double kernel_error = 0;

    [[nodiscard]] Index dimension() const { return bases.front().cols(); }
};

template <Real T>
struct Floquet {
    Index dimension = 0;
    Time period = 0;
    /// Fastest first.
    std::vector<FloquetBundle<T>> bundles;
    /// The released name of probes().
    std::vector<std::vector<FloquetBundle<T>>> nudged;
    /// As in FloquetOptions, with the error of a flow's integration.
    double matrix_error = 0;
    /// Floating point cannot prove moduli or eigenvalues equal. These say which are taken to be.
    std::vector<std::string> assumptions = {};
    std::vector<std::string> warnings = {};

    /// The bundles again, a few times, from matrices that are moved by their rounding errors.
    /// Errors are estimated from the differences; one alone is too often small by chance.
    [[nodiscard]] const std::vector<std::vector<FloquetBundle<T>>>& probes() const {
        return nudged;
    }
};

struct FloquetOptions {
    /// Eigenvalues and moduli are taken to be equal if such a relative change of the product can
    /// make them so. Raise it for matrices that were saved with few digits.
    double tolerance = 0;
    /// The relative error of each matrix, beyond rounding.
    double matrix_error = 0;
};

/// Splits an autonomous or periodic system into its bundles. The product over a period is never
/// formed as a whole, so long periods neither overflow nor lose the slow directions.
/// Throws InputError, naming the hypothesis that fails, unless the cocycle has a period, its
/// matrices are invertible, and the precision of T can tell which eigenvalues and moduli are equal.
/// Throws PrecisionError if rounding leaves an eigenvalue uncertain by a percent.
template <Real T>
[[nodiscard]] Floquet<T> floquet_decomposition(const Cocycle<T>& cocycle,
                                               const FloquetOptions& options = {});

}  // namespace angspec
