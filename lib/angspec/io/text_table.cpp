#include "angspec/io/text_table.hpp"

#include "angspec/io/column_names.hpp"
#include "angspec/io/display_lines.hpp"
#include "angspec/io/file_bytes.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/io/table_head.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/option.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace angspec::detail {
namespace text_input {

bool has_decimals(std::string_view cell) {
    return cell.find_first_of(".,e") != std::string_view::npos;
}

/// Whether the comma of a number could also separate thousands, as in 12,345.
bool may_be_thousands(std::string_view cell) {
    cell.remove_prefix(std::min(cell.find_first_of("0123456789"), cell.size()));
    const std::size_t comma = cell.find(',');
    return comma <= 3 && cell.size() == comma + 4 && !cell.starts_with('0');
}

class Scanner {
public:
    Scanner(std::string_view text, const std::string& name, NumberSink sink)
        : lines_(text, name), sink_(std::move(sink)), head_(read_head(lines_)) {}

    TextTable scan(const ReadOptions& options) {
        settle_columns(options);
        while (!lines_.at_end()) {
            const std::string_view line = lines_.next();
            if (table_.rows < 2 || !read_plain_row(line)) {
                read_row(line);
            }
        }
        if (comma_line_ > 0 && point_line_ > 0) {
            throw InputError(fmt::format(
                "{}: line {} has a decimal comma and line {} a point, so one of them may separate "
                "thousands; use one decimal mark throughout",
                lines_.name(), comma_line_, point_line_));
        }
        if (comma_line_ > 0 && !comma_is_decimal_ && head_.delimiter != ';') {
            table_.notes.push_back(fmt::format(
                "{}: the comma in the numbers, first in line {}, was read as a decimal mark; if it "
                "separates thousands, save the file without it",
                lines_.name(), comma_line_));
        }
        table_.has_decimals = comma_line_ > 0 || point_line_ > 0;
        table_.clock_falls = is_earlier(time_, first_time_);
        return std::move(table_);
    }

private:
    /// For numbers, and for dates that start with the year.
    static bool is_earlier(std::string_view a, std::string_view b) {
        const auto number = [](std::string_view cell) {
            double value = 0;
            const char* const end = cell.data() + cell.size();
            return std::from_chars(cell.data(), end, value).ptr == end ? value : std::nan("");
        };
        const bool are_dates = a.size() == b.size() && a.size() > 4 && is_date(a) &&
                               std::all_of(a.begin(), a.begin() + 4, is_digit);
        return are_dates ? a < b : number(a) < number(b);
    }

    void settle_columns(const ReadOptions& options) {
        const std::vector<std::string_view>& row = head_.first_row;
        std::vector<bool> is_text;
        for (std::size_t k = 0; k < row.size(); ++k) {
            is_text.push_back(k < head_.margin || is_label(row[k]));
        }
        NamedColumns& chosen = table_.chosen;
        chosen = columns_by_name(head_.names, is_text, options, lines_.name());
        for (Index k = 0; k < std::ssize(row); ++k) {
            const bool is_named = !head_.names.empty() && !head_.names[to_size(k)].empty() &&
                                  sort_of_name(head_.names[to_size(k)]) >= ColumnName::label;
            if (!is_text[to_size(k)] || std::count(chosen.kept.begin(), chosen.kept.end(), k) > 0) {
                continue;
            }
            if (!chosen.settled && !is_named) {
                text_columns_.push_back(k);
            }
            if (!chosen.clock && is_date(row[to_size(k)])) {
                chosen.clock = k;
            }
        }
        table_.width = std::ssize(row);
        table_.columns = std::ssize(chosen.kept);
        table_.names = head_.names;
        for (const std::string_view heading : head_.headings) {
            const auto doubt = display::doubt_about_title(heading, lines_.name());
            if (doubt && !table_.chosen.settled && table_.notes.empty()) {
                table_.notes.push_back(*doubt);
            }
        }
        table_.titles =
            std::max<Index>(0, std::ssize(head_.headings) - (head_.names.empty() ? 0 : 1));
        is_plain_ = table_.columns == table_.width && std::ranges::is_sorted(chosen.kept);
        const std::string_view first = without_comment(Lines(lines_).next());
        table_.is_bracketed = trimmed(first).starts_with('[') && trimmed(first).ends_with(']');
        if (head_.names.empty() && head_.delimiter == ',' && trimmed_cell(first).ends_with(',')) {
            table_.notes.push_back(lines_.name() +
                                   ": the empty column at the end of the rows was left out");
        }
        for (const Index start : {0, 1}) {
            bool counts =
                head_.names.empty() && table_.columns > 1 && table_.columns == table_.width;
            for (Index k = 0; counts && k < table_.width; ++k) {
                counts = row[to_size(k)] == std::to_string(start + k);
            }
            table_.first_column_number = counts ? start : table_.first_column_number;
        }
    }

