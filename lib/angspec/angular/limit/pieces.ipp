#pragma once

// Which trace spaces of a type count for the limit. With Jordan blocks these are the ones that the
// nilpotent part keeps; docs/limit.md has the argument.

#include "angspec/angular/limit/modes.ipp"
#include "angspec/angular/search/landscape.hpp"

namespace angspec::detail::limit {

/// Some rigid coordinates of a piece that turn alike.
struct PieceMode {
    /// Its number among the modes of the bundle.
    std::size_t mode = 0;
    Index dimension = 0;
};

/// A subspace of a bundle that its rotations keep, from which a type takes some dimensions.
template <Real T>
struct Piece {
    std::size_t bundle = 0;
    Index size = 0;
    Index taken = 0;
    /// Orthonormal, in the bundle's rigid coordinates. Empty for the whole bundle.
    Matrix<T> span = {};
    std::vector<PieceMode> modes = {};
    /// Whether only those of its subspaces count that the nilpotent part keeps.
    bool constrained = false;
};

/// The span of orthonormal columns that the rotations keep, in coordinates that are rigid again.
template <Real T>
Piece<T> piece_in(const FloquetBundle<T>& bundle, std::size_t number, const Matrix<T>& columns,
                  Index taken) {
    const Index size = bundle.dimension();
    const Matrix<T> projector = product(columns, transposed_product(columns, identity<T>(size)));
    Piece<T> piece{number, columns.cols(), taken};
    Index first = 0;
    for (std::size_t k = 0; k < bundle.modes.size(); first += bundle.modes[k++].dimension) {
        const FloquetMode<T>& mode = bundle.modes[k];
        const Matrix<T> own = submatrix(projector, first, first, mode.dimension, mode.dimension);
        double trace = 0;
        for (Index i = 0; i < mode.dimension; ++i) {
            trace += to_double(own(i, i));
        }
        const Index count = std::lround(trace);
        const Matrix<T> partner =
            mode.turns ? rigid_turn<T>({{pi<T>() / 2, 0, mode.dimension, true}}, 1) : Matrix<T>();
        Matrix<T> more = Matrix<T>::Zero(size, count);
        set_block(more, first, 0, paired_basis(own, partner, count));
        piece.span = side_by_side(piece.span, more);
        if (count > 0) {
            piece.modes.push_back({k, count});
        }
    }
    return piece;
}

/// Those that are taken whole come first. An invariant subspace of dimension j lies in the kernel
/// of the j-th power of the nilpotent part, and an invariant hyperplane holds that part's range.
template <Real T>
std::vector<Piece<T>> pieces_of(const std::vector<FloquetBundle<T>>& bundles,
                                const TraceType& type) {
    std::vector<Piece<T>> pieces;
    for (std::size_t k = 0; k < type.size(); ++k) {
        const FloquetBundle<T>& bundle = bundles[k];
        const Index size = bundle.dimension();
        const Index taken = type[k];
        if (taken == 0) {
            continue;
        }
        const bool constrained = taken < size && !bundle.kernels.empty();
        const Matrix<T> kernel =
            constrained ? bundle.kernels[std::min(to_size(taken), bundle.kernels.size()) - 1]
                        : Matrix<T>();
        if (constrained && (taken == 1 || kernel.cols() == taken)) {
            pieces.push_back(piece_in(bundle, k, kernel, taken));
        } else if (constrained && taken + 1 == size) {
            const Matrix<T> u = svd(bundle.nilpotent).u;
            const Index rank = size - bundle.kernels[0].cols();
            pieces.push_back(piece_in(bundle, k, submatrix(u, 0, 0, size, rank), rank));
            pieces.push_back(
                piece_in(bundle, k, submatrix(u, 0, rank, size, size - rank), taken - rank));
        } else {
            pieces.push_back({k, size, taken, {}, {}, constrained});
            for (std::size_t j = 0; j < bundle.modes.size(); ++j) {
                pieces.back().modes.push_back({j, bundle.modes[j].dimension});
            }
        }
    }
    std::ranges::stable_partition(pieces,
                                  [](const Piece<T>& piece) { return piece.taken == piece.size; });
    return pieces;
}

/// Vectors in the kernel of a power of the nilpotent part, each of which spans a chain of that
/// length. A piece without constraint has one such entry, of the length 1.
struct Generators {
    std::size_t piece = 0;
    Index length = 1;
    Index count = 0;
    /// The dimension of the space that they come from.
    Index size = 0;
};

/// The invariant subspaces on which the nilpotent parts have given Jordan blocks.
using Stratum = std::vector<Generators>;

/// The least singular value that the chains of a subspace may have. Errors grow by its reciprocal.
inline constexpr double least_independence = 1e-5;

/// Appends all ways of taking `left` more dimensions in chains of at most this length. No more
/// chains can have a length or more than the bundle has.
inline void add_strata(const std::vector<Index>& kernels, Stratum start, std::size_t piece,
                       Index length, Index left, Index chains, std::vector<Stratum>& out) {
    constexpr std::size_t most_strata = 100'000;
    if (out.size() > most_strata) {
        throw ComputationError("the Jordan blocks have too many kinds of invariant subspaces");
    }
    if (left == 0) {
        out.push_back(std::move(start));
        return;
    }
    if (length == 0) {
        return;
    }
    add_strata(kernels, start, piece, length - 1, left, chains, out);
    const Index size = kernels[to_size(length - 1)];
    const Index available = size - (length > 1 ? kernels[to_size(length - 2)] : 0) - chains;
    start.push_back({piece, length, 0, size});
    for (Index count = 1; count <= std::min(available, left / length); ++count) {
        start.back().count = count;
        add_strata(kernels, start, piece, length - 1, left - count * length, chains + count, out);
    }
}

/// For the pieces that are not taken whole.
template <Real T>
std::vector<Stratum> strata_of(const std::vector<FloquetBundle<T>>& bundles,
                               const std::vector<Piece<T>>& pieces) {
    std::vector<Stratum> strata{{}};
    for (std::size_t k = 0; k < pieces.size(); ++k) {
        const Piece<T>& piece = pieces[k];
        if (piece.taken == piece.size) {
            continue;
        }
        std::vector<Index> kernels;
        for (const Matrix<T>& kernel : bundles[piece.bundle].kernels) {
            kernels.push_back(kernel.cols());
        }
        if (!piece.constrained) {
            kernels = {piece.size};
        }
        for (const Stratum& start : std::exchange(strata, {})) {
            add_strata(kernels, start, k, std::ssize(kernels), piece.taken, 0, strata);
        }
    }
    return strata;
}

}  // namespace angspec::detail::limit
