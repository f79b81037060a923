#pragma once

#include "angspec/angular/series/angle_series.hpp"
#include "angspec/angular/trace_space.hpp"
#include "angspec/dichotomy/chunk_pass.hpp"
#include "angspec/dichotomy/closeness.hpp"
#include "angspec/dichotomy/rates.hpp"

namespace angspec::detail {

/// What the chunks leave behind: a column for each chunk, so that no sum depends on the threads.
struct ChunkTotals {
    ChunkTotals() = default;
    /// All zero.
    ChunkTotals(Index types, Index columns, Index chunks);

    /// A row for each type: the sums of its angles, and of their distances to the probe's.
    Matrix<double> angles;
    Matrix<double> differences;
    /// A row for each direction: the sums of log R_ii, and of the distances to the probe's bundle.
    Matrix<double> logs;
    Matrix<double> distances;
    /// The worst bundle's distance at the start, in the middle and at the end of the chunk.
    Matrix<double> seams;
    /// The main run's and the probe's.
    std::array<RunningProducts<double>, 2> cells;
    /// The bundles at the start of the window.
    Matrix<double> first_basis;
    /// The chunks that meet the window.
    TimeRange in_window;
    /// A row for each direction: the least and the greatest log R_ii of a single step.
    Matrix<double> least_logs;
    Matrix<double> greatest_logs;
    std::vector<Closeness> closeness;
};

/// The step angles of a type of lines, from bases as in BundleSeries with the next time `shift`
/// rows on.
void line_angles(const Matrix<double>& bases, Index dimension, const TraceType& type, Index shift,
                 Index count, double* out);

/// Goes over the window and the range of the rates in chunks, whose length is a power of two. The
/// probe repeats a twelfth of them, those at a short buffer, and those where two bundles are much
/// closer than in these. The others take the mean of its differences.
[[nodiscard]] ChunkTotals sum_chunks(const Cocycle<double>& cocycle, const ChunkPlan& plan,
                                     const Window& window, TimeRange rates,
                                     const std::vector<TraceType>& types, const Progress& progress);

}  // namespace angspec::detail
