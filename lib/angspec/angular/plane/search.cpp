#include "angspec/angular/plane/search.hpp"

#include "angspec/angular/plane/resolve.hpp"
#include "angspec/angular/plane/stretches.hpp"
#include "angspec/angular/search/frontier.hpp"
#include "angspec/angular/search/polish.hpp"
#include "angspec/scalar/large_table.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/per_thread.hpp"

#include <numbers>

namespace angspec::detail {
namespace arcs {

/// The lines from one line counterclockwise to another. Each end keeps its own time, since no
/// single time can tell apart all lines of a plane with an attracting one.
struct Arc {
    Line from;
    Line to;
    /// Outside these times the arc is too narrow to matter, and its angles sum to `outside`.
    Index begin = 0;
    Index end = 0;
    double outside = 0;
    /// Bounds on the values of its lines.
    double lower = 0;
    double upper = std::numbers::pi / 2;
    /// Whether it is part of an arc that was resolved.
    bool resolved = false;
};

/// A line that was evaluated, and how wide its arc was at its time.
struct Candidate {
    Line line;
    double width = 0;
    double value = 0;
    bool polished = false;
};

struct Split {
    std::array<Arc, 2> halves;
    Candidate lower;
    Candidate upper;
    /// In steps of an arc, which costs about as much as fifty before its first one.
    double work = 0;
    bool needs_resolving = false;
};

struct Scratch {
    Matrix<double> series;
    std::vector<StepQuadratics> quadratics;
};

/// The series of one arc, one after the other in a thread's scratch space.
struct ArcSeries {
    static constexpr Index count = 17;

    ArcSeries(double* start, Index rows) {
        const auto next = [&] { return std::exchange(start, start + rows); };
        from = {next(), next()};
        middle = {next(), next()};
        to = {next(), next()};
        squared_widths = next();
        bounds = {next(), {next(), next()}, {next(), next()}};
        scratch = {{next(), next(), next()}, next(), next()};
    }

    Path from{};
    Path middle{};
    Path to{};
    double* squared_widths = nullptr;
    StepBounds bounds{};
    ArcScratch scratch{};
};

Line bisector(Path from, Path to, Index at, Index time) {
    const bool acute = from.x[at] * to.x[at] + from.y[at] * to.y[at] > 0;
    const double x = acute ? from.x[at] + to.x[at] : to.y[at] - from.y[at];
    const double y = acute ? from.y[at] + to.y[at] : from.x[at] - to.x[at];
    const double length = std::hypot(x, y);
    return {time, x / length, y / length};
}

class Search {
public:
    Search(const PlaneFamily& family, const Statistic& statistic, const SpectrumOptions& options)
        : family_(family),
          statistic_(statistic),
          options_(options),
          gap_(std::clamp(options.gap, finest_gap, 1.0)),
          narrow_(statistic.is_plain_mean() ? std::max(gap_ * 1e-4, 1e-14) : 0),
          usual_work_((3e8 + 2e4 * static_cast<double>(family.steps())) /
                      (family.has_own_tracer() ? 50 : 1)),
          stretch_gap_(std::max(gap_, finest_stretch_gap(family.steps()))),
          next_check_(150 * static_cast<double>(family.steps() + 50)) {}

    PlaneRange run(std::span<const std::array<Line, 2>> arcs) {
        const auto start = [&] {
            for (const auto& [from, to] : arcs) {
                frontier_.add({.from = from, .to = to, .end = family_.steps()});
            }
        };
        start();
        double last_work = HUGE_VAL;
        for (double effort = first_effort;; effort *= 2) {
            if (halving_stalls(effort * usual_work_)) {
                polish_both();
                before_restart_ = frontier_.bounds();
                frontier_.clear();
                start();
            }
            bool done = refine(gap_, effort * usual_work_);
            if (done && !before_restart_) {
                // Near a clear extreme, three more digits cost little.
                last_work = std::min(last_work, 1.5 * frontier_.work() + 1e6);
                done = refine(finest(), std::min(effort * usual_work_, last_work)) ||
                       frontier_.work() >= last_work;
            }
            polish_both();
            if (done || effort >= options_.effort) {
                const std::array<double, 2> now = frontier_.bounds();
                const std::array<double, 2> before = before_restart_.value_or(now);
                return {lower_.line, upper_.line,
                        std::max({0.0, lower_.value - std::max(now[0], before[0]),
                                  std::min(now[1], before[1]) - upper_.value})};
            }
        }
    }

private:
    [[nodiscard]] double finest() const { return std::max(gap_ / 1000, finest_gap); }

