#include "angspec/io/table_head.hpp"

#include "angspec/io/column_names.hpp"
#include "angspec/io/file_bytes.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace angspec::detail {
namespace table_head {

using Cells = std::vector<std::string_view>;

Cells next_cells(Lines lines, char delimiter) {
    Cells cells;
    while (cells.empty() && !lines.at_end()) {
        split_cells(without_comment(lines.next()), delimiter, cells);
    }
    return cells;
}

/// Whether the numbers are 0, 1, 2, ... over a row with an index, or beside the name of one.
bool numbers_the_columns(const Cells& cells, const Cells& next) {
    long count = 0;
    long first = 0;
    bool has_name = false;
    for (std::size_t k = 0; k < cells.size(); ++k) {
        if (const auto number = small_integer(cells[k])) {
            first = count == 0 ? *number : first;
            if (first > 1 || *number != first + count++) {
                return false;
            }
        } else if (looks_numeric(cells[k])) {
            return false;
        } else if (k < next.size() && !next[k].empty()) {
            // A word above another word may label a row as well as name a column.
            const bool is_known = sort_of_name(cells[k]) >= ColumnName::label &&
                                  without_digits(cells[k]) != without_digits(next[k]);
            has_name = has_name || is_known || is_date(next[k]) ||
                       (is_number(next[k]) && (cells.size() > 3 || cells[k].empty()));
        }
    }
    // pandas may print a date with its time as the index, and the index's name in a line alone.
    const bool has_index =
        (next.size() == cells.size() + 1 &&
         (next[0] == "0" || next[0] == "1" || is_label(next[0]))) ||
        (next.size() == cells.size() + 2 && is_date(next[0]) && is_date(next[1])) ||
        (next.size() == 1 && is_label(next[0]) && first == 0 && count > 2);
    return count > 1 && (has_name || has_index);
}

bool is_row(const Cells& cells, const Cells& next, bool has_header) {
    const auto filled = std::count_if(cells.begin(), cells.end(),
                                      [](std::string_view cell) { return !cell.empty(); });
    const auto numbers = std::count_if(cells.begin(), cells.end(), is_number);
    if (numbers == 0 || numbers_the_columns(cells, next)) {
        return false;
    }
    if (2 * numbers > filled) {
        return true;
    }
    // Labels may outnumber the entries, if the next row has them in the same places.
    const auto alike = [](std::string_view a, std::string_view b) {
        return is_number(a) ? is_number(b) : is_label(a) && is_label(b);
    };
    return (numbers > 1 || has_header || std::any_of(cells.begin(), cells.end(), is_date)) &&
           std::equal(cells.begin(), cells.end(), next.begin(), next.end(), alike);
}

/// Finds the last heading that has a name for each column.
void name_columns(TableHead& head, const std::vector<Lines>& places, std::string_view comment,
                  std::string_view row_text, const Lines& first_row) {
    Cells& row = head.first_row;
    Cells header;
    Cells names;
    for (std::size_t k = 0; k < head.headings.size(); ++k) {
        const std::string_view text = head.headings[k];
        split_cells(text, head.delimiter, header);
        if (head.delimiter == ' ' && header.size() > row.size() && text.find('\t') < text.size()) {
            split_cells(text, '\t', header);
        }
        if (header.size() == 1 && row.size() > 1) {
            // A header that names the entries counts even if it is split otherwise than the rows.
            split_cells(text, guess_delimiter(text), header);
            if (named_entries({header.begin(), header.end()}, first_row.name()).empty()) {
                header = {text};
            }
        }
        const bool is_caption = text.ends_with('=') || text.ends_with(':');
        const bool is_numbered = numbers_the_columns(header, row);
        const bool has_entries =
            !named_entries({header.begin(), header.end()}, first_row.name()).empty();
        // Notes in the last columns may be empty in the first row.
        const auto is_note = [&](std::string_view name) {
            return has_entries || sort_of_name(name) == ColumnName::label;
        };
        if (header.size() > row.size() && head.delimiter != ' ' &&
            std::ranges::count(row_text, head.delimiter) + 1 == std::ssize(header) &&
            std::all_of(header.begin() + std::ssize(row), header.end(), is_note)) {
            row.resize(header.size());
        }
        if (header.size() < row.size() && header.size() > 1 && !is_caption) {
            // R and pandas give no name to the row names, and a date and its time are two cells.
            const std::size_t lack = row.size() - header.size();
            const bool is_timed = is_date(row[0]) && is_date(row[1]);
            const bool has_first = sort_of_name(header[0]) != ColumnName::other;
            if (lack == 1
                    ? is_numbered || has_entries || (text.starts_with('"') && row[0] == "1") ||
                          is_timed || (is_label(row[0]) && !has_first)
                    : lack == 2 && is_timed) {
                header.insert(header.begin() + (lack == 1 && is_timed ? 1 : 0), lack, "");
            } else if (has_entries) {
                first_row.fail(fmt::format("the row has {} values, but line {} names {} columns",
                                           row.size(), places[k].number(), header.size()));
            }
        }
        const auto numbers = std::count_if(header.begin(), header.end(), is_number);
        if (const auto gap = std::find_if(header.begin(), header.end(), is_elision);
            gap != header.end() && numbers > 0) {
            places[k].fail(quote_input(*gap) + " " + fault_of(*gap));
        }
        if (header.size() != row.size()) {
            continue;
        }
        const auto start = header.begin() + static_cast<std::ptrdiff_t>(head.margin);
        const auto faulty = std::find_if_not(start, header.end(), is_number);
        if (faulty != header.end() && !start->empty() && !is_caption && !is_numbered &&
            std::any_of(header.begin(), header.end(), looks_numeric)) {
            // The label of a block, such as "Matrix 1", comes again with the next number.
            if (header.size() == 2 && sort_of_name(header[0]) != ColumnName::other &&
                small_integer(header[1])) {
                continue;
            }
            if (header.size() == 3 && header[1] == "=") {
                continue;
            }
            places[k].fail(quote_input(*faulty) + " " + fault_of(*faulty) +
                           "; if the line is a title, start it with #");
        }
        names = is_caption ? names : header;
    }
    if (head.delimiter != ' ' && names.empty() && header.size() > row.size()) {
        first_row.fail(
            fmt::format("the row has {} values, but line {} names {} columns; if that line is "
                        "a title, start it with #",
                        row.size(), places.back().number(), header.size()));
    }
    if (names.empty()) {
        split_cells(comment, guess_delimiter(comment), names);
        // A comment may be any sentence, so it must look like a header to count as one.
        const auto is_word = [](std::string_view name) {
            return name.size() > 1 && sort_of_name(name) != ColumnName::other && name != "index" &&
                   name != "step" && name != "time";
        };
        if (guess_delimiter(comment) == ' ' && std::any_of(names.begin(), names.end(), is_word) &&
            named_entries({names.begin(), names.end()}, first_row.name()).empty()) {
            names.clear();
        }
    }
    if (names.size() == row.size()) {
        head.names.assign(names.begin(), names.end());
    }
}

}  // namespace table_head

