#pragma once

// Stable sorting, compiled once. Each use of std::stable_sort is ten kilobytes of new code.

#include "angspec/scalar/real.hpp"

#include <algorithm>
#include <functional>
#include <vector>

namespace angspec::detail {

/// The positions 0, ..., count - 1 in the given order; ties keep theirs.
[[nodiscard]] std::vector<Index> stable_order(Index count,
                                              const std::function<bool(Index, Index)>& precedes);

/// For a vector or a span.
template <std::movable Items, std::movable Item = typename Items::value_type,
          std::predicate<const Item&, const Item&> Precedes>
void sort_stably(Items& items, const Precedes& precedes) {
    std::vector<Item> sorted;
    for (const Index k : stable_order(std::ssize(items), [&](Index a, Index b) {
             return precedes(items[to_size(a)], items[to_size(b)]);
         })) {
        sorted.push_back(std::move(items[to_size(k)]));
    }
    std::move(sorted.begin(), sorted.end(), items.begin());
}

}  // namespace angspec::detail
