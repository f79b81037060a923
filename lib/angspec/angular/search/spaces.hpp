#pragma once

// The subspaces of one type over a window, as a local search draws, varies and names them.

#include "angspec/angular/search/part_motion.hpp"
#include "angspec/angular/series/motion.hpp"

#include <map>

namespace angspec::detail::windows {

class Spaces {
public:
    Spaces(const BundleSeries<double>& series, Index steps, const TraceType& type, Index s)
        : series_(series), steps_(steps), type_(type), s_(s) {
        for (const Part& part : parts_of(series, type, s)) {
            if (part.freedom() > 0 && !type.empty()) {
                covariant_[part.rows[0]] = covariant_vectors(series, part, steps).first;
            }
        }
    }

    [[nodiscard]] Point draw(RandomStream& random) const {
        Point point{type_.empty() ? random_parts(random) : parts_of(series_, type_, s_)};
        const Index shared = random_time(random);
        const bool together = random.below(2) == 0;
        for (Part& part : point.parts) {
            redraw(part, together ? shared : random_time(random), random);
        }
        return point;
    }

    /// Names one part at another time, where its surroundings look different, and changes it there.
    [[nodiscard]] Point vary(Point point, RandomStream& random) const {
        Part* part = &point.parts[to_size(random.below(std::ssize(point.parts)))];
        for (int tries = 0; tries < 8 && part->freedom() == 0; ++tries) {
            part = &point.parts[to_size(random.below(std::ssize(point.parts)))];
        }
        const Index time = random_time(random);
        const Index choice = random.below(8);
        if (part->freedom() == 0 || (choice == 0 && point.parts.size() > 1)) {
            redraw(*part, time, random);
            return point;
        }
        Dense basis = moved(*part, part->frame.leftCols(part->dimension), part->time, time);
        if (choice == 1 && part->dimension > 1) {
            // What is left is a good space of a smaller type.
            basis = product(basis, random.matrix<double>(part->dimension, part->dimension));
            basis.rightCols(1) = random.matrix<double>(basis.rows(), 1);
        }
        part->time = time;
        part->frame = qr(basis).q;
        if (!type_.empty() && random.below(5) < 3) {
            retime(*part, random);
            return point;
        }
        shake(*part, choice < 3 ? 0 : 0.5 * std::pow(0.05, random.uniform()), random);
        return point;
    }

    /// Each variable multiplies one entry of a part's graph. Such a change has the same size at all
    /// times, so it moves one of the part's passages between the covariant vectors and keeps the
    /// others.
    void rechart(Point& point) const {
        for (Part& part : point.parts) {
            if (part.freedom() == 0 || type_.empty()) {
                continue;
            }
            const Dense basis = part.frame.leftCols(part.dimension);
            const Graph graph = graph_of(part);
            Dense coordinates = basis;
            back_substitute(graph.vectors, coordinates);
            for (Index i = 0; i < basis.rows(); ++i) {
                for (Index j = 0; j < basis.cols() && graph.is_free(i); ++j) {
                    part.directions.push_back(graph.entries(i, j) * graph.vectors.col(i) *
                                              coordinates.row(graph.pivots[to_size(j)]));
                }
            }
            // Covariant vectors that are nearly parallel give no chart.
            const auto is_usable = [](const Dense& direction) { return direction.norm() < 1e6; };
            if (std::ssize(part.directions) != part.freedom() ||
                !std::ranges::all_of(part.directions, is_usable)) {
                part.directions.clear();
            }
        }
    }

    /// Adds what a point of a smaller type lacks: a part, or a line of a time of its own.
    [[nodiscard]] Point enlarge(const Point& smaller, RandomStream& random) const {
        Point point{parts_of(series_, type_, s_)};
        for (Part& part : point.parts) {
            const auto own = std::ranges::find(smaller.parts, part.rows, &Part::rows);
            if (own == smaller.parts.end()) {
                redraw(part, random_time(random), random);
            } else if (own->dimension == part.dimension) {
                part = *own;
            } else {
                Dense basis = own->frame.leftCols(part.dimension);
                basis.rightCols(1) = moved(part, random.matrix<double>(basis.rows(), 1),
                                           random_time(random), own->time);
                part.time = own->time;
                part.frame = qr(basis).q;
            }
        }
        return point;
    }