    /// The fast path: a full row of finite decimals with nothing but delimiters and spaces between.
    bool read_plain_row(std::string_view line) {
        if (sink_.doubles == nullptr || !is_plain_ || comma_line_ > 0) {
            return false;
        }
        std::vector<double>& values = *sink_.doubles;
        const std::size_t start = values.size();
        const char* at = line.data();
        const char* const end = at + line.size();
        const auto skip_spaces = [&] {
            while (at != end && (*at == ' ' || *at == '\t')) {
                ++at;
            }
        };
        skip_spaces();
        for (Index k = 1; k <= table_.columns; ++k) {
            double value = 0;
            const auto [stop, error] = std::from_chars(at, end, value);
            if (error != std::errc{} || !std::isfinite(value)) {
                break;
            }
            values.push_back(value);
            at = stop;
            skip_spaces();
            if (k == table_.columns && at == end) {
                if (point_line_ == 0 && line.find('.') != std::string_view::npos) {
                    point_line_ = lines_.number();
                }
                count_row();
                return true;
            }
            if (head_.delimiter == ' ' ? at == stop : at == end || *at++ != head_.delimiter) {
                break;
            }
            skip_spaces();
        }
        values.resize(start);
        return false;
    }

    void read_row(std::string_view line) {
        const std::string_view content = without_comment(line);
        split_cells(content, head_.delimiter, cells_);
        if (cells_.empty() || is_separator(content)) {
            return;
        }
        if (const auto gap = std::ranges::find_if(cells_, is_elision); gap != cells_.end()) {
            lines_.fail(quote_input(*gap) + " " + fault_of(*gap));
        }
        const std::vector<Index>& kept = table_.chosen.kept;
        // A label at the end may be empty.
        if (std::ssize(cells_) < table_.width && head_.delimiter != ' ' &&
            (table_.rows == 0 || std::ssize(cells_) > std::ranges::max(kept)) &&
            std::ranges::count(content, head_.delimiter) >= table_.width - 1) {
            cells_.resize(to_size(table_.width));
        }
        if (std::ssize(cells_) != table_.width) {
            lines_.fail(fmt::format("the row has {} values, but the row in line {} has {}{}",
                                    cells_.size(), table_.line_of(0), table_.width,
                                    lines_.at_end() ? "; is the file truncated?" : ""));
        }
        if (table_.width > table_.columns) {
            refuse_summary(cells_.front());
            refuse_summary(cells_.back());
        }
        for (const Index k : text_columns_) {
            require_text(k);
        }
        for (const Index k : kept) {
            read_cell(cells_[to_size(k)], k + 1);
        }
        if (const std::optional<Index> clock = table_.chosen.clock) {
            table_.ticks += table_.rows > 0 && cells_[to_size(*clock)] != time_ ? 1 : 0;
            time_ = cells_[to_size(*clock)];
            first_time_ = table_.rows == 0 ? time_ : first_time_;
        }
        if (table_.rows == 1) {
            table_.second_row_has_decimals = std::ranges::all_of(cells_, has_decimals);
        }
        count_row();
    }

    /// A spreadsheet's row of totals has numbers in all the right places.
    void refuse_summary(std::string_view cell) const {
        const std::string word =
            lower_case(cell.substr(0, std::min<std::size_t>(cell.find(':'), 16)));
        for (const char* summary : {"total", "totals", "grand total", "sum", "mean", "average"}) {
            if (word == summary) {
                lines_.fail("the row " + quote_input(cell) +
                            " seems to sum up the others; delete it, or if it is a matrix, give it "
                            "another label");
            }
        }
    }