    /// For means over stretches: halves within the budget, and tells once if that leaves many arcs
    /// open. Resolving costs as much for a narrow arc as for a wide one, so it needs a new start.
    bool halving_stalls(double budget) {
        if (statistic_.is_plain_mean() || !family_.has_form() || before_restart_) {
            return false;
        }
        while (next_check_ <= budget && !refine(gap_, next_check_)) {
            next_check_ *= 2;
            if (frontier_.open_cells() >= 100) {
                return true;
            }
        }
        return false;
    }

    bool refine(double gap, double budget) {
        return frontier_.refine(gap, finest(), budget, [&](const std::vector<Arc>& chosen) {
            for (const Split& result : split_all(chosen, gap)) {
                lower_ = result.lower.value < lower_.value ? result.lower : lower_;
                upper_ = result.upper.value > upper_.value ? result.upper : upper_;
                frontier_.attain(lower_.value, upper_.value);
                frontier_.spend(result.work);
                frontier_.add(result.halves[0]);
                frontier_.add(result.halves[1]);
            }
            notify(options_.progress, "bounding a plane",
                   std::min(1.0, frontier_.work() / (options_.effort * usual_work_)));
        });
    }

    /// Resolving takes far longer than halving, and a round often has one arc that needs it. So
    /// those come last, when the threads are free to help.
    [[nodiscard]] std::vector<Split> split_all(std::span<const Arc> arcs, double gap) const {
        // The first rounds know too little of the range to tell what is worth resolving.
        const bool early =
            statistic_.is_plain_mean() && frontier_.open_cells() + std::ssize(arcs) < 8;
        std::vector<Split> splits(arcs.size());
        parallel_for(std::ssize(arcs), [&](Index k) {
            splits[to_size(k)] = split(arcs[to_size(k)], gap, std::nullopt);
        });
        std::vector<std::size_t> hard;
        for (std::size_t k = 0; k < arcs.size(); ++k) {
            if (splits[k].needs_resolving && !early) {
                hard.push_back(k);
            }
        }
        // A round may add as much as the work so far, whatever the effort. An arc of a long window
        // gets what resolving it takes, or all that it spent is spent again on its halves.
        const double budget =
            std::max(std::max(frontier_.work(), first_effort * usual_work_) /
                         static_cast<double>(std::max<std::size_t>(hard.size(), 1)),
                     40 * static_cast<double>(family_.steps()));
        parallel_for(std::ssize(hard), [&](Index k) {
            splits[hard[to_size(k)]] = split(arcs[hard[to_size(k)]], gap, budget);
        });
        return splits;
    }

    [[nodiscard]] double value_of(const Arc& arc, End end, const double* angles) const {
        const Index count = arc.end - arc.begin;
        return statistic_.is_plain_mean() ? (arc.outside + series_sum(angles, count)) /
                                                static_cast<double>(family_.steps())
                                          : extreme_mean(statistic_, end, angles, count).value;
    }

