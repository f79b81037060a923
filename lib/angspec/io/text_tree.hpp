#pragma once

// The values in a text that is more than one table: arrays, lists and records, nested at will.

#include "angspec/io/stored_array.hpp"

namespace angspec::detail {

struct TextValue {
    enum class Sort { array, list, record, other };

    Sort sort = Sort::array;
    /// An array has its numbers in their plain spelling, with the last index running fastest.
    std::vector<Index> shape = {};
    std::vector<std::string> cells = {};
    /// Its first index is known to count matrices.
    bool is_list = false;
    /// It was written with commas between its items.
    bool has_commas = false;
    /// A list's items, or a record's with a key for each.
    std::vector<TextValue> items = {};
    std::vector<std::string> keys = {};
    /// Why a list or another value is no array, such as "is text"; and a text's content.
    std::string unfit = {};
    std::string text = {};

    [[nodiscard]] static TextValue number(std::string plain);
    [[nodiscard]] static TextValue other(std::string unfit);
    /// A matrix of zeros for so many entries, if that is not absurdly large; otherwise `other`.
    [[nodiscard]] static TextValue zeros(Index rows, Index columns, Index entries);

    /// Adds an item along the first index. The value stays an array as long as all have one shape.
    void append(TextValue item);
    /// Exchanges the last two indices.
    void transpose();
};

/// A value at the top of a text, such as `A{2} = ...`.
struct Statement {
    /// Empty if it has none.
    std::string name;
    TextValue value;
    /// It stands under its name as under a label.
    bool is_captioned = false;
};

struct ParsedText {
    /// Such as "MatrixMarket text".
    std::string source;
    std::vector<Statement> statements = {};
    std::vector<std::string> notes = {};
};

/// Each gives nothing if the text is not of its format, and throws InputError if it is faulty.
[[nodiscard]] std::optional<ParsedText> parse_matrix_market(std::string_view text,
                                                            const std::string& name);
/// What Octave's `save` writes by default.
[[nodiscard]] std::optional<ParsedText> parse_octave_text(std::string_view text,
                                                          const std::string& name);
/// Matrices as MATLAB, Octave, Julia and R show them.
[[nodiscard]] std::optional<ParsedText> parse_display(std::string_view text,
                                                      const std::string& name);
/// Nested brackets: JSON, and the literals of Python, MATLAB, Julia and Mathematica.
[[nodiscard]] std::optional<ParsedText> parse_literals(std::string_view text,
                                                       const std::string& name);

/// Joins numbered statements and like records to sequences, and chooses as choose_array does.
[[nodiscard]] StoredArray array_in(ParsedText parsed, const std::string& name,
                                   const std::optional<std::string>& variable, bool square);

}  // namespace angspec::detail
