#pragma once

// Moves an anchored space through the window, each part inside its bundle.

#include "angspec/angular/series/angle_series.hpp"
#include "angspec/angular/series/small_moves.hpp"
#include "angspec/dichotomy/bundle_tables.hpp"
#include "angspec/scalar/order.hpp"

namespace angspec::detail {

/// The bundles first, ..., last.
struct BundleRange {
    Index first;
    Index last;
};

/// Moves orthonormal columns whose rows are coordinates in a range of bundles.
template <Real T>
class BlockMover {
public:
    BlockMover(const BundleSeries<T>& series, BundleRange range, Matrix<T> columns)
        : series_(&series),
          range_(range),
          first_entry_(series.transition_offset(range.first)),
          columns_(std::move(columns)),
          triangle_(to_size(columns_.cols() * columns_.cols())) {
        tidy();
    }

    [[nodiscard]] const Matrix<T>& columns() const { return columns_; }

    /// Also writes a basis for each time on the way to that row of `path`, if there is one.
    void move(Index from, Index to, Matrix<T>* path = nullptr) {
        const auto record = [&](Index n) {
            for (Index e = 0; path != nullptr && e < path->cols(); ++e) {
                (*path)(n, e) = columns_(e);
            }
        };
        record(from);
        if constexpr (std::same_as<T, double>) {
            const SmallMover mover = small_mover(columns_.rows(), columns_.cols());
            if (mover != nullptr && range_.first == range_.last && from != to) {
                mover({&series_->transitions(first_entry_, 0), series_->transitions.rows(), from,
                       to, columns_.data(), path != nullptr ? path->data() : nullptr,
                       path != nullptr ? path->rows() : 0});
                tidy();
                return;
            }
        }
        for (Index n = from; n != to;) {
            step(to > from ? n : n - 1, to > from);
            n += to > from ? 1 : -1;
            record(n);
        }
    }

private:
    /// From time n to n + 1, or from n + 1 back to n.
    void step(Index n, bool forward) {
        for (Index j = 0; j < columns_.cols(); ++j) {
            const T* m = &series_->transitions(first_entry_, n);
            T* x = &columns_(0, j);
            for (Index k = range_.first; k <= range_.last; ++k) {
                const Index size = series_->shape.bundles[to_size(k)];
                for (Index count = 0; count < size; ++count) {
                    const Index i = forward ? count : size - 1 - count;
                    T rest(0);
                    for (Index l = i + 1; l < size; ++l) {
                        rest += m[l * size + i] * x[l];
                    }
                    x[i] = forward ? T(m[i * size + i] * x[i] + rest)
                                   : T((x[i] - rest) / m[i * size + i]);
                }
                m += size * size;
                x += size;
            }
        }
        tidy();
    }

    void tidy() {
        portable::orthonormalise<OneLane<T>>(columns_.data(), columns_.rows(), columns_.cols(),
                                             triangle_.data());
        if constexpr (std::floating_point<T>) {
            for (Index e = 0; e < columns_.size(); ++e) {
                columns_(e) = abs(columns_(e)) < least_coordinate<T> ? 0 : columns_(e);
            }
        }
    }

