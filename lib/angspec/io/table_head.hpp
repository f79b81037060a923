#pragma once

#include "angspec/io/text_cells.hpp"

#include <cstddef>

namespace angspec::detail {

/// What stands above the numbers of a table.
struct TableHead {
    char delimiter = ',';
    /// The cells of the first row of numbers, and how many of them at the start are empty.
    std::vector<std::string_view> first_row;
    std::size_t margin = 0;
    /// One for each cell, if there is a header.
    std::vector<std::string> names;
    /// Titles and headers.
    std::vector<std::string_view> headings;
};

/// Moves on to the first row of numbers, which is then the next line. Throws InputError.
[[nodiscard]] TableHead read_head(Lines& lines);

}  // namespace angspec::detail
