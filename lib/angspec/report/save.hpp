#pragma once

// The files of a result, as the commands write them.

#include "angspec/io/output_folder.hpp"
#include "angspec/run/angles.hpp"
#include "angspec/run/precision.hpp"
#include "angspec/run/results.hpp"

namespace angspec::report {

/// Writes result.json and what else the result has: a page with figures, the bundles. A figure that
/// could not be drawn adds a warning to the result. The folder is best made before the work, so
/// that a name which is taken is refused early. Throws InputError.
void save(OutputFolder& folder, run::SpectrumResult& result);
void save(OutputFolder& folder, run::PrecisionResult& result);
void save(OutputFolder& folder, const run::LimitResult& result);
void save(OutputFolder& folder, const run::AnglesResult& result);

}  // namespace angspec::report
