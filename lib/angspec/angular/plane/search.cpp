#include "angspec/angular/plane/search.hpp"

#include "angspec/angular/search/polish.hpp"
#include "angspec/scalar/large_table.hpp"
#include "angspec/scalar/parallel.hpp"

#include <tbb/enumerable_thread_specific.h>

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
};

/// A line that was evaluated, and how wide its arc was at its time.
struct Candidate {
    Line line;
    double width = 0;
    double value = 0;
};

struct Split {
    std::array<Arc, 2> halves;
    Candidate lower;
    Candidate upper;
};

/// The middle one of the times at which an arc has nearly its greatest width. Where it stays wide
/// for long, halving it there halves that stretch.
Index widest_time(const double* squares, Index count, double largest) {
    const auto wide = [&](double square) { return square >= largest / 2; };
    Index skip = std::count_if(squares, squares + count, wide) / 2;
    Index time = 0;
    for (; time + 1 < count; ++time) {
        skip -= wide(squares[time]) ? 1 : 0;
        if (skip < 0) {
            break;
        }
    }
    return time;
}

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
          narrow_(statistic.is_plain_mean() ? std::max(options.gap * 1e-4, 1e-14) : 0),
          budget_(options.effort * (3e8 + 2e4 * static_cast<double>(family.steps())) /
                  (family.has_own_tracer() ? 50 : 1)) {}

    PlaneRange run() {
        const Index middle = family_.steps() / 2;
        const Index steps = family_.steps();
        open_ = {{.from = {middle, 1, 0}, .to = {middle, 0, 1}, .end = steps},
                 {.from = {middle, 0, 1}, .to = {middle, -1, 0}, .end = steps}};
        refine(options_.gap, budget_);
        // Near a clear extreme, three more digits cost little.
        refine(finest(), std::min(budget_, 1.5 * work_ + 1e6));
        parallel_for(2, [&](Index end) {
            polish(end == 0 ? lower_ : upper_, end == 0 ? End::lower : End::upper);
        });
        for (const Arc& arc : open_) {
            close(arc);
        }
        return {.lower = lower_.line,
                .upper = upper_.line,
                .gap = std::max(0.0, excess(closed_)),
                .work = work_};
    }

