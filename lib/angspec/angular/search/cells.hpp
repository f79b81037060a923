#pragma once

// Branch and bound over the subspaces of a chain. In a cell each free basis vector runs through a
// simplex. Linear maps keep simplices, so a cell is one at every time, and halving an edge where it
// is widest follows a peak that is narrow and oblique at all other times.

#include "angspec/angular/search/cell_series.hpp"
#include "angspec/angular/search/chain.hpp"
#include "angspec/angular/search/frontier.hpp"
#include "angspec/scalar/per_thread.hpp"

namespace angspec::detail {

struct Cell {
    /// Column by column, the coordinates of the vertices in the column's part.
    std::vector<double> coordinates;
    double lower = 0;
    double upper = std::numbers::pi / 2;
    /// The edge to halve next, and the row at which its ends are given equal lengths for that.
    Index column = 0;
    std::array<Index, 2> edge{};
    Index row = 0;
    /// The least and the greatest mean of its centre, and its mean reach.
    std::array<double, 2> values{};
    double reach = 0;
    /// The part of the bounds that comes from rounding and from the grid. Once the cell is narrow,
    /// no splitting removes it.
    double floor = 0;
};

class CellSearch {
public:
    /// For subspaces of R^dimension.
    CellSearch(const Chain& chain, Index dimension, const Statistic& statistic,
               const CellKernels& kernels = cell_kernels());

    /// False if the type is too large, or if rounding blurs the subspaces at some row.
    [[nodiscard]] bool applies() const { return !columns_.empty(); }

    /// Goes on until its work, which counts about in nanoseconds, has reached the budget. The two
    /// values are attained by some subspaces. Returns false if a larger budget would get further.
    bool refine(double gap, double budget, double least, double greatest);

    /// With two variables: about the budget that would reach this gap, the work so far included.
    [[nodiscard]] double work_to(double gap) const;

    /// Below and above all values.
    [[nodiscard]] std::array<double, 2> bounds() const;

    /// The least or the greatest value that a centre had, and a basis of that centre for each part.
    [[nodiscard]] double value(End end) const { return best_[end == End::upper ? 1 : 0].value; }
    [[nodiscard]] std::vector<Matrix<double>> centre(End end) const;

    /// Tightens the bounds of a cell, and chooses its edge.
    void measure(Cell& cell) const;

    /// For two free lines: the size x size parts of a measured cell, with their bounds.
    [[nodiscard]] std::vector<Cell> lattice(const Cell& cell, Index size) const;

private:
    struct Column {
        Index part;
        /// The number of its part's first vector in a frame.
        Index first;
        Index size;
        Index vertices;
        /// Where it starts in Cell::coordinates.
        Index offset;
    };
    struct Best {
        double value;
        std::vector<double> coordinates = {};
    };

    [[nodiscard]] bool tabulate(const Chain& chain);
    [[nodiscard]] std::vector<Cell> cover(const Chain& chain);
    void weigh_corners();
    /// Goes over to the chain's finer grid, if it can, and opens the stalled cells again.
    [[nodiscard]] bool take_finer_grid();
    [[nodiscard]] Cell half_of(Cell cell, std::size_t side) const;
    [[nodiscard]] std::vector<VectorSeries<double>> fixed_vectors() const;
    /// Both lie in the thread's scratch space, which has room for the series of `bound` after them.
    [[nodiscard]] std::pair<std::vector<CellColumn>, CellShape> shape_of(const Cell& cell) const;
    /// `series` has the angles of the corners and of the centre, and room for 2 corners + 1 more.
    void bound(Cell& cell, CellShape shape, double* series) const;
    /// The size of a lattice that is likely to take a cell within the gap, or 0 if it is to be
    /// halved.
    [[nodiscard]] Index lattice_size(const Cell& cell, double gap) const;
    void split(const std::vector<Cell>& chosen, double gap);
    [[nodiscard]] double series_work() const;
    /// Each cell has cost so many series of angles.
    void enter(std::vector<Cell> cells, double series, double gap);

    Index dimension_;
    Statistic statistic_;
    const CellKernels& kernels_;
    Chain chain_;
    std::vector<Column> columns_;
    /// A row for each row of the chain: the orthonormal fixed vectors, then what is left of each
    /// part, with a spectral norm of at most 1.
    Matrix<double> table_;
    /// Whether its vectors are of moderate lengths at all rows.
    bool moderate_ = true;
    Vector<double> rounding_;
    Index corners_ = 1;
    double depth_ = 1;
    std::vector<double> opposite_;
    std::vector<Cell> unmeasured_;
    /// Those that only their floor keeps outside the gap.
    std::vector<Cell> stalled_;
    mutable PerThread<Matrix<double>> scratch_;
    mutable PerThread<Matrix<double>> lattice_scratch_;
    Frontier<Cell> frontier_{16, 2'000'000};
    std::array<Best, 2> best_{Best{HUGE_VAL}, Best{-HUGE_VAL}};
};

}  // namespace angspec::detail
