#include "angspec/scalar/option.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace angspec {
namespace detail::marks {

constexpr std::string_view opening = "‹";
constexpr std::string_view closing = "›";

constexpr std::array identifiers{
    "set",       "periodic", "layout",       "variable",  "columns",   "dim",   "steps",
    "first",     "buffer",   "bundles",      "leading",   "kind",      "from",  "window",
    "gap",       "effort",   "history",      "until",     "max_steps", "dt",    "subspace",
    "digits",    "threads",  "out",          "vary",      "shard",     "limit", "max_denominator",
    "tolerance", "plot",     "perturbation", "transform", "seed"};
static_assert(identifiers.size() == static_cast<std::size_t>(Option::seed) + 1);

constexpr std::array commands{"spectrum()", "limit()",   "angles()", "precision()", "sweep()",
                              "merge()",    "systems()", "verify()", "certify()"};

std::optional<std::string> spell(std::string_view mark, const Spelling& spelling) {
    if (spelling.command && std::find(commands.begin(), commands.end(), mark) != commands.end()) {
        return spelling.command(mark.substr(0, mark.find('(')));
    }
    const std::string_view name = mark.substr(0, mark.find('='));
    const auto* const found = std::find(identifiers.begin(), identifiers.end(), name);
    if (!spelling.option || found == identifiers.end()) {
        return std::nullopt;
    }
    return spelling.option(static_cast<Option>(found - identifiers.begin()),
                           mark.substr(std::min(name.size() + 1, mark.size())));
}

}  // namespace detail::marks

const char* to_string(Option option) {
    return detail::marks::identifiers.at(static_cast<std::size_t>(option));
}

std::string mention(Option option, std::string_view value) {
    return std::string(detail::marks::opening)
        .append(to_string(option))
        .append(value.empty() ? "" : "=")
        .append(value)
        .append(detail::marks::closing);
}

std::string spelled(std::string_view text, const Spelling& spelling) {
    using detail::marks::opening, detail::marks::closing;
    std::string result;
    for (std::size_t end = text.find(closing); end != text.npos; end = text.find(closing)) {
        const std::string_view before = text.substr(0, end);
        const std::size_t begin = before.rfind(opening);
        const auto words =
            begin == text.npos
                ? std::nullopt
                : detail::marks::spell(before.substr(begin + opening.size()), spelling);
        result.append(words ? before.substr(0, begin) : before)
            .append(words.value_or(std::string(closing)));
        text.remove_prefix(end + closing.size());
    }
    return result.append(text);
}

}  // namespace angspec
