#include "angspec/io/display_lines.hpp"

#include "angspec/io/number_spelling.hpp"
#include "angspec/io/text_cells.hpp"

#include <algorithm>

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
    const std::string_view factor = trimmed(line.substr(0, line.size() - 1));
    return line.ends_with('*') && looks_numeric(factor) ? std::optional(factor) : std::nullopt;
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
    const bool is_julia = rest.ends_with(':') && !rest.empty() && is_letter(rest[0]);
    if (!is_julia && !rest.ends_with(" matrix") && !rest.ends_with(" array")) {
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
