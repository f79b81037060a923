// Matrices as MATLAB, Octave, Julia and R show them: in pages and groups of columns, under a common
// factor, or entry by entry.

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/display_lines.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/io/text_cells.hpp"
#include "angspec/io/text_tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace angspec::detail {
namespace display {

/// Whether some line marks the text as more than a table with titles.
bool is_display(std::string_view text, const std::string& name) {
    // Every mark has one of these, and a large table is spared the look at each line.
    if (std::ranges::none_of(std::string_view("*=[(Cx\xC3"),
                             [&](char c) { return text.find(c) != std::string_view::npos; })) {
        return false;
    }
    bool has_caption = false;
    bool has_other = false;
    Index rows = 0;
    for (Lines lines(text, name); !lines.at_end();) {
        const std::string_view line = trimmed(lines.next());
        const bool is_row = !line.empty() && (is_digit(line.back()) || line.back() == '.');
        if (scale_factor(line) || (first_column(line) && (rows > 0 || !is_row || line[0] == 'C')) ||
            !stated_sizes(line).empty() || sparse_entry(line)) {
            return true;
        }
        // Captions alone make a display only if nothing but rows of numbers stands between them.
        if (line.ends_with('=') && caption(line)) {
            has_caption = true;
        } else if (!has_other && !line.empty() && !after_prompt(line) && line != "{" &&
                   line != "}" && line != "Diagonal Matrix" &&
                   line.find(" = ") == std::string_view::npos) {
            const auto words = words_of(without_comment(line));
            has_other = !has_caption ? !words.empty()
                                     : !std::ranges::all_of(words, [](std::string_view word) {
                                           return is_number(word) &&
                                                  word.find(',') == std::string_view::npos;
                                       });
            rows += words.empty() ? 0 : 1;
        }
    }
    return has_caption && !has_other && rows > 0;
}

class Reader {
public:
    Reader(std::string_view text, const std::string& name) : lines_(text, name) {}

    ParsedText read() {
        while (!lines_.at_end()) {
            const std::string_view line = trimmed(lines_.next());
            if (!after_prompt(line)) {
                read_line(line);
            }
        }
        close();
        require_pages();
        return std::move(parsed_);
    }

private:
    void read_line(std::string_view line) {
        if (const auto factor = scale_factor(line)) {
            // It stands before the first group of columns, and Octave repeats it in each.
            if (filled_ > 0) {
                close();
            }
            power_ = power_of(*factor);
            name_ = caption(line.substr(0, line.find('=') + 1)).value_or(name_);
        } else if (const auto column = first_column(line)) {
            start_group(*column);
            has_row_names_ = line.starts_with('[');
        } else if (std::vector<Index> sizes = stated_sizes(line); !sizes.empty()) {
            close();
            require_pages();
            pages_left_ = line.ends_with("cell array") || line.ends_with("struct array") ? 0
                          : sizes.size() > 2                                             ? sizes[2]
                                                                                         : 1;
            sizes_ = std::move(sizes);
        } else if (auto name = caption(line)) {
            close();
            name_ = std::move(*name);
        } else if (const auto entry = sparse_entry(line)) {
            entries_.push_back(*entry);
        } else {
            read_row(trimmed(without_comment(line)));
        }
    }

    [[nodiscard]] long power_of(std::string_view factor) const {
        const double value = rough_value(plain_number(factor));
        const long power = value > 0 ? std::lround(std::log10(value)) : 0;
        if (rough_value(times_power_of_ten("1", power)) != value) {
            lines_.fail("the factor " + quote_input(factor) +
                        " is no power of ten; multiply it into the entries");
        }
        return power;
    }

    void start_group(long column) {
        if (column == 1 && !rows_.empty()) {
            close();
        }
        require_rectangle();
        if (column != 1 + (rows_.empty() ? 0 : std::ssize(rows_[0]))) {
            lines_.fail(fmt::format("column {} does not follow on the columns before it", column));
        }
        is_later_group_ = !rows_.empty();
        filled_ = 0;
    }

    void read_row(std::string_view line) {
        std::vector<std::string_view> words = words_of(line);
        if (looks_numeric(line) && line.find(',') != std::string_view::npos) {
            split_cells(line, guess_delimiter(line), words);
        }
        const auto gap = std::ranges::find_if(words, is_elision);
        if (gap != words.end() || line == ":\t:" ||
            line.find("omitted") != std::string_view::npos) {
            lines_.fail(quote_input(gap == words.end() ? line : *gap) + " " + fault_of("..."));
        }
        // R labels each row, and Julia shows a zero that is not stored as a dot.
        if (!words.empty() &&
            (is_row_number(words[0]) || (has_row_names_ && !is_number(words[0]) &&
                                         words.size() > 1 && is_number(words.back())))) {
            words.erase(words.begin());
        }
        std::ranges::replace(words, std::string_view("\u22C5"), std::string_view("0"));
        if (words.empty() || is_text(line, words)) {
            if (const auto doubt = doubt_about_title(line, lines_.name());
                doubt && parsed_.notes.empty()) {
                parsed_.notes.push_back(*doubt);
            }
            is_after_gap_ = true;
            return;
        }
        // Matrices of one shape may follow each other with only a blank line between.
        if (is_after_gap_ && filled_ > 0 && (is_later_group_ || rows_.size() >= words.size())) {
            const std::string name = name_;
            const bool is_scaled = power_.has_value();
            close();
            name_ = name;
            if (is_scaled && parsed_.notes.empty()) {
                parsed_.notes.push_back(
                    fmt::format("{}: the factor above was not applied to the matrix in line {}",
                                lines_.name(), lines_.number()));
            }
        }
        is_after_gap_ = false;
        if (!is_later_group_) {
            rows_.emplace_back();
        } else if (filled_ == rows_.size()) {
            lines_.fail("this group of columns has more rows than the first");
        }
        for (const std::string_view word : words) {
            rows_[filled_].push_back(number(word));
        }
        if (rows_[filled_].size() != rows_[0].size()) {
            lines_.fail(fmt::format("the row has {} values, but the first of its matrix has {}",
                                    rows_[filled_].size(), rows_[0].size()));
        }
        ++filled_;
    }

