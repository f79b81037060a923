#pragma once

// How the parts of a subspace move through a window, in the coordinates of their bundles.

#include "angspec/angular/search/landscape.hpp"
#include "angspec/dichotomy/bundle_tables.hpp"
#include "angspec/scalar/linear_algebra.hpp"

namespace angspec::detail::windows {

using Dense = Matrix<double>;

inline void add_bundle(const BundleSeries<double>& series, Part& part, Index bundle) {
    for (Index row = series.offset(bundle); row < series.offset(bundle + 1); ++row) {
        part.rows.push_back(row);
    }
}

/// A part for each bundle that the type takes from, or one for all bundles.
inline std::vector<Part> parts_of(const BundleSeries<double>& series, const TraceType& type,
                                  Index s) {
    std::vector<Part> parts(type.empty() ? 1 : 0, Part{{}, s});
    for (Index k = 0; k < std::ssize(series.shape.bundles); ++k) {
        if (type.empty()) {
            add_bundle(series, parts[0], k);
        } else if (type[to_size(k)] > 0) {
            add_bundle(series, parts.emplace_back(Part{{}, type[to_size(k)]}), k);
        }
    }
    return parts;
}

inline Dense vectors_of(const BundleSeries<double>& series, const Part& part, Index time) {
    Dense vectors(series.shape.dimension, std::ssize(part.rows));
    for (Index j = 0; j < vectors.cols(); ++j) {
        vectors.col(j) = series.vectors_at(time, part.rows[to_size(j)], 1);
    }
    return vectors;
}

/// Step n in the coordinates of a part, with a largest entry of 1. It is upper triangular.
inline Dense transition_of(const BundleSeries<double>& series, const Part& part, Index n) {
    const Index size = std::ssize(part.rows);
    Dense result = Dense::Zero(size, size);
    for (Index k = 0, first = 0; first < size; ++k) {
        if (series.offset(k) == part.rows[to_size(first)]) {
            const Index own = series.shape.bundles[to_size(k)];
            result.block(first, first, own, own) =
                Eigen::Map<const Dense>(&series.transitions(series.transition_offset(k), n), own,
                                        own)
                    .triangularView<Eigen::Upper>();
            first += own;
        }
    }
    return result / max_norm(result);
}

/// Replaces x by m^-1 x for a triangular m.
inline void back_substitute(const Dense& m, Dense& x) {
    for (Index i = m.rows() - 1; i >= 0; --i) {
        for (Index l = i + 1; l < m.rows(); ++l) {
            x.row(i) -= m(i, l) * x.row(l);
        }
        x.row(i) /= m(i, i);
    }
}

/// The coordinates at a neighbouring time, with the norm 1. They may cease to be finite.
inline void carry(const BundleSeries<double>& series, const Part& part, Index from, Index to,
                  Dense& x) {
    const Dense m = transition_of(series, part, std::min(from, to));
    if (to > from) {
        x = product(m, x);
    } else {
        back_substitute(m, x);
    }
    x /= x.norm();
}

/// For each time, the coordinates of unit vectors that the steps carry along, and the logarithms of
/// their growth back from the end. They are triangular, and start as the identity at the end of the
/// window: going backwards, each vector then stays clear of the faster ones.
inline std::pair<std::vector<Dense>, Dense> covariant_vectors(const BundleSeries<double>& series,
                                                              const Part& part, Index steps) {
    const Index size = std::ssize(part.rows);
    std::vector<Dense> bases(to_size(steps + 1), identity<double>(size));
    Dense growth = Dense::Zero(size, steps + 1);
    for (Index n = steps - 1; n >= 0; --n) {
        Dense& x = bases[to_size(n)] = bases[to_size(n + 1)];
        carry(series, part, n + 1, n, x);
        for (Index j = 0; j < size; ++j) {
            const double length = x.col(j).stableNorm();
            x.col(j) /= length;
            growth(j, n) = growth(j, n + 1) + std::log(length);
        }
    }
    return {std::move(bases), std::move(growth)};
}

/// The same with their lengths, which are equal in the middle of the window; the largest is 1 at
/// each time. They may grow apart by far more than 1 / epsilon, and still name every line between
/// them.
inline std::vector<Dense> covariant_bases(const BundleSeries<double>& series, const Part& part,
                                          Index steps) {
    auto [bases, growth] = covariant_vectors(series, part, steps);
    for (Index n = 0; n <= steps; ++n) {
        const Vector<double> since = growth.col(n) - growth.col(steps / 2);
        for (Index j = 0; j < since.size(); ++j) {
            bases[to_size(n)].col(j) *= std::exp(since(j) - since.maxCoeff());
        }
    }
    return std::move(bases);
}

/// A subspace as a graph over the covariant vectors that it is nearest to.
struct Graph {
    Dense vectors;
    /// The coordinates of a basis. Its rows `pivots` are those of the identity.
    Dense entries;
    std::vector<Index> pivots = {};

    Graph(Dense covariant, const Dense& basis) : vectors(std::move(covariant)), entries(basis) {
        back_substitute(vectors, entries);
        for (Index j = 0; j < entries.cols(); ++j) {
            Index row = 0;
            Index column = 0;
            entries.rightCols(entries.cols() - j).cwiseAbs().maxCoeff(&row, &column);
            entries.col(j).swap(entries.col(j + column));
            entries.col(j) /= double{entries(row, j)};
            for (Index l = 0; l < entries.cols(); ++l) {
                entries.col(l) -= (l == j ? 0 : entries(row, l)) * entries.col(j);
            }
            pivots.push_back(row);
        }
    }

    [[nodiscard]] bool is_free(Index row) const { return std::ranges::count(pivots, row) == 0; }
};

}  // namespace angspec::detail::windows
