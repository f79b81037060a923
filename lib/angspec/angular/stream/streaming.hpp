#pragma once

#include "angspec/angular/analysis.hpp"

namespace angspec::detail {

/// The outer spectra of a long or a wide run, without storing its bundles if they are all lines,
/// and with a probe on a part of it. It may give nothing, and then the bundles must be stored.
[[nodiscard]] std::optional<Analysis<double>> stream_lines(const Cocycle<double>& cocycle,
                                                           const AnalysisOptions& options);

}  // namespace angspec::detail
