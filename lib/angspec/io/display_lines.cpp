#include "angspec/io/display_lines.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/io/text_cells.hpp"

#include <algorithm>
#include <array>

namespace angspec::detail::display {

std::optional<std::string_view> after_prompt(std::string_view line) {
    for (const std::string_view prompt : {">>>", ">>", "julia>", "> "}) {
        if (line.starts_with(prompt)) {
            return trimmed(line.substr(prompt.size()));
        }
    }
    const bool is_numbered =
        line.starts_with("In[") || line.starts_with("In [") || line.starts_with("Out[");
    const std::size_t end = line.starts_with("octave:") ? line.find('>')
                            : is_numbered               ? line.find_first_of(":=")
                                                        : std::string_view::npos;
    if (end == std::string_view::npos) {
        return std::nullopt;
    }
    return trimmed(line.substr(end + (line.substr(end).starts_with(":=") ? 2 : 1)));
}

std::optional<std::string_view> scale_factor(std::string_view line) {
    constexpr std::string_view sentence = "Common scale factor is";
    if (line.starts_with(sentence)) {
        return trimmed(line.substr(sentence.size()));
    }
    const std::size_t sign = line.ends_with('*') ? 1 : line.ends_with("\u00D7") ? 2 : 0;
    if (sign == 0 || without_comment(line).size() < line.size()) {
        return std::nullopt;
    }
    const std::string_view before = line.substr(0, line.size() - sign);
    const std::string_view factor = trimmed(before.substr(before.find('=') + 1));
    return looks_numeric(factor) ? std::optional(factor) : std::nullopt;
}

std::optional<std::string> doubt_about_title(std::string_view line, const std::string& file) {
    const std::string text = lower_case(trimmed(line));
    const std::vector<std::string_view> words = words_of(text, " \t(),;:=");
    const auto multiplies = [](std::string_view word) {
        const bool has_sign =
            word.starts_with('*') || word.starts_with("\u00D7") || word.starts_with("x1");
        return word == "*" || word == "\u00D7" || word == "factor" || word == "scale" ||
               word == "scaled" || word == "times" || word == "multiplied" || word == "divided" ||
               (has_sign && (word.find("1e") != std::string_view::npos ||
                             word.find("10^") != std::string_view::npos ||
                             word.find("100") != std::string_view::npos));
    };
    const bool is_factor = std::ranges::any_of(words, multiplies) ||
                           (words.size() == 2 && words[0] == "x" && is_number(words[1]) &&
                            text.find('=') == std::string::npos);
    if (!is_factor || std::ranges::none_of(text, is_digit)) {
        return std::nullopt;
    }
    return file + ": the line " + quote_input(trimmed(line)) +
           " was taken as a title; if it gives a factor, multiply that into the entries";
}

std::optional<long> first_column(std::string_view line) {
    if (line.starts_with("[,")) {
        return small_integer(line.substr(2, line.find(']') - 2));
    }
    if (!line.starts_with("Column")) {
        return std::nullopt;
    }
    const std::vector<std::string_view> words = words_of(line, " :");
    const bool is_one = words.size() == 2 && words[0] == "Column";
    const bool is_range = words.size() == 4 && words[0] == "Columns" && small_integer(words[3]);
    return is_one || is_range ? small_integer(words[1]) : std::nullopt;
}

std::vector<std::ptrdiff_t> stated_sizes(std::string_view line) {
    const std::size_t space = line.find(' ');
    if (line.empty() || !is_digit(line[0]) || space == std::string_view::npos) {
        return {};
    }
    const std::string_view rest = line.substr(space + 1);
    // Both programs name a type, which a title such as "2x2 rotation matrix" does not.
    const bool is_julia =
        rest.ends_with(':') && line.find("\u00D7") < space &&
        (rest.find('{') != std::string_view::npos || rest.find("::") != std::string_view::npos);
    const bool is_matlab =
        (rest.ends_with(" matrix") || rest.ends_with(" array")) &&
        std::ranges::any_of(
            std::array{"single", "double", "int", "uint", "logical", "cell"},
            [&](const char* type) { return rest.starts_with(type) && !rest.starts_with("inte"); });
    if (!is_julia && !is_matlab) {
        return {};
    }
    std::vector<std::ptrdiff_t> sizes;
    for (const std::string_view word : words_of(line.substr(0, space), "x\u00D7")) {
        const auto size = small_integer(word);
        if (!size) {
            return {};
        }
        sizes.push_back(*size);
    }
    return sizes.size() > 1 ? sizes : std::vector<std::ptrdiff_t>{};
}

std::optional<std::string> caption(std::string_view line) {
    if (line.starts_with(", , ")) {
        return "[,," + std::string(trimmed(line.substr(4))) + "]";
    }
    if (line.starts_with('$') && line.size() > 1 && !looks_numeric(line)) {
        return std::string(line.substr(1));
    }
    if (line.starts_with("[[") && line.ends_with("]]") &&
        small_integer(line.substr(2, line.size() - 4))) {
        return std::string(line);
    }
    if (!line.ends_with('=') || looks_numeric(line) || is_rule(line)) {
        return std::nullopt;
    }
    std::string name(line.substr(0, line.size() - 1));
    std::erase_if(name, [](char c) { return c == ' ' || c == '\t'; });
    // Octave shows the items of a cell array as [1,2] or [2,1].
    if (name.starts_with("[1,") || name.ends_with(",1]")) {
        const auto indices = words_of(name, "[,]");
        if (indices.size() == 2) {
            return "{" + std::string(indices[indices[0] == "1" ? 1 : 0]) + "}";
        }
    }
    return name;
}

std::optional<SparseEntry> sparse_entry(std::string_view line) {
    const std::size_t close = line.find(')');
    if (!line.starts_with('(') || close == std::string_view::npos) {
        return std::nullopt;
    }
    const auto indices = words_of(line.substr(1, close - 1), ", ");
    std::string_view value = trimmed(line.substr(close + 1));
    const bool has_arrow = value.starts_with("->");
    value = trimmed(value.substr(has_arrow ? 2 : 0));
    if (indices.size() != 2 || !small_integer(indices[0]) || !small_integer(indices[1]) ||
        value.starts_with('(') || !looks_numeric(value)) {
        return std::nullopt;
    }
    return SparseEntry{*small_integer(indices[0]), *small_integer(indices[1]), value,
                       !has_arrow && line.substr(0, close).find(' ') != std::string_view::npos};
}

}  // namespace angspec::detail::display
