// A text of literals, one after the other, with or without names.

#include "angspec/io/display_lines.hpp"
#include "angspec/io/literal_parser.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/io/text_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

namespace angspec::detail {
namespace literal_text {

constexpr std::size_t none = std::string_view::npos;

/// The name that a line assigns to, and what follows the sign.
std::pair<std::string_view, std::string_view> assignment(std::string_view line) {
    const std::string_view start = line.substr(0, 128);
    const std::size_t sign = std::min({start.find('='), start.find("<-"), start.find(": [[")});
    const bool is_page = start.starts_with("[:");
    if (sign == none || (!is_page && (LiteralParser::starts_array(line) || looks_numeric(line)))) {
        return {{}, line};
    }
    const std::string_view name = trimmed(line.substr(0, sign));
    const std::string_view rest = line.substr(sign + (line[sign] == '<' ? 2 : 1));
    return {name.ends_with(':') ? trimmed(name.substr(0, name.size() - 1)) : name,
            rest.substr(std::min(rest.find_first_not_of(" \t"), rest.size()))};
}

/// A row of numbers, bare or in one pair of square brackets, which a table may have.
bool is_table_row(std::string_view line) {
    const std::size_t close = line.find(']');
    if (is_row_number(line.substr(0, close + 1)) && close + 1 < line.size()) {
        return true;
    }
    if (line.starts_with('[') && close != none && line.find_first_of("[{(;", 1) > close &&
        line.find_first_not_of(",; \t", close + 1) == none) {
        line = line.substr(1, close - 1);
    } else if (LiteralParser::starts_array(line) || line.find('=') != none ||
               line.find(": [[") != none) {
        return false;
    }
    std::vector<std::string_view> cells;
    split_cells(line, guess_delimiter(line), cells);
    return 2 * std::ranges::count_if(cells, is_number) > std::ssize(cells);
}

/// Whether a literal starts some line, and no row of a table stands outside all brackets.
bool has_literals(std::string_view text, const std::string& name) {
    bool found = false;
    Index depth = 0;
    for (Lines lines(text, name); !lines.at_end();) {
        std::string_view line = trimmed(lines.next());
        line = display::after_prompt(line).value_or(line);
        // JSON has no comments, and its strings may hold their marks.
        if (depth == 0 && (line.starts_with('{') ||
                           (line.starts_with("\"{") && LiteralParser::starts_array(line)))) {
            return true;
        }
        line = trimmed(without_comment(line));
        if (depth == 0 && is_table_row(line)) {
            return false;
        }
        const auto [target, rest] = assignment(line);
        found = found || (target.empty() ? LiteralParser::starts_array(rest)
                                         : rest.find_first_of("[{(") != none);
        for (const char c : line) {
            depth += c == '[' || c == '{' || c == '(' ? 1 : 0;
            depth -= depth > 0 && (c == ']' || c == '}' || c == ')') ? 1 : 0;
        }
    }
    return found;
}

class Reader {
public:
    Reader(std::string_view text, const std::string& name) : parser_(text, name), file_(name) {}

