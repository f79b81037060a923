#pragma once

// Stable sorting, compiled once. Each use of std::stable_sort is ten kilobytes of new code.

#include "angspec/scalar/real.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <ranges>
#include <vector>

namespace angspec::detail {

/// The positions 0, ..., count - 1 in the given order; ties keep theirs.
[[nodiscard]] std::vector<Index> stable_order(Index count,
                                              const std::function<bool(Index, Index)>& precedes);

template <std::ranges::contiguous_range Items,
          std::indirect_strict_weak_order<std::ranges::iterator_t<Items>> Precedes>
void sort_stably(Items& items, const Precedes& precedes) {
    std::vector<std::ranges::range_value_t<Items>> sorted;
    for (const Index k : stable_order(std::ssize(items), [&](Index a, Index b) {
             return precedes(items[to_size(a)], items[to_size(b)]);
         })) {
        sorted.push_back(std::move(items[to_size(k)]));
    }
    std::ranges::move(sorted, items.begin());
}

}  // namespace angspec::detail
