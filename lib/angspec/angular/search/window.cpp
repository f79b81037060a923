#include "angspec/angular/search/window.hpp"

#include "angspec/angular/series/motion.hpp"
#include "angspec/scalar/linear_algebra.hpp"

namespace angspec::detail {
namespace windows {

using Dense = Matrix<double>;

void add_bundle(const BundleSeries<double>& series, Part& part, Index bundle) {
    for (Index row = series.offset(bundle); row < series.offset(bundle + 1); ++row) {
        part.rows.push_back(row);
    }
}

/// A part for each bundle that the type takes from, or one for all bundles.
std::vector<Part> parts_of(const BundleSeries<double>& series, const TraceType& type, Index s) {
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

Dense vectors_of(const BundleSeries<double>& series, const Part& part, Index time) {
    Dense vectors(series.shape.dimension, std::ssize(part.rows));
    for (Index j = 0; j < vectors.cols(); ++j) {
        vectors.col(j) = series.vectors_at(time, part.rows[to_size(j)], 1);
    }
    return vectors;
}

/// Step n in the coordinates of a part, with a largest entry of 1. It is upper triangular.
Dense transition_of(const BundleSeries<double>& series, const Part& part, Index n) {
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

/// The coordinates at a neighbouring time, with the norm 1. They may cease to be finite.
void carry(const BundleSeries<double>& series, const Part& part, Index from, Index to, Dense& x) {
    const Dense m = transition_of(series, part, std::min(from, to));
    if (to > from) {
        x = product(m, x);
    }
    for (Index i = m.rows() - 1; i >= 0 && to < from; --i) {
        for (Index l = i + 1; l < m.rows(); ++l) {
            x.row(i) -= m(i, l) * x.row(l);
        }
        x.row(i) /= m(i, i);
    }
    x /= x.norm();
}

/// For each time, the coordinates of a basis that the steps carry along. It is triangular, and
/// starts as the identity at the end of the window: going backwards, each vector then stays clear
/// of the faster ones. They may grow apart by far more than 1 / epsilon, and still name every line
/// between them. Their lengths are equal in the middle of the window, and the largest is 1 at each
/// time.
std::vector<Dense> covariant_bases(const BundleSeries<double>& series, const Part& part,
                                   Index steps) {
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
    for (Index n = 0; n <= steps; ++n) {
        const Vector<double> since = growth.col(n) - growth.col(steps / 2);
        for (Index j = 0; j < size; ++j) {
            bases[to_size(n)].col(j) *= std::exp(since(j) - since.maxCoeff());
        }
    }
    return bases;
}

class Spaces {
public:
    Spaces(const BundleSeries<double>& series, Index steps, const TraceType& type, Index s)
        : series_(series), steps_(steps), type_(type), s_(s) {}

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
        shake(*part, choice < 3 ? 0 : 0.5 * std::pow(0.05, random.uniform()), random);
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
        for (Index n = from; n != to; n += to > from ? 1 : -1) {
            mover.step(to > from ? n : n - 1, to > from);
        }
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
    const TraceType& type_;
    Index s_;
};

}  // namespace windows

Chain window_chain(const BundleSeries<double>& series, Index steps, const TraceType& type,
                   Index s) {
    using namespace windows;
    std::vector<Part> parts = parts_of(series, type, s);
    std::ranges::stable_partition(parts, [](const Part& part) { return part.freedom() == 0; });
    Chain chain{.steps = steps};
    std::vector<Dense> units;
    Index columns = 0;
    for (const Part& part : parts) {
        if (part.freedom() > 0) {
            chain.parts.push_back({std::ssize(part.rows), part.dimension});
        } else {
            chain.fixed += part.dimension;
        }
        units.push_back(identity<double>(std::ssize(part.rows)));
        columns += std::ssize(part.rows);
    }
    const auto frame = [&series, parts, columns](Index time, const std::vector<Dense>& carried) {
        Dense result(series.shape.dimension, columns);
        Index first = 0;
        for (std::size_t k = 0; k < parts.size(); first += carried[k++].cols()) {
            result.middleCols(first, carried[k].cols()) =
                product(vectors_of(series, parts[k], time), carried[k]);
        }
        return result;
    };
    chain.step = [=, &series](Index n) {
        std::vector<Dense> moved = units;
        for (std::size_t k = 0; k < parts.size(); ++k) {
            if (parts[k].freedom() > 0) {
                moved[k] = transition_of(series, parts[k], n);
            }
        }
        return std::array{frame(n, units), frame(n + 1, moved)};
    };
    chain.frames = [=, &series](const auto& visit) {
        std::vector<std::vector<Dense>> bases;
        for (const Part& part : parts) {
            bases.push_back(part.freedom() > 0 ? covariant_bases(series, part, steps)
                                               : std::vector<Dense>());
        }
        std::vector<Dense> carried = units;
        for (Index n = 0; n <= steps; ++n) {
            for (std::size_t k = 0; k < parts.size(); ++k) {
                carried[k] = bases[k].empty() ? units[k] : bases[k][to_size(n)];
            }
            if (!visit(n, frame(n, carried))) {
                return;
            }
        }
    };
    return chain;
}

WindowEnds search_window(const BundleSeries<double>& series, Index steps, const TraceType& type,
                         Index s, const Statistic& statistic, const SpectrumOptions& options) {
    const windows::Spaces spaces(series, steps, type, s);
    const double size = static_cast<double>(series.shape.dimension * series.shape.kept() * s) / 48;
    const double usual = std::clamp(6e7 / static_cast<double>(steps + 100), 6000.0, 200'000.0);
    const Landscape landscape{
        .heights =
            [&](const Point& point, const double* chart) {
                const AnchoredSpace<double> space = spaces.space(point, chart);
                const Vector<double> angles =
                    moved_angles(series, steps, space.time, space.coordinates);
                return std::array{-extreme_mean(statistic, End::lower, angles.data(), steps).value,
                                  extreme_mean(statistic, End::upper, angles.data(), steps).value};
            },
        .draw = [&](RandomStream& random) { return spaces.draw(random); },
        .vary = [&](Point point,
                    RandomStream& random) { return spaces.vary(std::move(point), random); },
        .place = [&](const std::vector<Matrix<double>>& bases,
                     bool normals) { return spaces.place(bases, normals); },
        .evaluations = std::max(500.0, usual / std::max(1.0, size))};
    const Ends ends = search_ends(landscape, window_chain(series, steps, type, s),
                                  series.shape.dimension, statistic, options);
    return {{spaces.space(ends.points[0], nullptr), spaces.space(ends.points[1], nullptr)},
            ends.bounds};
}

}  // namespace angspec::detail
