#include "angspec/io/column_names.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/io/text_cells.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/option.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace angspec::detail {
namespace column_names {

/// The two indices in a name such as a12, J_1_2 or A[1][2].
std::optional<std::pair<Index, Index>> indices_in(const std::string& name) {
    std::vector<std::string> groups;
    bool in_group = false;
    for (const char c : name) {
        if (is_digit(c) && !in_group) {
            groups.emplace_back();
        }
        in_group = is_digit(c);
        if (in_group) {
            groups.back() += c;
        }
    }
    if (groups.size() == 1 && groups[0].size() == 2) {
        return std::pair<Index, Index>(groups[0][0] - '0', groups[0][1] - '0');
    }
    if (groups.size() == 2 && groups[0].size() < 5 && groups[1].size() < 5) {
        return std::pair<Index, Index>(std::stol(groups[0]), std::stol(groups[1]));
    }
    return std::nullopt;
}

/// These columns in the order of their entries, if they are exactly those of a matrix.
std::vector<Index> as_matrix(const std::vector<std::string>& names,
                             const std::vector<Index>& columns) {
    const Index d = side_of(std::ssize(columns));
    for (const Index base : {0, 1}) {
        std::vector<Index> ordered(columns.size(), -1);
        for (const Index k : columns) {
            const auto [i, j] =
                indices_in(names[to_size(k)]).value_or(std::pair<Index, Index>(-1, -1));
            if (std::min(i, j) >= base && std::max(i, j) < d + base) {
                ordered[to_size(i - base + (j - base) * d)] = k;
            }
        }
        if (d > 1 && std::count(ordered.begin(), ordered.end(), -1) == 0) {
            return ordered;
        }
    }
    return {};
}

}  // namespace column_names

ColumnName sort_of_name(std::string_view name) {
    static const std::set<std::string> times = {
        "t",     "n",        "time",      "times", "step",      "steps", "timestep", "date",
        "dates", "datetime", "timestamp", "iter",  "iteration", "year",  "month",    "day",
        "hour",  "seconds",  "epoch",     "frame", "period",    "zeit",  "datum"};
    static const std::set<std::string> labels = {
        "",      "index",    "idx",     "id",    "label",   "labels", "name",  "names",
        "row",   "rownames", "unnamed", "level", "matrix",  "no",     "nr",    "number",
        "count", "counter",  "sample",  "obs",   "comment", "note",   "notes", "tag"};
    const std::string text = lower_case(trimmed_cell(name));
    // A unit or a remark may follow, as in "time [s]", "t_sec" or "Unnamed: 0".
    const std::string word = text.substr(0, text.find_first_of(" _([/:."));
    const bool is_numbered = std::any_of(text.begin(), text.end(), is_digit);
    if (word.empty() ? !text.empty() && text != "...1"
                     : is_numbered && word != "unnamed" && word != "level") {
        return ColumnName::other;
    }
    if (times.contains(word)) {
        return ColumnName::time;
    }
    if (labels.contains(word)) {
        return ColumnName::label;
    }
    return text.size() == 1 && std::string_view("ijkm#").find(text[0]) != std::string_view::npos
               ? ColumnName::letter
               : ColumnName::other;
}

Index side_of(Index count) {
    const Index root = std::lround(std::sqrt(static_cast<double>(count)));
    return root * root == count ? root : 0;
}

std::vector<Index> named_entries(const std::vector<std::string>& names, const std::string& place) {
    std::vector<Index> found(names.size());
    std::iota(found.begin(), found.end(), 0);
    found = column_names::as_matrix(names, found);
    if (!found.empty()) {
        return found;
    }
    std::map<std::string, std::vector<Index>> families;
    for (Index k = 0; k < std::ssize(names); ++k) {
        families[without_digits(names[to_size(k)])].push_back(k);
    }
    for (const auto& [stem, columns] : families) {
        const std::vector<Index> entries = column_names::as_matrix(names, columns);
        if (!entries.empty() && !found.empty()) {
            throw InputError(fmt::format(
                "{}: the header names two matrices, from {} and from {}; choose one, as with {}",
                place, column_text(found[0], names), column_text(entries[0], names),
                mention(Option::columns, column_list(columns))));
        }
        found = entries.empty() ? found : entries;
    }
    return found;
}

bool names_entries(const std::vector<std::string>& names) {
    std::set<Index> rows;
    std::set<Index> columns;
    for (const std::string& name : names) {
        const auto entry = column_names::indices_in(name);
        if (!entry && sort_of_name(name) != ColumnName::other) {
            continue;
        }
        if (!entry) {
            return false;
        }
        rows.insert(entry->first);
        columns.insert(entry->second);
    }
    return rows.size() > 1 && columns.size() > 1;
}

