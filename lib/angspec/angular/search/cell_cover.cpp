// The first cells, which hold all subspaces of a chain.

#include "angspec/angular/search/cells.hpp"

namespace angspec::detail {
namespace cell_cover {

using Coordinates = std::vector<double>;
using Choices = std::vector<Coordinates>;

/// Each of the first, followed by each of the second.
Choices joined(const Choices& first, const Choices& second) {
    Choices result;
    for (const Coordinates& a : first) {
        for (const Coordinates& b : second) {
            result.push_back(a);
            result.back().insert(result.back().end(), b.begin(), b.end());
        }
    }
    return result;
}

/// The lines in the span of some axes: one of each pair of opposite orthants.
Choices orthants(Index size, const std::vector<Index>& axes) {
    Choices result;
    for (std::size_t signs = 0; signs < std::size_t{1} << axes.size(); signs += 2) {
        Coordinates& simplex = result.emplace_back(axes.size() * to_size(size), 0.0);
        for (std::size_t v = 0; v < axes.size(); ++v) {
            simplex[v * to_size(size) + to_size(axes[v])] = (signs >> v & 1U) == 0 ? 1 : -1;
        }
    }
    return result;
}

/// The axis `own` plus a cube in the other axes, in Kuhn's simplices.
Choices cube(Index size, Index own, std::vector<Index> axes) {
    Choices result;
    do {
        Coordinates vertex(to_size(size), 0.0);
        vertex[to_size(own)] = 1;
        for (const Index axis : axes) {
            vertex[to_size(axis)] = -1;
        }
        Coordinates& simplex = result.emplace_back(vertex);
        for (const Index axis : axes) {
            vertex[to_size(axis)] = 1;
            simplex.insert(simplex.end(), vertex.begin(), vertex.end());
        }
    } while (std::next_permutation(axes.begin(), axes.end()));
    return result;
}

/// In the rows of its largest minor a subspace has the basis I, and no other entry exceeds 1.
Choices charts(FreePart part) {
    Choices result;
    std::vector<char> chosen(to_size(part.size), 0);
    std::fill_n(chosen.begin(), part.taken, 1);
    do {
        std::array<std::vector<Index>, 2> rows;
        for (Index i = 0; i < part.size; ++i) {
            rows[chosen[to_size(i)] == 0 ? 0 : 1].push_back(i);
        }
        Choices cells{{}};
        for (const Index own : rows[1]) {
            cells = joined(cells, cube(part.size, own, rows[0]));
        }
        result.insert(result.end(), cells.begin(), cells.end());
    } while (std::prev_permutation(chosen.begin(), chosen.end()));
    return result;
}

}  // namespace cell_cover

std::vector<Cell> CellSearch::cover(const Chain& chain) {
    using namespace cell_cover;
    Choices all{{}};
    Index first = 0;
    Index offset = 0;
    for (Index k = 0; k < std::ssize(chain.parts); ++k) {
        const FreePart part = chain.parts[to_size(k)];
        std::vector<Index> axes;
        for (Index i = 0; i < part.size; ++i) {
            if (std::ranges::count(chain.pinned, first + i) == 0) {
                axes.push_back(i);
            }
        }
        all = joined(all, part.taken == 1 ? orthants(part.size, axes) : charts(part));
        const Index vertices = std::ssize(axes) - part.taken + 1;
        for (Index j = 0; j < part.taken; ++j, offset += vertices * part.size) {
            columns_.push_back({k, chain.fixed + first, part.size, vertices, offset});
        }
        first += part.size;
    }
    std::vector<Cell> cells;
    for (Coordinates& coordinates : all) {
        cells.push_back({std::move(coordinates)});
    }
    return cells;
}

}  // namespace angspec::detail
