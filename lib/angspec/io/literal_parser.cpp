#include "angspec/io/literal_parser.hpp"

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/literal_functions.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/io/text_cells.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace angspec::detail {
namespace literal {

constexpr std::size_t none = std::string_view::npos;

char closing(char open) { return open == '[' ? ']' : open == '{' ? '}' : ')'; }

bool is_scalar(const TextValue& value) {
    return value.sort == TextValue::Sort::array && value.shape.empty();
}

/// The length of a name such as np.array or Matrix{Float64} at the start of the text.
std::size_t name_length(std::string_view text) {
    std::size_t at = 0;
    for (int open = 0; at < std::min<std::size_t>(text.size(), 256); ++at) {
        const char c = text[at];
        if (at > 0 && c == '{') {
            ++open;
        } else if (open > 0) {
            open -= c == '}' ? 1 : 0;
        } else if (!is_letter(c) && (at == 0 || (!is_digit(c) && c != '.'))) {
            break;
        }
    }
    return at;
}

}  // namespace literal

bool LiteralParser::starts_array(std::string_view text) {
    if (text.starts_with("\"{")) {
        return looks_numeric(text.substr(2));
    }
    const std::size_t length = literal::name_length(text);
    return length < text.size() && std::string_view("[{(").find(text[length]) != literal::none &&
           (length == 0 || makes_array(text.substr(0, length)));
}

void LiteralParser::fail(const std::string& cause) const {
    const std::string_view before = text_.substr(0, text_.size() - rest_.size());
    const char ending = text_.find('\n') == literal::none ? '\r' : '\n';
    throw InputError(
        fmt::format("{}, line {}: {}", name_, 1 + std::ranges::count(before, ending), cause));
}

bool LiteralParser::take(std::string_view text) {
    const bool found = rest_.starts_with(text);
    skip(found ? text.size() : 0);
    return found;
}

bool LiteralParser::skip_space(bool across_lines) {
    bool has_passed_line = false;
    while (!rest_.empty()) {
        const char c = rest_[0];
        if (c == '\n' || c == '\r') {
            if (!across_lines) {
                break;
            }
            has_passed_line = true;
            skip(1);
        } else if (c == '#' || c == '%' || rest_.starts_with("// ") || rest_.starts_with("```")) {
            const std::string_view line = rest_.substr(0, rest_.find_first_of("\r\n"));
            // After a number, "// 3" may divide and "%" may be a per cent.
            const std::string_view before =
                trimmed(text_.substr(0, text_.size() - rest_.size())
                            .substr(std::max<std::size_t>(text_.size() - rest_.size(), 8) - 8));
            if (c != '#' && !before.empty() && is_digit(before.back()) &&
                line.find_first_not_of("0123456789+-.,;/%[]{}() \t") == literal::none) {
                break;
            }
            skip(line.size());
        } else if (take("(*")) {
            skip(std::min(rest_.find("*)"), rest_.size()) + 2);
        } else if (!take(" ") && !take("\t") && !take("\u00A0") && !take("\uFEFF") &&
                   !take("\\\r\n") && !take("\\\n")) {
            break;
        }
    }
    return has_passed_line;
}

std::string LiteralParser::word() {
    std::string result;
    // Mathematica breaks a long number with a backslash.
    do {
        const std::size_t end =
            std::min(rest_.find_first_of(" \t\r\n,;:=()[]{}\"'\\"), rest_.size());
        result += rest_.substr(0, end);
        skip(end);
    } while (take("\\\n") || take("\\\r\n"));
    return std::string(trimmed_cell(result));
}

std::string LiteralParser::quoted() {
    const char mark = rest_[0];
    std::size_t end = 1;
    while (end < rest_.size() && rest_[end] != mark) {
        end += rest_[end] == '\\' ? 2U : 1U;
    }
    if (end >= rest_.size()) {
        fail("the quotation is not closed; is the file truncated?");
    }
    std::string content(rest_.substr(1, end - 1));
    skip(end + 1);
    return content;
}

TextValue LiteralParser::scalar(const std::string& word) const {
    std::string plain = plain_number(word);
    // What is not finite is refused only in the array that is used.
    if (is_plain_number(plain) || is_non_finite(word) || word == "None") {
        return TextValue::number(std::move(plain));
    }
    const std::string lower = lower_case(word);
    if (lower == "true" || lower == "false") {
        return TextValue::other("is a truth value");
    }
    if (word.empty()) {
        fail(rest_.empty() ? "a bracket is not closed; is the file truncated?"
                           : "a number is missing before " + quote_input(rest_.substr(0, 1)));
    }
    const std::string_view line = rest_.substr(0, rest_.find_first_of("\r\n,;]})"));
    const bool is_sign = word == "+" || word == "-";
    fail(is_sign && looks_numeric(trimmed(line)) && fault_of(trimmed(line)) != "is not a number" &&
                 !is_plain_number(trimmed(line))
             ? quote_input(trimmed(line)) + " " + fault_of(trimmed(line))
             : quote_input(word) + " " + fault_of(word));
}

TextValue LiteralParser::value(int depth, Within within) {
    if (depth > max_nesting) {
        fail(fmt::format("brackets are nested more than {} deep", max_nesting));
    }
    const char first = rest_.empty() ? ' ' : rest_[0];
    TextValue result;
    // In a CSV file of Mathematica each row of a matrix is one quoted cell.
    if (first == '"' && within != Within::json && starts_array(rest_)) {
        skip(1);
        result = brackets(depth, within);
        return take("\"") ? result : scalar(word());
    }
    if (first == '"' || first == '\'') {
        std::string text = quoted();
        // Programs that keep many digits write numbers as strings.
        if (is_plain_number(text)) {
            return TextValue::number(std::move(text));
        }
        result = TextValue::other(is_elision(text) ? fault_of(text) : "is text");
        result.text = std::move(text);
        return result;
    }
    // Mathematica writes -(1/3).
    if (take("-(")) {
        result = scalar("-" + word());
        return take(")") ? result : scalar("-(");
    }
    const std::size_t length = literal::name_length(rest_);
    if (length == rest_.size() || std::string_view("[{(").find(rest_[length]) == literal::none) {
        return scalar(word());
    }
    const std::string function(rest_.substr(0, length));
    skip(length);
    result = function.empty() ? brackets(depth, within) : call(function, depth);
    postfix(result);
    return result;
}

void LiteralParser::postfix(TextValue& value) {
    while (take("'") || take(".'") || take(".T")) {
        if (value.shape.size() > 2 || value.sort != TextValue::Sort::array) {
            fail("only a matrix can be transposed");
        }
        value.transpose();
    }
}

TextValue LiteralParser::call(const std::string& function, int depth) {
    // In Julia a type may stand before a literal.
    if (rest_[0] == '[' && is_element_type(function)) {
        return brackets(depth, Within::nothing);
    }
    const std::string close(1, literal::closing(rest_[0]));
    skip(1);
    Arguments arguments;
    for (skip_space(true); !take(close); skip_space(true)) {
        std::string key(rest_.substr(0, literal::name_length(rest_)));
        if (!key.empty() && trimmed(rest_.substr(key.size(), 4)).starts_with('=')) {
            skip(rest_.find('=') + 1);
            skip_space(true);
        } else {
            key.clear();
        }
        // The value of an option may be a bare word, as in dtype=float32.
        const bool is_word =
            !key.empty() && !rest_.empty() && is_letter(rest_[0]) && !starts_array(rest_);
        TextValue argument =
            is_word ? TextValue{.sort = TextValue::Sort::other, .text = word()}
                    : value(depth + 1, function == "cat" ? Within::nothing : Within::json);
        require_table_fits(static_cast<double>(arguments.size()), 3 * sizeof argument,
                           "reading this text");
        arguments.emplace_back(std::move(key), std::move(argument));
        skip_space(true);
        if (!take(",") && !take(";") && !rest_.starts_with(close)) {
            fail(rest_.empty() ? "a bracket is not closed; is the file truncated?"
                               : quote_input(rest_.substr(0, 8)) +
                                     " cannot stand here; only numbers are read, not formulas");
        }
        skip_space(true);
        take("...");
    }
    try {
        return function_value(function, std::move(arguments));
    } catch (const InputError& error) {
        fail(error.what());
    }
}

TextValue LiteralParser::record(int depth) {
    TextValue result{.sort = TextValue::Sort::record};
    for (skip_space(true); !take("}"); skip_space(true)) {
        if (rest_.empty()) {
            fail("a brace is not closed; is the file truncated?");
        }
        result.keys.push_back(rest_[0] == '"' || rest_[0] == '\'' ? quoted() : word());
        skip_space(true);
        if (!take(":")) {
            fail("a colon is missing after the key " + quote_input(result.keys.back()));
        }
        skip_space(true);
        require_table_fits(static_cast<double>(result.items.size()), 3 * sizeof result,
                           "reading this text");
        result.items.push_back(value(depth + 1, Within::json));
        skip_space(true);
        if (!take(",") && !rest_.empty() && rest_[0] != '}') {
            fail("a comma is missing before " + quote_input(rest_.substr(0, 8)));
        }
    }
    std::vector<std::string> keys = result.keys;
    std::ranges::sort(keys);
    if (const auto twin = std::ranges::adjacent_find(keys); twin != keys.end()) {
        fail("the key " + quote_input(*twin) + " is given twice");
    }
    return result;
}

LiteralParser::Gap LiteralParser::gap(bool& has_comma) {
    Gap found = skip_space(true) ? Gap::line : Gap::space;
    if (take(",")) {
        has_comma = true;
        found = std::max(found, skip_space(true) ? Gap::line : Gap::comma);
    }
    if (take(";;;")) {
        found = Gap::page;
    } else if (take(";")) {
        found = Gap::semicolon;
    }
    skip_space(true);
    // MATLAB goes on in the next line after three dots, where NumPy puts them on a line alone.
    const std::string_view line = rest_.substr(0, rest_.substr(0, 80).find_first_of("\r\n"));
    if (found != Gap::line && rest_.starts_with("...") && trimmed(line) == "...") {
        skip(3);
        skip_space(true);
    }
    return found;
}

TextValue LiteralParser::brackets(int depth, Within within) {
    const char open = rest_[0];
    const std::string close(1, literal::closing(open));
    skip(1);
    skip_space(true);
    if (open == '{' && !rest_.empty()) {
        LiteralParser ahead = *this;
        static_cast<void>(rest_[0] == '"' || rest_[0] == '\'' ? ahead.quoted() : ahead.word());
        ahead.skip_space(true);
        if (ahead.take(":")) {
            return record(depth);
        }
    }
    // MATLAB's cells hold matrices, in which a line is a row; in nested lists it is not.
    const Within inner = within == Within::json ? within
                         : open == '['          ? Within::square_brackets
                                                : Within::nothing;
    Group group;
    Gap before = Gap::space;
    while (!take(close)) {
        require_table_fits(static_cast<double>(group.items.size()), 3 * sizeof(TextValue),
                           "reading this text");
        const std::size_t left = rest_.size();
        group.items.push_back(value(depth + 1, inner));
        group.gaps.push_back(before);
        const char* const end = rest_.data();
        before = gap(group.has_comma);
        if (rest_.size() == left ||
            (rest_.data() == end && !rest_.empty() && !rest_.starts_with(close))) {
            fail(quote_input(rest_.substr(0, 8)) +
                 " cannot stand here; only numbers are read, not formulas");
        }
    }
    group.is_cell = open != '[';
    // Julia's [[1 2 <line> 3 4], ...] has a comma after it, and a wrapped row of NumPy has none.
    const bool is_listed = within == Within::square_brackets && !group.has_comma &&
                           (trimmed(rest_.substr(0, 4)).starts_with(',') || follows_comma_);
    follows_comma_ = is_listed;
    const bool lines_are_rows = open == '[' && (within == Within::nothing || is_listed);
    return assembled(std::move(group), lines_are_rows);
}

TextValue LiteralParser::assembled(Group group, bool lines_are_rows) const {
    std::vector<TextValue>& items = group.items;
    const auto has = [&](Gap sort) { return std::ranges::count(group.gaps, sort) > 0; };
    const bool are_numbers = std::ranges::all_of(items, literal::is_scalar);
    const bool has_pages = has(Gap::page);
    const bool has_rows =
        has(Gap::semicolon) || has_pages || (lines_are_rows && are_numbers && has(Gap::line));
    TextValue pages{.shape = {0}, .is_list = true};
    if (!are_numbers || !has_rows) {
        // Side by side, Julia's vectors are columns and MATLAB's are one long row.
        if (!are_numbers && !group.is_cell && items[0].sort == TextValue::Sort::array &&
            std::count(group.gaps.begin() + 1, group.gaps.end(), Gap::space) > 0 &&
            items[0].has_commas) {
            fail(
                "vectors side by side are joined differently in each language; put a comma or a "
                "semicolon between rows");
        }
        if (has_rows && (std::count(group.gaps.begin() + 1, group.gaps.end(), Gap::space) > 0 ||
                         has(Gap::comma))) {
            fail("blocks are not joined; write the matrix out");
        }
        pages.is_list = false;
        for (TextValue& item : items) {
            pages.append(std::move(item));
        }
        pages.has_commas = group.has_comma;
        return pages;
    }
    TextValue matrix{.shape = {0}};
    TextValue row{.shape = {0}};
    for (std::size_t k = 0; k < items.size(); ++k) {
        row.append(std::move(items[k]));
        const Gap after = k + 1 < items.size() ? group.gaps[k + 1] : Gap::page;
        if (after >= Gap::line) {
            if (matrix.shape[0] > 0 && matrix.shape[1] != row.shape[0]) {
                fail(fmt::format(
                    "row {} of the matrix that ends here has {} values, but its first has {}",
                    matrix.shape[0] + 1, row.shape[0], matrix.shape[1]));
            }
            matrix.append(std::exchange(row, {.shape = {0}}));
        }
        if (after == Gap::page) {
            if (!has_pages) {
                break;
            }
            pages.append(std::exchange(matrix, {.shape = {0}}));
        }
    }
    return has_pages ? pages : matrix;
}

}  // namespace angspec::detail
