#include "angspec/angular/stream/whole_totals.hpp"

#include "angspec/scalar/parallel.hpp"

#include <bit>

namespace angspec::detail {
namespace whole_pass {

/// Goes backwards through a forward pass, a chunk at a time.
class Descent {
public:
    /// `coordinates` are those at the step `end` of the pass, which starts at the time `first`.
    Descent(const PassShape& shape, const ForwardPass<double>& pass, Time first, Index end,
            Index length, Matrix<double> coordinates)
        : shape_(shape),
          pass_(pass),
          first_(first),
          end_(end),
          coordinates_(std::move(coordinates)),
          by_time_(shape.dimension * shape.kept(), length + 1),
          bases_(Matrix<double>::Zero(padded_rows(length), by_time_.rows())) {
        const Eigen::Map<const Matrix<double>> frame(&pass.frames(0, end), shape.dimension,
                                                     shape.kept());
        by_time_.col(0) = product<double>(frame, coordinates_).reshaped();
    }

    /// The bases at the count + 1 times up to the last call's first, laid out as in BundleSeries.
    const Matrix<double>& next(Index count) {
        by_time_.col(count) = by_time_.col(0);
        end_ -= count;
        pass_backward<double>(shape_,
                              {count, &pass_.frames(0, end_), &pass_.triangles(0, end_),
                               coordinates_.data(), by_time_.data(), nullptr},
                              first_ + end_, pass_.grades);
        constexpr Index tile = 64;
        for (Index e = 0; e < by_time_.rows(); e += tile) {
            const Index entries = std::min(tile, by_time_.rows() - e);
            bases_.block(0, e, count + 1, entries) =
                by_time_.block(e, 0, entries, count + 1).transpose();
        }
        return bases_;
    }

