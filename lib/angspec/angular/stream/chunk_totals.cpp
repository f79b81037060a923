#include "angspec/angular/stream/chunk_totals.hpp"

#include "angspec/dichotomy/pass.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/per_thread.hpp"

#include <atomic>
#include <bit>

namespace angspec::detail {
namespace chunks {

/// A thread takes as many chunks as it has lanes, unless they would need more memory than this.
constexpr double thread_bytes = 40e6;
constexpr Index probe_period = 12;

class Stream {
public:
    Stream(const Cocycle<double>& cocycle, const ChunkPlan& plan, const Window& window,
           TimeRange rates, const std::vector<TraceType>& types, PassKernels<double> kernels)
        : cocycle_(cocycle),
          plan_(plan),
          window_(window),
          types_(types),
          kernels_(kernels),
          // The chunks start at the window, and cover the range of the rates too.
          begin_(window.first -
                 (window.first - rates.begin + plan.length - 1) / plan.length * plan.length),
          chunks_((rates.end - begin_ + plan.length - 1) / plan.length),
          cell_(std::clamp(static_cast<Index>(std::bit_floor(to_size(window.steps >> 15))),
                           Index{32}, plan.length)) {}

    ChunkTotals run(const Progress& progress) {
        const Index k = plan_.shape.columns;
        const Index cells = chunks_ * plan_.length / cell_;
        require_table_fits(static_cast<double>(2 * chunks_ * std::ssize(types_) + 4 * cells * k),
                           sizeof(double), "the sums of the chunks");
        totals_ = ChunkTotals(std::ssize(types_), k, chunks_);
        totals_.cells.fill(
            {begin_, cell_,
             std::vector(to_size(k), std::vector<Scaled<double>>(to_size(cells + 1)))});
        totals_.in_window = {first_chunk(),
                             first_chunk() + (window_.steps + plan_.length - 1) / plan_.length};
        marks_.setZero(2 * plan_.shape.kept(), chunks_);
        const std::array starts{
            starting_frame(cocycle_, plan_.shape, lead_in(window_, k), Run::main),
            generic_frame<double>(plan_.shape, Run::probe)};
        struct Workspace {
            ChunkDriver driver;
            std::array<ChunkSeries, 2> runs;
        };
        PerThread<Workspace> workspaces([&] {
            return Workspace{ChunkDriver(cocycle_, plan_, kernels_), {}};
        });
        const Index groups = (chunks_ + kernels_.width - 1) / kernels_.width;
        const Index width = kernels_.width;
        const auto take = [&](Index group, bool probes) {
            auto& [driver, runs] = workspaces.local();
            const Index first = group * width;
            for (std::size_t run = 0; run < (probes ? 2 : 1); ++run) {
                driver.cover(start_of(first), run == 0 ? Run::main : Run::probe, starts[run],
                             runs[run]);
                for (Index chunk = first; chunk < std::min(chunks_, first + width); ++chunk) {
                    add_growth(runs[run], run, chunk, chunk - first);
                }
            }
            add_extremes(runs[0], first);
            add_angles(runs, first, probes);
            if (probes) {
                add_distances(runs, first);
            }
        };
        const auto [begin, end] = totals_.in_window;
        // The second chunk of the window is whole, and has a whole overlap on either side.
        const Index typical = (begin + 1) / width;
        std::vector<bool> probed;
        for (Index group = 0; group < groups; ++group) {
            probed.push_back((group - typical) % probe_period == 0 ||
                             (window_.buffer_before < plan_.overlap && group == begin / width) ||
                             (window_.buffer_after < plan_.overlap && group >= (end - 2) / width));
        }
        std::atomic<Index> done = 0;
        parallel_for(groups, [&](Index group) {
            take(group, probed[to_size(group)]);
            notify(progress, "following the bundles",
                   static_cast<double>(++done) / static_cast<double>(groups));
        });
        const std::vector<bool> sample = probed;
        const std::vector<Index> close = closest_groups(probed);
        parallel_for(std::ssize(close), [&](Index at) { take(close[to_size(at)], true); });
        for (const Index group : close) {
            probed[to_size(group)] = true;
        }
        fill_unprobed(sample, probed);
        for (RunningProducts<double>& run : totals_.cells) {
            for (std::vector<Scaled<double>>& products : run.products) {
                for (std::size_t cell = 1; cell < products.size(); ++cell) {
                    products[cell].multiply(products[cell - 1]);
                }
            }
        }
        return std::move(totals_);
    }

private:
    /// How many steps of a chunk lie in the window; they are its first ones.
    [[nodiscard]] Index steps_of(Index chunk) const {
        const Time start = start_of(chunk);
        return start < window_.first ? 0
                                     : std::clamp<Index>(window_.last() - start, 0, plan_.length);
    }

