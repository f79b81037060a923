#pragma once

// The subspaces of one type, as bounds see them: whether they come from a window of time or from
// the closure of an orbit makes no difference here.

#include "angspec/angular/series/statistic.hpp"

namespace angspec::detail {

/// A range that is open by more than this rests on the local searches.
inline constexpr double widest_bounded = 1e-3;

/// Any subspace of dimension `taken` in a space of dimension `size`.
struct FreePart {
    Index size = 0;
    Index taken = 0;
};

/// A frame has `fixed` columns that every subspace holds, and then those of each part. A subspace
/// has the same coordinates in the frames of all rows, and step n takes it from row n to row
/// n + shift.
struct Chain {
    Index fixed = 0;
    std::vector<FreePart> parts = {};
    Index steps = 0;
    Index shift = 1;
    /// Calls its argument once for each row, in any order, until that returns false.
    std::function<void(const std::function<bool(Index, const Matrix<double>&)>&)> frames = {};
    /// The frames before and after the steps k shift, ..., (k + 1) shift - 1, in any coordinates.
    /// These stay well conditioned where the frames of a long window do not.
    std::function<std::array<Matrix<double>, 2>(Index k)> step = {};
    /// Positive if the `shift` rows of a time are a grid on a torus of rotations, whose mean is
    /// meant: the angle by which coordinates turn from the centre of a mesh to its corner.
    double mesh = 0;
    /// How many errors of such a grid lie between its mean and the one that is meant.
    double mesh_errors = 1;
    /// The mean of a second-order remainder over a mesh, as a share of that at the corner.
    double mesh_share = 2.0 / 3;
    /// The same subspaces under a finer grid, if there is one.
    std::function<Chain()> finer = {};
    /// The parts that the meshes do not turn.
    std::vector<Index> still = {};
    /// Coordinates, counted through all parts, that such a rotation can make zero. They count only
    /// if all parts are lines or all are hyperplanes, and then belong to the normals.
    std::vector<Index> pinned = {};

    [[nodiscard]] Index freedom() const;
    /// Whether every part is a hyperplane and some is no line.
    [[nodiscard]] bool has_normals() const;
};

/// The orthogonal complements, which have the same angles. Their parts are the annihilators.
[[nodiscard]] Chain complements(const Chain& chain, Index dimension);

/// Below and above the values of all subspaces, from the least and the greatest angle that each
/// step allows. They are sharp for isometries, and hold for any type and any condition of the
/// window.
[[nodiscard]] std::array<double, 2> stepwise_bounds(const Chain& chain, const Statistic& statistic);

}  // namespace angspec::detail