    const BundleSeries<T>* series_;
    BundleRange range_;
    Index first_entry_;
    Matrix<T> columns_;
    std::vector<T> triangle_;
};

/// Columns whose ranges of bundles overlap, and which must therefore move together.
struct Block {
    BundleRange range;
    std::vector<std::pair<BundleRange, Index>> columns;
};

template <Real T>
[[nodiscard]] std::vector<Block> blocks_of(const PassShape& shape, const Matrix<T>& coordinates) {
    std::vector<std::pair<BundleRange, Index>> supports;
    for (Index j = 0; j < coordinates.cols(); ++j) {
        BundleRange support{-1, -1};
        Index row = 0;
        for (Index k = 0; k < std::ssize(shape.bundles); ++k) {
            for (Index i = 0; i < shape.bundles[to_size(k)]; ++i, ++row) {
                if (coordinates(row, j) != 0) {
                    support = {support.first < 0 ? k : support.first, k};
                }
            }
        }
        if (support.first < 0) {
            throw InputError("column " + std::to_string(j + 1) +
                             " of a space's coordinates is zero");
        }
        supports.emplace_back(support, j);
    }
    sort_stably(supports,
                [](const auto& a, const auto& b) { return a.first.first < b.first.first; });
    std::vector<Block> blocks;
    for (const auto& column : supports) {
        if (blocks.empty() || blocks.back().range.last < column.first.first) {
            blocks.push_back({column.first, {}});
        }
        blocks.back().range.last = std::max(blocks.back().range.last, column.first.last);
        blocks.back().columns.push_back(column);
    }
    return blocks;
}

/// The coordinates of a block for all times: column j * rows + i holds row i of its column j.
template <Real T>
[[nodiscard]] Matrix<T> block_path(const BundleSeries<T>& series, Index steps, Index time,
                                   const Matrix<T>& coordinates, Block block) {
    const Index offset = series.offset(block.range.first);
    const Index rows = series.offset(block.range.last + 1) - offset;
    Matrix<T> path(padded_rows(steps), rows * std::ssize(block.columns));
    for (const bool forward : {false, true}) {
        // Gram-Schmidt adds earlier columns to later ones. In this order it never gives a column a
        // part that would outgrow it.
        if (block.range.first < block.range.last) {
            sort_stably(block.columns, [&](const auto& a, const auto& b) {
                return forward ? a.first.first > b.first.first : a.first.last < b.first.last;
            });
        }
        Matrix<T> start(rows, std::ssize(block.columns));
        for (Index j = 0; j < start.cols(); ++j) {
            std::copy_n(&coordinates(offset, block.columns[to_size(j)].second), rows, &start(0, j));
        }
        BlockMover<T>(series, block.range, std::move(start)).move(time, forward ? steps : 0, &path);
    }
    for (Index e = 0; e < path.cols(); ++e) {
        std::fill(&path(steps + 1, e), &path(0, e) + path.rows(), path(steps, e));
    }
    return path;
}

/// So many basis vectors from number `first` on, as series from the given time on.
template <Real T>
void append_vectors(std::vector<VectorSeries<T>>& list, const BundleSeries<T>& series, Index first,
                    Index count) {
    for (Index j = first; j < first + count; ++j) {
        list.push_back({series.vector(j), series.bases.rows()});
    }
}

/// The step angles of a space with independent coordinates, anchored at a time that counts from the
/// start of the window. The result is padded.
template <Real T>
[[nodiscard]] Vector<T> moved_angles(const BundleSeries<T>& series, Index steps, Index time,
                                     const Matrix<T>& coordinates) {
    const Index d = series.shape.dimension;
    const Index padded = padded_rows(steps);
    std::vector<VectorSeries<T>> vectors;
    std::vector<Matrix<T>> moved;
    moved.reserve(to_size(coordinates.cols()));
    for (const Block& block : blocks_of(series.shape, coordinates)) {
        const Index offset = series.offset(block.range.first);
        const Index rows = series.offset(block.range.last + 1) - offset;
        if (std::ssize(block.columns) == rows) {
            append_vectors(vectors, series, offset, rows);
            continue;
        }
        std::vector<VectorSeries<T>> basis;
        append_vectors(basis, series, offset, rows);
        const Matrix<T> path = block_path(series, steps, time, coordinates, block);
        for (Index j = 0; j < std::ssize(block.columns); ++j) {
            T* const out = moved.emplace_back(padded, d).data();
            combine(SpanSeries<T>{d, basis}, VectorSeries<T>{&path(0, j * rows), padded},
                    steps + max_lanes, out, padded);
            vectors.push_back({out, padded});
        }
    }
    Vector<T> angles(padded);
    span_angles(SpanSeries<T>{d, vectors}, steps, angles.data());
    return angles;
}

/// The coordinates, in the probe's bundles, of the nearest space with the same zeros.
template <Real T>
[[nodiscard]] Matrix<T> probe_coordinates(const BundleTables<T>& tables, Index time,
                                          const Matrix<T>& coordinates) {
    const PassShape& shape = tables.main.shape;
    const Index d = shape.dimension;
    Matrix<T> result = Matrix<T>::Zero(coordinates.rows(), coordinates.cols());
    Index offset = 0;
    for (const Index size : shape.bundles) {
        for (Index l = offset; l < offset + size; ++l) {
            for (Index j = 0; j < coordinates.cols(); ++j) {
                for (Index m = offset; m < offset + size && coordinates(l, j) != 0; ++m) {
                    T overlap(0);
                    for (Index i = 0; i < d; ++i) {
                        overlap += tables.probe.bases(time, m * d + i) *
                                   tables.main.bases(time, l * d + i);
                    }
                    result(m, j) += overlap * coordinates(l, j);
                }
            }
        }
        offset += size;
    }
    return result;
}

}  // namespace angspec::detail
