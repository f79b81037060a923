#pragma once

// What the names in a header, and the user's own list, say about a table's columns.

#include "angspec/io/read_options.hpp"
#include "angspec/scalar/real.hpp"

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace angspec::detail {

enum class ColumnName {
    other,
    /// Such as k: a counter if its values count, but also the ninth of a, b, c, ...
    letter,
    /// Such as index or label, or no name at all.
    label,
    /// Such as time, date or step.
    time,
};

[[nodiscard]] ColumnName sort_of_name(std::string_view name);

/// The square root, or 0 if it is not an integer.
[[nodiscard]] Index side_of(Index count);

/// The column of each entry, counted column by column, if the names have each entry of a matrix
/// once, as a12, J_1_2 or A[1][2]. Names of another form may stand among them. Otherwise nothing.
/// Throws InputError if they have two matrices.
[[nodiscard]] std::vector<Index> named_entries(const std::vector<std::string>& names,
                                               const std::string& place);

/// Whether all names but those of counters are of entries, from several rows and several columns.
[[nodiscard]] bool names_entries(const std::vector<std::string>& names);

/// Whether d x d names run down the columns of a matrix, as Jxx, Jyx, Jxy, Jyy or df/dx, dg/dx,
/// df/dy, dg/dy do: those of a row start alike, and those of a column end alike.
[[nodiscard]] bool names_go_by_columns(std::span<const std::string> names);

/// The columns, from 0, of a list in the form of ReadOptions::columns. `names` may be empty.
/// Throws InputError.
[[nodiscard]] std::vector<Index> listed_columns(const std::string& list, Index count,
                                                const std::vector<std::string>& names,
                                                const std::string& place);

/// What can be told before the values are read.
struct NamedColumns {
    /// The columns, from 0, that may be entries.
    std::vector<Index> kept;
    /// The user or the header has said that all of them are.
    bool settled = false;
    /// A column that is left out and holds times.
    std::optional<Index> clock = {};
};

/// `names` is empty without a header, and `is_text` marks the columns of dates or words.
/// Throws InputError.
[[nodiscard]] NamedColumns columns_by_name(const std::vector<std::string>& names,
                                           const std::vector<bool>& is_text,
                                           const ReadOptions& options, const std::string& place);

/// Columns from 0 in the form of that list, such as "2-5,7".
[[nodiscard]] std::string column_list(const std::vector<Index>& columns);

/// Such as "column 1 ('t')", for the column 0.
[[nodiscard]] std::string column_text(Index column, const std::vector<std::string>& names);

}  // namespace angspec::detail