bool names_go_by_columns(std::span<const std::string> names) {
    const Index d = side_of(std::ssize(names));
    // How many characters some names share at their start, or at their end.
    const auto shared = [&](Index first, Index step, Index count, bool at_end) {
        const std::string& a = names[to_size(first)];
        Index least = std::ssize(a);
        for (Index k = 1; k < count; ++k) {
            const std::string& b = names[to_size(first + k * step)];
            least = std::min(
                least, at_end ? std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first -
                                    a.rbegin()
                              : std::ranges::mismatch(a, b).in1 - a.begin());
        }
        return least;
    };
    if (d < 2) {
        return false;
    }
    const Index start = shared(0, 1, d * d, false);
    const Index end = shared(0, 1, d * d, true);
    for (Index k = 0; k < d; ++k) {
        if (shared(k, d, d, false) <= start || shared(k * d, 1, d, true) <= end) {
            return false;
        }
    }
    return true;
}

std::vector<Index> listed_columns(const std::string& list, Index count,
                                  const std::vector<std::string>& names, const std::string& place) {
    const auto fail = [&](const std::string& cause) {
        return InputError(fmt::format("{}: {}: {}", place, mention(Option::columns, list), cause));
    };
    const auto find = [&](std::string_view word) -> std::optional<Index> {
        if (const auto number = small_integer(word)) {
            return *number - 1;
        }
        const auto named = std::find(names.begin(), names.end(), word);
        return word == "end"          ? std::optional(count - 1)
               : named == names.end() ? std::nullopt
                                      : std::optional(named - names.begin());
    };
    std::vector<Index> columns;
    std::vector<bool> seen(to_size(count));
    std::vector<std::string_view> items;
    split_cells(list == "all" ? "1-" : std::string_view(list), ',', items);
    for (const std::string_view item : items) {
        std::optional<Index> first = find(item);
        std::optional<Index> last = first;
        if (const std::size_t dash = item.find_first_of("-:"); !first && dash < item.size()) {
            first = find(item.substr(0, dash));
            last = dash + 1 == item.size() ? count - 1 : find(item.substr(dash + 1));
        }
        if (!first || !last || item.empty()) {
            throw fail(quote_input(item) +
                       " is no column; give numbers, names or ranges, such as 2-5 or a,b,c,d");
        }
        if (*first < 0 || *last < *first || *last >= count) {
            throw fail(fmt::format("{} does not lie within the columns 1 to {}, in rising order",
                                   quote_input(item), count));
        }
        for (Index k = *first; k <= *last; ++k) {
            if (seen[to_size(k)]) {
                throw fail(fmt::format("column {} is given twice", k + 1));
            }
            seen[to_size(k)] = true;
            columns.push_back(k);
        }
    }
    if (columns.empty()) {
        throw fail("the list is empty");
    }
    return columns;
}

NamedColumns columns_by_name(const std::vector<std::string>& names,
                             const std::vector<bool>& is_text, const ReadOptions& options,
                             const std::string& place) {
    const Index count = std::ssize(is_text);
    const auto sort = [&](Index k) {
        return names.empty() ? ColumnName::other : sort_of_name(names[to_size(k)]);
    };
    NamedColumns result;
    if (options.columns) {
        result.kept = listed_columns(*options.columns, count, names, place);
    } else {
        result.kept = named_entries(names, place);
        std::sort(result.kept.begin(), result.kept.end());
    }
    result.settled = !result.kept.empty();
    if (!result.settled) {
        // After the first column, t and n are likelier the last of x, y, z, t or of k, l, m, n.
        const auto labels = [&](Index k) {
            return is_text[to_size(k)] ||
                   (sort(k) >= ColumnName::label && (k == 0 || names[to_size(k)].size() > 1));
        };
        Index begin = 0;
        Index end = count;
        while (begin + 1 < end && labels(begin)) {
            ++begin;
        }
        while (begin + 1 < end && labels(end - 1)) {
            --end;
        }
        // A single letter does label the rows where nothing else makes the rest a matrix.
        const bool is_odd = side_of(end - begin) == 0 && side_of(end - begin - 1) > 1;
        if (is_odd && (sort(begin) == ColumnName::time || sort(end - 1) == ColumnName::time)) {
            const bool is_first = sort(begin) == ColumnName::time;
            begin += is_first ? 1 : 0;
            end -= is_first ? 0 : 1;
        }
        result.kept.resize(to_size(end - begin));
        std::iota(result.kept.begin(), result.kept.end(), begin);
    }
    for (Index k = 0; k < count && !result.clock; ++k) {
        if (sort(k) == ColumnName::time &&
            std::count(result.kept.begin(), result.kept.end(), k) == 0) {
            result.clock = k;
        }
    }
    return result;
}

std::string column_list(const std::vector<Index>& columns) {
    std::string text;
    for (std::size_t start = 0, end = 0; start < columns.size(); start = ++end) {
        while (end + 1 < columns.size() && columns[end + 1] == columns[end] + 1) {
            ++end;
        }
        text += fmt::format("{}{}", start == 0 ? "" : ",", columns[start] + 1);
        text += end > start ? fmt::format("-{}", columns[end] + 1) : "";
    }
    return text;
}

std::string column_text(Index column, const std::vector<std::string>& names) {
    const bool is_named = column < std::ssize(names) && !names[to_size(column)].empty();
    return fmt::format("column {}{}", column + 1,
                       is_named ? " (" + quote_input(names[to_size(column)]) + ")" : "");
}

}  // namespace angspec::detail