    [[nodiscard]] Index first_chunk() const { return (window_.first - begin_) / plan_.length; }

    [[nodiscard]] Time start_of(Index chunk) const { return begin_ + chunk * plan_.length; }

    /// The product of R_ii over some steps of a lane.
    [[nodiscard]] Scaled<double> growth(const ChunkSeries& run, Index lane, Index i, Index from,
                                        Index to) const {
        double product = 1;
        Index exponent = 0;
        for (Index n = from; n < to; ++n) {
            product *= run.diagonals(n * kernels_.width + lane, i);
            exponent += run.exponents(n * kernels_.width + lane, kernels_.width == 1 ? i : 0);
            if (product < 1e-150 || product > 1e150) {
                exponent += take_exponent(product);
            }
        }
        Scaled<double> result;
        result.multiply(product, exponent);
        return result;
    }

    /// The few groups whose bundles come more than four times as close as any that were probed.
    /// Rounding errors grow with the reciprocal of that angle, so these can outweigh all others.
    [[nodiscard]] std::vector<Index> closest_groups(const std::vector<bool>& probed) const {
        double seen = 1;
        std::vector<std::pair<double, Index>> others;
        for (Index group = 0; group < std::ssize(probed); ++group) {
            const std::vector<double>& norms =
                totals_.closeness[to_size(group * kernels_.width)].projectors;
            const double norm = norms.empty() ? 1 : std::ranges::max(norms);
            seen = probed[to_size(group)] ? std::max(seen, norm) : seen;
            others.emplace_back(-norm, group);
        }
        std::ranges::sort(others);
        std::vector<Index> groups;
        for (std::size_t k = 0; k <= others.size() / 24 && -others[k].first > 4 * seen; ++k) {
            groups.push_back(others[k].second);
        }
        return groups;
    }

    void fill_unprobed(const std::vector<bool>& sample, const std::vector<bool>& probed) {
        const auto [begin, end] = totals_.in_window;
        std::vector<Index> sources;
        for (Index chunk = begin + 1; chunk < end - 2; ++chunk) {
            if (sample[to_size(chunk / kernels_.width)]) {
                sources.push_back(chunk);
            }
        }
        Vector<double> differences = Vector<double>::Zero(totals_.differences.rows());
        Vector<double> distances = Vector<double>::Zero(totals_.distances.rows());
        for (const Index source : sources) {
            differences += totals_.differences.col(source) / static_cast<double>(sources.size());
            distances += totals_.distances.col(source) / static_cast<double>(sources.size());
        }
        const Index lines = plan_.shape.kept();
        const Index cells = plan_.length / cell_;
        for (Index chunk = 0; chunk < chunks_; ++chunk) {
            if (chunk > begin && chunk < end) {
                const double seam =
                    (marks_.col(chunk).head(lines) - marks_.col(chunk - 1).tail(lines))
                        .cwiseAbs()
                        .maxCoeff();
                totals_.seams(0, chunk) = std::max(totals_.seams(0, chunk), seam);
            }
            if (probed[to_size(chunk / kernels_.width)]) {
                continue;
            }
            // The overlap shrinks an error by e^40 or more, so a seam's dies out in a fortieth of
            // it.
            const double seam = totals_.seams(0, chunk) * static_cast<double>(plan_.overlap) / 40;
            totals_.differences.col(chunk) = differences.array() + seam;
            totals_.distances.col(chunk) = distances.array() + seam;
            const Index source = sources[to_size(chunk) % sources.size()];
            for (Index i = 0; i < plan_.shape.columns; ++i) {
                for (Index cell = 1; cell <= cells; ++cell) {
                    Scaled<double>& product =
                        totals_.cells[1].products[to_size(i)][to_size(chunk * cells + cell)];
                    product = totals_.cells[0].at(i, chunk * cells + cell);
                    product.multiply(totals_.cells[1]
                                         .at(i, source * cells + cell)
                                         .over(totals_.cells[0].at(i, source * cells + cell)));
                }
            }
        }
    }

