#include "angspec/io/number_spelling.hpp"

#include "angspec/scalar/option.hpp"
#include "angspec/scalar/text.ipp"

#include <algorithm>
#include <charconv>

namespace angspec::detail {
namespace number_spelling {

constexpr std::size_t none = std::string_view::npos;

bool take(std::string_view& text, std::initializer_list<std::string_view> prefixes) {
    for (const std::string_view prefix : prefixes) {
        if (text.starts_with(prefix)) {
            text.remove_prefix(prefix.size());
            return true;
        }
    }
    return false;
}

}  // namespace number_spelling

std::string plain_number(std::string_view cell) {
    using namespace number_spelling;
    std::string plain;
    while (!cell.empty()) {
        const char c = cell.front();
        const bool after_digit = !plain.empty() && (is_digit(plain.back()) || plain.back() == '.');
        if (is_digit(c) || c == '.' || c == ',') {
            plain += c == ',' ? '.' : c;
            cell.remove_prefix(1);
        } else if (take(cell,
                        {"\u2212", "\u2013", "\u2012", "\u2011", "\u2010", "\uFE63", "\uFF0D"})) {
            plain += '-';
        } else if (after_digit && take(cell, {"//"})) {
            plain += '/';
        } else if (after_digit && plain.find('/') == none &&
                   take(cell, {"*^", "*10^", "\u00D710^"})) {
            // As a formula, 1*10^3/2 has one reading, but 1/2*10^3 is not 1/2e3.
            plain += 'e';
        } else if (after_digit && take(cell, {"``", "`"})) {
            cell.remove_prefix(std::min(cell.find_first_not_of("0123456789."), cell.size()));
            // The mark ends the mantissa, so nothing else may be joined to it.
            plain += cell.empty() || cell.starts_with("*^") ? "" : "`";
        } else if (after_digit && cell == "L") {
            break;
        } else {
            plain += after_digit && c == 'f' ? 'e' : c;
            cell.remove_prefix(1);
        }
    }
    return plain;
}

bool is_plain_number(std::string_view plain) {
    const std::size_t slash = plain.find('/');
    return is_decimal(plain.substr(0, slash)) &&
           (slash == std::string_view::npos || is_decimal(plain.substr(slash + 1)));
}

double rough_value(std::string_view plain) {
    return parse_real<double>(plain).value_or(std::numeric_limits<double>::quiet_NaN());
}

std::string times_power_of_ten(std::string_view plain, long power) {
    const std::string_view numerator = plain.substr(0, plain.find('/'));
    const std::size_t mark = std::min(numerator.find_first_of("eEdD"), numerator.size());
    if (mark < numerator.size()) {
        std::string_view digits = numerator.substr(mark + 1);
        const long sign = digits.starts_with('-') ? -1 : 1;
        number_spelling::take(digits, {"-", "+"});
        const std::optional<long> exponent = small_integer(digits);
        if (!exponent) {
            return std::string(plain) + " times a power of ten";
        }
        power += sign * *exponent;
    }
    return std::string(plain.substr(0, mark)) + 'e' + std::to_string(power) +
           std::string(plain.substr(numerator.size()));
}

std::optional<long> small_integer(std::string_view text) {
    if (text.empty() || text.size() > 9 || !std::all_of(text.begin(), text.end(), is_digit)) {
        return std::nullopt;
    }
    long value = 0;
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
}

std::string lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return result;
}

std::string without_digits(std::string_view text) {
    std::string result(text);
    std::erase_if(result, [](char c) { return is_digit(c) || c == ' '; });
    return result;
}

bool is_non_finite(std::string_view cell) {
    const std::string word = lower_case(cell.substr(cell.find_first_of("+-") == 0 ? 1 : 0, 16));
    return word == "nan" || word == "inf" || word == "infinity" || word == "na" || word == "n/a" ||
           word == "null" || word == "indeterminate";
}

bool is_number(std::string_view cell) {
    const std::string plain = plain_number(cell);
    return is_decimal(std::string_view(plain).substr(0, plain.find('/'))) ? !is_date(cell)
                                                                          : is_non_finite(cell);
}