    /// A column that was left out for its first cell must hold no number further down.
    void require_text(Index column) const {
        const std::string_view first = head_.first_row[to_size(column)];
        const std::string_view cell = cells_[to_size(column)];
        if (first.empty() ? cell.empty() : !is_number(cell)) {
            return;
        }
        throw InputError(fmt::format(
            "{}, line {}: {}", lines_.name(), table_.line_of(0),
            first.empty()
                ? fmt::format("the value in column {} is missing", column + 1)
                : fmt::format(
                      "{} in column {} is not a number; if the column holds labels, give {}",
                      quote_input(first), column + 1,
                      mention(Option::columns, column_list(table_.chosen.kept)))));
    }

    /// A label such as "A2 =" or "Matrix 2", a rule, the size that pandas prints under a table, or
    /// a heading once more, as in files that were joined.
    [[nodiscard]] bool is_separator(std::string_view content) const {
        const std::string_view text = trimmed_cell(content);
        if (table_.rows == 0) {
            return false;
        }
        const auto repeats = [&](std::string_view heading) {
            heading = trimmed_cell(heading);
            return heading == text ||
                   (cells_.size() <= 3 && !text.empty() && is_letter(text[0]) &&
                    std::ranges::count_if(cells_, is_number) <= 1 && table_.columns > 1 &&
                    without_number(heading) == without_number(text));
        };
        const auto last = head_.headings.end() - std::min<Index>(3, std::ssize(head_.headings));
        return std::any_of(last, head_.headings.end(), repeats) || is_rule(content) ||
               (text.ends_with(" columns") &&
                text.starts_with(fmt::format("{} rows x ", table_.rows))) ||
               (!looks_numeric(text) && (text.ends_with('=') || text.ends_with(':')));
    }

    static std::string without_number(std::string_view text) {
        return without_digits(text.substr(0, text.find_last_not_of("0123456789.-") + 1));
    }

    void read_cell(std::string_view cell, Index column) {
        if (cell.find(',') < cell.size()) {
            comma_line_ = comma_line_ == 0 ? lines_.number() : comma_line_;
            comma_is_decimal_ = comma_is_decimal_ || !may_be_thousands(cell);
        }
        point_line_ =
            point_line_ == 0 && cell.find('.') < cell.size() ? lines_.number() : point_line_;
        if (sink_.take(plain_number(cell))) {
            return;
        }
        if (cell.empty()) {
            lines_.fail(fmt::format("the value in column {} is missing", column));
        }
        const bool may_label = table_.rows == 0 && !is_number(cell);
        lines_.fail(fmt::format(
            "{} in column {} {}{}", quote_input(cell), column, fault_of(cell),
            may_label ? "; " + mention(Option::columns) + " says which columns are matrix entries"
                      : ""));
    }

    void count_row() {
        if (table_.rows == 0 || lines_.number() != row_line_ + 1) {
            table_.blocks.push_back({.first_row = table_.rows, .first_line = lines_.number()});
        }
        row_line_ = lines_.number();
        ++table_.rows;
    }

    Lines lines_;
    NumberSink sink_;
    TableHead head_;
    TextTable table_;
    std::vector<std::string_view> cells_;
    /// The columns that were left out because their first cell is empty, a date or a word.
    std::vector<Index> text_columns_;
    std::string_view first_time_;
    std::string_view time_;
    Index row_line_ = 0;
    /// The first line with each decimal mark, or 0.
    Index comma_line_ = 0;
    Index point_line_ = 0;
    bool comma_is_decimal_ = false;
    /// Every cell of a row goes to the sink, in order.
    bool is_plain_ = false;
};

}  // namespace text_input

Index TextTable::line_of(Index row) const {
    const auto after = std::partition_point(blocks.begin(), blocks.end(),
                                            [&](const Block& b) { return b.first_row <= row; });
    return after == blocks.begin() ? 1 : (after - 1)->first_line + row - (after - 1)->first_row;
}

TextTable parse_table(std::string_view text, const std::string& name, const NumberSink& sink,
                      const ReadOptions& options) {
    return text_input::Scanner(text, name, sink).scan(options);
}

}  // namespace angspec::detail
