#include "angspec/io/text_table.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/text_cells.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/text.ipp"

#include <fmt/core.h>

#include <cctype>
#include <charconv>

namespace angspec::detail {
namespace text_input {

using Cells = std::vector<std::string_view>;

bool is_number(std::string_view cell) {
    const std::string plain = plain_number(cell);
    return is_decimal(std::string_view(plain).substr(0, plain.find('/'))) || is_non_finite(cell);
}

/// Whether a column of this name numbers the rows.
bool is_counter(std::string name) {
    std::transform(name.begin(), name.end(), name.begin(),
                   [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    return name == "n" || name == "t" || name == "index" || name == "step" || name == "time";
}

class Scanner {
public:
    Scanner(std::string_view text, std::string name, NumberSink sink)
        : rest_(text), name_(std::move(name)), sink_(std::move(sink)) {
        // Old Macintosh programs end a line with a carriage return alone.
        if (text.substr(0, text.size() - 1).find('\n') == std::string_view::npos) {
            line_end_ = text.find('\r') == std::string_view::npos ? '\n' : '\r';
        }
    }

    TextTable scan() {
        while (!rest_.empty()) {
            const std::string_view line = next_line();
            if (table_.rows == 0) {
                read_preamble(line);
            } else if (table_.rows == 1 || !read_plain_row(line)) {
                read_row(line);
            }
        }
        if (table_.rows == 0) {
            throw InputError(name_ + ": the file holds no rows of numbers");
        }
        if (comma_line_ > 0 && point_line_ > 0) {
            throw InputError(fmt::format(
                "{}: line {} has a decimal comma and line {} a point, so one of them may separate "
                "thousands; use one decimal mark throughout",
                name_, comma_line_, point_line_));
        }
        return std::move(table_);
    }

private:
    struct Heading {
        std::string_view text;
        Index line = 0;
    };

    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError(fmt::format("{}, line {}: {}", name_, line_, cause));
    }

    std::string_view next_line() {
        std::string_view line = rest_.substr(0, rest_.find(line_end_));
        rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
        ++line_;
        while (line.ends_with('\r') || line.ends_with('\n')) {
            line.remove_suffix(1);
        }
        return line;
    }

    void refuse_octave_text(std::string_view line) {
        variables_ += line.starts_with("# name: ") ? 1 : 0;
        if (variables_ > 1 || line.starts_with("# ndims: ") ||
            (line.starts_with("# type: ") && line.ends_with(" matrix"))) {
            fail("this is Octave's own text format; write the file with save -v7");
        }
    }

    /// Keeps titles and headers until the first row of numbers shows how to split them.
    void read_preamble(std::string_view line) {
        refuse_octave_text(line);
        const std::string_view content = without_comment(line);
        if (const auto hint = trimmed_cell(line); hint.size() == 5 && hint.starts_with("sep=")) {
            declared_ = hint.back();
            return;
        }
        delimiter_ = declared_ != 0 ? declared_ : guess_delimiter(content);
        split_cells(content, delimiter_, cells_);
        if (cells_.empty()) {
            // NumPy writes its header as a comment.
            const std::size_t start = line.find_first_not_of("#%!/ \t");
            if (content.size() < line.size() && start != std::string_view::npos) {
                comment_ = line.substr(start);
            }
            return;
        }
        const auto filled = std::count_if(cells_.begin(), cells_.end(),
                                          [](std::string_view cell) { return !cell.empty(); });
        const auto numbers = std::count_if(cells_.begin(), cells_.end(), is_number);
        if (2 * numbers <= filled || is_pandas_header(line)) {
            headings_.push_back({.text = content, .line = line_});
            return;
        }
        read_header();
        if (table_.names.empty() && delimiter_ == ',' && trimmed_cell(content).ends_with(',')) {
            table_.notes.push_back(name_ +
                                   ": the empty column at the end of the rows was left out");
        }
        read_row(line);
    }

    /// Over its index pandas leaves an empty cell, and then it numbers the columns.
    [[nodiscard]] bool is_pandas_header(std::string_view line) const {
        const std::string_view next = rest_.substr(0, rest_.find(line_end_));
        return cells_.size() > 1 && cells_.front().empty() && counts_up(1) && !next.empty() &&
               next.front() != line.front();
    }

    [[nodiscard]] bool counts_up(std::size_t from) const {
        for (std::size_t k = from; k < cells_.size(); ++k) {
            if (cells_[k] != std::to_string(k - from)) {
                return false;
            }
        }
        return true;
    }

    /// Settles the columns, while cells_ holds the first row.
    void read_header() {
        while (cells_[to_size(skipped_)].empty()) {
            ++skipped_;
        }
        margin_ = skipped_;
        Cells header;
        Cells names;
        for (const Heading& heading : headings_) {
            split_cells(heading.text, delimiter_, header);
            // R gives no name to the column of row names.
            if (header.size() + 1 == cells_.size() && heading.text.starts_with('"') &&
                header.size() > 1 && cells_.front() == "1") {
                header.insert(header.begin(), "");
            }
            if (header.size() != cells_.size()) {
                continue;
            }
            const auto faulty = std::find_if_not(header.begin() + margin_, header.end(), is_number);
            const bool is_label = heading.text.ends_with('=') || heading.text.ends_with(':');
            if (faulty != header.end() && !header[to_size(margin_)].empty() && !is_label &&
                std::any_of(header.begin(), header.end(), looks_numeric)) {
                line_ = heading.line;
                fail(quote_input(*faulty) +
                     " is not a number; if the line is a title, start it with #");
            }
            names = header;
        }
        if (delimiter_ != ' ' && names.empty() && header.size() > cells_.size()) {
            fail(
                fmt::format("the row has {} values, but line {} names {} columns; if that line is "
                            "a title, start it with #",
                            cells_.size(), headings_.back().line, header.size()));
        }
        if (names.empty()) {
            split_cells(comment_, guess_delimiter(comment_), names);
        }
        if (names.size() == cells_.size()) {
            const std::string first(names[to_size(skipped_)]);
            if (std::ssize(names) > skipped_ + 1 && (first.empty() || is_counter(first))) {
                ++skipped_;
                table_.notes.push_back(
                    fmt::format("{}: column {} was taken to label the rows, and was left out",
                                name_, skipped_));
            }
            table_.names.assign(names.begin() + skipped_, names.end());
        }
        table_.columns = std::ssize(cells_) - skipped_;
        numbered_ = table_.names.empty() && table_.columns > 1 && counts_up(0);
    }

    /// The fast path: a full row of finite decimals with nothing but delimiters and spaces between.
    bool read_plain_row(std::string_view line) {
        if (sink_.doubles == nullptr || skipped_ > 0 || comma_line_ > 0) {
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
                    point_line_ = line_;
                }
                count_row();
                return true;
            }
            if (delimiter_ == ' ' ? at == stop : at == end || *at++ != delimiter_) {
                break;
            }
            skip_spaces();
        }
        values.resize(start);
        return false;
    }