    /// One space, named at many times. Rounding loses it at some of them.
    [[nodiscard]] std::vector<Point> place(const std::vector<Dense>& bases, bool normals) const {
        const Index count = std::min<Index>(steps_, 64);
        std::vector<Point> points(to_size(count + 1), Point{parts_of(series_, type_, s_)});
        auto basis = bases.begin();
        for (std::size_t k = 0; k < points[0].parts.size(); ++k) {
            const Part model = points[0].parts[k];
            const std::vector<Dense> carried = model.freedom() > 0
                                                   ? covariant_bases(series_, model, steps_)
                                                   : std::vector<Dense>();
            for (Index j = 0; j <= count; ++j) {
                Part& part = points[to_size(j)].parts[k];
                part.time = j * steps_ / count;
                if (carried.empty()) {
                    part.frame = identity<double>(part.dimension);
                    continue;
                }
                const Dense& map = carried[to_size(part.time)];
                const Dense x =
                    normals ? Dense(map.transpose().triangularView<Eigen::Lower>().solve(*basis))
                            : product(map, *basis);
                part.frame = frame_of(x / max_norm(x), normals);
            }
            basis += carried.empty() ? 0 : 1;
        }
        return points;
    }

    /// All parts at the latest of their times. The transitions are triangular, so moving forwards
    /// keeps small coordinates to full relative accuracy. `chart` displaces the parts.
    [[nodiscard]] AnchoredSpace<double> space(const Point& point, const double* chart) const {
        AnchoredSpace<double> result{0, Dense::Zero(series_.shape.kept(), s_)};
        for (const Part& part : point.parts) {
            result.time = std::max(result.time, part.freedom() > 0 ? part.time : 0);
        }
        Index column = 0;
        for (const Part& part : point.parts) {
            const Dense basis = moved(part, part.displaced(chart),
                                      part.freedom() > 0 ? part.time : result.time, result.time);
            for (Index i = 0; i < basis.rows(); ++i) {
                result.coordinates.block(part.rows[to_size(i)], column, 1, part.dimension) =
                    basis.row(i);
            }
            column += part.dimension;
        }
        return result;
    }

private:
    /// The ends of the window are drawn more often: the fastest and slowest lines are named there.
    [[nodiscard]] Index random_time(RandomStream& random) const {
        const Index margin = steps_ / 8;
        return std::clamp<Index>(random.below(steps_ + 1 + 2 * margin) - margin, 0, steps_);
    }

    [[nodiscard]] Graph graph_of(const Part& part) const {
        return {covariant_.at(part.rows[0])[to_size(part.time)],
                part.frame.leftCols(part.dimension)};
    }

    /// Moves some of a part's passages between the covariant vectors to other times, or other
    /// sides.
    void retime(Part& part, RandomStream& random) const {
        Graph graph = graph_of(part);
        const double factor =
            (random.below(2) == 0 ? 1 : -1) * std::exp(3 * random.uniform() * random.bell());
        const Index row = random.below(graph.entries.rows());
        if (graph.is_free(row) && random.below(2) == 0) {
            graph.entries(row, random.below(part.dimension)) *= factor;
        } else {
            graph.entries.row(row) *= factor;
        }
        if (const Dense basis = product(graph.vectors, graph.entries); basis.allFinite()) {
            part.frame = qr(basis).q;
        }
    }

