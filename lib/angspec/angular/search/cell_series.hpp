#pragma once

// The inner loops of the search over cells; cell_kernels.ipp derives their bounds. As in
// angle_series.hpp, every series is padded by max_lanes entries.

#include "angspec/angular/search/terms.hpp"
#include "angspec/angular/series/angle_series.hpp"

namespace angspec::detail {

/// The number of cells grows like the gap to the power -freedom / 2. Beyond this freedom no budget
/// improves on the bounds of single steps.
inline constexpr Index most_cell_freedom = 4;
inline constexpr Index most_cell_corners = Index{1} << most_cell_freedom;

/// One basis vector of a cell's subspaces. It runs through a simplex.
struct CellColumn {
    /// Entry i of the part's vector l at row n is table[(l d + i) stride + n].
    const double* table;
    Index size;
    Index vertices;
    /// `size` numbers for each vertex.
    const double* coordinates;
    /// The greatest length of those, or 0 if no mesh turns them.
    double turning_length;
    /// Out, laid out as the table: the unit vector of each vertex, and last their mean.
    double* vectors;
    /// Out: for the edges (0, 1), (0, 2), (1, 2), ..., the squared distance of the unit vectors.
    double* chords;
};

/// For each row: no subspace of the cell lies further than `reach` from its centre, and their
/// projectors differ from an affine function by at most `bend`.
struct CellShape {
    double* reach;
    double* bend;
    /// A bound on |X' X^+| for their bases X, as the coordinates turn at the rate 1.
    double* speed;
};

struct CellSteps {
    Index count;
    Index shift;
    Index stride;
    const double* reach;
    const double* bend;
    const double* speed;
    /// As in Chain.
    double mesh;
    /// The rounding error of each row's subspace.
    const double* rounding;
    Index corners;
    /// A series of angles for each corner, and last the centre's.
    const double* angles;
    /// The centre divides the segment from any point t to some t' of the cell as depth : 1. Row i
    /// of `opposite` has the corners' weights in the t' of corner i.
    double depth;
    const double* opposite;
    double mesh_errors;
    double mesh_share;
    /// Out, a series for each corner: any sum of consecutive angles of any subspace of the cell is
    /// at most the largest such sum of an `upper`, and at least the smallest of a `lower`.
    double* upper;
    double* lower;
    /// Out: the part of both that no smaller cell would be rid of.
    double* floor;
};

struct CellKernels {
    void (*shape)(std::span<const CellColumn> columns, Index dimension, Index rows, Index stride,
                  CellShape out);
    void (*bounds)(const CellSteps& steps);
};

[[nodiscard]] const CellKernels& cell_kernels();

}  // namespace angspec::detail
