#pragma once

// The algorithm of Beyn and Hüls, "Angular spectra of linear dynamical systems in discrete time",
// section 4.2, in plain Eigen with dynamic sizes. It shares no numerics with the library, and
// serves as a second opinion and as the baseline of the benchmarks. Compiled for double and
// Float50.

#include "angspec/scalar/matrix.hpp"

#include <vector>

namespace angspec::textbook {

/// An orthonormal basis of the span of independent columns.
template <Real T>
[[nodiscard]] Matrix<T> orthonormalise(const Matrix<T>& columns);

/// arccos of the least singular value of v^T w, for orthonormal v and w. Near 0 it keeps only half
/// of the digits: the error is about epsilon / max(angle, sqrt(epsilon)).
template <Real T>
[[nodiscard]] T angle(const Matrix<T>& v, const Matrix<T>& w);

template <Real T>
struct Step {
    /// Orthonormal, of a V.
    Matrix<T> basis;
    /// Between V and a V.
    T angle;
};

/// Moves the subspace with this orthonormal basis by one matrix.
template <Real T>
[[nodiscard]] Step<T> step(const Matrix<T>& a, const Matrix<T>& basis);

template <Real T>
struct Bundle {
    /// Its interval of the dichotomy spectrum.
    T lower;
    T upper;
    Index dimension = 0;
    /// Orthonormal bases at the steps + 1 times of the window.
    std::vector<Matrix<T>> fibers;
};

template <Real T>
struct Splitting {
    /// The matrices of the window.
    std::vector<Matrix<T>> matrices;
    /// Fastest first.
    std::vector<Bundle<T>> bundles;
    /// Per step, over the window, in the order of the QR pass.
    std::vector<T> lyapunov;
};

/// The window is matrices[buffer], ..., matrices[buffer + steps - 1]; all others are buffer.
/// Without `dimensions`, rates whose intervals overlap share a bundle.
/// Throws InputError if the window or the dimensions do not fit.
template <Real T>
[[nodiscard]] Splitting<T> splitting(const std::vector<Matrix<T>>& matrices, Index buffer,
                                     Index steps, const std::vector<Index>& dimensions = {});

/// alpha_N of a trace space. parts[k] holds its part in bundle k, as columns of coordinates in that
/// bundle's first fiber; it may have no columns. Each step projects the parts back onto their
/// bundles, since rounding would otherwise turn them all into the fastest.
template <Real T>
[[nodiscard]] T mean_angle(const Splitting<T>& splitting, const std::vector<Matrix<T>>& parts);

template <Real T>
struct Component {
    /// The dimensions taken from each bundle.
    std::vector<Index> type;
    T lower;
    T upper;
};

/// One component for each trace type, in descending lexicographic order. The ends come from one
/// local search each, to `tolerance` in the argument (the default is MATLAB's), so the true range
/// may be wider. Throws InputError if a bundle has more than two dimensions or a type has more than
/// two free lines.
template <Real T>
[[nodiscard]] std::vector<Component<T>> spectrum(const Splitting<T>& splitting, Index s,
                                                 double tolerance = 1e-4);

}  // namespace angspec::textbook
