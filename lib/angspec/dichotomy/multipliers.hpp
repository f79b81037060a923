#pragma once

// The exact splitting of a periodic system, from the eigenvalues of its product over a period.
// Passes over the period part the moduli that lie far apart, and leave clusters of close ones. Only
// a cluster's product is formed, and its Schur form parts the rest, however narrow the gaps.

#include "angspec/cocycle/tail.hpp"
#include "angspec/dichotomy/grouping.hpp"
#include "angspec/dichotomy/pass_input.hpp"

namespace angspec::detail {

/// One for each direction, fastest first, and the frame at time 0 that parts their clusters.
template <Real T>
[[nodiscard]] std::pair<std::vector<Multiplier>, Matrix<T>> multipliers_of(const Tail<T>& tail);

/// What a pass over a periodic system starts from, so that it has nothing to forget inside a
/// cluster.
template <Real T>
struct Flags {
    /// Its first columns span the fastest bundles.
    Matrix<T> fast;
    /// Inside each cluster, its first columns are orthogonal to the slower bundles.
    Matrix<T> adjoint;
};

/// At one time, for bundles of these dimensions. The probe's are those of changed matrices.
template <Real T>
[[nodiscard]] Flags<T> flags_at(const Tail<T>& tail, Time time, const std::vector<Index>& bundles,
                                Run run);

/// Replaces the coordinates inside each cluster, which are those of the bundles in `frame`, by the
/// exact ones.
template <Real T>
void set_exact_coordinates(Matrix<T>& coordinates, const Matrix<T>& frame, const Flags<T>& flags,
                           const std::vector<Index>& bundles,
                           const std::vector<Multiplier>& multipliers);

}  // namespace angspec::detail
