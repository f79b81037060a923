#pragma once

#include "angspec/angular/stream/chunk_totals.hpp"
#include "angspec/dichotomy/pass.hpp"

namespace angspec::detail {

/// The totals of a window that is too short to be cut into chunks that overlap, from the main run's
/// forward pass over all of it. The bundles, which must be lines, are never stored. The probe
/// repeats a twelfth of the window, around the time at which two bundles are closest. It starts
/// from the main run, so it shows rounding but not the buffers. Sets the plan's length.
[[nodiscard]] ChunkTotals sum_whole(const Cocycle<double>& cocycle, ChunkPlan& plan,
                                    const Window& window, ForwardPass<double> pass,
                                    double least_gap, const std::vector<TraceType>& types);

}  // namespace angspec::detail
