#include "angspec/orbits/declarations.hpp"

#include "angspec/orbits/formula.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

namespace angspec::detail {
namespace declarations {

constexpr std::size_t most_arguments = 32;

std::string without_blanks(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t");
    return first == std::string_view::npos
               ? ""
               : std::string(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
}

/// The name, and then the parts between the commas, of a text such as "f(a, b)". Nothing if the
/// text does not end with the closing bracket, or has too many parts.
std::vector<std::string> split(std::string_view whole, char open, char close) {
    const std::string text = without_blanks(whole);
    if (!text.ends_with(close)) {
        return {};
    }
    std::size_t from = text.find(open) + 1;
    std::vector<std::string> parts{without_blanks(text.substr(0, from - 1))};
    int depth = 0;
    for (std::size_t at = from; at < text.size(); ++at) {
        if (at + 1 == text.size() || (text[at] == ',' && depth == 0)) {
            parts.push_back(without_blanks(std::string_view(text).substr(from, at - from)));
            from = at + 1;
        }
        depth += (text[at] == '(' ? 1 : 0) - (text[at] == ')' ? 1 : 0);
    }
    return parts.size() > 1 + most_arguments ? std::vector<std::string>() : parts;
}

}  // namespace declarations

VariableFamily read_family(const FormulaText& declaration, FormulaScope& sizes, Index most) {
    using namespace declarations;
    if (declaration.text.find('[') == std::string::npos) {
        return {.name = declaration.text, .ranges = {}};
    }
    const auto fail = [&](const std::string& cause) {
        return InputError(declaration.place + ": " + cause);
    };
    const std::string form = "write indexed variables as x[i=1..N], or u[i=1..N, j=1..M]";
    const std::vector<std::string> parts = split(declaration.text, '[', ']');
    if (parts.empty()) {
        throw fail(form);
    }
    VariableFamily family{.name = parts.front(), .ranges = {}};
    Index members = 1;
    for (std::size_t k = 1; k < parts.size(); ++k) {
        const std::string& part = parts[k];
        const std::size_t equals = part.find('=');
        const std::size_t dots = part.find("..");
        const std::string index = without_blanks(part.substr(0, equals));
        if (dots == std::string::npos || equals > dots || !is_name(index)) {
            throw fail(form);
        }
        for (const VariableFamily::Range& other : family.ranges) {
            if (other.index == index) {
                throw fail(fmt::format("the index '{}' is used twice", index));
            }
        }
        const auto end = [&](const std::string& text) {
            return whole_value(sizes, {without_blanks(text), declaration.place}, -max_formula_index,
                               max_formula_index);
        };
        const Index first = end(part.substr(equals + 1, dots - equals - 1));
        const Index last = end(part.substr(dots + 2));
        if (last < first) {
            throw fail(fmt::format("the range {}..{} of '{}' is empty", first, last, index));
        }
        members *= last - first + 1;
        if (members > most) {
            throw fail(
                fmt::format("these are {} variables or more; a model may have {}", members, most));
        }
        family.ranges.push_back({index, first, last - first + 1});
    }
    return family;
}

std::vector<FormulaText> for_members(const VariableFamily& family, const FormulaText& formula) {
    std::vector<FormulaText> members{formula};
    for (const VariableFamily::Range& range : family.ranges) {
        if (members.size() * to_size(range.count) * formula.text.size() > max_expanded_length) {
            throw InputError(fmt::format(
                "{}: written out for every index, the formula has more than {} characters",
                formula.place, max_expanded_length));
        }
        std::vector<FormulaText> longer;
        for (const FormulaText& member : members) {
            for (Index k = range.first; k < range.first + range.count; ++k) {
                longer.push_back(member);
                longer.back().indices.emplace_back(range.index, k);
            }
        }
        members = std::move(longer);
    }
    return members;
}

std::string member_name(const VariableFamily& family, const FormulaText& formula) {
    std::string indices;
    for (const auto& index : formula.indices) {
        indices += (indices.empty() ? "[" : ", ") + std::to_string(index.second);
    }
    return family.name + indices + (indices.empty() ? "" : "]");
}

void enter_definition(FormulaScope& scope, const std::string& key, const FormulaText& formula) {
    if (key.find_first_of("([") == std::string::npos) {
        scope.define(key, formula);
        return;
    }
    const std::vector<std::string> parts = declarations::split(key, '(', ')');
    const std::set<std::string> distinct(parts.begin(), parts.end());
    if (parts.size() < 2 || distinct.size() < parts.size() ||
        !std::all_of(parts.begin(), parts.end(), is_name)) {
        throw InputError(fmt::format(
            "{}: write a function as \"f(u, v)\" = \"...\", with up to {} different names as "
            "arguments",
            formula.place, declarations::most_arguments));
    }
    scope.define(parts.front(), {.arguments = {parts.begin() + 1, parts.end()}, .body = formula});
}

}  // namespace angspec::detail