    void add_growth(const ChunkSeries& series, std::size_t run, Index chunk, Index lane) {
        const Index steps = steps_of(chunk);
        for (Index i = 0; i < plan_.shape.columns; ++i) {
            Scaled<double> in_window;
            for (Index n = 0; n < plan_.length; n += cell_) {
                Scaled<double>& cell =
                    totals_.cells[run]
                        .products[to_size(i)][to_size((chunk * plan_.length + n) / cell_ + 1)];
                cell = growth(series, lane, i, n, n + cell_);
                in_window.multiply(n + cell_ <= steps ? cell : growth(series, lane, i, n, steps));
            }
            totals_.logs(i, chunk) = run == 0 ? in_window.logarithm() : totals_.logs(i, chunk);
        }
    }

    /// The closeness of a group is kept under its first chunk.
    void add_extremes(const ChunkSeries& run, Index first) {
        const Index width = kernels_.width;
        const Index d = plan_.shape.dimension;
        const Index lines = plan_.shape.kept();
        const bool whole =
            steps_of(first) == plan_.length && steps_of(first + width - 1) == plan_.length;
        Closeness& closeness = totals_.closeness[to_size(first)];
        closeness =
            whole ? closeness_of({run.bases, plan_.shape.bundles, 0, (plan_.length + 1) * width}, 0)
                  : Closeness();
        for (auto& [angle, time] : closeness.least) {
            time = start_of(first + time % width) + time / width;
        }
        for (Index lane = 0; lane < width && first + lane < chunks_; ++lane) {
            const Index chunk = first + lane;
            const Index steps = steps_of(chunk);
            if (steps == 0) {
                continue;
            }
            for (Index i = 0; i < plan_.shape.columns; ++i) {
                std::tie(totals_.least_logs(i, chunk), totals_.greatest_logs(i, chunk)) =
                    step_range(run, lane, i, steps);
            }
            for (Index e = 0; e < 2 * lines; ++e) {
                const Index row = e < lines ? lane : plan_.length * width + lane;
                marks_(e, chunk) =
                    std::abs(run.bases.row(row).segment(e % lines * d, d).dot(projection_.col(0)));
            }
            if (!whole) {
                using Stride = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
                const Matrix<double> own = Eigen::Map<const Matrix<double>, 0, Stride>(
                    &run.bases(lane, 0), steps + 1, run.bases.cols(),
                    Stride(run.bases.rows(), width));
                closeness.include(
                    closeness_of({own, plan_.shape.bundles, 0, steps + 1}, start_of(chunk)));
            }
            if (chunk == first_chunk()) {
                totals_.first_basis = run.bases.row(lane).reshaped(d, lines);
            }
        }
    }

    /// The least and the greatest log R_ii. Few steps are scaled, and only those need a logarithm
    /// of their own.
    [[nodiscard]] std::pair<double, double> step_range(const ChunkSeries& run, Index lane, Index i,
                                                       Index steps) const {
        const Index width = kernels_.width;
        double least = HUGE_VAL;
        double greatest = 0;
        double least_log = HUGE_VAL;
        double greatest_log = -HUGE_VAL;
        for (Index n = lane; n < steps * width; n += width) {
            const double diagonal = run.diagonals(n, i);
            if (const int exponent = run.exponents(n, width == 1 ? i : 0); exponent != 0) {
                const double own = std::log(diagonal) + exponent * std::log(2.0);
                least_log = std::min(least_log, own);
                greatest_log = std::max(greatest_log, own);
            } else {
                least = std::min(least, diagonal);
                greatest = std::max(greatest, diagonal);
            }
        }
        return {std::min(least_log, std::log(least)), std::max(greatest_log, std::log(greatest))};
    }

    /// Sums a series of interleaved chunks into their columns of a table. It is overwritten.
    void add_lanes(double* series, Index first, Matrix<double>& table, Index row) const {
        const Index width = kernels_.width;
        for (Index lane = 0; lane < width; ++lane) {
            for (Index n = steps_of(first + lane); n < plan_.length; ++n) {
                series[n * width + lane] = 0;
            }
        }
        // Pairwise, since the length is a power of two.
        for (Index half = plan_.length * width / 2; half >= width; half /= 2) {
            Eigen::Map<Vector<double>>(series, half) +=
                Eigen::Map<Vector<double>>(series + half, half);
        }
        for (Index lane = 0; lane < width && first + lane < chunks_; ++lane) {
            table(row, first + lane) = series[lane];
        }
    }

