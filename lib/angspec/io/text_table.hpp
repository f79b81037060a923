#pragma once

#include "angspec/scalar/real.hpp"

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace angspec::detail {

/// Receives the numbers of a table, row by row.
struct NumberSink {
    /// Takes a number that parse_real understands, or returns false.
    std::function<bool(std::string_view)> take;
    /// In double, the place where `take` appends. Plain rows then go there directly.
    std::vector<double>* doubles = nullptr;
};

/// All that a text file says beside its numbers.
struct TextTable {
    /// Rows on consecutive lines.
    struct Block {
        Index first_row = 0;
        Index first_line = 0;
    };

    Index rows = 0;
    Index columns = 0;
    /// The columns' names, if there is a header.
    std::vector<std::string> names;
    std::vector<Block> blocks;
    /// The first row is 0, 1, 2, ... and the second has decimals, as when pandas numbers columns.
    bool starts_with_column_numbers = false;
    std::vector<std::string> notes;

    /// Lines count from 1, rows from 0.
    [[nodiscard]] Index line_of(Index row) const;
};

/// Reads a rectangular table from UTF-8 text. Throws InputError with the name and the line.
[[nodiscard]] TextTable parse_table(std::string_view text, const std::string& name,
                                    const NumberSink& sink);

}  // namespace angspec::detail
