#pragma once

// From a line of text to its cells, and from a cell to the plain spelling of its number.

#include <string>
#include <string_view>
#include <vector>

namespace angspec::detail {

/// The text without spaces, quotes and brackets at its ends.
[[nodiscard]] std::string_view trimmed_cell(std::string_view text);

/// The line without its comment, which starts at #, %, !, // or Markdown's fence.
[[nodiscard]] std::string_view without_comment(std::string_view line);

/// The character between the cells of a line, with ' ' for any run of spaces and tabs.
[[nodiscard]] char guess_delimiter(std::string_view line);

/// The trimmed cells, without the empty ones at the end.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells);

/// With a decimal point for a comma, and a hyphen for a typographic minus.
[[nodiscard]] std::string plain_number(std::string_view cell);

/// Whether the cell spells an infinity or a missing value, as some program would.
[[nodiscard]] bool is_non_finite(std::string_view cell);

/// Whether the cell is meant as a number, though perhaps a faulty one.
[[nodiscard]] bool looks_numeric(std::string_view cell);

}  // namespace angspec::detail
