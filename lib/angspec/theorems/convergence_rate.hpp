#pragma once

#include "angspec/angular/limit.hpp"

namespace angspec::detail {

/// A bound on the distance of the mean over so many periods from its limit, for all spaces of a
/// type in a periodic system without Jordan blocks. Nothing if the type cuts several modes that
/// turn without a resonance. Compiled for double and Float50.
template <Real T>
[[nodiscard]] std::optional<T> convergence_rate(const Floquet<T>& floquet,
                                                const std::vector<Resonance>& resonances,
                                                const TraceType& type, Index periods);

}  // namespace angspec::detail
