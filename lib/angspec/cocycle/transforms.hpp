#pragma once

// New systems from old ones, after Beyn and Hüls, "Angular spectra of linear dynamical systems in
// discrete time", sections 3.1 and 3.2. What takes a Field is exact for rational numbers.

#include "angspec/cocycle/cocycle.hpp"

namespace angspec {

/// A matrix for each time: a perturbation, a change of coordinates, a family of projectors.
template <Field T>
using MatrixSequence = std::function<Matrix<T>(Time)>;

/// The listed matrices at the times first, first + 1, ... It throws InputError at other times.
template <Field T>
[[nodiscard]] MatrixSequence<T> tabulated(Time first, std::vector<Matrix<T>> matrices);

/// Phi(n, m), which takes u_m to u_n, for n on either side of m. It is the plain product: over a
/// long time it may overflow, and rounding hides its slow directions.
template <Field T>
[[nodiscard]] Matrix<T> solution_operator(const Cocycle<T>& cocycle, Time n, Time m);

/// Q_{n+1} A_n Q_n^-1, the system of v_n = Q_n u_n.
template <Field T>
[[nodiscard]] Cocycle<T> kinematic_transform(const Cocycle<T>& cocycle, const MatrixSequence<T>& q);

/// A_n + E_n.
template <Field T>
[[nodiscard]] Cocycle<T> perturbed_cocycle(const Cocycle<T>& cocycle,
                                           const MatrixSequence<T>& errors);

/// A_n / rate. Throws InputError unless the rate is positive.
template <Field T>
[[nodiscard]] Cocycle<T> scaled_cocycle(const Cocycle<T>& cocycle, const T& rate);

/// The sum of the spectral norms at these times. Throws InputError if they never end.
template <Real T>
[[nodiscard]] T l1_norm(const MatrixSequence<T>& sequence, TimeRange times);

}  // namespace angspec