    /// Without a budget, the arc is only halved.
    [[nodiscard]] Split split(const Arc& arc, double gap, std::optional<double> budget) const {
        const Index count = arc.end - arc.begin;
        Matrix<double>& table = scratch_.local().series;
        if (table.size() == 0) {
            table = large_table<double>(padded_rows(family_.steps()), ArcSeries::count);
        }
        const auto [from, middle, to, squares, bounds, scratch] =
            ArcSeries(table.data(), padded_rows(count));
        const Offsets offsets = scratch.offsets;

        family_.trace(arc.from, arc.begin, arc.end, from);
        family_.trace(arc.to, arc.begin, arc.end, to);
        const double largest = plane_kernels().separations(from, to, count + 1, squares);
        const Index at = widest_time(squares, count + 1, largest);
        const Line line = bisector(from, to, at, arc.begin + at);
        family_.trace(line, arc.begin, arc.end, middle);
        family_.bounds(from, middle, to, arc.begin, count, bounds, scratch);

        // Each step left out is known to twice the narrow width, for the middle line too.
        const double slack = count < family_.steps() ? 4 * narrow_ : 0;
        Arc half = arc;
        half.lower = std::max(arc.lower, std::min(value_of(arc, End::lower, bounds.lower[0]),
                                                  value_of(arc, End::lower, bounds.lower[1])) -
                                             slack);
        half.upper = std::min(arc.upper, std::max(value_of(arc, End::upper, bounds.upper[0]),
                                                  value_of(arc, End::upper, bounds.upper[1])) +
                                             slack);
        const double width = std::sqrt(squares[at]);
        Split result{.halves = {},
                     .lower = {line, width, value_of(arc, End::lower, bounds.middle)},
                     .upper = {line, width, value_of(arc, End::upper, bounds.middle)},
                     .work = static_cast<double>(count + 50)};
        result.needs_resolving =
            is_worth_resolving(half, gap) && family_.has_quadratics(offsets, count);
        if (budget && result.needs_resolving) {
            const std::span<const StepQuadratics> table = quadratics(arc, middle, offsets);
            improve(half,
                    statistic_.is_plain_mean()
                        ? resolved_means(table, arc, gap, *budget, slack + narrow_)
                        : resolve_stretches(table, {statistic_, lower_.value, upper_.value,
                                                    0.9 * stretch_gap_, !arc.resolved}),
                    middle, offsets, at, result);
        }
        trim(half, from, to, squares, bounds.middle, at);
        result.halves = {half, half};
        result.halves[0].to = line;
        result.halves[1].from = line;
        return result;
    }

    /// Halving is cheaper while two or three more rounds may close an arc, as they do once its
    /// bounds are about as narrow as the whole range.
    [[nodiscard]] bool is_worth_resolving(const Arc& arc, double gap) const {
        if (!statistic_.is_plain_mean()) {
            return before_restart_ && frontier_.excess(arc) > stretch_gap_;
        }
        return frontier_.excess(arc) > gap &&
               arc.upper - arc.lower > 20 * (upper_.value - lower_.value);
    }

    [[nodiscard]] std::span<const StepQuadratics> quadratics(const Arc& arc, Path middle,
                                                             Offsets offsets) const {
        std::vector<StepQuadratics>& table = scratch_.local().quadratics;
        if (table.capacity() == 0) {
            table.reserve(to_size(family_.steps()));
            advise_huge_pages(table.data(), table.capacity() * sizeof(StepQuadratics));
        }
        table.resize(to_size(arc.end - arc.begin));
        family_.quadratics(middle, offsets, arc.begin, table);
        return table;
    }

    /// resolve_arc in terms of means over the window.
    [[nodiscard]] ResolvedArc resolved_means(std::span<const StepQuadratics> table, const Arc& arc,
                                             double gap, double budget, double slack) const {
        const auto steps = static_cast<double>(family_.steps());
        // The slack of the bounds takes up to half of each gap.
        ResolvedArc found = resolve_arc(table, {.least = lower_.value * steps - arc.outside,
                                                .greatest = upper_.value * steps - arc.outside,
                                                .gap = gap / 3 * steps,
                                                .finest = finest() / 3 * steps,
                                                .step_error = narrow_,
                                                .budget = budget});
        for (double* const sum :
             {&found.lower, &found.upper, &found.least.sum, &found.greatest.sum}) {
            *sum = (arc.outside + *sum) / steps;
        }
        found.lower -= slack;
        found.upper += slack;
        return found;
    }

