#pragma once

#include "angspec/angular/analysis.hpp"
#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/angular/stream/streaming.hpp"

namespace angspec {

template <Real T>
Analysis<T> analyse(const Cocycle<T>& cocycle, const AnalysisOptions& options) {
    // Bad options are refused before the passes, not after them.
    static_cast<void>(detail::dimensions_or_default(
        options.dimensions, options.window.leading.value_or(cocycle.dimension())));
    if constexpr (std::same_as<T, double>) {
        if (auto streamed = detail::stream_lines(cocycle, options)) {
            return std::move(*streamed);
        }
    }
    return analyse(spectral_splitting(cocycle, options.window, options.spectrum.progress), options);
}

template <Real T>
Analysis<T> analyse(const Splitting<T>& splitting, const AnalysisOptions& options) {
    Analysis<T> analysis{splitting.growth(), {}};
    const Index directions = std::ssize(splitting.growth().lyapunov);
    for (const Index s : detail::dimensions_or_default(options.dimensions, directions)) {
        analysis.spectra.push_back(angular_spectrum(splitting, s, options.spectrum));
    }
    return analysis;
}

}  // namespace angspec
