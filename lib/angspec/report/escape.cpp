#include "angspec/report/escape.hpp"

#include <algorithm>
#include <map>

namespace angspec::detail {
namespace escaping {

using Replacements = std::map<std::string_view, std::string_view>;

/// The bytes of the first character, or 0 if they are not well formed.
std::size_t character_size(std::string_view text) {
    const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(text[at]); };
    const unsigned lead = byte(0);
    const std::size_t size = lead < 0x80   ? 1
                             : lead < 0xC2 ? 0
                             : lead < 0xE0 ? 2
                             : lead < 0xF0 ? 3
                             : lead < 0xF5 ? 4
                                           : 0;
    for (std::size_t at = 1; at < size; ++at) {
        // Narrower ranges exclude long forms, surrogates and what lies beyond Unicode.
        const unsigned least = at > 1 ? 0x80 : lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        const unsigned most = at > 1 ? 0xBF : lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        if (at >= text.size() || byte(at) < least || byte(at) > most) {
            return 0;
        }
    }
    return size;
}

std::string replaced(std::string_view text, const Replacements& replacements) {
    std::string result;
    while (!text.empty()) {
        const std::size_t size = character_size(text);
        const std::string_view character = size == 0 ? "?" : text.substr(0, size);
        const auto found = replacements.find(character);
        const bool is_control = size == 1 && (text[0] < ' ' || text[0] == 127);
        result += found != replacements.end() ? found->second : is_control ? " " : character;
        text.remove_prefix(std::max<std::size_t>(size, 1));
    }
    return result;
}

}  // namespace escaping

std::string html_text(std::string_view text) {
    static const escaping::Replacements table = {
        {"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}};
    return escaping::replaced(text, table);
}

std::string latex_text(std::string_view text) {
    // clang-format off
    static const escaping::Replacements table = {
        {"\\", "\\textbackslash{}"}, {"&", "\\&"}, {"%", "\\%"}, {"$", "\\$"}, {"#", "\\#"},
        {"_", "\\_"}, {"{", "\\{"}, {"}", "\\}"}, {"[", "{[}"}, {"]", "{]}"}, {"*", "{*}"},
        {"~", "\\textasciitilde{}"}, {"^", "\\textasciicircum{}"}, {"<", "$<$"}, {">", "$>$"},
        {"|", "$|$"}, {"é", "\\'e"}, {"ü", "\\\"u"}, {"±", "$\\pm$"}, {"∪", "$\\cup$"},
        {"Σ", "$\\Sigma$"}, {"α", "$\\alpha$"}, {"γ", "$\\gamma$"}, {"θ", "$\\theta$"},
        {"ξ", "$\\xi$"}, {"π", "$\\pi$"}, {"ρ", "$\\rho$"}, {"φ", "$\\varphi$"},
        {"₁", "$_1$"}, {"₂", "$_2$"}, {"₃", "$_3$"}, {"×", "$\\times$"}};
    // clang-format on
    return escaping::replaced(text, table);
}

std::string gnuplot_string(std::string_view text) {
    // gnuplot's scanners do not agree on a doubled quote, so there is none: it becomes typographic.
    // A backslash could join lines.
    static const escaping::Replacements table = {{"'", "’"}, {"\\", "∖"}};
    return "'" + escaping::replaced(text, table) + "'";
}

}  // namespace angspec::detail
