#pragma once

// How far a finite sequence is from being almost periodic, and its means from being Cauchy, after
// Beyn and Hüls, "Angular spectra of linear dynamical systems in discrete time", sections 3.7 and
// 4.1. Positions count from 0. For uniformity in V, take the greatest defect over the V.
// All throw InputError if the sequence is too short.

#include "angspec/scalar/real.hpp"

#include <functional>
#include <vector>

namespace angspec {

/// The quantifiers of asymptotic almost periodicity, cut to a window.
struct AlmostPeriods {
    /// The paper's P: each range l, ..., l + slack must hold an almost period.
    Index slack = 0;
    /// l runs from 1 to this.
    Index shifts = 1;
    /// The terms first, ..., first + count - 1 are compared with their shifts.
    Index first = 0;
    Index count = 1;

    /// How many terms that takes.
    [[nodiscard]] Index length() const { return first + count + shifts + slack; }
};

/// The least epsilon for which the definition holds on the window, for terms of a metric space
/// that are given by the distance between two positions.
template <Field T>
[[nodiscard]] T almost_periodicity_defect(const std::function<T(Index, Index)>& distance,
                                          const AlmostPeriods& window);

template <Field T>
[[nodiscard]] T almost_periodicity_defect(const std::vector<T>& terms, const AlmostPeriods& window);

/// The greatest |alpha_n - alpha_m| with n, m >= from, where alpha_n is the mean of the first n
/// terms of one of the sequences.
template <Field T>
[[nodiscard]] T uniform_cauchy_defect(const std::vector<std::vector<T>>& sequences, Index from);

/// The greatest distance between an alpha_n with n >= length and the mean of any so many
/// consecutive terms.
template <Field T>
[[nodiscard]] T shifted_cauchy_defect(const std::vector<T>& terms, Index length);

}  // namespace angspec
