#include "angspec/scalar/order.hpp"

#include <algorithm>
#include <numeric>

namespace angspec::detail {

std::vector<Index> stable_order(Index count, const std::function<bool(Index, Index)>& precedes) {
    std::vector<Index> order(to_size(count));
    std::iota(order.begin(), order.end(), Index{0});
    std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return precedes(a, b); });
    return order;
}

}  // namespace angspec::detail
