#pragma once

// The user's perturbation or transform for `verify`: a file of matrices, or a model with a
// `matrix`. Its first matrix belongs to the first of the times. Compiled for double and Float50.

#include "angspec/theorems/window_checks.hpp"

namespace angspec::detail {

/// After a file it is 0. Throws InputError.
template <Real T>
[[nodiscard]] Disturbance<T> read_perturbation(const std::string& file, Index d, TimeRange times);

/// After a file it stays as it is. Throws InputError.
template <Real T>
[[nodiscard]] Disturbance<T> read_transform(const std::string& file, Index d, TimeRange times);

}  // namespace angspec::detail
