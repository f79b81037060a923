#include "angspec/io/text_cells.hpp"

#include "angspec/io/number_spelling.hpp"
#include "angspec/scalar/error.hpp"

#include <algorithm>

namespace angspec::detail {
namespace cells {

constexpr std::size_t none = std::string_view::npos;

bool is_padding(char c) {
    return c == ' ' || c == '\t' || c == '"' || c == '\'' || c == '[' || c == ']';
}

/// The first of these characters that is not inside double quotes.
std::size_t find_unquoted(std::string_view text, std::string_view any_of) {
    bool quoted = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        // A nested list in one cell, as pandas writes it, is split like any row.
        if (text[at] == '"' &&
            (quoted || (text.substr(at + 1, 2) != "[[" && !text.substr(0, at).ends_with("]]")))) {
            quoted = !quoted;
        }
        if (!quoted && any_of.find(text[at]) != none) {
            return at;
        }
    }
    return none;
}

/// Whether the mark of a comment at this place may be a part of the number before it.
bool continues_number(std::string_view line, std::size_t mark) {
    const std::string_view before = trimmed(line.substr(0, mark));
    if (before.empty() || (!is_digit(before.back()) && before.back() != '.')) {
        return false;
    }
    const bool touches = line[mark - 1] == before.back();
    const std::string_view rest = line.substr(mark + 1);
    const bool is_bare = rest.find_first_not_of("0123456789+-.,;/%!]\" \t") == none;
    switch (line[mark]) {
        case '%':
            return touches || trimmed(rest).empty() || (is_bare && rest.find('%') != none);
        case '/':
            return (touches && looks_numeric(rest.substr(1))) ||
                   (is_bare && rest.find_first_of("0123456789") != none);
        case '!':
            return touches && is_bare;
        default:
            return touches && line[mark] == '#' && before.back() == '.';
    }
}

}  // namespace cells

Lines::Lines(std::string_view text, const std::string& name) : rest_(text), name_(&name) {
    // Old Macintosh programs end a line with a carriage return alone.
    if (text.substr(0, text.size() - 1).find('\n') == cells::none) {
        ending_ = text.find('\r') == cells::none ? '\n' : '\r';
    }
}

std::string_view Lines::next() {
    std::string_view line = rest_.substr(0, rest_.find(ending_));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++number_;
    while (line.ends_with('\r') || line.ends_with('\n')) {
        line.remove_suffix(1);
    }
    return line;
}

void Lines::fail(const std::string& cause) const {
    throw InputError(*name_ + ", line " + std::to_string(number_) + ": " + cause);
}

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
}

std::vector<std::string_view> words_of(std::string_view text, std::string_view between) {
    std::vector<std::string_view> words;
    for (std::size_t start = 0; (start = text.find_first_not_of(between, start)) != cells::none;
         start += words.back().size()) {
        words.push_back(text.substr(start, text.find_first_of(between, start) - start));
    }
    return words;
}

bool is_rule(std::string_view line) {
    return line.find_first_not_of("-=_|+: \t") == cells::none &&
           (line.find("---") != cells::none || line.find("===") != cells::none ||
            line.find("___") != cells::none);
}

std::string_view trimmed_cell(std::string_view text) {
    if (is_row_number(text)) {
        return text;
    }
    while (true) {
        const std::size_t before = text.size();
        while (!text.empty() && cells::is_padding(text.front())) {
            text.remove_prefix(1);
        }
        while (!text.empty() && cells::is_padding(text.back())) {
            text.remove_suffix(1);
        }
        // No-break and zero-width spaces, and a byte-order mark left by joining files.
        for (const std::string_view space :
             {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x8B", "\xEF\xBB\xBF"}) {
            text.remove_prefix(text.starts_with(space) ? space.size() : 0);
            text.remove_suffix(text.ends_with(space) ? space.size() : 0);
        }
        if (text.size() == before) {
            return text;
        }
    }
}

std::string_view without_comment(std::string_view line) {
    bool quoted = false;
    // After a few marks inside numbers, the rest are taken to be so too; that keeps this linear.
    int spared = 0;
    for (std::size_t at = 0; at < line.size(); ++at) {
        const char c = line[at];
        const std::string_view rest = line.substr(at);
        quoted = quoted != (c == '"');
        if (quoted || (c != '#' && c != '%' && c != '!' && !rest.starts_with("//") &&
                       !rest.starts_with("```"))) {
            continue;
        }
        // A spreadsheet's #DIV/0! must be refused as a number.
        for (const std::string_view error :
             {"#DIV/0", "#N/A", "#NUM!", "#VALUE!", "#REF!", "#NAME?"}) {
            if (rest.starts_with(error)) {
                return line;
            }
        }
        if (!cells::continues_number(line, at)) {
            return line.substr(0, at);
        }
        if (++spared > 64) {
            break;
        }
    }
    return line;
}

char guess_delimiter(std::string_view line) {
    if (is_row_number(trimmed(line.substr(0, line.find(']') + 1)))) {
        return ' ';
    }
    // MATLAB ends a row with a semicolon.
    line = line.substr(0, line.find_last_not_of("; \t]") + 1);
    if (const std::size_t at = cells::find_unquoted(line, ";|"); at != cells::none) {
        return line[at];
    }
    std::vector<std::string_view> words;
    // Between tabs, a label may hold spaces.
    if (line.find('\t') != cells::none) {
        split_cells(line, '\t', words);
        const auto is_spaced = [](std::string_view cell) { return cell.find(' ') != cells::none; };
        if (std::any_of(words.begin(), words.end(), is_spaced) &&
            std::count_if(words.begin(), words.end(), is_number) > 0 &&
            std::all_of(words.begin(), words.end(),
                        [&](std::string_view cell) { return is_label(cell) || is_number(cell); })) {
            return '\t';
        }
    }
    split_cells(line, ' ', words);
    // A date or a label may hold a space, as in "2020-01-01 12:00,1.5".
    const bool has_decimal_commas =
        (words.size() < 2 || !is_date(words[0]) || !is_date(words[1]) ||
         words[1].find(',') == cells::none) &&
        words.size() > 1 && std::all_of(words.begin(), words.end(), [](std::string_view word) {
            return !word.starts_with(',') && !word.ends_with(',') &&
                   std::count(word.begin(), word.end(), ',') <= 1;
        });
    return has_decimal_commas ||
                   (words.size() > 1 && cells::find_unquoted(line, ",") == cells::none)
               ? ' '
               : ',';
}

void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells) {
    cells.clear();
    line = line.substr(0, line.find_last_not_of("; \t]") + 1);
    const std::string_view marks = delimiter == ' ' ? " \t" : std::string_view(&delimiter, 1);
    while (!line.empty()) {
        const std::size_t end = std::min(cells::find_unquoted(line, marks), line.size());
        const std::string_view cell = trimmed_cell(line.substr(0, end));
        if (!cell.empty() || delimiter != ' ' || line.starts_with("\"\"")) {
            cells.push_back(cell);
        }
        line.remove_prefix(std::min(end + 1, line.size()));
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
}

}  // namespace angspec::detail
