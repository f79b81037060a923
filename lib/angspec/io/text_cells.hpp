#pragma once

// From a text to its lines, and from a line to its cells.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace angspec::detail {

/// A place in a text. A copy goes on by itself. The text and the name must outlive it.
class Lines {
public:
    Lines(std::string_view text, const std::string& name);

    [[nodiscard]] bool at_end() const { return rest_.empty(); }
    /// The next line without its ending, of whichever system.
    std::string_view next();
    /// Of the line last read, from 1.
    [[nodiscard]] std::ptrdiff_t number() const { return number_; }
    [[nodiscard]] const std::string& name() const { return *name_; }
    /// Throws InputError with the name and the number.
    [[noreturn]] void fail(const std::string& cause) const;

private:
    std::string_view rest_;
    const std::string* name_;
    std::ptrdiff_t number_ = 0;
    char ending_ = '\n';
};

/// The text without white space at its ends.
[[nodiscard]] std::string_view trimmed(std::string_view text);

/// The parts between runs of these characters.
[[nodiscard]] std::vector<std::string_view> words_of(std::string_view text,
                                                     std::string_view between = " \t");

/// Whether the line is only a horizontal rule, as in Markdown.
[[nodiscard]] bool is_rule(std::string_view line);

/// The text without spaces, quotes and brackets at its ends.
[[nodiscard]] std::string_view trimmed_cell(std::string_view text);

/// The line without its comment, which starts at #, %, !, // or Markdown's fence. A mark
/// that may belong to a number, as in 5%, 1//3 or 1.#INF, starts none.
[[nodiscard]] std::string_view without_comment(std::string_view line);

/// The character between the cells of a line, with ' ' for any run of spaces and tabs.
[[nodiscard]] char guess_delimiter(std::string_view line);

/// The trimmed cells, without the empty ones at the end.
void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells);

}  // namespace angspec::detail