    /// A title, or a scalar that is shown beside the matrices. A faulty row is neither.
    [[nodiscard]] bool is_text(std::string_view line,
                               const std::vector<std::string_view>& words) const {
        if (line.find('[') != std::string_view::npos && line.find('=') != std::string_view::npos &&
            !line.starts_with("Compressed")) {
            lines_.fail("a literal stands among printed matrices; keep one of the two forms");
        }
        const bool is_amid_rows = !is_after_gap_ && filled_ > 0 && words.size() == rows_[0].size();
        const auto numbers = to_size(std::ranges::count_if(words, looks_numeric));
        return line == "{" || line == "}" ||
               (!words[0].empty() && !looks_numeric(words[0]) &&
                (line.find('=') != std::string_view::npos ||
                 ((is_letter(line[0]) || line[0] == '<' || is_rule(line)) && !is_amid_rows &&
                  2 * numbers <= words.size())));
    }

    [[nodiscard]] std::string number(std::string_view word) const {
        const std::string plain = plain_number(word);
        if (word.find(',') != std::string_view::npos) {
            lines_.fail(quote_input(word) + " has a comma; printed matrices need decimal points");
        }
        if (!is_plain_number(plain)) {
            lines_.fail(quote_input(word) + " " +
                        fault_of(word == "+" || word == "-" ? "i" : word));
        }
        return power_ ? times_power_of_ten(plain, *power_) : plain;
    }

    void require_rectangle() const {
        if (is_later_group_ && filled_ != rows_.size()) {
            lines_.fail("the group of columns before this line has fewer rows than the first");
        }
    }

    void require_pages() const {
        if (pages_left_ > 0) {
            lines_.fail(fmt::format("the array of {} before this line is not complete",
                                    shape_text(sizes_)));
        }
    }

    TextValue sparse_matrix() {
        const long base = entries_[0].is_from_zero ? 0 : 1;
        Index size = 0;
        for (const SparseEntry& entry : entries_) {
            size = std::max({size, entry.row + 1 - base, entry.column + 1 - base});
        }
        TextValue matrix = TextValue::zeros(size, size, std::ssize(entries_));
        std::vector<bool> is_set(matrix.cells.size());
        for (std::size_t k = 0; k < entries_.size() && matrix.unfit.empty(); ++k) {
            const SparseEntry& entry = entries_[k];
            const std::size_t at = to_size((entry.row - base) * size + entry.column - base);
            if (std::min(entry.row, entry.column) < base || is_set[at]) {
                lines_.fail(
                    fmt::format("the entry ({}, {}) above is given twice, or lies outside "
                                "its matrix",
                                entry.row, entry.column));
            }
            is_set[at] = true;
            matrix.cells[at] = number(entry.value);
        }
        return matrix;
    }

    void close() {
        if (rows_.empty() && entries_.empty()) {
            return;
        }
        require_rectangle();
        if (!rows_.empty() && !entries_.empty()) {
            lines_.fail("the matrix before this line has both rows and single entries");
        }
        TextValue matrix{.shape = {0}};
        for (std::vector<std::string>& row : rows_) {
            const Index length = std::ssize(row);
            matrix.append({.shape = {length}, .cells = std::move(row)});
        }
        if (!entries_.empty()) {
            matrix = sparse_matrix();
        }
        cells_ += matrix.cells.size();
        require_table_fits(static_cast<double>(cells_), sizeof(std::string), "reading this text");
        if (pages_left_ > 0) {
            if (matrix.shape != std::vector<Index>{sizes_[0], sizes_[1]}) {
                lines_.fail(fmt::format(
                    "the matrix before this line has the size {}, but its title says {}",
                    shape_text(matrix.shape), shape_text(sizes_)));
            }
            --pages_left_;
        }
        parsed_.statements.push_back(
            {.name = std::exchange(name_, ""), .value = std::move(matrix), .is_captioned = true});
        if (power_) {
            parsed_.source = "printed text with a common factor";
        }
        rows_.clear();
        entries_.clear();
        power_.reset();
        filled_ = 0;
        is_later_group_ = false;
    }

    Lines lines_;
    ParsedText parsed_{.source = "printed text"};
    /// The matrix that is being read.
    std::string name_;
    std::vector<std::vector<std::string>> rows_;
    std::vector<SparseEntry> entries_;
    std::optional<long> power_;
    /// The rows so far in this group of columns.
    std::size_t filled_ = 0;
    bool is_later_group_ = false;
    bool is_after_gap_ = false;
    bool has_row_names_ = false;
    /// What a title has said, and how many of its matrices are still to come.
    std::vector<Index> sizes_;
    Index pages_left_ = 0;
    std::size_t cells_ = 0;
};

}  // namespace display

std::optional<ParsedText> parse_display(std::string_view text, const std::string& name) {
    return display::is_display(text, name) ? std::optional(display::Reader(text, name).read())
                                           : std::nullopt;
}

}  // namespace angspec::detail
