#include "angspec/dichotomy/chunk_pass.hpp"

#include "angspec/dichotomy/bundle_tables.hpp"

namespace angspec::detail {

ChunkDriver::ChunkDriver(const Cocycle<double>& cocycle, const ChunkPlan& plan,
                         PassKernels<double> kernels)
    : cocycle_(cocycle),
      plan_(plan),
      kernels_(kernels),
      block_(std::min<Index>(64, block_steps(plan.shape.dimension))),
      by_lane_(
          kernels.width == 1 ? 0 : plan.shape.dimension * plan.shape.dimension * block_ + max_lanes,
          kernels.width),
      matrices_(kernels.width, by_lane_.rows()),
      frames_(plan.shape.dimension * plan.shape.columns * kernels.width,
              plan.length + plan.overlap + 1),
      triangles_(plan.shape.columns * plan.shape.columns * kernels.width,
                 plan.length + plan.overlap) {}

void ChunkDriver::cover(Time begin, Run run, const Matrix<double>& start, ChunkSeries& out) {
    const PassShape& shape = plan_.shape;
    const Index rows = padded_rows((plan_.length + 1) * kernels_.width);
    if (out.bases.rows() != rows) {
        out.bases.setZero(rows, shape.dimension * shape.kept());
        out.diagonals.resize(rows, shape.columns);
        out.exponents.resize(rows, kernels_.width == 1 ? shape.columns : 1);
    }
    forward(begin, run, start, out);
    backward(begin, run, out);
}

void ChunkDriver::read_lanes(Time time, Index count, Run run, int* exponents) {
    const PassReader<double> reader(cocycle_, run, plan_.handicap);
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
        if (skipped < stop &&
            reader.read(time + skipped, stop - skipped, &by_lane_(skipped * d * d, lane),
                        &scales[to_size(skipped)]) < stop - skipped) {
            throw UnusualStep();
        }
        if (cocycle_.source() != nullptr && *std::min_element(scales.begin(), scales.end()) < 0) {
            throw UnusualStep();
        }
        for (Index n = 0; exponents != nullptr && n < count; ++n) {
            exponents[n * width + lane] = scales[to_size(n)];
        }
    }
    kernels_.interleave(by_lane_.data(), by_lane_.rows(), count * d * d, matrices_.data());
}

void ChunkDriver::check_diagonals(std::optional<Time> begin, Index at, Index count) const {
    const PassReader<double> reader(cocycle_, Run::main);
    const Index width = kernels_.width;
    const Index k = plan_.shape.columns;
    const bool whole = begin && cocycle_.source() == nullptr && k == plan_.shape.dimension;
    for (Index n = at; n < at + count; ++n) {
        for (Index lane = 0; whole && lane < width; ++lane) {
            const Time time = *begin + lane * plan_.length + n;
            if (time >= plan_.window.begin && time < plan_.window.end &&
                reader.hides_singularity(time, &triangles_(lane, n), width)) {
                throw UnusualStep();
            }
        }
        for (Index i = 0; i < k; ++i) {
            for (Index lane = 0; lane < width; ++lane) {
                if (!reader.is_ordinary(&triangles_(i * k * width + lane, n), i, width, 0)) {
                    throw UnusualStep();
                }
            }
        }
    }
}