bool looks_numeric(std::string_view cell) {
    const std::string plain = plain_number(cell.substr(0, 16));
    const std::size_t digit = plain.find_first_not_of("+-.($");
    return is_non_finite(cell) || (digit != std::string::npos && is_digit(plain[digit]));
}

bool is_date(std::string_view cell) {
    if (cell.size() < 4 || !is_digit(cell.front())) {
        return false;
    }
    // Each run of digits becomes 0, and each run of letters a.
    std::string form;
    for (const char c : cell.substr(0, 32)) {
        const char sort = is_digit(c) ? '0' : is_letter(c) ? 'a' : c;
        if (form.empty() || sort != form.back() || (sort != '0' && sort != 'a')) {
            form += sort;
        }
    }
    std::string_view start = form;
    const bool has_year = small_integer(cell.substr(0, 4)).has_value() && cell.size() > 5;
    // 1.234.567 is a number with separators, where 1.2.2020 is a date.
    const std::size_t point = cell.find('.');
    return number_spelling::take(start, {"0-0-0", "0/0/0", "0:0", "0-a-0", "0/a/0", "0 a 0"}) ||
           (form.starts_with("0.0.0") && cell.find('.', point + 1) - point <= 3) ||
           (has_year && (form == "0-0" || form == "0-a0" || (form == "0a0" && cell[4] == 'Q') ||
                         form.starts_with("0a0:") || (cell.size() > 14 && cell[8] == 'T'))) ||
           (form == "0-a" && cell.size() - cell.find('-') == 4) || cell.ends_with(" days") ||
           cell.ends_with(" day") || cell.ends_with(" sec");
}

bool is_row_number(std::string_view cell) {
    return cell.starts_with('[') && cell.ends_with(",]") &&
           small_integer(cell.substr(1, cell.size() - 3));
}

bool is_label(std::string_view cell) {
    if (cell.empty() || is_non_finite(cell)) {
        return false;
    }
    // The lead bytes of letters beyond ASCII, but not those of signs and dashes.
    const auto lead = static_cast<unsigned char>(cell.front());
    if (!is_letter(cell.front()) && (lead < 0xC3 || lead == 0xE2 || lead == 0xEF)) {
        return is_date(cell) || is_row_number(cell);
    }
    const std::string word = lower_case(cell);
    for (const char* formula : {"sqrt", "exp(", "exp[", "sin(", "sin[", "cos(", "cos[", "log(",
                                "log[", "pi/", "\u03C0", "np."}) {
        if (word.starts_with(formula)) {
            return false;
        }
    }
    // A prefix that is joined to the first entry of its row, as in "x: 1.5" or "A[[1", is none.
    const std::size_t space = cell.rfind(' ');
    if (std::ranges::count(cell, '[') != std::ranges::count(cell, ']') ||
        (space != std::string_view::npos && is_plain_number(cell.substr(space + 1)) &&
         cell.find_first_of(".:=") != std::string_view::npos)) {
        return false;
    }
    return word != "pi" && cell.find_first_of("*^") == std::string_view::npos;
}

bool is_elision(std::string_view cell) {
    return cell == ".." || number_spelling::take(cell, {"...", "\u2026", "\u22EE", "\u22EF",
                                                        "\u22F1", "<<", "\u00AB"});
}

std::string fault_of(std::string_view cell) {
    if (is_elision(cell)) {
        return "stands for entries that were left out in printing; save the array to a file, or "
               "print all of it";
    }
    if (is_non_finite(cell)) {
        return "is not finite";
    }
    if (is_decimal(plain_number(cell))) {
        return "is out of range; " + mention(Option::digits, "50") + " has a wider one";
    }
    const bool is_complex = cell.ends_with('j') || cell.ends_with('i') || cell.ends_with("j)") ||
                            cell.ends_with("im") || cell.ends_with('I');
    return is_complex && (looks_numeric(cell) || cell.size() == 1)
               ? "is not a real number; complex data cannot be read"
               : "is not a number";
}

}  // namespace angspec::detail
