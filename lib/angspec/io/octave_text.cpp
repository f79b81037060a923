// The text that Octave's save writes by default: comments that describe a value, then its numbers.

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/io/text_cells.hpp"
#include "angspec/io/text_tree.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace angspec::detail {
namespace octave_text {

class Reader {
public:
    Reader(std::string_view text, const std::string& name)
        : lines_(text, name), size_(text.size()) {}

    /// Moves on to the next line "# key: value", past the content of values that are not read.
    bool finds(std::string_view key) {
        for (Lines ahead = lines_; !ahead.at_end(); lines_ = ahead) {
            if (value_in(ahead.next(), key)) {
                return true;
            }
        }
        return false;
    }

    Statement variable(int depth) {
        if (depth > max_nesting) {
            lines_.fail(fmt::format("values are nested more than {} deep", max_nesting));
        }
        if (!finds("name")) {
            lines_.fail("the file ends inside a variable; is it truncated?");
        }
        const std::string name(*field("name"));
        std::string_view type = field("type").value_or("");
        type.remove_prefix(type.starts_with("global ") ? 7 : 0);
        return {.name = name, .value = value(type, depth)};
    }

private:
    static std::optional<std::string_view> value_in(std::string_view line, std::string_view key) {
        if (!line.starts_with("# ") || !line.substr(2).starts_with(key) ||
            !line.substr(2 + key.size()).starts_with(':')) {
            return std::nullopt;
        }
        return trimmed(line.substr(3 + key.size()));
    }

    std::optional<std::string_view> field(std::string_view key) {
        Lines ahead = lines_;
        const auto found = value_in(ahead.next(), key);
        lines_ = found ? ahead : lines_;
        return found;
    }

    [[nodiscard]] Index whole(const std::optional<std::string_view>& word) const {
        const auto number = small_integer(word.value_or(""));
        if (!number) {
            lines_.fail("a size or an index of this variable is missing");
        }
        return *number;
    }

    std::vector<Index> shape() {
        if (!field("ndims")) {
            const Index rows = whole(field("rows"));
            return {rows, whole(field("columns"))};
        }
        std::vector<Index> sizes;
        for (const std::string_view word : words_of(lines_.next())) {
            sizes.push_back(whole(word));
        }
        if (sizes.size() < 2) {
            lines_.fail("the sizes of this variable are missing");
        }
        return sizes;
    }

    /// Numbers that are not finite stay, since they may belong to a variable that is not used.
    std::vector<std::string> numbers(double count) {
        std::vector<std::string> cells;
        while (static_cast<double>(cells.size()) < count) {
            const std::string_view line = lines_.at_end() ? "#" : lines_.next();
            if (line.starts_with('#')) {
                lines_.fail("the variable has fewer numbers than its sizes say; is it truncated?");
            }
            for (const std::string_view word : words_of(line)) {
                cells.push_back(plain_number(word));
            }
        }
        if (static_cast<double>(cells.size()) > count ||
            looks_numeric(trimmed(Lines(lines_).next()))) {
            lines_.fail("the variable has more numbers than its sizes say");
        }
        return cells;
    }

    TextValue value(std::string_view type, int depth) {
        if (type.find("complex") != std::string_view::npos) {
            return TextValue::other("is complex");
        }
        if (type == "cell") {
            return cell(depth);
        }
        if (type.ends_with("struct")) {
            return record(depth);
        }
        if (type.ends_with("scalar") || type == "bool") {
            return TextValue::number(numbers(1)[0]);
        }
        if (type.starts_with("sparse ") || type.ends_with("diagonal matrix")) {
            return sparse(type.starts_with("sparse "));
        }
        return type.ends_with("matrix") && !type.starts_with("permutation") &&
                       !type.starts_with("null")
                   ? dense()
                   : TextValue::other("has the type " + quote_input(type));
    }

    TextValue dense() {
        const bool by_columns = value_in(Lines(lines_).next(), "ndims").has_value();
        const std::vector<Index> sizes = shape();
        TextValue array{.shape = sizes, .cells = numbers(element_count(sizes))};
        if (sizes.size() > 3) {
            return TextValue::other("has the size " + shape_text(sizes));
        }
        if (by_columns) {
            std::reverse(array.shape.begin(), array.shape.end());
            array.transpose();
        }
        // Without square pages it may be N x d x d, which is then put back in its own order.
        if (sizes.size() == 3 && sizes[0] != sizes[1] && !array.cells.empty()) {
            array.shape = {sizes[2], sizes[0] * sizes[1]};
            array.transpose();
            array.shape = sizes;
        } else {
            array.is_list = sizes.size() == 3;
        }
        return array;
    }

    TextValue sparse(bool has_indices) {
        const Index given = has_indices ? whole(field("nnz")) : 0;
        const std::vector<Index> sizes = shape();
        const Index entries = has_indices ? given : std::min(sizes[0], sizes[1]);
        const std::vector<std::string> cells =
            numbers(static_cast<double>(entries) * (has_indices ? 3 : 1));
        TextValue matrix = TextValue::zeros(sizes[0], sizes[1], entries);
        size_ += matrix.cells.size();
        require_table_fits(static_cast<double>(size_), sizeof(std::string), "reading this text");
        for (Index k = 0; k < entries && matrix.unfit.empty(); ++k) {
            const Index i = has_indices ? whole(cells[to_size(3 * k)]) - 1 : k;
            const Index j = has_indices ? whole(cells[to_size(3 * k + 1)]) - 1 : k;
            if (i < 0 || j < 0 || i >= sizes[0] || j >= sizes[1]) {
                lines_.fail(
                    fmt::format("the entry ({}, {}) lies outside its matrix", i + 1, j + 1));
            }
            matrix.cells[to_size(i * sizes[1] + j)] = cells[to_size(has_indices ? 3 * k + 2 : k)];
        }
        return matrix;
    }

    TextValue cell(int depth) {
        const std::vector<Index> sizes = shape();
        TextValue list{.shape = {0}, .is_list = true};
        for (Index k = 0; static_cast<double>(k) < element_count(sizes); ++k) {
            list.append(variable(depth + 1).value);
        }
        return std::ranges::count_if(sizes, [](Index size) { return size > 1; }) > 1
                   ? TextValue::other("is a cell array of " + shape_text(sizes) +
                                      ", which has no one order")
                   : list;
    }

    /// Each field of a struct array is written as a cell array of its values.
    TextValue record(int depth) {
        static_cast<void>(shape());
        TextValue fields{.sort = TextValue::Sort::record};
        for (Index left = whole(field("length")); left > 0; --left) {
            Statement member = variable(depth + 1);
            fields.keys.push_back(std::move(member.name));
            fields.items.push_back(std::move(member.value));
        }
        return fields;
    }

    Lines lines_;
    /// Of the text and of the sparse matrices so far.
    std::size_t size_;
};

}  // namespace octave_text

std::optional<ParsedText> parse_octave_text(std::string_view text, const std::string& name) {
    const std::string_view start = text.substr(0, 4096);
    const std::size_t first = start.find("# name: ");
    if (first == std::string_view::npos ||
        (!start.starts_with("# Created by Octave") &&
         start.find("# rows: ", first) == std::string_view::npos &&
         start.find("# ndims: ", first) == std::string_view::npos)) {
        return std::nullopt;
    }
    ParsedText parsed{.source = "Octave's text"};
    for (octave_text::Reader reader(text, name); reader.finds("name");) {
        parsed.statements.push_back(reader.variable(0));
    }
    return parsed;
}

}  // namespace angspec::detail