    /// An orthonormal basis of the same span at another time.
    [[nodiscard]] Dense moved(const Part& part, const Dense& basis, Index from, Index to) const {
        BundleRange range{0, std::ssize(series_.shape.bundles) - 1};
        while (series_.offset(range.first) < part.rows.front()) {
            ++range.first;
        }
        while (series_.offset(range.last) > part.rows.back()) {
            --range.last;
        }
        const Index offset = part.rows.front();
        Dense columns = Dense::Zero(part.rows.back() + 1 - offset, basis.cols());
        for (Index i = 0; i < basis.rows(); ++i) {
            columns.row(part.rows[to_size(i)] - offset) = basis.row(i);
        }
        BlockMover<double> mover(series_, range, std::move(columns));
        mover.move(from, to);
        Dense result(basis.rows(), basis.cols());
        for (Index i = 0; i < basis.rows(); ++i) {
            result.row(i) = mover.columns().row(part.rows[to_size(i)] - offset);
        }
        return result;
    }

    /// A part at random, or one that the dynamics singles out at this time.
    void redraw(Part& part, Index time, RandomStream& random) const {
        const Index size = std::ssize(part.rows);
        part.time = time;
        if (part.freedom() == 0) {
            part.frame = identity<double>(size);
            return;
        }
        Dense basis = random.matrix<double>(size, size);
        const Index choice = random.below(8);
        if (choice < 3) {
            // Lines of their own times: those of the past are fast here, and those of the future
            // slow.
            for (Index j = 1; j < part.dimension; ++j) {
                basis.col(j) = moved(part, basis.col(j), random_time(random), time);
            }
        } else if (choice == 3) {
            basis = shuffled(singular_vectors(part, random), random);
        } else if (choice == 4) {
            basis = invariant_vectors(part, random);
        }
        part.frame = qr(basis.allFinite() ? basis : random.matrix<double>(size, size)).q;
    }

    /// Those of the solution operator over a stretch of up to 64 steps that starts or ends here.
    [[nodiscard]] Dense singular_vectors(const Part& part, RandomStream& random) const {
        const Index length = Index{1} << random.below(7);
        const Index other =
            std::clamp<Index>(part.time + (random.below(2) == 0 ? length : -length), 0, steps_);
        const Index way = other > part.time ? 1 : -1;
        Dense x = identity<double>(std::ssize(part.rows));
        for (Index n = part.time; n != other; n += way) {
            carry(series_, part, n, n + way, x);
        }
        return x.allFinite() ? svd(x).v : x;
    }

    /// The first columns span invariant subspaces of one step, which that step does not turn, or
    /// the complements of those of its transpose.
    [[nodiscard]] Dense invariant_vectors(const Part& part, RandomStream& random) const {
        const Index n = std::min(part.time, steps_ - 1);
        const Dense step = product(
            transposed_product(vectors_of(series_, part, n), vectors_of(series_, part, n + 1)),
            transition_of(series_, part, n));
        // Another basis gives the eigenvalues another order.
        Dense turn = qr(random.matrix<double>(step.rows(), step.rows())).q;
        try {
            const Dense vectors =
                product(turn, real_schur(transposed_product(turn, product(step, turn))).u);
            return random.below(2) == 0 ? vectors : shuffled(vectors, random);
        } catch (const ComputationError&) {
            return turn;
        }
    }

    /// Deals the bundles to random groups, and the dimensions to those. A space that avoids a
    /// bundle altogether is a limit that no finite displacement reaches.
    [[nodiscard]] std::vector<Part> random_parts(RandomStream& random) const {
        const Index bundles = std::ssize(series_.shape.bundles);
        std::vector<Part> parts(to_size(1 + random.below(bundles)));
        for (Index k = 0; k < bundles; ++k) {
            add_bundle(series_, parts[to_size(random.below(std::ssize(parts)))], k);
        }
        for (Index left = s_; left > 0;) {
            Part& part = parts[to_size(random.below(std::ssize(parts)))];
            if (part.dimension < std::ssize(part.rows)) {
                ++part.dimension;
                --left;
            }
        }
        std::erase_if(parts, [](const Part& part) { return part.dimension == 0; });
        return parts;
    }

    const BundleSeries<double>& series_;
    Index steps_;
    TraceType type_;
    Index s_;
    /// For each free part of a type, by its first row.
    std::map<Index, std::vector<Dense>> covariant_;
};

}  // namespace angspec::detail::windows
