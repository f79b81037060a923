#pragma once

// Which columns of a table are matrix entries, judged by their values once column_names.hpp has
// judged their names. docs/formats.md states the rule.

#include "angspec/io/read_options.hpp"
#include "angspec/scalar/real.hpp"

#include <functional>
#include <vector>

namespace angspec::detail {

/// The numbers of a table, from text or from an array.
struct Grid {
    Index rows = 0;
    Index columns = 0;
    /// To about double precision.
    std::function<double(Index row, Index column)> value;
    /// For each column its name, or none at all; and its place among the file's columns.
    std::vector<std::string> names;
    std::vector<Index> origin;
    std::optional<Layout> layout;
};

/// The entries are the columns from `begin` to before `end`.
struct CountedColumns {
    Index begin = 0;
    Index end = 0;
    /// The layout that the other columns imply.
    std::optional<Layout> layout = {};
    /// The warning, if a column may have been meant otherwise.
    std::string doubt = {};
};

/// Leaves out columns at either end whose values count rows, matrices or time.
/// Throws InputError if two ways to do so are as good, or if the table lists single entries.
[[nodiscard]] CountedColumns columns_by_value(const Grid& grid, const std::string& place);

}  // namespace angspec::detail
