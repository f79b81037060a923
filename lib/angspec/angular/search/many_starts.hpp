#pragma once

#include "angspec/angular/series/statistic.hpp"
#include "angspec/dichotomy/bundle_tables.hpp"

namespace angspec::detail {

/// Searches the spaces of one trace type, or with an empty type all subspaces of dimension s, for
/// the least and the greatest value. It gives no bound. Times count from the start of the window.
[[nodiscard]] std::array<AnchoredSpace<double>, 2> search_many_starts(
    const BundleSeries<double>& series, Index steps, const TraceType& type, Index s,
    const Statistic& statistic, const SpectrumOptions& options);

}  // namespace angspec::detail
