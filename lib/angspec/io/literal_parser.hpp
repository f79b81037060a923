#pragma once

#include "angspec/io/text_tree.hpp"

namespace angspec::detail {

/// Reads values in brackets: JSON, and the literals of Python, MATLAB, Julia, R and Mathematica. It
/// knows no arithmetic, so it refuses every operator but a transposition. Throws InputError.
class LiteralParser {
public:
    /// The text and the name must outlive it.
    LiteralParser(std::string_view text, const std::string& name)
        : text_(text), rest_(text), name_(name) {}

    /// Whether the text starts with a bracket, or with a function that makes an array.
    [[nodiscard]] static bool starts_array(std::string_view text);

    [[nodiscard]] std::string_view rest() const { return rest_; }
    void skip(std::size_t count) { rest_.remove_prefix(std::min(count, rest_.size())); }
    /// Skips spaces and comments, with or without the ends of lines. Returns whether it passed one.
    bool skip_space(bool across_lines);

    /// Where a value stands, which decides whether the end of a line ends a row of numbers.
    enum class Within { nothing, square_brackets, json };

    [[nodiscard]] TextValue value(int depth, Within within);

    [[noreturn]] void fail(const std::string& cause) const;

private:
    /// What stands between two items, from the weakest to the strongest.
    enum class Gap { space, comma, line, semicolon, page };

    struct Group {
        std::vector<TextValue> items;
        /// One before each item.
        std::vector<Gap> gaps;
        bool has_comma = false;
        /// In braces or parentheses.
        bool is_cell = false;
    };

    bool take(std::string_view text);
    [[nodiscard]] std::string word();
    [[nodiscard]] std::string quoted();
    [[nodiscard]] TextValue scalar(const std::string& word) const;
    [[nodiscard]] TextValue call(const std::string& function, int depth);
    [[nodiscard]] TextValue record(int depth);
    [[nodiscard]] TextValue brackets(int depth, Within within);
    [[nodiscard]] Gap gap(bool& has_comma);
    [[nodiscard]] TextValue assembled(Group group, bool lines_are_rows) const;
    void postfix(TextValue& value);

    std::string_view text_;
    std::string_view rest_;
    const std::string& name_;
    /// The last brackets were a matrix in a list of Julia.
    bool follows_comma_ = false;
};

}  // namespace angspec::detail
