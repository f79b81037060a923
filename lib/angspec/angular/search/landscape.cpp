#include "angspec/angular/search/landscape.hpp"

#include "angspec/angular/search/cells.hpp"
#include "angspec/angular/search/simplex.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/order.hpp"
#include "angspec/scalar/parallel.hpp"

namespace angspec::detail {
namespace summits {

constexpr double overdraft = 4;

Index freedom_of(const Point& point) {
    Index sum = 0;
    for (const Part& part : point.parts) {
        sum += part.freedom();
    }
    return sum;
}

/// A simplex search from the point, which moves to the best place found.
void ascend(const Heights& heights, Point& point, std::size_t end, double size, double tolerance,
            Index& evaluations) {
    const Vertex best = simplex_maximum(
        [&](const std::vector<double>& chart) {
            // Far out, the chart's columns become parallel. The next ascent has a new chart.
            const bool far = std::ranges::any_of(chart, [](double x) { return std::abs(x) > 100; });
            const double height = far ? -HUGE_VAL : heights(point, chart.data())[end];
            return std::isnan(height) ? -HUGE_VAL : height;
        },
        freedom_of(point), size, tolerance, evaluations);
    Point moved = point;
    for (Part& part : point.parts) {
        part.directions.clear();
    }
    if (!(best.height > point.height)) {
        return;
    }
    const double* chart = best.position.data();
    for (Part& part : moved.parts) {
        if (part.freedom() > 0) {
            part.frame = qr(part.displaced(chart)).q;
            part.directions.clear();
        }
    }
    // On a narrow peak the new frame's rounding shows, so only its own height counts.
    moved.height = heights(moved, nullptr)[end];
    if (moved.height > point.height) {
        point = std::move(moved);
    }
}

/// A simplex collapses on a ridge before it reaches the top, so it is started again and again.
void finish(const Heights& heights, Point& point, std::size_t end, double size, Index evaluations) {
    while (evaluations > 0 && size > 1e-7) {
        const double before = point.height;
        ascend(heights, point, end, size, 8 * epsilon<double>(), evaluations);
        size /= point.height - before > 1e-12 ? 2 : 10;
    }
    point.finished = true;
}

/// Basin hopping. Each end keeps its best few summits; a trial climbs from the best of some new
/// points, or of some variations of a summit.
class Hopping {
public:
    explicit Hopping(const Landscape& landscape)
        : landscape_(landscape), smaller_(landscape.smaller.begin(), landscape.smaller.end()) {}

    /// In batches that do not depend on the threads.
    void go_on(double budget) {
        for (Hopping& below : smaller_) {
            below.go_on(budget / static_cast<double>(16 * smaller_.size()));
        }
        while (static_cast<double>(spent_) < budget) {
            std::vector<Point> found(to_size(std::clamp<Index>(trials_ / 4 * 2, 2, 16)));
            std::vector<Index> costs(found.size());
            parallel_for(std::ssize(found), [&](Index k) {
                found[to_size(k)] = trial(trials_ + k, costs[to_size(k)]);
            });
            for (std::size_t k = 0; k < found.size(); ++k) {
                offer(std::move(found[k]), k % 2);
                spent_ += costs[k];
            }
            trials_ += std::ssize(found);
        }
    }

    void offer(Point point, std::size_t end) {
        constexpr std::size_t kept = 24;
        std::vector<Point>& pool = pools_[end];
        // Summits of nearly one height are most often one summit.
        const auto twin = std::ranges::find_if(pool, [&](const Point& other) {
            return std::abs(other.height - point.height) <= rough / 10;
        });
        if (twin == pool.end()) {
            pool.push_back(std::move(point));
        } else if (point.height > twin->height) {
            *twin = std::move(point);
        }
        rank(pool);
        pool.resize(std::min(pool.size(), kept));
    }

    /// Takes the best summit of each end to the last digit.
    void finish_best() {
        parallel_for(2, [&](Index k) {
            Point& best = pools_[to_size(k)].front();
            if (!best.finished) {
                finish(landscape_.heights, best, to_size(k), 0.02, 8 * ascent_length(best));
            }
        });
    }

    [[nodiscard]] const Point& best(std::size_t end) const { return pools_[end].front(); }

private:
    /// A trial stops when its heights agree to this.
    static constexpr double rough = 1e-4;

    static void rank(std::vector<Point>& pool) {
        sort_stably(pool, [](const Point& a, const Point& b) { return a.height > b.height; });
    }

    [[nodiscard]] Index ascent_length(const Point& point) const {
        return std::min(50 * freedom_of(point),
                        std::max<Index>(20, static_cast<Index>(landscape_.evaluations / 32)));
    }