TableHead read_head(Lines& lines) {
    TableHead head;
    std::vector<Lines> places;
    std::string_view comment;
    std::size_t heading_size = 0;
    char declared = 0;
    std::string first_fault;
    while (!lines.at_end()) {
        const Lines before = lines;
        const std::string_view line = lines.next();
        const std::string_view content = without_comment(line);
        if (const auto hint = trimmed_cell(line); hint.size() == 5 && hint.starts_with("sep=")) {
            declared = hint.back();
            continue;
        }
        head.delimiter = declared != 0 ? declared : guess_delimiter(content);
        std::vector<std::string_view>& cells = head.first_row;
        split_cells(content, head.delimiter, cells);
        if (cells.empty() || is_rule(content)) {
            // NumPy writes its header as a comment.
            const std::size_t start = line.find_first_not_of("#%!/ \t");
            if (content.size() < line.size() && start != std::string_view::npos) {
                comment = line.substr(start);
            }
        } else if (table_head::is_row(cells, table_head::next_cells(lines, head.delimiter),
                                      heading_size == cells.size())) {
            while (cells[head.margin].empty()) {
                ++head.margin;
            }
            table_head::name_columns(head, places, comment, content, lines);
            lines = before;
            return head;
        } else {
            for (const std::string_view cell : cells) {
                if (first_fault.empty() && looks_numeric(cell) && !is_number(cell)) {
                    first_fault = fmt::format("; {} in line {} {}", quote_input(cell),
                                              lines.number(), fault_of(cell));
                }
            }
            head.headings.push_back(content);
            places.push_back(lines);
            heading_size = cells.size();
            if (places.size() > 100'000) {
                break;
            }
        }
    }
    throw InputError(lines.name() + ": the file holds no rows of numbers" + first_fault);
}

}  // namespace angspec::detail
