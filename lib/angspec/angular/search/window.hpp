#pragma once

#include "angspec/angular/search/landscape.hpp"
#include "angspec/dichotomy/bundle_tables.hpp"

namespace angspec::detail {

struct WindowEnds {
    /// Their times count from the start of the window.
    std::array<AnchoredSpace<double>, 2> spaces;
    /// Below and above all values.
    std::array<double, 2> bounds;
};

/// The spaces of one trace type over a window, or with an empty type all subspaces of dimension s.
/// The series must outlive the chain.
[[nodiscard]] Chain window_chain(const BundleSeries<double>& series, Index steps,
                                 const TraceType& type, Index s);

/// The least and the greatest value of those spaces, as search_ends finds them.
[[nodiscard]] WindowEnds search_window(const BundleSeries<double>& series, Index steps,
                                       const TraceType& type, Index s, const Statistic& statistic,
                                       const SpectrumOptions& options);

}  // namespace angspec::detail