    ParsedText read() {
        for (parser_.skip_space(true); !parser_.rest().empty(); parser_.skip_space(true)) {
            // Enough to tell what a line is, however long it may be.
            const std::string_view start = parser_.rest().substr(0, 512);
            const std::string_view whole = start.substr(0, start.find_first_of("\r\n"));
            const std::string_view line = display::after_prompt(whole).value_or(whole);
            const auto [target, rest] = assignment(line);
            if (!target.empty()) {
                name_ = target;
                std::erase(name_, ' ');
                is_captioned_ = trimmed(rest).size() < 2;
            }
            if (LiteralParser::starts_array(rest)) {
                parser_.skip(to_size(rest.data() - start.data()));
                read_values();
            } else {
                pass_over(target, trimmed(without_comment(rest)));
                parser_.skip(parser_.rest().find_first_of(target.empty() ? "\r\n" : ";\r\n"));
                parser_.skip(parser_.rest().starts_with(';') ? 1 : 0);
            }
        }
        if (announced_ && *announced_ != count_) {
            parser_.fail(
                fmt::format("the title announces {} matrices, but {} follow", *announced_, count_));
        }
        return std::move(parsed_);
    }

private:
    /// Titles, scalars and the setting aside of room may stand between the literals. Anything else
    /// might change a matrix.
    void pass_over(std::string_view target, std::string_view text) {
        text = trimmed(text.substr(0, target.empty() ? none : text.find(';')));
        const std::size_t dash = text.find("-element ");
        if (dash != none && small_integer(text.substr(0, dash))) {
            announced_ = announced_.value_or(0) + *small_integer(text.substr(0, dash));
            return;
        }
        if (text.empty()) {
            return;
        }
        if (is_elision(text)) {
            parser_.fail(quote_input(text) + " " + fault_of(text));
        }
        const bool is_known =
            names_.contains(std::string(target.substr(0, target.find_first_of("([{ *+-/"))));
        const bool makes_room = text.starts_with("zeros(") || text.starts_with("cell(") ||
                                text.starts_with("np.zeros(") || text.starts_with("np.empty(");
        const bool is_plain = target.find_first_of("([{") == none &&
                              (is_number(text) || text[0] == '\'' || text[0] == '"');
        const bool is_title = !looks_numeric(text) &&
                              (is_letter(text[0]) || is_label(text) || is_rule(text)) &&
                              text.find_first_of("[{") == none;
        if (target.empty() ? !is_title : is_known || !(makes_room || is_plain)) {
            parser_.fail(quote_input(text) +
                         " cannot be read; only numbers in brackets are, not formulas");
        }
        if (const auto doubt = display::doubt_about_title(text, file_); doubt && target.empty()) {
            parsed_.notes = {*doubt};
        }
        name_ = target.empty() ? name_ : "";
    }

    /// One literal, or several that commas join to a list.
    void read_values() {
        TextValue list{.shape = {0}};
        TextValue value = parser_.value(0, LiteralParser::Within::nothing);
        bool is_list = false;
        while (true) {
            parser_.skip_space(false);
            if (!parser_.rest().starts_with(',')) {
                break;
            }
            parser_.skip(1);
            parser_.skip_space(false);
            if (!LiteralParser::starts_array(parser_.rest())) {
                break;
            }
            is_list = true;
            list.append(std::exchange(value, parser_.value(0, LiteralParser::Within::nothing)));
        }
        if (is_list) {
            list.append(std::move(value));
            value = std::move(list);
        }
        end_statement();
        if (value.shape.size() == 1 && value.shape[0] > 1 && (name_.empty() || !value.has_commas)) {
            value.shape.insert(value.shape.begin(), 1);
        }
        const std::size_t open = name_.find_first_of("([{");
        if (!name_.empty() && open == none && !is_captioned_ && names_.contains(name_) &&
            name_ != "ans") {
            parsed_.notes = {fmt::format(
                "{}: {} is assigned more than once, and its values were read as a sequence", file_,
                quote_input(name_))};
        }
        // Only whole pages can be set, as in A(:,:,2), A[2] or A{2}.
        if (open != none && value.shape.size() < 2) {
            parser_.fail(quote_input(name_) + " sets a part of a matrix; write the matrix out");
        }
        names_.insert(name_.substr(0, open));
        ++count_;
        parsed_.statements.push_back({.name = std::exchange(name_, ""),
                                      .value = std::move(value),
                                      .is_captioned = is_captioned_});
    }

    void end_statement() {
        for (const std::string_view form : {"//MatrixForm", "// MatrixForm"}) {
            parser_.skip(parser_.rest().starts_with(form) ? form.size() : 0);
        }
        parser_.skip_space(false);
        const std::string_view rest = parser_.rest();
        if (rest.starts_with(';')) {
            parser_.skip(1);
        } else if (!rest.empty() && rest[0] != '\n' && rest[0] != '\r' && rest[0] != '{' &&
                   !rest.starts_with("[[")) {
            parser_.fail(quote_input(rest.substr(0, rest.find_first_of("\r\n"))) +
                         " follows the brackets; only numbers are read, not formulas");
        }
    }

    LiteralParser parser_;
    const std::string& file_;
    ParsedText parsed_{.source = "text in brackets"};
    /// Of the next value.
    std::string name_;
    bool is_captioned_ = false;
    std::set<std::string> names_;
    /// How many values a title of Julia has announced, and how many there are.
    std::optional<long> announced_;
    long count_ = 0;
};

}  // namespace literal_text

std::optional<ParsedText> parse_literals(std::string_view text, const std::string& name) {
    return literal_text::has_literals(text, name)
               ? std::optional(literal_text::Reader(text, name).read())
               : std::nullopt;
}

}  // namespace angspec::detail
