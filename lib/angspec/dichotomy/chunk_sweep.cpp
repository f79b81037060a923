#include "angspec/dichotomy/chunk_sweep.hpp"

#include "angspec/dichotomy/bundle_tables.hpp"

namespace angspec::detail {

ChunkSweeper::ChunkSweeper(const Cocycle<double>& cocycle, const ChunkPlan& plan,
                           SweepKernels<double> kernels)
    : cocycle_(cocycle),
      plan_(plan),
      kernels_(kernels),
      block_(std::min<Index>(64, block_steps(plan.shape.dimension))),
      by_lane_(plan.shape.dimension * plan.shape.dimension * block_ + max_lanes, kernels.width),
      matrices_(kernels.width, by_lane_.rows()),
      frames_(plan.shape.dimension * plan.shape.columns * kernels.width,
              plan.length + plan.overlap + 1),
      triangles_(plan.shape.columns * plan.shape.columns * kernels.width,
                 plan.length + plan.overlap) {}

void ChunkSweeper::sweep(Time begin, Run run, const Matrix<double>& start, ChunkSeries& out) {
    const SweepShape& shape = plan_.shape;
    const Index rows = padded_rows((plan_.length + 1) * kernels_.width);
    if (out.bases.rows() != rows) {
        out.bases.setZero(rows, shape.dimension * shape.kept());
        out.diagonals.resize(rows, shape.columns);
        out.exponents.resize(to_size(rows));
    }
    forward(begin, run, start, out);
    backward(run, out);
}

void ChunkSweeper::read_lanes(Time time, Index count, Run run, int* exponents) {
    const SweepReader<double> reader(cocycle_, run, plan_.handicap);
    const Index d = plan_.shape.dimension;
    const Index width = kernels_.width;
    std::array<int, 64> scales{};
    for (Index lane = 0; lane < width; ++lane, time += plan_.length) {
        const Index skipped = std::clamp<Index>(plan_.data.begin - time, 0, count);
        const Index stop = std::clamp<Index>(plan_.data.end - time, skipped, count);
        if (stop - skipped < count) {
            scales.fill(0);
            fill_identities(d, count, &by_lane_(0, lane));
        }
        if (skipped < stop) {
            reader.read(time + skipped, stop - skipped, &by_lane_(skipped * d * d, lane),
                        &scales[to_size(skipped)]);
        }

        for (Index n = 0; exponents != nullptr && n < count; ++n) {
            exponents[n * width + lane] = scales[to_size(n)];
        }
    }
    kernels_.interleave(by_lane_.data(), by_lane_.rows(), count * d * d, matrices_.data());
}

void ChunkSweeper::check_diagonals(Time time, Index at, Index count, bool settled) const {
    const Index width = kernels_.width;
    const Index k = plan_.shape.columns;
    for (Index step = 0; step < count; ++step) {
        for (Index i = 0; i < k; ++i) {
            for (Index lane = 0; lane < width; ++lane) {
                const double* const column = &triangles_(i * k * width + lane, at + step);
                if (!(settled ? is_resolved(column, i, width) : is_in_range(column[i * width]))) {
                    refuse_step(cocycle_, time + lane * plan_.length + step);
                }
            }
        }
    }
}

void ChunkSweeper::forward(Time begin, Run run, const Matrix<double>& start, ChunkSeries& out) {
    const Index width = kernels_.width;
    const Index k = plan_.shape.columns;
    for (Index e = 0; e < frames_.rows(); ++e) {
        frames_(e, 0) = start(e / width);
    }
    Vector<double> spare(block_ * width);
    for (Index n = -plan_.overlap; n < plan_.length + plan_.overlap;) {
        // Blocks of the overlap before the chunk pass through the first columns and are
        // overwritten.
        const Index stop = n < 0              ? 0
                           : n < plan_.length ? plan_.length
                                              : plan_.length + plan_.overlap;
        const Index count = std::min(block_, stop - n);
        const Index at = std::max<Index>(n, 0);
        const bool inside = stop == plan_.length;
        read_lanes(begin + n, count, run, inside ? &out.exponents[to_size(n * width)] : nullptr);
        kernels_.forward(plan_.shape,
                         {count, matrices_.data(), &frames_(0, at), &triangles_(0, at)});
        bool safe = true;
        for (Index i = 0; i < k; ++i) {
            double* const diagonals = inside ? &out.diagonals(n * width, i) : spare.data();
            kernels_.extract(&triangles_((i * k + i) * width, at), triangles_.rows(), count,
                             diagonals);
            safe = safe && Eigen::Map<Vector<double>>(diagonals, count * width)
                                   .minCoeff<Eigen::PropagateNaN>() > safe_diagonal<double>();
        }
        if (!safe) {
            check_diagonals(begin + n, at, count, inside && run == Run::main);
        }
        if (n < 0) {
            std::copy_n(&frames_(0, count), frames_.rows(), frames_.data());
        }
        n += count;
    }
}

void ChunkSweeper::backward(Run run, ChunkSeries& out) {
    const Index width = kernels_.width;
    const Matrix<double> last = final_coordinates<double>(plan_.shape, run, plan_.handicap);
    Vector<double> coordinates(last.size() * width);
    for (Index e = 0; e < coordinates.size(); ++e) {
        coordinates(e) = last(e / width);
    }
    const Index times = plan_.length + 1;
    kernels_.backward(plan_.shape, {plan_.overlap - 1, nullptr, &triangles_(0, times),
                                    coordinates.data(), nullptr, nullptr});
    Matrix<double> bases(out.bases.cols() * width, block_);
    for (Index end = times; end > 0; end -= block_) {
        const Index at = std::max<Index>(0, end - block_);
        kernels_.backward(plan_.shape, {end - at, &frames_(0, at), &triangles_(0, at),
                                        coordinates.data(), bases.data(), nullptr});
        for (Index e = 0; e < out.bases.cols(); ++e) {
            kernels_.extract(&bases(e * width, 0), bases.rows(), end - at,
                             &out.bases(at * width, e));
        }
    }
}

}  // namespace angspec::detail
