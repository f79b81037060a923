#include "angspec/io/text_cells.hpp"

#include <algorithm>
#include <cctype>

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
        quoted = quoted != (text[at] == '"');
        if (!quoted && any_of.find(text[at]) != none) {
            return at;
        }
    }
    return none;
}

}  // namespace cells

std::string_view trimmed_cell(std::string_view text) {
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
    const std::size_t mark =
        std::min({cells::find_unquoted(line, "#%!"), line.find("//"), line.find("```")});
    if (mark == cells::none) {
        return line;
    }
    // Neither 5% nor a spreadsheet's #DIV/0! is a comment: both must be refused as numbers.
    const bool is_percent = line[mark] == '%' && mark > 0 &&
                            std::isdigit(static_cast<unsigned char>(line[mark - 1])) != 0;
    for (const std::string_view error : {"#DIV/0", "#N/A", "#NUM!", "#VALUE!", "#REF!", "#NAME?"}) {
        if (line.substr(mark).starts_with(error)) {
            return line;
        }
    }
    return is_percent ? line : line.substr(0, mark);
}

char guess_delimiter(std::string_view line) {
    // MATLAB ends a row with a semicolon.
    line = line.substr(0, line.find_last_not_of("; \t]") + 1);
    if (const std::size_t at = cells::find_unquoted(line, ";|"); at != cells::none) {
        return line[at];
    }
    std::vector<std::string_view> words;
    split_cells(line, ' ', words);
    const bool has_decimal_commas =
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

std::string plain_number(std::string_view cell) {
    std::string plain;
    while (!cell.empty()) {
        const bool is_minus = cell.starts_with("\xE2\x88\x92") || cell.starts_with("\xE2\x80\x93");
        plain += is_minus ? '-' : cell.front() == ',' ? '.' : cell.front();
        cell.remove_prefix(is_minus ? 3 : 1);
    }
    return plain;
}

bool is_non_finite(std::string_view cell) {
    std::string word(cell.substr(cell.find_first_of("+-") == 0 ? 1 : 0));
    std::transform(word.begin(), word.end(), word.begin(),
                   [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    return word == "nan" || word == "inf" || word == "infinity" || word == "na" || word == "n/a";
}

bool looks_numeric(std::string_view cell) {
    const std::string plain = plain_number(cell.substr(0, 16));
    const std::size_t digit = plain.find_first_not_of("+-.($");
    return is_non_finite(cell) ||
           (digit != cells::none && std::isdigit(static_cast<unsigned char>(plain[digit])) != 0);
}

}  // namespace angspec::detail
