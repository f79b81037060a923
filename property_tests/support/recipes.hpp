#pragma once

#include "property_tests/support/draw.hpp"
#include "reference/systems/planted.hpp"

namespace angspec::test {
using systems::plant, systems::Planted, systems::Recipe;
}

namespace angspec::test::draw {

/// Up to `count` bundles of up to `largest` dimensions each.
inline std::vector<Index> bundle_sizes(Index count, Index largest) {
    std::vector<Index> sizes(to_size(integer(1, count)));
    for (Index& size : sizes) {
        size = integer(1, largest);
    }
    return sizes;
}

/// Turning, nearly constant or attracting inside the bundles, with buffers that suffice for double.
inline Recipe recipe(std::vector<Index> bundles) {
    const Index sort = integer(0, 2);
    RC_TAG(sort == 0 ? "turning" : sort == 1 ? "drifting" : "attracting");
    return {.bundles = std::move(bundles),
            .steps = integer(1, 40),
            .turns = sort == 0,
            .attraction = sort == 2 ? 1.5 : 1,
            .seed = to_size(integer(0, 1'000'000))};
}

}  // namespace angspec::test::draw
