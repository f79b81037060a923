#pragma once

// The functions that stand around numbers where a program prints its values as code.

#include "angspec/io/text_tree.hpp"

namespace angspec::detail {

/// Each with its key, or with an empty one.
using Arguments = std::vector<std::pair<std::string, TextValue>>;

/// Such as np.array, cat or MatrixForm.
[[nodiscard]] bool makes_array(std::string_view function);

/// Such as Float64 or Matrix{Int64}, which Julia writes before square brackets.
[[nodiscard]] bool is_element_type(std::string_view name);

/// Throws InputError for a function or an argument that might change a number.
[[nodiscard]] TextValue function_value(const std::string& function, Arguments arguments);

}  // namespace angspec::detail