private:
    [[nodiscard]] double finest() const { return std::max(options_.gap / 1000, 1e-13); }

    /// How far outside the best values a line of the arc may lie.
    [[nodiscard]] double excess(const Arc& arc) const {
        return std::max(arc.upper - upper_.value, lower_.value - arc.lower);
    }

    void close(const Arc& arc) {
        closed_.lower = std::min(closed_.lower, arc.lower);
        closed_.upper = std::max(closed_.upper, arc.upper);
    }

    /// Splits the most promising arcs, in rounds whose sizes do not depend on the threads.
    void refine(double gap, double budget) {
        constexpr std::size_t most_arcs = 2'000'000;
        std::vector<Split> splits;
        while (work_ < budget && open_.size() < most_arcs) {
            std::erase_if(open_, [&](const Arc& arc) {
                const bool done = excess(arc) <= std::min(gap, finest());
                if (done) {
                    close(arc);
                }
                return done;
            });
            const auto pending = std::partition(open_.begin(), open_.end(),
                                                [&](const Arc& arc) { return excess(arc) <= gap; });
            const Index waiting = open_.end() - pending;
            if (waiting == 0) {
                return;
            }
            const Index count = std::min(waiting, std::max<Index>(32, std::ssize(open_) / 8));
            const auto chosen = open_.end() - count;
            std::nth_element(pending, chosen, open_.end(),
                             [&](const Arc& a, const Arc& b) { return excess(a) < excess(b); });
            splits.resize(to_size(count));
            parallel_for(count, [&](Index k) { splits[to_size(k)] = split(chosen[k]); });
            for (auto arc = chosen; arc != open_.end(); ++arc) {
                // An arc costs about as much as fifty steps before its first one.
                work_ += static_cast<double>(arc->end - arc->begin + 50);
            }
            open_.erase(chosen, open_.end());
            for (const Split& result : splits) {
                lower_ = result.lower.value < lower_.value ? result.lower : lower_;
                upper_ = result.upper.value > upper_.value ? result.upper : upper_;
                open_.insert(open_.end(), result.halves.begin(), result.halves.end());
            }
            notify(options_.progress, "bounding a plane", std::min(1.0, work_ / budget_));
        }
    }

    [[nodiscard]] double value_of(const Arc& arc, End end, const double* angles) const {
        const Index count = arc.end - arc.begin;
        return statistic_.is_plain_mean() ? (arc.outside + series_sum(angles, count)) /
                                                static_cast<double>(family_.steps())
                                          : extreme_mean(statistic_, end, angles, count).value;
    }

    [[nodiscard]] Split split(const Arc& arc) const {
        const Index count = arc.end - arc.begin;
        constexpr Index series = 17;
        Matrix<double>& scratch = scratch_.local();
        if (scratch.size() == 0) {
            scratch = large_table<double>(padded_rows(family_.steps()), series);
        }
        Eigen::Map<Matrix<double>> work(scratch.data(), padded_rows(count), series);
        const Path from{&work(0, 0), &work(0, 1)};
        const Path middle{&work(0, 2), &work(0, 3)};
        const Path to{&work(0, 4), &work(0, 5)};
        double* const squares = &work(0, 6);
        const StepBounds bounds{
            &work(0, 7), {&work(0, 8), &work(0, 9)}, {&work(0, 10), &work(0, 11)}};

        family_.trace(arc.from, arc.begin, arc.end, from);
        family_.trace(arc.to, arc.begin, arc.end, to);
        const double largest = plane_kernels().separations(from, to, count + 1, squares);
        const Index at = widest_time(squares, count + 1, largest);
        const Line line = bisector(from, to, at, arc.begin + at);
        family_.trace(line, arc.begin, arc.end, middle);
        family_.bounds(from, middle, to, arc.begin, count, bounds, &work(0, 12));

        // Each step left out is known to twice the narrow width, for the middle line too.
        const double slack = count < family_.steps() ? 4 * narrow_ : 0;
        Arc half = arc;
        half.lower = std::max(arc.lower, std::min(value_of(arc, End::lower, bounds.lower[0]),
                                                  value_of(arc, End::lower, bounds.lower[1])) -
                                             slack);
        half.upper = std::min(arc.upper, std::max(value_of(arc, End::upper, bounds.upper[0]),
                                                  value_of(arc, End::upper, bounds.upper[1])) +
                                             slack);
        trim(half, from, to, squares, bounds.middle, at);
        const double width = std::sqrt(squares[at]);
        Split result{.halves = {half, half},
                     .lower = {line, width, value_of(arc, End::lower, bounds.middle)},
                     .upper = {line, width, value_of(arc, End::upper, bounds.middle)}};
        result.halves[0].to = line;
        result.halves[1].from = line;
        return result;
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

    void polish(Candidate& best, End end) const {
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
    double narrow_;
    double budget_;
    double work_ = 0;
    mutable tbb::enumerable_thread_specific<Matrix<double>> scratch_;
    std::vector<Arc> open_;
    /// Holds the bounds of all arcs that need no more work.
    Arc closed_{.from = {}, .to = {}, .lower = HUGE_VAL, .upper = -HUGE_VAL};
    Candidate lower_{.line = {}, .value = HUGE_VAL};
    Candidate upper_{.line = {}, .value = -HUGE_VAL};
};

}  // namespace arcs

PlaneRange search_plane(const PlaneFamily& family, const Statistic& statistic,
                        const SpectrumOptions& options) {
    return arcs::Search(family, statistic, options).run();
}

}  // namespace angspec::detail
