// The MatrixMarket exchange format, after Boisvert, Pozo and Remington, NISTIR 5935.

#include "angspec/io/number_spelling.hpp"
#include "angspec/io/text_cells.hpp"
#include "angspec/io/text_tree.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace angspec::detail {
namespace matrix_market {

using Words = std::vector<std::string_view>;

bool is_banner(std::string_view line) {
    const std::string start = lower_case(trimmed(line).substr(0, 14));
    return start == "%%matrixmarket" || start.starts_with("%matrixmarket");
}

class Reader {
public:
    Reader(Lines& lines, std::size_t text_size) : lines_(lines), text_size_(text_size) {}

    TextValue read(std::string_view banner) {
        read_banner(lower_case(banner));
        const Words size = next(is_array_ ? 2 : 3, "the sizes");
        rows_ = index(size[0], 1, 999'999'999);
        columns_ = index(size[1], 1, 999'999'999);
        if (is_mirrored_ && rows_ != columns_) {
            lines_.fail("a symmetric matrix must be square");
        }
        const Index triangle = rows_ * (rows_ + (is_skew_ ? -1 : 1)) / 2;
        const Index entries = !is_array_     ? index(size[2], 0, 999'999'999)
                              : is_mirrored_ ? triangle
                                             : rows_ * columns_;
        if (to_size(entries) > text_size_) {
            lines_.fail(
                fmt::format("the file is too short for {} entries; is it truncated?", entries));
        }
        matrix_ = TextValue::zeros(rows_, columns_, is_mirrored_ ? 2 * entries : entries);
        if (!matrix_.unfit.empty()) {
            lines_.fail("the matrix " + matrix_.unfit);
        }
        is_set_.resize(matrix_.cells.size());
        for (Index j = 0; is_array_ && j < columns_; ++j) {
            for (Index i = is_mirrored_ ? j + (is_skew_ ? 1 : 0) : 0; i < rows_; ++i) {
                set(i, j, next(1, "an entry")[0]);
            }
        }
        for (Index k = 0; !is_array_ && k < entries; ++k) {
            const Words entry = next(is_pattern_ ? 2 : 3, "an entry");
            set(index(entry[0], 1, rows_) - 1, index(entry[1], 1, columns_) - 1,
                is_pattern_ ? "1" : entry[2]);
        }
        return std::move(matrix_);
    }

    [[nodiscard]] bool is_pattern() const { return is_pattern_; }

private:
    void read_banner(const std::string& banner) {
        const Words words = words_of(banner);
        const auto is = [&](std::size_t k, std::initializer_list<std::string_view> choices) {
            return words.size() == 5 && std::ranges::count(choices, words[k]) > 0;
        };
        if (is(3, {"complex"})) {
            lines_.fail("the matrix is complex; only real matrices can be read");
        }
        is_array_ = is(2, {"array"});
        is_pattern_ = !is_array_ && is(3, {"pattern"});
        is_skew_ = is(4, {"skew-symmetric"});
        is_mirrored_ = is_skew_ || is(4, {"symmetric", "hermitian"});
        if (!is(1, {"matrix"}) || !is(2, {"array", "coordinate"}) ||
            !(is_pattern_ || is(3, {"real", "double", "integer", "unsigned-integer"})) ||
            !(is_mirrored_ || is(4, {"general"}))) {
            lines_.fail(
                "the banner is not of the form '%%MatrixMarket matrix coordinate real general'");
        }
    }

    Words next(std::size_t count, const char* what) {
        Words words;
        while (words.empty()) {
            if (lines_.at_end()) {
                lines_.fail(fmt::format("the file ends before {}; is it truncated?", what));
            }
            words = words_of(without_comment(lines_.next()));
        }
        if (words.size() != count) {
            lines_.fail(fmt::format("the line has {} values, but {} should have {}", words.size(),
                                    what, count));
        }
        return words;
    }

    [[nodiscard]] Index index(std::string_view word, Index least, Index most) const {
        const Index value = small_integer(word).value_or(-1);
        if (value < least || value > most) {
            lines_.fail(fmt::format("{} is not a whole number from {} to {}", quote_input(word),
                                    least, most));
        }
        return value;
    }

    void set(Index i, Index j, std::string_view word) {
        const std::string plain = plain_number(word);
        if (!is_plain_number(plain)) {
            lines_.fail(quote_input(word) + " " + fault_of(word));
        }
        put(i, j, plain);
        if (is_mirrored_ && i != j) {
            const std::string size = plain.substr(plain[0] == '-' || plain[0] == '+' ? 1 : 0);
            put(j, i, !is_skew_ ? plain : plain[0] == '-' ? size : '-' + size);
        } else if (is_skew_ && rough_value(plain) != 0) {
            lines_.fail("a skew-symmetric matrix has zeros on its diagonal");
        }
    }

    void put(Index i, Index j, const std::string& plain) {
        const std::size_t at = to_size(i * columns_ + j);
        if (is_set_[at]) {
            lines_.fail(fmt::format(
                "the entry ({}, {}) is given twice; add up repeated entries before saving", i + 1,
                j + 1));
        }
        is_set_[at] = true;
        matrix_.cells[at] = plain;
    }

    Lines& lines_;
    std::size_t text_size_;
    bool is_array_ = false;
    bool is_pattern_ = false;
    bool is_mirrored_ = false;
    bool is_skew_ = false;
    Index rows_ = 0;
    Index columns_ = 0;
    TextValue matrix_;
    std::vector<bool> is_set_;
};

}  // namespace matrix_market

std::optional<ParsedText> parse_matrix_market(std::string_view text, const std::string& name) {
    // Without its banner the list of entries would pass for a table, so a title may precede it.
    if (lower_case(text.substr(0, 4096)).find("%matrixmarket") == std::string::npos) {
        return std::nullopt;
    }
    ParsedText parsed{.source = "MatrixMarket text"};
    TextValue all{.shape = {0}, .is_list = true};
    Index count = 0;
    for (Lines lines(text, name); !lines.at_end();) {
        const std::string_view line = lines.next();
        if (matrix_market::is_banner(line)) {
            matrix_market::Reader reader(lines, text.size());
            all.append(reader.read(line));
            if (++count == 1 && reader.is_pattern()) {
                parsed.notes.push_back(
                    name + ": the file has only a pattern, so each of its entries was taken as 1");
            }
        } else if (const std::string_view content = trimmed(without_comment(line));
                   count > 0 ? !content.empty() : looks_numeric(content)) {
            lines.fail(count > 0
                           ? "there are more entries than the line of sizes says"
                           : "the banner of MatrixMarket must start a line before the numbers");
        }
    }
    if (count == 1) {
        all.shape.erase(all.shape.begin());
    }
    parsed.statements.push_back({.name = "", .value = std::move(all)});
    return parsed;
}

}  // namespace angspec::detail
