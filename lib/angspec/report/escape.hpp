#pragma once

// Text stays text in each output. Control characters become spaces, and bytes that are not UTF-8
// become question marks.

#include <string>
#include <string_view>

namespace angspec::detail {

[[nodiscard]] std::string html_text(std::string_view text);

/// For text mode. The Greek letters and signs that our tables use become their commands.
[[nodiscard]] std::string latex_text(std::string_view text);

/// A string in single quotes, inside which gnuplot runs neither backticks nor macros.
[[nodiscard]] std::string gnuplot_string(std::string_view text);

}  // namespace angspec::detail
