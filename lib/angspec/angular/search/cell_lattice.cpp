// Splits a cell of two free lines into many at once. Neighbours share their corners and all share
// the cell's shape, so each costs two series of angles where halving would spend ten and two
// shapes.

#include "angspec/angular/search/cells.hpp"

namespace angspec::detail {

Index CellSearch::lattice_size(const Cell& cell, double gap) const {
    // Beyond this, a budget that ends halfway would leave a far wider gap than halving does.
    constexpr double largest = 6;
    if (!moderate_ || columns_.size() != 2 || corners_ != 4 || !(cell.reach < 0.15)) {
        return 0;
    }
    // The bounds close in on the centre's value like the square of the width.
    const double above = cell.upper - cell.values[1];
    const double below = cell.values[0] - cell.lower;
    // In a level landscape some part has its centre near an end, and corners as far from that as
    // the range is wide. A part that misses the gap costs four more.
    const double range = frontier_.greatest() - frontier_.least();
    const double ratio = range < gap
                             ? std::max(above, below) / std::max(gap - range, 2 * gap / 3)
                             : std::max(above / (frontier_.greatest() + gap - cell.values[1]),
                                        below / (cell.values[0] + gap - frontier_.least()));
    const double size = std::ceil(std::sqrt(ratio));
    return size >= 2 && size <= largest ? static_cast<Index>(size) : 0;
}

std::vector<Cell> CellSearch::lattice(const Cell& cell, Index size) const {
    const Index d = dimension_;
    const Index stride = table_.rows();
    // Even positions are corners, and odd ones centres.
    const Index positions = 2 * size + 1;
    Matrix<double>& scratch = lattice_scratch_.local();
    if (scratch.rows() != stride || scratch.cols() < 2 * positions * d + 2 * size + 18) {
        scratch.setZero(stride, 2 * positions * d + 2 * size + 18);
    }
    const auto coordinate = [&](const Column& column, Index l, Index position) {
        const double* const ends = &cell.coordinates[to_size(column.offset + l)];
        return std::lerp(ends[0], ends[column.size],
                         static_cast<double>(position) / static_cast<double>(2 * size));
    };
    for (Index e = 0; e < 2 * positions * d; ++e) {
        const Column& column = columns_[to_size(e / d / positions)];
        scratch.col(e).setZero();
        for (Index l = 0; l < column.size; ++l) {
            scratch.col(e) += coordinate(column, l, e / d % positions) *
                              table_.col((column.first + l) * d + e % d);
        }
    }
    const auto angles = [&](Index first, Index second, double* out) {
        std::vector<VectorSeries<double>> vectors = fixed_vectors();
        vectors.push_back({&scratch(0, first * d), stride});
        vectors.push_back({&scratch(0, (positions + second) * d), stride});
        span_angles({d, vectors, chain_.shift}, chain_.steps, out);
    };
    // Two rows of corners, then the series of one child.
    const auto corner = [&](Index i, Index j) {
        return &scratch(0, 2 * positions * d + j % 2 * (size + 1) + i);
    };
    double* const own = &scratch(0, 2 * positions * d + 2 * size + 2);

    // The shape's bounds hold at every point of the cell, and a child's displacements are smaller
    // by `size`. The root of the bend bounds the speed of the subspace, and so its reach.
    const CellShape shape = shape_of(cell).second;
    for (Index n = 0; n < stride; ++n) {
        shape.bend[n] /= static_cast<double>(size * size);
        shape.reach[n] = std::sqrt(shape.bend[n]);
    }
    std::vector<Cell> children;
    for (Index j = 0; j <= size; ++j) {
        for (Index i = 0; i <= size; ++i) {
            angles(2 * i, 2 * j, corner(i, j));
            if (i == 0 || j == 0) {
                continue;
            }
            Cell& child = children.emplace_back(cell);
            for (Index v = 0; v < 4; ++v) {
                std::copy_n(corner(i - 1 + v % 2, j - 1 + v / 2), stride, own + v * stride);
                const Column& column = columns_[to_size(v / 2)];
                for (Index l = 0; l < column.size; ++l) {
                    child.coordinates[to_size(column.offset + v % 2 * column.size + l)] =
                        coordinate(column, l, 2 * ((v < 2 ? i : j) - 1 + v % 2));
                }
            }
            angles(2 * i - 1, 2 * j - 1, own + 4 * stride);
            bound(child, shape, own);
        }
    }
    return children;
}

}  // namespace angspec::detail
