#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace angspec::detail {

/// "; did you mean 'name'?" if a known name is a slip or two away from the word, else nothing.
[[nodiscard]] std::string suggestion(std::string_view word, const std::vector<std::string>& known);

/// "'a', 'b', 'c'", or "none".
[[nodiscard]] std::string name_list(const std::vector<std::string>& names);

}  // namespace angspec::detail
