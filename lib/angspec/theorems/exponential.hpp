#pragma once

// Generalized and complete exponential dichotomies on a window, after Beyn and Hüls, "Angular
// spectra of linear dynamical systems in discrete time", sections 2.4, 3.2 and 3.3. Norms are
// spectral norms. What takes a Field is exact for rational numbers.

#include "angspec/cocycle/transforms.hpp"

namespace angspec {

/// The data of a generalized exponential dichotomy (GED): slow solutions grow at most like
/// constant * slow_rate^n, and fast ones at least like fast_rate^n / constant.
template <Field T>
struct Ged {
    T constant;
    /// lambda_+; 0 if nothing is slow.
    T slow_rate;
    /// lambda_-; nothing stands for infinity, if nothing is fast.
    std::optional<T> fast_rate;
    /// The times of the projectors. The last matrix used is the one before the last time.
    TimeRange times;
    /// P_n^+.
    MatrixSequence<T> slow;
};

/// The data of a complete exponential dichotomy (CED): each solution in the range of projectors[k]
/// grows like rates[k]^n up to the constant, forwards and backwards.
template <Field T>
struct Ced {
    T constant;
    /// Descending.
    std::vector<T> rates;
    TimeRange times;
    std::vector<MatrixSequence<T>> projectors;
};

/// P_n^- = I - P_n^+.
template <Field T>
[[nodiscard]] MatrixSequence<T> fast_projectors(const Ged<T>& ged);

/// Phi(n, m) P_m at all the times n, for invariant projectors P. Each step projects again, so that
/// rounding cannot start a faster solution.
template <Field T>
[[nodiscard]] MatrixSequence<T> projected_solutions(const Cocycle<T>& cocycle,
                                                    const MatrixSequence<T>& projectors,
                                                    TimeRange times, Time m);

/// The largest entry of any P_n P_n - P_n and P_{n+1} A_n - A_n P_n, the second relative to the
/// largest entry of A_n. It is 0 for invariant projectors.
template <Field T>
[[nodiscard]] T invariance_defect(const Cocycle<T>& cocycle, const MatrixSequence<T>& projectors,
                                  TimeRange times);

/// The least constant with which these rates and invariant projectors hold on the window. Unless
/// the projectors have rank 1, the cost may grow with the square of its length.
template <Real T>
[[nodiscard]] T least_constant(const Cocycle<T>& cocycle, const Ged<T>& ged);

template <Real T>
[[nodiscard]] T least_constant(const Cocycle<T>& cocycle, const Ced<T>& ced);

/// The dichotomy of scaled_cocycle(cocycle, rate). For a rate between the two of the GED it is an
/// exponential dichotomy in the usual sense.
template <Field T>
[[nodiscard]] Ged<T> scaled_ged(const Ged<T>& ged, const T& rate);

/// The GED in which the first `fast` bundles of a CED are the fast ones, for fast = 0, ..., kappa.
/// Its constant is kappa times the CED's.
template <Field T>
[[nodiscard]] Ged<T> ged_of(const Ced<T>& ced, Index fast);

/// The CED of kappa + 1 GEDs with matching rates, by the paper's product formula; their fast
/// ranges need not be nested. Its constant is their greatest to the power kappa + 1.
/// Throws InputError if the rates or times do not match.
template <Field T>
[[nodiscard]] Ced<T> ced_of(const std::vector<Ged<T>>& geds);

/// The CED of A_n = a, with a constant that holds for all times. Eigenvalues and moduli count as
/// equal if they agree to half the digits. Throws InputError if a is singular or not semisimple, or
/// if its eigenvectors are so nearly dependent that they cost a third of the digits.
template <Real T>
[[nodiscard]] Ced<T> semisimple_ced(const Matrix<T>& a, TimeRange times);

}  // namespace angspec
