#include "angspec/orbits/spelling.hpp"

#include <algorithm>
#include <cctype>

namespace angspec::detail {
namespace spelling {

/// Insertions, deletions, replacements and swaps of neighbours; case does not count.
std::size_t slips(std::string_view a, std::string_view b) {
    const auto same = [&](std::size_t i, std::size_t j) {
        return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
               std::tolower(static_cast<unsigned char>(b[j - 1]));
    };
    std::vector<std::vector<std::size_t>> cost(a.size() + 1,
                                               std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            cost[i][j] = i == 0 || j == 0 ? i + j
                                          : std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                                      cost[i - 1][j - 1] + (same(i, j) ? 0U : 1U)});
            if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

}  // namespace spelling

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
    constexpr std::size_t longest = 64;
    std::size_t fewest = 1 + (word.size() + 2) / 4;
    std::string best;
    for (const std::string& name : known) {
        if (std::max(word.size(), name.size()) <= longest) {
            const std::size_t count =
                word.size() >= 4 && name.starts_with(word) ? 1 : spelling::slips(word, name);
            if (count < fewest) {
                fewest = count;
                best = name;
            }
        }
    }
    return best.empty() ? "" : "; did you mean '" + best + "'?";
}

std::string name_list(const std::vector<std::string>& names) {
    std::string list;
    for (const std::string& name : names) {
        list += (list.empty() ? "'" : ", '") + name + "'";
    }
    return list.empty() ? "none" : list;
}

std::string setting_place(const std::string& name) { return "parameter " + name; }

std::string unknown_parameter(const std::string& system, const std::string& name,
                              const std::vector<std::string>& known) {
    return system + " has no parameter '" + name + "'; it has " + name_list(known) +
           suggestion(name, known);
}

}  // namespace angspec::detail