void ChunkDriver::forward_lanes(Time begin, Run run, Index n, Index count, ChunkSeries& out) {
    const Index width = kernels_.width;
    const Index k = plan_.shape.columns;
    const Index at = std::max<Index>(n, 0);
    const bool inside = n >= 0 && n < plan_.length;
    read_lanes(begin + n, count, run, inside ? &out.exponents(n * width, 0) : nullptr);
    kernels_.forward(plan_.shape, {count, matrices_.data(), &frames_(0, at), &triangles_(0, at)});
    double least = HUGE_VAL;
    double greatest = 0;
    for (Index i = 0; i < k; ++i) {
        // Outside the chunk, the matrices that have just been used serve as scratch space.
        double* const out_diagonals = inside ? &out.diagonals(n * width, i) : matrices_.data();
        kernels_.extract(&triangles_((i * k + i) * width, at), triangles_.rows(), count,
                         out_diagonals);
        const Eigen::Map<Vector<double>> diagonals(out_diagonals, count * width);
        const double own = diagonals.minCoeff<Eigen::PropagateNaN>();
        least = own > 0 ? std::min(least, own) : 0;
        greatest = std::max(greatest, diagonals.maxCoeff());
    }
    if (least <= safe_diagonal<double>() * std::max(1.0, greatest)) {
        check_diagonals(inside && run == Run::main ? std::optional(begin) : std::nullopt, at,
                        count);
    }
}

void ChunkDriver::forward(Time begin, Run run, const Matrix<double>& start, ChunkSeries& out) {
    const Index k = plan_.shape.columns;
    for (Index e = 0; e < frames_.rows(); ++e) {
        frames_(e, 0) = start(e / kernels_.width);
    }
    std::optional<FrameDriver<double>> single;
    if (kernels_.width == 1) {
        single.emplace(
            cocycle_, plan_.shape,
            PassRules{
                run, plan_.handicap, plan_.data, plan_.window, {begin, begin + plan_.length}});
    }
    std::vector<double> diagonals(to_size(k * block_));
    std::vector<int> exponents(diagonals.size());
    for (Index n = -plan_.overlap; n < plan_.length + plan_.overlap;) {
        // Blocks of the overlap before the chunk pass through the first columns and are
        // overwritten.
        const Index stop = n < 0              ? 0
                           : n < plan_.length ? plan_.length
                                              : plan_.length + plan_.overlap;
        const Index count = std::min(block_, stop - n);
        const Index at = std::max<Index>(n, 0);
        if (single) {
            single->forward(begin + n, {count, &frames_(0, at), &triangles_(0, at),
                                        diagonals.data(), exponents.data()});
            for (Index e = 0; stop == plan_.length && e < count * k; ++e) {
                out.diagonals(n + e / k, e % k) = diagonals[to_size(e)];
                out.exponents(n + e / k, e % k) = exponents[to_size(e)];
            }
        } else {
            forward_lanes(begin, run, n, count, out);
        }
        if (n < 0) {
            std::copy_n(&frames_(0, count), frames_.rows(), frames_.data());
        }
        n += count;
    }
    if (single) {
        grades_ = std::move(single->grades());
    }
}

void ChunkDriver::backward(Time begin, Run run, ChunkSeries& out) {
    const Index width = kernels_.width;
    const Matrix<double> last = final_coordinates<double>(plan_.shape, run, plan_.handicap);
    Vector<double> coordinates(last.size() * width);
    for (Index e = 0; e < coordinates.size(); ++e) {
        coordinates(e) = last(e / width);
    }
    const Index times = plan_.length + 1;
    const auto pass_from = [&](Index at, const BackwardSteps<double>& steps) {
        if (width == 1) {
            pass_backward(plan_.shape, steps, begin + at, grades_);
        } else {
            kernels_.backward(plan_.shape, steps);
        }
    };
    pass_from(times, {plan_.overlap - 1, nullptr, &triangles_(0, times), coordinates.data(),
                      nullptr, nullptr});
    Matrix<double> bases(out.bases.cols() * width, block_);
    for (Index end = times; end > 0; end -= block_) {
        const Index at = std::max<Index>(0, end - block_);
        pass_from(at, {end - at, &frames_(0, at), &triangles_(0, at), coordinates.data(),
                       bases.data(), nullptr});
        for (Index e = 0; e < out.bases.cols(); ++e) {
            kernels_.extract(&bases(e * width, 0), bases.rows(), end - at,
                             &out.bases(at * width, e));
        }
    }
}

}  // namespace angspec::detail
