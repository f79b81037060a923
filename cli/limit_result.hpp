#pragma once

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/io/result_json.hpp"

#include <nlohmann/json.hpp>

namespace angspec::cli {

/// The result of `limit`, and of one point of `sweep --limit`. Neither raises the precision
/// unasked: a rotation that is given as a resonance to 16 digits is none to 50.
template <Real T>
[[nodiscard]] Json limit_result(const System<T>& system, const std::vector<Index>& dimensions,
                                const LimitOptions& options) {
    const std::vector<Index> wanted =
        detail::dimensions_or_default(dimensions, system.cocycle.dimension());
    const Floquet<T> floquet = floquet_decomposition(system.cocycle);
    std::vector<LimitSpectrum<T>> spectra;
    for (const Index s : wanted) {
        spectra.push_back(limit_spectrum(floquet, s, options));
    }
    Json result = as_json(floquet, spectra, system.time_step);
    result["max_denominator"] = options.max_denominator;
    return result;
}

}  // namespace angspec::cli
