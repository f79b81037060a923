#pragma once

#include <string>
#include <vector>

namespace angspec::report {

using TextRows = std::vector<std::vector<std::string>>;

/// For a terminal: left-aligned columns, indented by two spaces.
[[nodiscard]] std::string aligned(const TextRows& rows);

struct Table {
    /// The stem of its files: letters, digits, - and _.
    std::string name;
    std::string caption = {};
    std::vector<std::string> columns = {};
    /// Plain text, one cell for each column.
    TextRows rows = {};
    /// The positions of the rows that the page sets off in colour.
    std::vector<std::size_t> highlighted = {};
};

/// These throw InputError if a row does not match the columns.
[[nodiscard]] std::string to_csv(const Table& table);
[[nodiscard]] std::string to_html(const Table& table);

/// A table environment that needs no package.
[[nodiscard]] std::string to_latex(const Table& table);

}  // namespace angspec::report