    /// The better ones are drawn more often.
    [[nodiscard]] const Point& any_summit(std::size_t end, RandomStream& random) const {
        const auto size = static_cast<double>(pools_[end].size());
        return pools_[end][static_cast<std::size_t>(std::pow(random.uniform(), 2) * size)];
    }

    [[nodiscard]] Point trial(Index number, Index& cost) const {
        const auto end = to_size(number % 2);
        const std::vector<Point>& pool = pools_[end];
        RandomStream random(to_size(number));
        const Point* model =
            !pool.empty() && random.below(3) > 0 ? &any_summit(end, random) : nullptr;
        const bool enlarges = !smaller_.empty() && random.below(4) == 0;
        const auto start = [&] {
            if (model != nullptr) {
                return landscape_.vary(*model, random);
            }
            return enlarges ? landscape_.enlarge(
                                  smaller_[to_size(random.below(std::ssize(smaller_)))].any_summit(
                                      end, random),
                                  random)
                            : landscape_.draw(random);
        };
        Point best;
        // The best of many variations would be the one that varies least.
        Index draws = 1;
        for (cost = 0; cost < draws; ++cost) {
            Point point = start();
            const double height = landscape_.heights(point, nullptr)[end];
            point.height = std::isnan(height) ? -HUGE_VAL : height;
            point.finished = false;
            if (cost == 0) {
                draws = model != nullptr ? 10 : ascent_length(point) / 2;
            }
            if (cost == 0 || point.height > best.height) {
                best = std::move(point);
            }
        }
        // A climb that is still far below the best summits after a short leg is given up.
        const Index length = ascent_length(best);
        double size = 0.5 * std::pow(0.05, random.uniform());
        for (int leg = 0; leg < 3; ++leg, size /= 4) {
            const double before = best.height;
            Index left = leg == 0 ? length / 6 : length;
            cost += left + 1;
            const bool recharts = landscape_.rechart && random.below(4) > 0;
            if (recharts) {
                landscape_.rechart(best);
            }
            ascend(landscape_.heights, best, end, recharts ? 0.5 / (1 + leg) : size, rough, left);
            cost -= left;
            if (pool.size() > 4 && best.height + (best.height - before) < pool[4].height) {
                break;
            }
        }
        return best;
    }