    /// Tightens the bounds of an arc and improves its candidates, which are named at the time `at`.
    static void improve(Arc& arc, const ResolvedArc& resolved, Path middle, Offsets offsets,
                        Index at, Split& result) {
        const auto candidate = [&](const SectionSum& found) {
            const double along = 1 + offsets.skew[at] * found.section.centre;
            const double across = offsets.rate[at] * found.section.centre;
            const double length = std::hypot(along, across);
            return Candidate{
                {arc.begin + at, (along * middle.x[at] - across * middle.y[at]) / length,
                 (along * middle.y[at] + across * middle.x[at]) / length},
                2 * found.section.half * offsets.rate[at],
                found.sum};
        };
        arc.lower = std::max(arc.lower, resolved.lower);
        arc.upper = std::min(arc.upper, resolved.upper);
        arc.resolved = true;
        if (resolved.least.sum < result.lower.value) {
            result.lower = candidate(resolved.least);
        }
        if (resolved.greatest.sum > result.upper.value) {
            result.upper = candidate(resolved.greatest);
        }
        result.work += resolved.work;
    }

    /// Drops the times at either end at which the arc is narrow. With an attracting line that
    /// leaves a short stretch, whatever the length of the window.
    void trim(Arc& arc, Path from, Path to, const double* squares, const double* angles,
              Index widest) const {
        const Index count = arc.end - arc.begin;
        const double limit = narrow_ * narrow_;
        Index first = 0;
        while (first + 1 < widest && squares[first] < limit && squares[first + 1] < limit) {
            ++first;
        }
        Index last = count;
        while (last - 1 > widest && squares[last] < limit && squares[last - 1] < limit) {
            --last;
        }
        arc.outside += series_sum(angles, first) + series_sum(angles + last, count - last);
        const auto move_inside = [&](Line& line, Path path) {
            const Index at = std::clamp(line.time - arc.begin, first, last);
            if (arc.begin + at != line.time && !family_.has_own_tracer()) {
                line = {arc.begin + at, path.x[at], path.y[at]};
            }
        };
        move_inside(arc.from, from);
        move_inside(arc.to, to);
        arc.end = arc.begin + last;
        arc.begin += first;
    }

    void polish_both() {
        parallel_for(2, [&](Index end) {
            polish(end == 0 ? lower_ : upper_, end == 0 ? End::lower : End::upper);
        });
        frontier_.attain(lower_.value, upper_.value);
    }

    void polish(Candidate& best, End end) const {
        if (std::exchange(best.polished, true)) {
            return;
        }
        const Line start = best.line;
        const auto turned = [&](double angle) {
            const double c = std::cos(angle);
            const double s = std::sin(angle);
            return Line{start.time, c * start.x - s * start.y, s * start.x + c * start.y};
        };
        const auto height = [&](double angle) {
            const Vector<double> angles = family_.angles(turned(angle));
            return sign_of(end) *
                   extreme_mean(statistic_, end, angles.data(), family_.steps()).value;
        };
        const Summit<double> summit = climb(height, std::clamp(best.width / 2, 1e-9, 1e-2));
        best.line = turned(summit.position);
        best.value = sign_of(end) * summit.height;
    }

    const PlaneFamily& family_;
    const Statistic& statistic_;
    const SpectrumOptions& options_;
    double gap_;
    double narrow_;
    /// The work that an effort of 1 stands for.
    double usual_work_;
    double stretch_gap_;
    /// The work at which halving_stalls looks next, and the bounds that halving had reached then.
    double next_check_;
    std::optional<std::array<double, 2>> before_restart_;
    mutable PerThread<Scratch> scratch_;
    Frontier<Arc> frontier_{32, 2'000'000};
    Candidate lower_{.line = {}, .value = HUGE_VAL};
    Candidate upper_{.line = {}, .value = -HUGE_VAL};
};

}  // namespace arcs

PlaneRange search_plane(const PlaneFamily& family, const Statistic& statistic,
                        const SpectrumOptions& options, std::span<const std::array<Line, 2>> arcs) {
    const Index middle = family.steps() / 2;
    const std::array<std::array<Line, 2>, 2> all{
        {{{{middle, 1, 0}, {middle, 0, 1}}}, {{{middle, 0, 1}, {middle, -1, 0}}}}};
    return arcs::Search(family, statistic, options).run(arcs.empty() ? all : arcs);
}

}  // namespace angspec::detail
