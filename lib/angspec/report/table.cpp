#include "angspec/report/table.hpp"

#include "angspec/io/output_file.hpp"
#include "angspec/report/escape.hpp"
#include "angspec/scalar/error.hpp"

#include <algorithm>

namespace angspec::report {
namespace {

void require_rectangular(const Table& table) {
    for (const auto& row : table.rows) {
        if (row.size() != table.columns.size()) {
            throw DimensionMismatch("a row of the table " + table.name +
                                    " does not match its columns");
        }
    }
}

/// Columns of sentences wrap; the others stay on one line.
bool is_prose(const Table& table, std::size_t column) {
    return std::any_of(table.rows.begin(), table.rows.end(), [&](const auto& row) {
        return row[column].size() > 48 && row[column].find(' ') != std::string::npos;
    });
}

std::string latex_row(const std::vector<std::string>& cells) {
    std::string line;
    for (std::size_t k = 0; k < cells.size(); ++k) {
        line += (k == 0 ? "" : " & ") + detail::latex_text(cells[k]);
    }
    return line + " \\\\\n";
}

}  // namespace

std::string aligned(const TextRows& rows) {
    const auto width_of = [](const std::string& cell) {
        // Counts characters, not the further bytes that UTF-8 gives them.
        return to_size(
            std::count_if(cell.begin(), cell.end(), [](char c) { return (c & 0xC0) != 0x80; }));
    };
    std::vector<std::size_t> widths;
    for (const auto& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t k = 0; k < row.size(); ++k) {
            widths[k] = std::max(widths[k], width_of(row[k]));
        }
    }
    std::string text;
    for (const auto& row : rows) {
        for (std::size_t k = 0; k < row.size(); ++k) {
            text += "  " + row[k] + std::string(widths[k] - width_of(row[k]), ' ');
        }
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

std::string to_csv(const Table& table) {
    require_rectangular(table);
    std::string text = csv_row(table.columns);
    for (const auto& row : table.rows) {
        text += csv_row(row);
    }
    return text;
}

std::string to_html(const Table& table) {
    require_rectangular(table);
    std::string text = "<table>\n<caption>" + detail::html_text(table.caption) + "</caption>\n<tr>";
    std::vector<std::string> openings;
    for (std::size_t k = 0; k < table.columns.size(); ++k) {
        text += "<th>" + detail::html_text(table.columns[k]) + "</th>";
        openings.emplace_back(is_prose(table, k) ? "<td class=\"prose\">" : "<td>");
    }
    text += "</tr>\n";
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
        const bool marked = std::count(table.highlighted.begin(), table.highlighted.end(), i) > 0;
        text += marked ? "<tr class=\"marked\">" : "<tr>";
        for (std::size_t k = 0; k < openings.size(); ++k) {
            text += openings[k] + detail::html_text(table.rows[i][k]) + "</td>";
        }
        text += "</tr>\n";
    }
    return text + "</table>\n";
}

std::string to_latex(const Table& table) {
    require_rectangular(table);
    std::string text = "\\begin{table}\n\\centering\\scriptsize\n\\begin{tabular}{";
    for (std::size_t k = 0; k < table.columns.size(); ++k) {
        text += is_prose(table, k) ? "p{0.25\\linewidth}" : "l";
    }
    text += "}\n\\hline\n" + latex_row(table.columns) + "\\hline\n";
    for (const auto& row : table.rows) {
        text += latex_row(row);
    }
    return text + "\\hline\n\\end{tabular}\n\\caption{" + detail::latex_text(table.caption) +
           "}\n\\end{table}\n";
}

}  // namespace angspec::report
