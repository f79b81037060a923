#pragma once

#include "angspec/angular/trace_space.hpp"

namespace angspec {

/// The angles between V_n and V_{n+1} for n = first, ..., first + steps - 1, where V_first = V and
/// V_{n+1} = A_n V_n. Rounding pulls a slow V towards the fast directions; for such a V use the
/// overload that takes a splitting.
template <Real T>
[[nodiscard]] std::vector<T> step_angles(const Cocycle<T>& cocycle, const Subspace<T>& v,
                                         Time first, Index steps);

/// The same over the splitting's window. The space is moved both ways from its own time, each part
/// inside its bundle.
template <Real T>
[[nodiscard]] std::vector<T> step_angles(const Splitting<T>& splitting,
                                         const AnchoredSpace<T>& space);

/// alpha_N(V), the mean of the step angles.
template <Real T>
[[nodiscard]] T mean_angle(const Cocycle<T>& cocycle, const Subspace<T>& v, Time first,
                           Index steps);

template <Real T>
[[nodiscard]] T mean_angle(const Splitting<T>& splitting, const AnchoredSpace<T>& space);

/// alpha_1, ..., alpha_N from the step angles.
template <Real T>
[[nodiscard]] std::vector<T> prefix_means(const std::vector<T>& angles);

template <Real T>
struct SubspaceMeans {
    /// T_first(V), whose means have the same accumulation points as those of V.
    TraceSpace<T> trace;
    /// alpha_1, ..., alpha_N of V and of its trace space.
    std::vector<T> means;
    std::vector<T> trace_means;
    /// Estimated absolute errors of the means from rounding and from the buffers, length by length.
    std::vector<double> errors;
    std::vector<double> trace_errors;
};

/// Follows a subspace that is given at the start of the window.
template <Real T>
[[nodiscard]] SubspaceMeans<T> follow_subspace(const Splitting<T>& splitting, const Subspace<T>& v);

/// alpha_N over a type with one free line in a plane. Each direction is the line's angle to the
/// first basis vector of that plane at the given time. Throws InputError for any other type.
template <Real T>
[[nodiscard]] std::vector<T> line_profile(const Splitting<T>& splitting, const TraceType& type,
                                          Time time, const std::vector<T>& directions);

}  // namespace angspec
