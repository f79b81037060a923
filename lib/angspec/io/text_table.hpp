#pragma once

#include "angspec/io/column_names.hpp"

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
    /// The columns whose numbers went to the sink, and all of the file.
    Index columns = 0;
    Index width = 0;
    NamedColumns chosen;
    /// The names of all columns, if there is a header.
    std::vector<std::string> names;
    std::vector<Block> blocks;
    /// How often the column chosen.clock changes its value from row to row.
    Index ticks = 0;
    /// Its last time is earlier than its first.
    bool clock_falls = false;
    /// The first row is 0, 1, 2, ... or 1, 2, 3, ..., as when pandas numbers the columns.
    std::optional<Index> first_column_number;
    /// The second row has a decimal mark or an exponent in every cell, or some later row in one.
    bool second_row_has_decimals = false;
    bool has_decimals = false;
    /// The first row stands in brackets of its own, as in JSON lines.
    bool is_bracketed = false;
    /// Lines before the numbers that are neither the header, blank nor comments.
    Index titles = 0;
    std::vector<std::string> notes;

    /// Lines count from 1, rows from 0.
    [[nodiscard]] Index line_of(Index row) const;
};

/// Reads a rectangular table from UTF-8 text. Throws InputError with the name and the line.
[[nodiscard]] TextTable parse_table(std::string_view text, const std::string& name,
                                    const NumberSink& sink, const ReadOptions& options = {});

}  // namespace angspec::detail
