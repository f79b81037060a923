#pragma once

// Dichotomies under summable perturbations, after Beyn and Hüls, "Angular spectra of linear
// dynamical systems in discrete time", section 3.4 and the appendix. Perturbations and right-hand
// sides are read on the steps of the dichotomy's window, and count as zero after it.

#include "angspec/theorems/exponential.hpp"

namespace angspec {

/// Green's function G(n, m) at all the times n: Phi(n, m) P_m^+ from m on, and -Phi(n, m) P_m^-
/// before m.
template <Field T>
[[nodiscard]] MatrixSequence<T> green_function(const Cocycle<T>& cocycle, const Ged<T>& ged,
                                               Time m);

/// The solution of U_{n+1} = A_n U_n + R_n that is slow at the window's end, and whose slow part at
/// its beginning is P^+ if m is that time and zero otherwise: the appendix's G_[m] R.
template <Field T>
[[nodiscard]] MatrixSequence<T> green_solution(const Cocycle<T>& cocycle, const Ged<T>& ged,
                                               const MatrixSequence<T>& forcing, Time m);

/// The appendix's weight Lambda_{n,m}, under which Green's function is bounded by the constant.
template <Field T>
[[nodiscard]] T green_weight(const Ged<T>& ged, Time n, Time m);

/// lambda_*: the inverse of the slow rate, or of the fast one if nothing is slow.
template <Field T>
[[nodiscard]] T critical_factor(const Ged<T>& ged);

/// q = K lambda_* |E|, with the l1 norm of the perturbation from the time `from` on.
template <Real T>
[[nodiscard]] T roughness_ratio(const Ged<T>& ged, const MatrixSequence<T>& errors, Time from);

/// The slow projectors of A_n + E_n that the roughness theorem constructs: their kernel at the
/// window's beginning and their range at its end are the unperturbed ones. They exist if q < 1;
/// otherwise ComputationError may be thrown.
template <Field T>
[[nodiscard]] MatrixSequence<T> perturbed_projectors(const Cocycle<T>& cocycle, const Ged<T>& ged,
                                                     const MatrixSequence<T>& errors);

/// The roughness theorem: those projectors, the same rates and the constant K / (1 - q).
/// Throws InputError unless q < 1.
template <Real T>
[[nodiscard]] Ged<T> perturbed_ged(const Cocycle<T>& cocycle, const Ged<T>& ged,
                                   const MatrixSequence<T>& errors);

/// The first time from which on q <= 1/2.
template <Real T>
[[nodiscard]] Time small_tail_start(const Ged<T>& ged, const MatrixSequence<T>& errors);

/// The corollary for a perturbation of any size that keeps the matrices invertible: the theorem
/// from small_tail_start on, continued backwards, with the least constant.
template <Real T>
[[nodiscard]] Ged<T> summably_perturbed_ged(const Cocycle<T>& cocycle, const Ged<T>& ged,
                                            const MatrixSequence<T>& errors);

/// The roughness theorem for a CED: the same rates, with the least constant.
template <Real T>
[[nodiscard]] Ced<T> perturbed_ced(const Cocycle<T>& cocycle, const Ced<T>& ced,
                                   const MatrixSequence<T>& errors);

/// The paper's Q_j^N at all the times j, for N = anchor: a kinematic transform from the first
/// system to the second that maps bundles to bundles. The two CEDs need the same rates and times.
template <Field T>
[[nodiscard]] MatrixSequence<T> similarity_transform(const Cocycle<T>& cocycle, const Ced<T>& ced,
                                                     const Cocycle<T>& other,
                                                     const Ced<T>& other_ced, Time anchor);

}  // namespace angspec
