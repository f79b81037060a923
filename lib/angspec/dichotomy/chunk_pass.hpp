#pragma once

// Passes over chunks of time that overlap. A pass forgets its start, so each chunk can begin a
// little early and end a little late, and then owes nothing to its neighbours: chunks run side by
// side in the SIMD lanes and on threads, in memory that does not depend on the length of the run.

#include "angspec/dichotomy/frame_pass.hpp"

namespace angspec::detail {

struct ChunkPlan {
    /// All bundles are lines.
    PassShape shape;
    /// The matrices that may be read. Beyond them the passes take the identity.
    TimeRange data;
    /// The steps of a chunk, and those that it passes before and after them.
    Index length = 0;
    Index overlap = 0;
    Handicap handicap = {};
    /// See PassRules.
    TimeRange window = {};

    /// What the two runs of one lane keep in memory.
    [[nodiscard]] double lane_bytes() const {
        const Index k = shape.columns;
        const Index d = shape.dimension;
        return 8.0 *
               static_cast<double>((length + overlap) * k * (d + k) + 2 * length * k * (d + 1));
    }
};

/// The bundles and growth of consecutive chunks, one to a lane.
struct ChunkSeries {
    /// Row n * width + l is time n of chunk l, for 0 <= n <= length; columns as in BundleSeries.
    Matrix<double> bases;
    /// The same rows, with a column for each R_ii; each stands for 2^exponent times as much.
    Matrix<double> diagonals;
    /// One for each row in the first column. A single lane has a column for each R_ii.
    Eigen::MatrixXi exponents;
};

/// Thrown by several lanes at a step that only a single lane can take.
class UnusualStep : public std::exception {};

/// It has the kernels of FrameDriver, but cannot be merged with it: its lanes move in step, so none
/// can stop for a singular or factored matrix. With one lane it hands its steps to a FrameDriver.
class ChunkDriver {
public:
    ChunkDriver(const Cocycle<double>& cocycle, const ChunkPlan& plan, PassKernels<double> kernels);

    /// Passes over the chunks that start at `begin`, one length later, and so on.
    void cover(Time begin, Run run, const Matrix<double>& start, ChunkSeries& out);

private:
    void read_lanes(Time time, Index count, Run run, int* exponents);
    /// Throws UnusualStep unless the steps stored from `at` on are ordinary. With the time at which
    /// the first chunk begins, they must also be invertible.
    void check_diagonals(std::optional<Time> begin, Index at, Index count) const;
    void forward_lanes(Time begin, Run run, Index n, Index count, ChunkSeries& out);
    void forward(Time begin, Run run, const Matrix<double>& start, ChunkSeries& out);
    void backward(Time begin, Run run, ChunkSeries& out);

    const Cocycle<double>& cocycle_;
    const ChunkPlan& plan_;
    PassKernels<double> kernels_;
    Index block_;
    /// A block of matrices for each lane, and the same interleaved.
    Matrix<double> by_lane_;
    Matrix<double> matrices_;
    Matrix<double> frames_;
    Matrix<double> triangles_;
    Grades grades_;
};

}  // namespace angspec::detail