    [[nodiscard]] const Matrix<double>& coordinates() const { return coordinates_; }

private:
    const PassShape& shape_;
    const ForwardPass<double>& pass_;
    Time first_;
    Index end_;
    Matrix<double> coordinates_;
    Matrix<double> by_time_;
    Matrix<double> bases_;
};

/// Calls job(type's number, scratch for two series of angles) for all types, on the threads.
void for_each_type(Index types, Index count,
                   const std::function<void(Index, Matrix<double>&)>& job) {
    constexpr Index share = 64;
    parallel_for((types + share - 1) / share, [&](Index part) {
        Matrix<double> angles(padded_rows(count), 2);
        for (Index t = part * share; t < std::min(types, (part + 1) * share); ++t) {
            job(t, angles);
        }
    });
}

/// The products of a probe that was run on a stretch only: its ratios to the main run, repeated.
RunningProducts<double> repeated(const RunningProducts<double>& run,
                                 const RunningProducts<double>& stretch) {
    RunningProducts<double> probe = run;
    const Index offset = run.sample_at(stretch.begin);
    for (Index i = 0; i < std::ssize(run.products); ++i) {
        std::vector<Scaled<double>>& products = probe.products[to_size(i)];
        for (Index at = 0; at < std::ssize(products); ++at) {
            const Index own = at % std::ssize(stretch.products[to_size(i)]);
            products[to_size(at)].multiply(
                stretch.at(i, own).over(run.at(i, offset + own).over(run.at(i, offset))));
        }
    }
    return probe;
}

}  // namespace whole_pass

ChunkTotals sum_whole(const Cocycle<double>& cocycle, ChunkPlan& plan, const Window& window,
                      ForwardPass<double> pass, double least_gap,
                      const std::vector<TraceType>& types) {
    using namespace whole_pass;
    const PassShape& shape = plan.shape;
    const Index d = shape.dimension;
    const Index lines = shape.kept();
    plan.length = std::min<Index>(
        d <= 64 ? 64 : 16, static_cast<Index>(std::bit_floor(to_size(window.steps / batch_count))));
    const Index chunks = (window.steps + plan.length - 1) / plan.length;
    const auto steps_of = [&](Index chunk) {
        return std::min(plan.length, window.steps - chunk * plan.length);
    };
    ChunkTotals totals(std::ssize(types), shape.columns, chunks);
    totals.in_window = {0, chunks};
    for (Index i = 0; i < lines; ++i) {
        const Interval<double> steps =
            bohl_interval(pass.growth, i, {{window.first, window.last()}, 1});
        totals.least_logs.row(i).setConstant(steps.lower());
        totals.greatest_logs.row(i).setConstant(steps.upper());
        totals.logs(i, 0) = pass.growth.at(i, pass.growth.sample_at(window.last()))
                                .over(pass.growth.at(i, window.buffer_before))
                                .logarithm();
    }

    // The coordinates at the end of each chunk, from which the probe can start.
    std::vector<Matrix<double>> ends(to_size(chunks), Matrix<double>());
    Matrix<double> last = identity<double>(lines);
    pass_backward<double>(
        shape,
        {window.buffer_after, nullptr, pass.triangles.data() + window.steps * pass.triangles.rows(),
         last.data(), nullptr, nullptr},
        window.last(), pass.grades);
    Descent descent(shape, pass, window.first, window.steps, plan.length, last);
    std::pair<double, Index> closest{HUGE_VAL, 0};
    Matrix<double> closest_bases;
    for (Index chunk = chunks - 1; chunk >= 0; --chunk) {
        const Index count = steps_of(chunk);
        ends[to_size(chunk)] = descent.coordinates();
        const Matrix<double>& bases = descent.next(count);
        for_each_type(std::ssize(types), count, [&](Index t, Matrix<double>& angles) {
            line_angles(bases, d, types[to_size(t)], 1, count, angles.data());
            totals.angles(t, chunk) = series_sum(angles.data(), count);
        });
        Closeness& closeness = totals.closeness[to_size(chunk)];
        const BasisRows rows{bases, shape.bundles, 0, count + 1};
        closeness = closeness_of(rows, window.first + chunk * plan.length, false);
        if (!closeness.least.empty() && std::ranges::min(closeness.least).first < closest.first) {
            const auto [angle, time] = std::ranges::min(closeness.least);
            closest = {angle, chunk};
            closest_bases = bases.row(time - window.first - chunk * plan.length);
        }
        if (chunk == 0) {
            totals.first_basis = bases.row(0).reshaped(d, lines);
        }
    }
    if (closest_bases.size() > 0) {
        totals.closeness[0].include(
            {{}, closeness_of({closest_bases, shape.bundles, 0, 1}, 0, true).projectors});
    }

    const Index probed = std::max<Index>(2, chunks / 12);
    const Index from = std::clamp<Index>(closest.second - probed / 2, 0, chunks - probed);
    const Window stretch{window.first + from * plan.length,
                         std::min(probed * plan.length, window.steps - from * plan.length)};
    const ForwardPass<double> probe = forward_pass<double>(cocycle, shape, stretch, Run::probe, {},
                                                           {}, pass.frames.col(from * plan.length));
    const Matrix<double>& end = ends[to_size(from + probed - 1)];
    std::array descents{
        Descent(shape, pass, window.first, stretch.last() - window.first, plan.length, end),
        Descent(shape, probe, stretch.first, stretch.steps, plan.length, end)};
    // Rounding errors add up like a random walk until the passes forget them, in about 4 / gap
    // steps.
    const auto length = static_cast<double>(stretch.steps);
    const auto steps = static_cast<double>(window.steps);
    const double weight =
        steps / length * std::sqrt(std::clamp(4 / least_gap, length, steps) / length);
    for (Index chunk = from + probed - 1; chunk >= from; --chunk) {
        const Index count = steps_of(chunk);
        const Matrix<double>& main = descents[0].next(count);
        const Matrix<double>& other = descents[1].next(count);
        for_each_type(std::ssize(types), count, [&](Index t, Matrix<double>& angles) {
            line_angles(main, d, types[to_size(t)], 1, count, &angles(0, 0));
            line_angles(other, d, types[to_size(t)], 1, count, &angles(0, 1));
            totals.differences(t, chunk) =
                weight * (angles.col(0) - angles.col(1)).head(count).cwiseAbs().sum();
        });
        for (Index j = 0; j < lines; ++j) {
            totals.distances(j, chunk) =
                weight * (main - other).block(0, j * d, count, d).cwiseAbs().sum();
        }
    }
    totals.cells[1] = repeated(pass.growth, probe.growth);
    totals.cells[0] = std::move(pass.growth);
    return totals;
}

}  // namespace angspec::detail
