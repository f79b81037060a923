#pragma once

#include "reference/precision/readings.hpp"

namespace angspec::precision::detail {

/// What formulas give for an outer spectrum.
struct KnownSpectrum {
    /// For this very window.
    std::optional<IntervalUnion<Finest>> finite = {};
    /// For infinite time: the paper's closed form, or the torus average of a periodic system.
    std::optional<IntervalUnion<Finest>> limit = {};
};

[[nodiscard]] KnownSpectrum known_spectrum(const systems::SystemRequest& request,
                                           const Window& window, Index s);

}  // namespace angspec::precision::detail
