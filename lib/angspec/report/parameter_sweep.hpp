#pragma once

#include "angspec/io/grid_table.hpp"
#include "angspec/report/result_json.hpp"

namespace angspec {

/// The result at one point, with the keys "spectra", "warnings", "lyapunov" and "time_step" of
/// result_json.hpp. Each may be missing.
using PointJob = std::function<Json(const Settings& point)>;

/// Runs the job on all threads and writes one row for each component; docs/sweeps.md has the
/// columns. A point whose job throws InputError or ComputationError gets a row with the status
/// "failed". The same InputError at the first, middle and last point is passed on, as it is no
/// fault of a point. If the file holds a part of this sweep, it goes on from there; the finished
/// file is the same however often it was stopped. Returns the number of points computed now.
Index run_sweep(const SweepPlan& plan, const std::filesystem::path& csv, const PointJob& job,
                const Progress& progress = {});

}  // namespace angspec
