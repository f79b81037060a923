#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace angspec::detail {

/// "; did you mean 'name'?" if a known name is a slip or two away from the word, else nothing.
[[nodiscard]] std::string suggestion(std::string_view word, const std::vector<std::string>& known);

/// "'a', 'b', 'c'", or "none".
[[nodiscard]] std::string name_list(const std::vector<std::string>& names);

/// Starts a message about the value of a parameter, which may have been set or varied.
[[nodiscard]] std::string setting_place(const std::string& name);

/// The message for a setting that is none of a system's known parameters.
[[nodiscard]] std::string unknown_parameter(const std::string& system, const std::string& name,
                                            const std::vector<std::string>& known);

}  // namespace angspec::detail
