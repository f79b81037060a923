#pragma once

#include "angspec/angular/analysis.hpp"

namespace angspec::detail {

/// The outer spectra of a long run whose bundles are all lines, without storing the bundles.
/// Gives nothing if the run is short, has a larger bundle, or asks for another kind of spectrum.
[[nodiscard]] std::optional<Analysis<double>> stream_lines(const Cocycle<double>& cocycle,
                                                           const AnalysisOptions& options);

}  // namespace angspec::detail