    void add_distances(const std::array<ChunkSeries, 2>& runs, Index first) {
        const Index d = plan_.shape.dimension;
        const Index width = kernels_.width;
        Vector<double> distances(runs[0].bases.rows());
        for (Index j = 0; j < plan_.shape.kept(); ++j) {
            // The two unit vectors of a line agree up to their sign.
            for (Index n = 0; n < (plan_.length + 1) * width; n += max_lanes) {
                using Rows = Eigen::Array<double, max_lanes, 1>;
                Rows same = Rows::Zero();
                Rows opposite = Rows::Zero();
                for (Index e = j * d; e < (j + 1) * d; ++e) {
                    const Rows main = Rows::Map(&runs[0].bases(n, e));
                    const Rows probe = Rows::Map(&runs[1].bases(n, e));
                    same += (main - probe).abs();
                    opposite += (main + probe).abs();
                }
                Rows::Map(&distances(n)) = same.min(opposite);
            }
            for (Index lane = 0; lane < width && first + lane < chunks_; ++lane) {
                const Index steps = steps_of(first + lane);
                for (Index place = 0; place < 3 && steps > 0; ++place) {
                    double& seam = totals_.seams(place, first + lane);
                    seam = std::max(seam, distances(place * steps / 2 * width + lane));
                }
            }
            add_lanes(distances.data(), first, totals_.distances, j);
        }
    }

    void add_angles(const std::array<ChunkSeries, 2>& runs, Index first, bool probes) {
        const Index count = plan_.length * kernels_.width;
        Matrix<double> angles(padded_rows(count), 2);
        for (Index t = 0; t < std::ssize(types_); ++t) {
            for (Index run = 0; run < (probes ? 2 : 1); ++run) {
                line_angles(runs[to_size(run)].bases, plan_.shape.dimension, types_[to_size(t)],
                            kernels_.width, count, &angles(0, run));
            }
            if (probes) {
                angles.col(1).head(count) =
                    (angles.col(1).head(count) - angles.col(0).head(count)).cwiseAbs();
                add_lanes(&angles(0, 1), first, totals_.differences, t);
            }
            add_lanes(&angles(0, 0), first, totals_.angles, t);
        }
    }

    const Cocycle<double>& cocycle_;
    const ChunkPlan& plan_;
    const Window& window_;
    const std::vector<TraceType>& types_;
    PassKernels<double> kernels_;
    Time begin_;
    Index chunks_;
    /// The steps between two samples of the products.
    Index cell_;
    ChunkTotals totals_;
    /// A random projection of each line at the start and at the end of each chunk, by which two
    /// chunks are compared at their seam.
    Matrix<double> marks_;
    Matrix<double> projection_ = RandomStream(5).matrix<double>(plan_.shape.dimension, 1);
};

}  // namespace chunks

ChunkTotals::ChunkTotals(Index types, Index columns, Index chunks) : closeness(to_size(chunks)) {
    angles = differences = Matrix<double>::Zero(types, chunks);
    logs = distances = least_logs = greatest_logs = Matrix<double>::Zero(columns, chunks);
    seams.setZero(3, chunks);
}

void line_angles(const Matrix<double>& bases, Index dimension, const TraceType& type, Index shift,
                 Index count, double* out) {
    std::vector<VectorSeries<double>> vectors;
    for (Index j = 0; j < std::ssize(type); ++j) {
        if (type[to_size(j)] > 0) {
            vectors.push_back({&bases(0, j * dimension), bases.rows()});
        }
    }
    span_angles(SpanSeries<double>{dimension, vectors, shift}, count, out);
}

ChunkTotals sum_chunks(const Cocycle<double>& cocycle, const ChunkPlan& plan, const Window& window,
                       TimeRange rates, const std::vector<TraceType>& types,
                       const Progress& progress) {
    const auto with = [&](PassKernels<double> kernels) {
        return chunks::Stream(cocycle, plan, window, rates, types, kernels).run(progress);
    };
    if (max_lanes * plan.lane_bytes() > chunks::thread_bytes ||
        !PassReader<double>(cocycle, Run::main).has_matrices(plan.shape.columns)) {
        return with(single_pass_kernels<double>(plan.shape));
    }
    try {
        return with(simd_pass_kernels(plan.shape));
    } catch (const UnusualStep&) {
        return with(single_pass_kernels<double>(plan.shape));
    }
}

}  // namespace angspec::detail
