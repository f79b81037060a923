#include "angspec/angular/search/cells.hpp"

#include "angspec/dichotomy/bundle_tables.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/parallel.hpp"

namespace angspec::detail {

CellSearch::CellSearch(const Chain& chain, Index dimension, const Statistic& statistic,
                       const CellKernels& kernels)
    : dimension_(dimension), statistic_(statistic), kernels_(kernels), chain_(chain) {
    if (std::ranges::any_of(chain.parts, [](FreePart part) { return part.taken > 1; })) {
        chain_.pinned.clear();
    }
    Index columns = 0;
    for (const FreePart& part : chain.parts) {
        columns += part.taken;
    }
    if (chain.freedom() - std::ssize(chain_.pinned) <= most_cell_freedom &&
        columns <= most_cell_freedom && tabulate(chain_)) {
        unmeasured_ = cover(chain_);
        weigh_corners();
    }
}

bool CellSearch::tabulate(const Chain& chain) {
    const Index d = dimension_;
    const Index rows = chain.steps + chain.shift;
    Index free = 0;
    for (const FreePart& part : chain.parts) {
        free += part.size;
    }
    // Each thread's scratch space is a few times as large.
    constexpr double most_entries = 2e7;
    if (static_cast<double>(rows) * static_cast<double>(d * (chain.fixed + free)) > most_entries) {
        return false;
    }
    table_.resize(padded_rows(rows), d * (chain.fixed + free));
    rounding_.setZero(table_.rows());
    // The sum of two vectors of one orthant keeps each coordinate to its last digits. So single
    // lines mind only the angles in a frame. Several columns of one part become parallel as its
    // lengths grow apart, and their cells soon bound nothing.
    const bool lines =
        std::ranges::all_of(chain.parts, [](FreePart part) { return part.taken == 1; });
    const double worst = lines ? 1e13 : 1e3;
    bool sharp = true;
    // The rows of one time differ by rotations of the coordinates, and so have one norm and
    // condition.
    std::vector<double> conditions(to_size(rows / chain.shift), 0.0);
    Matrix<double> sizes = Matrix<double>::Zero(free, rows / chain.shift);
    chain.frames([&](Index row, const Matrix<double>& frame) {
        if (!frame.allFinite()) {
            return sharp = false;
        }
        const QrFactors<double> factors = thin_qr(frame);
        Matrix<double> r = factors.r;
        r.topRows(chain.fixed) = identity<double>(r.rows()).topRows(chain.fixed);
        Matrix<double> whole = factors.r.rightCols(free);
        Index first = 0;
        for (const FreePart& part : chain.parts) {
            double& size = sizes(first, row / chain.shift);
            if (size == 0) {
                // The error of a mesh grows with the square of this bound on the spectral norm.
                const Matrix<double> own = r.middleCols(chain.fixed + first, part.size);
                size = chain.mesh > 0 ? spectral_norm(own) : own.norm();
            }
            r.middleCols(chain.fixed + first, part.size) /= size;
            whole.middleCols(std::exchange(first, first + part.size), part.size) /= size;
        }
        table_.row(row) = product(factors.q, r).reshaped().transpose();
        double& condition = conditions[to_size(row / chain.shift)];
        if (condition == 0) {
            // The squares of lengths and of their reciprocals must stay finite.
            if (!whole.allFinite() || whole.colwise().norm().minCoeff() < 1e-120) {
                return sharp = false;
            }
            moderate_ = moderate_ && whole.colwise().norm().minCoeff() > 1e-8;
            if (lines && chain.shift == 1) {
                whole.colwise().normalize();
            }
            condition = whole.norm() / singular_values<double>(whole.bottomRows(free))(free - 1);
        }
        // A rounding of the frame, seen from its shortest vector, and a few for the sums.
        rounding_(row) = 4 * epsilon<double>() * condition;
        return sharp = condition < worst;
    });
    for (Index row = rows; sharp && row < table_.rows(); ++row) {
        table_.row(row) = table_.row(rows - 1);
    }
    return sharp;
}

void CellSearch::weigh_corners() {
    for (const Column& column : columns_) {
        corners_ *= column.vertices;
        depth_ = std::max(depth_, static_cast<double>(column.vertices - 1));
    }
    for (Index e = 0; e < corners_ * corners_; ++e) {
        double weight = 1;
        Index own = e / corners_;
        Index other = e % corners_;
        for (const Column& column : columns_) {
            const bool same = own % column.vertices == other % column.vertices;
            weight *=
                ((1 + depth_) / static_cast<double>(column.vertices) - (same ? 1 : 0)) / depth_;
            own /= column.vertices;
            other /= column.vertices;
        }
        opposite_.push_back(weight);
    }
}

std::vector<VectorSeries<double>> CellSearch::fixed_vectors() const {
    std::vector<VectorSeries<double>> vectors;
    for (Index j = 0; j < chain_.fixed; ++j) {
        vectors.push_back({&table_(0, j * dimension_), table_.rows()});
    }
    return vectors;
}

std::pair<std::vector<CellColumn>, CellShape> CellSearch::shape_of(const Cell& cell) const {
    const Index d = dimension_;
    const Index stride = table_.rows();
    const Index rows = chain_.steps + chain_.shift;
    const auto edges = [](const Column& column) {
        return column.vertices * (column.vertices - 1) / 2;
    };
    Matrix<double>& scratch = scratch_.local();
    if (scratch.rows() != stride) {
        Index series = 3 * corners_ + 5;
        for (const Column& column : columns_) {
            series += (column.vertices + 1) * d + edges(column);
        }
        scratch.setZero(stride, series);
    }
    auto take = [&, next = scratch.data()](Index series) mutable {
        return std::exchange(next, next + series * stride);
    };
    std::vector<CellColumn> columns;
    for (const Column& column : columns_) {
        const double* const coordinates = &cell.coordinates[to_size(column.offset)];
        const double length =
            Eigen::Map<const Matrix<double>>(coordinates, column.size, column.vertices)
                .colwise()
                .norm()
                .maxCoeff();
        const bool still = std::ranges::count(chain_.still, column.part) > 0;
        columns.push_back({&table_(0, column.first * d), column.size, column.vertices, coordinates,
                           chain_.mesh > 0 && !still ? length : 0, take((column.vertices + 1) * d),
                           take(edges(column))});
    }
    const CellShape shape{take(1), take(1), take(1)};
    kernels_.shape(columns, d, rows + max_lanes, stride, shape);
    return {std::move(columns), shape};
}

void CellSearch::bound(Cell& cell, CellShape shape, double* series) const {
    const Index stride = table_.rows();
    const Index rows = chain_.steps + chain_.shift;
    const CellSteps steps{.count = chain_.steps,
                          .shift = chain_.shift,
                          .stride = stride,
                          .reach = shape.reach,
                          .bend = shape.bend,
                          .speed = shape.speed,
                          .mesh = chain_.mesh,
                          .rounding = rounding_.data(),
                          .corners = corners_,
                          .angles = series,
                          .depth = depth_,
                          .opposite = opposite_.data(),
                          .mesh_errors = chain_.mesh_errors,
                          .mesh_share = chain_.mesh_share,
                          .upper = series + (corners_ + 1) * stride,
                          .lower = series + (2 * corners_ + 1) * stride,
                          .floor = series + (3 * corners_ + 1) * stride};
    kernels_.bounds(steps);
    const auto mean = [&](End end, const double* first, Index number) {
        return extreme_mean(statistic_, end, first + number * stride, chain_.steps).value;
    };
    double lower = HUGE_VAL;
    double upper = -HUGE_VAL;
    for (Index corner = 0; corner < corners_; ++corner) {
        lower = std::min(lower, mean(End::lower, steps.lower, corner));
        upper = std::max(upper, mean(End::upper, steps.upper, corner));
    }
    if (lower <= upper) {
        cell.lower = std::max(cell.lower, lower);
        cell.upper = std::min(cell.upper, upper);
    }
    cell.values = {mean(End::lower, series, corners_), mean(End::upper, series, corners_)};
    cell.reach = series_sum(shape.reach, rows) / static_cast<double>(rows);
    cell.floor = mean(End::upper, steps.floor, 0);
}

void CellSearch::measure(Cell& cell) const {
    const Index d = dimension_;
    const Index stride = table_.rows();
    const Index rows = chain_.steps + chain_.shift;
    const auto [columns, shape] = shape_of(cell);
    double* const angles = shape.speed + stride;
    std::vector<VectorSeries<double>> vectors = fixed_vectors();
    for (Index corner = 0; corner <= corners_; ++corner) {
        vectors.resize(to_size(chain_.fixed));
        Index rest = corner;
        for (const CellColumn& column : columns) {
            const Index vertex = corner < corners_ ? rest % column.vertices : column.vertices;
            vectors.push_back({column.vectors + vertex * d * stride, stride});
            rest /= column.vertices;
        }
        span_angles({d, vectors, chain_.shift}, chain_.steps, angles + corner * stride);
    }
    bound(cell, shape, angles);

    // The bounds grow with the mean squared width.
    double widest = 0;
    const double* squares = nullptr;
    for (Index c = 0; c < std::ssize(columns); ++c) {
        const double* chords = columns[to_size(c)].chords;
        for (Index v = 1; v < columns[to_size(c)].vertices; ++v) {
            for (Index w = 0; w < v; ++w, chords += stride) {
                if (const double sum = series_sum(chords, rows); sum > widest) {
                    widest = sum;
                    squares = chords;
                    cell.column = c;
                    cell.edge = {w, v};
                }
            }
        }
    }
    cell.row = squares == nullptr
                   ? -1
                   : widest_time(squares, rows, *std::max_element(squares, squares + rows));
}

Cell CellSearch::half_of(Cell cell, std::size_t side) const {
    const Column& column = columns_[to_size(cell.column)];
    Eigen::Map<Matrix<double>> vertices(&cell.coordinates[to_size(column.offset)], column.size,
                                        column.vertices);
    const auto normalise = [&](Index v) {
        double square = 0;
        for (Index i = 0; i < dimension_; ++i) {
            double entry = 0;
            for (Index l = 0; l < column.size; ++l) {
                entry += vertices(l, v) * table_(cell.row, (column.first + l) * dimension_ + i);
            }
            square += entry * entry;
        }
        vertices.col(v) /= std::sqrt(square);
    };
    for (Index v = 0; v < column.vertices; ++v) {
        normalise(v);
    }
    vertices.col(cell.edge[side]) += vertices.col(cell.edge[1 - side]);
    normalise(cell.edge[side]);
    return cell;
}

double CellSearch::series_work() const {
    const auto s = static_cast<double>(chain_.fixed + std::ssize(columns_));
    // Planes in R^4 have a kernel of their own.
    return static_cast<double>(chain_.steps + 100) *
           (dimension_ == 4 && s == 2 ? 8 : static_cast<double>(dimension_) * (1 + s * s / 2));
}

double CellSearch::work_to(double gap) const {
    // The excess of a cell falls with its area, and a part costs at least three series.
    return frontier_.work() + frontier_.total_excess(gap) / gap * 3 * series_work();
}

void CellSearch::enter(std::vector<Cell> cells, double series, double gap) {
    frontier_.spend(static_cast<double>(cells.size()) * series * series_work());
    for (Cell& cell : cells) {
        if (cell.values[0] < best_[0].value) {
            best_[0] = {cell.values[0], cell.coordinates};
        }
        if (cell.values[1] > best_[1].value) {
            best_[1] = {cell.values[1], cell.coordinates};
        }
        const double blur = chain_.mesh > 0 ? cell.floor : 0;
        frontier_.attain(cell.values[0] + blur, cell.values[1] - blur);
        // The floor of a wide cell is still falling.
        const bool narrow =
            cell.reach * cell.reach <= std::min(cell.floor, chain_.finer ? 1e-2 : 1e-4);
        const double excess = frontier_.excess(cell);
        if (cell.row < 0) {
            frontier_.close(cell);
        } else if (narrow && gap < excess && excess <= 2 * cell.floor + blur) {
            stalled_.push_back(std::move(cell));
        } else {
            frontier_.add(std::move(cell));
        }
    }
}

void CellSearch::split(const std::vector<Cell>& chosen, double gap) {
    std::vector<std::vector<Cell>> parts(chosen.size());
    parallel_for(std::ssize(chosen), [&](Index k) {
        const Cell& cell = chosen[to_size(k)];
        // A gap that may be out of reach must not keep the range from being called bounded.
        const bool open = frontier_.excess(cell) > widest_bounded;
        if (const Index size = lattice_size(cell, open ? std::max(gap, 0.9 * widest_bounded) : gap);
            size > 0) {
            parts[to_size(k)] = lattice(cell, size);
            return;
        }
        for (std::size_t side = 0; side < 2; ++side) {
            measure(parts[to_size(k)].emplace_back(half_of(cell, side)));
        }
    });
    for (std::vector<Cell>& cells : parts) {
        // The shape costs about as much as four series.
        const auto count = static_cast<double>(cells.size());
        const double series =
            count == 2 ? static_cast<double>(corners_ + 5) : 2 + (2 * std::sqrt(count) + 5) / count;
        enter(std::move(cells), series, gap);
    }
}

bool CellSearch::refine(double gap, double budget, double least, double greatest) {
    frontier_.attain(least, greatest);
    parallel_for(std::ssize(unmeasured_), [&](Index k) { measure(unmeasured_[to_size(k)]); });
    enter(std::exchange(unmeasured_, {}), static_cast<double>(corners_ + 5), gap);
    while (frontier_.refine(gap, gap, budget,
                            [&](const std::vector<Cell>& chosen) { split(chosen, gap); })) {
        if (stalled_.empty() || !take_finer_grid()) {
            return true;
        }
    }
    return false;
}

bool CellSearch::take_finer_grid() {
    if (!chain_.finer) {
        return false;
    }
    Chain finer = std::exchange(chain_.finer, {})();
    if (!tabulate(finer)) {
        return false;
    }
    const Index shift = chain_.shift;
    finer.pinned = chain_.pinned;
    chain_ = std::move(finer);
    frontier_.spend(1000 * static_cast<double>(table_.rows()));
    for (Cell& cell : std::exchange(stalled_, {})) {
        // The same place in the finer grid, or near it.
        cell.row = std::min(cell.row * chain_.shift / shift, chain_.steps + chain_.shift - 1);
        frontier_.add(std::move(cell));
    }
    // Their values were those of the old grid.
    best_ = {Best{HUGE_VAL}, Best{-HUGE_VAL}};
    return true;
}

std::array<double, 2> CellSearch::bounds() const {
    if (!applies() || !unmeasured_.empty()) {
        return {0, pi<double>() / 2};
    }
    std::array<double, 2> all = frontier_.bounds();
    for (const Cell& cell : stalled_) {
        all = {std::min(all[0], cell.lower), std::max(all[1], cell.upper)};
    }
    return all;
}

std::vector<Matrix<double>> CellSearch::centre(End end) const {
    const std::vector<double>& coordinates = best_[end == End::upper ? 1 : 0].coordinates;
    std::vector<Matrix<double>> bases(chain_.parts.size());
    for (const Column& column : columns_) {
        Matrix<double>& basis = bases[to_size(column.part)];
        basis.conservativeResize(column.size, basis.cols() + 1);
        basis.rightCols(1) = Eigen::Map<const Matrix<double>>(&coordinates[to_size(column.offset)],
                                                              column.size, column.vertices)
                                 .rowwise()
                                 .sum();
    }
    return bases;
}

}  // namespace angspec::detail
