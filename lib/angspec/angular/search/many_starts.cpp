#include "angspec/angular/search/many_starts.hpp"

#include "angspec/angular/search/simplex.hpp"
#include "angspec/angular/series/motion.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/random.hpp"

#include <atomic>

namespace angspec::detail {
namespace many_starts {

/// A subspace of the sum of some bundles, named at a time of its own: a peak that is too narrow to
/// find at one time has an ordinary width at another, and that time differs from part to part.
struct Part {
    /// The basis vectors that it may use.
    std::vector<Index> rows;
    Index dimension = 0;
    Index time = 0;
    /// Orthogonal. The part is spanned by its first columns, and the others are its chart.
    Matrix<double> frame = {};

    [[nodiscard]] Index freedom() const { return dimension * (std::ssize(rows) - dimension); }
};

struct Point {
    std::vector<Part> parts;
    double height = -HUGE_VAL;
};

/// The mean angle as a function of the parts.
class Landscape {
public:
    Landscape(const BundleSeries<double>& series, Index steps, const TraceType& type, Index s,
              const Statistic& statistic)
        : series_(series), steps_(steps), type_(type), s_(s), statistic_(statistic) {}

    [[nodiscard]] Point random_point(RandomStream& random) const {
        Point point{type_.empty() ? random_parts(random) : type_parts()};
        const Index shared = random_time(random);
        const bool together = random.below(2) == 0;
        for (Part& part : point.parts) {
            redraw(part, together ? shared : random_time(random), random);
        }
        return point;
    }

    /// The ends of the window are drawn more often: the fastest and slowest lines are named there.
    [[nodiscard]] Index random_time(RandomStream& random) const {
        const Index margin = steps_ / 8;
        return std::clamp<Index>(random.below(steps_ + 1 + 2 * margin) - margin, 0, steps_);
    }

    static void redraw(Part& part, Index time, RandomStream& random) {
        const Index size = std::ssize(part.rows);
        part.time = time;
        part.frame =
            part.freedom() == 0 ? identity<double>(size) : qr(random.matrix<double>(size, size)).q;
    }

    /// All parts at the latest of their times. The transitions are triangular, so moving forwards
    /// keeps small coordinates to full relative accuracy. `chart` displaces the parts.
    [[nodiscard]] AnchoredSpace<double> space(const Point& point, const double* chart) const {
        AnchoredSpace<double> result{0, Matrix<double>::Zero(series_.shape.kept(), s_)};
        for (const Part& part : point.parts) {
            result.time = std::max(result.time, part.freedom() > 0 ? part.time : 0);
        }
        double* out = result.coordinates.data();
        for (const Part& part : point.parts) {
            const Matrix<double> basis = displaced(part, chart);
            Matrix<double> columns =
                Matrix<double>::Zero(result.coordinates.rows(), part.dimension);
            for (Index j = 0; j < part.dimension; ++j) {
                for (Index i = 0; i < basis.rows(); ++i) {
                    columns(part.rows[to_size(i)], j) = basis(i, j);
                }
            }
            BlockMover<double> mover(series_, {0, std::ssize(series_.shape.bundles) - 1},
                                     std::move(columns));
            for (Index n = part.time; n < result.time && part.freedom() > 0; ++n) {
                mover.step(n, true);
            }
            out = std::copy_n(mover.columns().data(), mover.columns().size(), out);
        }
        return result;
    }

    /// The heights for the lower and the upper end.
    [[nodiscard]] std::array<double, 2> heights(const Point& point, const double* chart) const {
        const auto [time, coordinates] = space(point, chart);
        const Vector<double> angles = moved_angles(series_, steps_, time, coordinates);
        return {-extreme_mean(statistic_, End::lower, angles.data(), steps_).value,
                extreme_mean(statistic_, End::upper, angles.data(), steps_).value};
    }

    /// A simplex search from the point, which moves to the best place found.
    void ascend(Point& point, std::size_t end, double size, Index& evaluations) const {
        Index variables = 0;
        for (const Part& part : point.parts) {
            variables += part.freedom();
        }
        const Vertex best = simplex_maximum(
            [&](const std::vector<double>& chart) {
                // Far out, the chart's columns become parallel. The next ascent has a new chart.
                const bool far = std::any_of(chart.begin(), chart.end(),
                                             [](double x) { return std::abs(x) > 100; });
                return far ? -HUGE_VAL : heights(point, chart.data())[end];
            },
            variables, size, evaluations);
        const double* chart = best.position.data();
        for (Part& part : point.parts) {
            if (part.freedom() > 0) {
                part.frame = qr(displaced(part, chart)).q;
            }
        }
        point.height = best.height;
    }

private:
    /// Uses up the part's share of the chart, if there is one.
    static Matrix<double> displaced(const Part& part, const double*& chart) {
        Matrix<double> basis = part.frame.leftCols(part.dimension);
        for (Index j = 0; chart != nullptr && j < part.dimension; ++j) {
            for (Index l = part.dimension; l < basis.rows(); ++l) {
                portable::subtract_multiple<OneLane<double>>(&basis(0, j), *chart++,
                                                             &part.frame(0, l), basis.rows());
            }
        }
        return basis;
    }

