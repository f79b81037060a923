#include "angspec/angular/stream/chunk_totals.hpp"

#include "angspec/angular/series/angle_series.hpp"
#include "angspec/dichotomy/sweep.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/per_thread.hpp"

#include <atomic>
#include <bit>

namespace angspec::detail {
namespace chunks {

/// A thread takes as many chunks as it has lanes, unless they would need more memory than this.
constexpr double thread_bytes = 40e6;

class Stream {
public:
    Stream(const Cocycle<double>& cocycle, const ChunkPlan& plan, const Window& window,
           TimeRange rates, const std::vector<TraceType>& types, SweepKernels<double> kernels)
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
        const auto zeros = [&](Index rows) { return Matrix<double>::Zero(rows, chunks_); };
        const RunningProducts<double> empty{
            begin_, cell_,
            std::vector(to_size(k), std::vector<Scaled<double>>(to_size(cells + 1)))};
        totals_ = {
            zeros(std::ssize(types_)),
            zeros(std::ssize(types_)),
            zeros(k),
            zeros(k),
            zeros(3),
            {empty, empty},
            {},
            {first_chunk(), first_chunk() + (window_.steps + plan_.length - 1) / plan_.length},
            zeros(k),
            zeros(k),
            std::vector<Closeness>(to_size(chunks_))};
        const std::array starts{starting_frame(cocycle_, plan_.shape, lead_in(window_), Run::main),
                                generic_frame<double>(plan_.shape, Run::probe)};
        struct Workspace {
            ChunkSweeper sweeper;
            std::array<ChunkSeries, 2> runs;
        };
        PerThread<Workspace> workspaces([&] {
            return Workspace{ChunkSweeper(cocycle_, plan_, kernels_), {}};
        });
        const Index groups = (chunks_ + kernels_.width - 1) / kernels_.width;
        std::atomic<Index> done = 0;
        parallel_for(groups, [&](Index group) {
            auto& [sweeper, runs] = workspaces.local();
            const Index first = group * kernels_.width;
            sweeper.sweep(start_of(first), Run::main, starts[0], runs[0]);
            sweeper.sweep(start_of(first), Run::probe, starts[1], runs[1]);
            for (Index chunk = first; chunk < std::min(chunks_, first + kernels_.width); ++chunk) {
                add_growth(runs, chunk, chunk - first);
                add_extremes(runs[0], chunk, chunk - first);
            }
            add_distances(runs, first);
            add_angles(runs, first);
            notify(progress, "sweeping", static_cast<double>(++done) / static_cast<double>(groups));
        });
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

    void add_growth(const std::array<ChunkSeries, 2>& runs, Index chunk, Index lane) {
        const Index steps = steps_of(chunk);
        for (Index i = 0; i < plan_.shape.columns; ++i) {
            Scaled<double> in_window;
            for (Index n = 0; n < plan_.length; n += cell_) {
                const Index cell = (chunk * plan_.length + n) / cell_ + 1;
                for (std::size_t run = 0; run < 2; ++run) {
                    totals_.cells[run].products[to_size(i)][to_size(cell)] =
                        growth(runs[run], lane, i, n, n + cell_);
                }
                in_window.multiply(n + cell_ <= steps ? totals_.cells[0].at(i, cell)
                                                      : growth(runs[0], lane, i, n, steps));
            }
            totals_.logs(i, chunk) = in_window.logarithm();
        }
    }

    void add_extremes(const ChunkSeries& run, Index chunk, Index lane) {
        const Index steps = steps_of(chunk);
        const Index width = kernels_.width;
        if (steps == 0) {
            return;
        }
        for (Index i = 0; i < plan_.shape.columns; ++i) {
            // Few steps are scaled, and only those need a logarithm of their own.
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
            totals_.least_logs(i, chunk) = std::min(least_log, std::log(least));
            totals_.greatest_logs(i, chunk) = std::max(greatest_log, std::log(greatest));
        }
        totals_.closeness[to_size(chunk)] =
            closeness_of({run.bases, plan_.shape.bundles, lane, steps + 1, width}, start_of(chunk));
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
        const Index lane = first_chunk() - first;
        if (lane >= 0 && lane < width) {
            totals_.first_basis.resize(d, plan_.shape.kept());
            for (Index e = 0; e < totals_.first_basis.size(); ++e) {
                totals_.first_basis(e) = runs[0].bases(lane, e);
            }
        }
    }

    void add_angles(const std::array<ChunkSeries, 2>& runs, Index first) {
        const Index d = plan_.shape.dimension;
        const Index count = plan_.length * kernels_.width;
        Matrix<double> angles(padded_rows(count), 2);
        std::vector<VectorSeries<double>> vectors;
        for (Index t = 0; t < std::ssize(types_); ++t) {
            for (Index run = 0; run < 2; ++run) {
                const Matrix<double>& bases = runs[to_size(run)].bases;
                vectors.clear();
                for (Index j = 0; j < plan_.shape.kept(); ++j) {
                    if (types_[to_size(t)][to_size(j)] > 0) {
                        vectors.push_back({&bases(0, j * d), bases.rows()});
                    }
                }
                span_angles(SpanSeries<double>{d, vectors, kernels_.width}, count, &angles(0, run));
            }
            angles.col(1).head(count) =
                (angles.col(1).head(count) - angles.col(0).head(count)).cwiseAbs();
            add_lanes(&angles(0, 0), first, totals_.angles, t);
            add_lanes(&angles(0, 1), first, totals_.differences, t);
        }
    }

    const Cocycle<double>& cocycle_;
    const ChunkPlan& plan_;
    const Window& window_;
    const std::vector<TraceType>& types_;
    SweepKernels<double> kernels_;
    Time begin_;
    Index chunks_;
    /// The steps between two samples of the products.
    Index cell_;
    ChunkTotals totals_;
};

}  // namespace chunks

ChunkTotals sum_chunks(const Cocycle<double>& cocycle, const ChunkPlan& plan, const Window& window,
                       TimeRange rates, const std::vector<TraceType>& types,
                       const Progress& progress) {
    const auto with = [&](SweepKernels<double> kernels) {
        return chunks::Stream(cocycle, plan, window, rates, types, kernels).run(progress);
    };
    if (max_lanes * plan.lane_bytes() > chunks::thread_bytes ||
        !SweepReader<double>(cocycle, Run::main).has_matrices(plan.shape.columns)) {
        return with(single_sweep_kernels<double>(plan.shape));
    }
    try {
        return with(simd_sweep_kernels(plan.shape));
    } catch (const UnusualStep&) {
        return with(single_sweep_kernels<double>(plan.shape));
    }
}

}  // namespace angspec::detail
