#pragma once

#include "angspec/dichotomy/splitting.hpp"
#include "angspec/scalar/precision.hpp"
#include "angspec/systems/catalogue.hpp"

namespace angspec::detail {

/// What is known of an outer spectrum without running the system.
struct KnownSpectrum {
    /// For this very window.
    std::optional<IntervalUnion<Finest>> finite = {};
    /// For infinite time: the paper's closed form, or the torus average of a periodic system.
    std::optional<IntervalUnion<Finest>> limit = {};
};

[[nodiscard]] KnownSpectrum known_spectrum(const systems::SystemRequest& request,
                                           const Window& window, Index s);

}  // namespace angspec::detail