    void add_bundle(Part& part, Index bundle) const {
        for (Index row = series_.offset(bundle); row < series_.offset(bundle + 1); ++row) {
            part.rows.push_back(row);
        }
    }

    [[nodiscard]] std::vector<Part> type_parts() const {
        std::vector<Part> parts;
        for (Index k = 0; k < std::ssize(type_); ++k) {
            if (type_[to_size(k)] > 0) {
                add_bundle(parts.emplace_back(Part{{}, type_[to_size(k)]}), k);
            }
        }
        return parts;
    }

    /// Deals the bundles to random groups, and the dimensions to those. A space that avoids a
    /// bundle altogether is a limit that no finite displacement reaches.
    [[nodiscard]] std::vector<Part> random_parts(RandomStream& random) const {
        const Index bundles = std::ssize(series_.shape.bundles);
        std::vector<Part> parts(to_size(1 + random.below(bundles)));
        for (Index k = 0; k < bundles; ++k) {
            add_bundle(parts[to_size(random.below(std::ssize(parts)))], k);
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
    const Statistic& statistic_;
};

/// Basin hopping: short ascents from variations of the best point so far, in which one part is
/// drawn anew or the simplex starts with another size.
void hop(const Landscape& landscape, Point& best, std::size_t end, Index evaluations,
         RandomStream random) {
    const Index share = evaluations / 6;
    for (bool first = true; evaluations > 0; first = false) {
        Point trial = best;
        if (!first && random.below(2) == 0) {
            trial.height = -HUGE_VAL;
            const auto which = to_size(random.below(std::ssize(best.parts)));
            for (Index draw = 0; draw < share / 4; ++draw, --evaluations) {
                Point drawn = best;
                Landscape::redraw(drawn.parts[which], landscape.random_time(random), random);
                drawn.height = landscape.heights(drawn, nullptr)[end];
                if (drawn.height > trial.height) {
                    trial = std::move(drawn);
                }
            }
        }
        const Index allowed = std::min<Index>(share, 400);
        Index left = allowed;
        landscape.ascend(trial, end, std::pow(0.02, random.uniform()), left);
        evaluations -= allowed - left;
        if (trial.height > best.height) {
            best = std::move(trial);
        }
    }
}

/// A simplex collapses on a ridge before it reaches the top, so it is started again and again.
void finish(const Landscape& landscape, Point& best, std::size_t end, Index evaluations) {
    for (double size = 0.05; evaluations > 0 && size > 1e-7;) {
        const double before = best.height;
        landscape.ascend(best, end, size, evaluations);
        size /= best.height - before > 1e-12 ? 2 : 10;
    }
}

}  // namespace many_starts

std::array<AnchoredSpace<double>, 2> search_many_starts(const BundleSeries<double>& series,
                                                        Index steps, const TraceType& type, Index s,
                                                        const Statistic& statistic,
                                                        const SpectrumOptions& options) {
    using namespace many_starts;
    const Landscape landscape(series, steps, type, s, statistic);
    // A quarter of the evaluations draws starts, a half hops and a quarter finishes.
    const double size = static_cast<double>(series.shape.dimension * series.shape.kept() * s) / 48;
    const double usual = std::clamp(4e7 / static_cast<double>(steps + 100), 6000.0, 200'000.0);
    const auto budget =
        static_cast<Index>(options.effort * std::max(500.0, usual / std::max(1.0, size)));
    constexpr Index chains = 8;
    constexpr Index finalists = 2;
    const auto start = [&](Index number) {
        RandomStream random(to_size(number));
        return landscape.random_point(random);
    };
    std::vector<std::array<double, 2>> heights(to_size(std::max(chains, budget / 4)));
    notify(options.progress, "searching", 0);
    parallel_for(std::ssize(heights),
                 [&](Index k) { heights[to_size(k)] = landscape.heights(start(k), nullptr); });

    std::array<std::vector<Point>, 2> best;
    for (std::size_t end = 0; end < 2; ++end) {
        // The best start of each slice: the best few of all would often share one peak.
        best[end].resize(chains);
        for (Index k = 0; k < std::ssize(heights); ++k) {
            Point& chain = best[end][to_size(k % chains)];
            if (heights[to_size(k)][end] > chain.height) {
                chain = start(k);
                chain.height = heights[to_size(k)][end];
            }
        }
    }
    const auto rank = [&] {
        for (std::vector<Point>& points : best) {
            std::stable_sort(points.begin(), points.end(),
                             [](const Point& a, const Point& b) { return a.height > b.height; });
        }
    };
    std::atomic<Index> done = 0;
    parallel_for(2 * chains, [&](Index k) {
        hop(landscape, best[to_size(k % 2)][to_size(k / 2)], to_size(k % 2), budget / (4 * chains),
            RandomStream(to_size(budget + k)));
        notify(options.progress, "searching", 0.25 + static_cast<double>(++done) / (4 * chains));
    });
    rank();
    parallel_for(2 * finalists, [&](Index k) {
        finish(landscape, best[to_size(k % 2)][to_size(k / 2)], to_size(k % 2),
               budget / (8 * finalists));
    });
    rank();
    return {landscape.space(best[0].front(), nullptr), landscape.space(best[1].front(), nullptr)};
}

}  // namespace angspec::detail
