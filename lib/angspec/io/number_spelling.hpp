#pragma once

// What one cell of text is: a number in some program's spelling, a label, or a fault.

#include <optional>
#include <string>
#include <string_view>

namespace angspec::detail {

/// The spelling that parse_real reads, for a decimal comma, a typographic minus, Julia's 1//3 and
/// 1f-3, R's 2L, Mathematica's 1.5`20*^3 and 1.5*10^3. All else is kept, so that it is refused.
[[nodiscard]] std::string plain_number(std::string_view cell);

/// Whether a plain spelling is a decimal or a fraction of two.
[[nodiscard]] bool is_plain_number(std::string_view plain);

/// Its value to about double precision, for judging columns; NaN if it has none.
[[nodiscard]] double rough_value(std::string_view plain);

/// The plain number times 10^power, without rounding.
[[nodiscard]] std::string times_power_of_ten(std::string_view plain, long power);

/// The value of a text of one to nine digits.
[[nodiscard]] std::optional<long> small_integer(std::string_view text);

/// Whether the cell spells an infinity or a missing value, as some program would.
[[nodiscard]] bool is_non_finite(std::string_view cell);

/// Whether the cell is a number, finite or not.
[[nodiscard]] bool is_number(std::string_view cell);

/// Whether the cell is meant as a number, though perhaps a faulty one.
[[nodiscard]] bool looks_numeric(std::string_view cell);

/// Whether the cell is a date, a time of day or a duration.
[[nodiscard]] bool is_date(std::string_view cell);

/// Whether the cell is the number of a row as R prints it, such as [2,].
[[nodiscard]] bool is_row_number(std::string_view cell);

/// Whether the cell is a date or a word, and no number, constant or formula.
[[nodiscard]] bool is_label(std::string_view cell);

/// Whether the cell is the mark that a program prints for entries that it leaves out.
[[nodiscard]] bool is_elision(std::string_view cell);

/// Why a cell cannot be an entry, such as "is not finite".
[[nodiscard]] std::string fault_of(std::string_view cell);

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

[[nodiscard]] constexpr bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

[[nodiscard]] std::string lower_case(std::string_view text);

/// Equal for names that differ only in their numbers, such as A9 and A10.
[[nodiscard]] std::string without_digits(std::string_view text);

}  // namespace angspec::detail
