#pragma once

// A quick test that accepts the matrices which are far from singular.

#include "angspec/scalar/lanes.hpp"

namespace angspec::detail {

namespace portable {
#include "angspec/cocycle/pivot_kernel.ipp"
}

[[nodiscard]] Index count_clear(const double* entries, Index dimension, Index count,
                                const double& margin);

/// Of `count` matrices stored one after the other, how many in a row have all pivots above the
/// margin.
template <Real T>
[[nodiscard]] Index count_clear(const T* entries, Index dimension, Index count, const T& margin) {
    return portable::count_clear_in<OneLane<T>>(entries, dimension, count, margin);
}

}  // namespace angspec::detail