    void read_row(std::string_view line) {
        const std::string_view content = without_comment(line);
        split_cells(content, delimiter_, cells_);
        if (cells_.empty() || is_separator(content)) {
            if (table_.rows > 0) {
                refuse_octave_text(line);
            }
            return;
        }
        if (std::ssize(cells_) != skipped_ + table_.columns) {
            fail(fmt::format("the row has {} values, but the row in line {} has {}{}",
                             cells_.size(), table_.line_of(0), skipped_ + table_.columns,
                             rest_.empty() ? "; is the file truncated?" : ""));
        }
        for (Index k = 0; k < std::ssize(cells_); ++k) {
            if (k >= skipped_) {
                read_cell(cells_[to_size(k)], k + 1);
            } else if (k < margin_ && !cells_[to_size(k)].empty()) {
                line_ = table_.line_of(0);
                fail(fmt::format("the value in column {} is missing", k + 1));
            }
        }
        if (table_.rows == 1 && numbered_) {
            table_.starts_with_column_numbers =
                std::all_of(cells_.begin(), cells_.end(), [](std::string_view cell) {
                    return cell.find_first_of(".,e") != std::string_view::npos;
                });
        }
        count_row();
    }

    /// A label such as "A(:,:,2) =", or the header once more, as in files that were joined.
    [[nodiscard]] bool is_separator(std::string_view content) const {
        const std::string_view text = trimmed_cell(content);
        return table_.rows > 0 && !looks_numeric(text) &&
               (text.ends_with('=') || text.ends_with(':') ||
                (!headings_.empty() && trimmed_cell(headings_.back().text) == text));
    }

    void read_cell(std::string_view cell, Index column) {
        comma_line_ = comma_line_ == 0 && cell.find(',') < cell.size() ? line_ : comma_line_;
        point_line_ = point_line_ == 0 && cell.find('.') < cell.size() ? line_ : point_line_;
        const std::string plain = plain_number(cell);
        if (sink_.take(plain)) {
            return;
        }
        if (cell.empty()) {
            fail(fmt::format("the value in column {} is missing", column));
        }
        const char* cause = is_non_finite(cell) ? "is not finite"
                            : is_decimal(plain) ? "is out of range; ‹digits=50› has a wider one"
                            : cell.ends_with('j') || cell.ends_with('i') || cell.ends_with("j)")
                                ? "is not a real number; complex data cannot be read"
                                : "is not a number";
        fail(fmt::format("{} in column {} {}", quote_input(cell), column, cause));
    }

    void count_row() {
        if (table_.rows == 0 || line_ != row_line_ + 1) {
            table_.blocks.push_back({.first_row = table_.rows, .first_line = line_});
        }
        row_line_ = line_;
        ++table_.rows;
    }

    std::string_view rest_;
    std::string name_;
    NumberSink sink_;
    TextTable table_;
    Cells cells_;
    std::vector<Heading> headings_;
    std::string_view comment_;
    char line_end_ = '\n';
    char declared_ = 0;
    char delimiter_ = ',';
    /// Columns before the numbers: the empty ones, and those together with the row labels.
    Index margin_ = 0;
    Index skipped_ = 0;
    Index line_ = 0;
    Index row_line_ = 0;
    /// The first line with each decimal mark, or 0.
    Index comma_line_ = 0;
    Index point_line_ = 0;
    int variables_ = 0;
    bool numbered_ = false;
};

}  // namespace text_input

Index TextTable::line_of(Index row) const {
    const auto after = std::partition_point(blocks.begin(), blocks.end(),
                                            [&](const Block& b) { return b.first_row <= row; });
    return after == blocks.begin() ? 1 : (after - 1)->first_line + row - (after - 1)->first_row;
}

TextTable parse_table(std::string_view text, const std::string& name, const NumberSink& sink) {
    return text_input::Scanner(text, name, sink).scan();
}

}  // namespace angspec::detail