    const Landscape& landscape_;
    std::vector<Hopping> smaller_;
    std::array<std::vector<Point>, 2> pools_;
    Index trials_ = 0;
    Index spent_ = 0;
};

/// The best centre of a cell as a point, with each part under the name that keeps it best.
Point centre_of(const CellSearch& cells, const Landscape& landscape, bool normals,
                std::size_t end) {
    const std::vector<Point> names =
        landscape.place(cells.centre(end == 0 ? End::lower : End::upper), normals);
    Point best = names[names.size() / 2];
    RandomStream random(1);
    for (std::size_t k = 0; k < best.parts.size() && names.size() > 1; ++k) {
        double highest = -HUGE_VAL;
        for (const Point& name : names) {
            Point point = best;
            point.parts[k] = name.parts[k];
            if (point.parts[k].freedom() == 0 || !point.parts[k].frame.allFinite()) {
                continue;
            }
            // Where a few roundings change the height, it is not to be trusted.
            const double height = landscape.heights(point, nullptr)[end];
            const std::vector<double> chart = [&] {
                std::vector<double> offsets(to_size(freedom_of(point)));
                std::ranges::generate(offsets, [&] { return 1e-12 * random.bell(); });
                return offsets;
            }();
            const double sure =
                height - std::abs(landscape.heights(point, chart.data())[end] - height);
            if (sure > highest) {
                highest = sure;
                best = std::move(point);
            }
        }
    }
    best.height = landscape.heights(best, nullptr)[end];
    return best;
}

/// Replaces an end if a summit is higher by the value that is meant.
/// `record` is the greatest such value before a climb, which is too dear to repeat for less.
void settle(const Landscape& landscape, Point summit, std::size_t end, Point& best,
            double& record) {
    if (landscape.exact) {
        summit.height = landscape.exact(summit, nullptr)[end];
        if (landscape.climbs_exactly && summit.height > record + 1e-9) {
            record = summit.height;
            finish(landscape.exact, summit, end, 1e-3, 100 * freedom_of(summit));
        }
    }
    if (best.parts.empty() || summit.height > best.height) {
        best = std::move(summit);
    }
}

}  // namespace summits

Matrix<double> Part::displaced(const double*& chart) const {
    Matrix<double> basis = frame.leftCols(dimension);
    if (chart != nullptr && !directions.empty()) {
        for (const Matrix<double>& direction : directions) {
            basis += *chart++ * direction;
        }
        return basis;
    }
    for (Index j = 0; chart != nullptr && j < dimension; ++j) {
        for (Index l = dimension; l < basis.rows(); ++l) {
            basis.col(j) -= *chart++ * frame.col(l);
        }
    }
    return basis;
}

Matrix<double> frame_of(const Matrix<double>& columns, bool normals) {
    Matrix<double> frame = qr(columns).q;
    if (normals) {
        frame.rowwise().reverseInPlace();
    }
    return frame;
}

void shake(Part& part, double angle, RandomStream& random) {
    if (part.freedom() > 0) {
        const Index size = part.frame.rows();
        part.frame = qr<double>(part.frame + angle * random.matrix<double>(size, size)).q;
    }
}

Matrix<double> shuffled(Matrix<double> columns, RandomStream& random) {
    for (Index j = columns.cols() - 1; j > 0; --j) {
        columns.col(j).swap(columns.col(random.below(j + 1)));
    }
    return columns;
}

Ends search_ends(const Landscape& landscape, const Chain& chain, Index dimension,
                 const Statistic& statistic, const SpectrumOptions& options) {
    using namespace summits;
    const double gap = std::max(options.gap, finest_gap);
    const bool normals = chain.has_normals();
    const Chain bounded = normals ? complements(chain, dimension) : chain;
    Ends ends{{}, stepwise_bounds(bounded, statistic)};
    const auto open_gap = [&] {
        return std::max(-ends.points[0].height - ends.bounds[0],
                        ends.bounds[1] - ends.points[1].height);
    };
    const auto is_closed = [&] { return open_gap() <= gap; };
    // With two variables the cells close the gap, and find the ends on the way. With more they only
    // narrow it, and the local searches matter most. A grid may keep the gap open.
    const bool few = chain.freedom() - std::ssize(chain.pinned) <= 2;
    const bool closes = few && chain.mesh == 0;
    const double cell_work = closes ? 1.6e10 : 2e9;
    Hopping hopping(landscape);
    std::optional<CellSearch> cells;
    std::array<double, 2> offered{HUGE_VAL, -HUGE_VAL};
    std::array<double, 2> settled{std::nan(""), std::nan("")};
    std::array<double, 2> records{-HUGE_VAL, -HUGE_VAL};
    const auto gather = [&] {
        hopping.finish_best();
        parallel_for(2, [&](Index k) {
            const Point& best = hopping.best(to_size(k));
            if (std::exchange(settled[to_size(k)], best.height) != best.height) {
                settle(landscape, best, to_size(k), ends.points[to_size(k)], records[to_size(k)]);
            }
        });
    };
    // Returns false if a larger budget would get further.
    const auto refine = [&](double effort) {
        // The rest of the gap is for the distance between a centre's value and its summit's.
        const bool exhausted = cells->refine(0.9 * gap, effort * cell_work, -ends.points[0].height,
                                             ends.points[1].height);
        const std::array<double, 2> bounds = cells->bounds();
        ends.bounds = {std::max(ends.bounds[0], bounds[0]), std::min(ends.bounds[1], bounds[1])};
        return exhausted;
    };
    for (double effort = first_effort;; effort *= 2) {
        // Most of the gain comes with the last cells, so a search that is about to reach its gap,
        // or the status `bounded`, may overdraw its budget until it has.
        const bool overdraws = effort / 2 >= options.effort && cells;
        const double goal = open_gap() > widest_bounded ? std::max(gap, widest_bounded) : gap;
        if (overdraws && !(closes && cells->applies() && effort / 2 < overdraft * options.effort &&
                           cells->work_to(goal) <= overdraft * options.effort * cell_work)) {
            return ends;
        }
        const bool led = few && cells && cells->applies() && landscape.place;
        hopping.go_on(effort * landscape.evaluations / (led ? 16 : 1));
        gather();
        if (!cells && !is_closed()) {
            cells.emplace(bounded, dimension, statistic);
        }
        bool exhausted = false;
        if (!is_closed() && cells->applies()) {
            for (int eighths = 5; overdraws && eighths < 8; ++eighths) {
                static_cast<void>(refine(effort * eighths / 8));
                if (open_gap() <= goal) {
                    return ends;
                }
            }
            exhausted = refine(effort);
            for (std::size_t end = 0; end < 2 && landscape.place; ++end) {
                const double value = cells->value(end == 0 ? End::lower : End::upper);
                if (std::isfinite(value) && std::exchange(offered[end], value) != value) {
                    hopping.offer(centre_of(*cells, landscape, normals, end), end);
                }
            }
            gather();
        }
        notify(options.progress, "searching", std::min(1.0, effort / options.effort));
        if (is_closed() || (exhausted && led)) {
            return ends;
        }
    }
}

}  // namespace angspec::detail
