#pragma once

#include "angspec/angular/analysis.hpp"
#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/angular/streaming.hpp"
#include "angspec/scalar/parallel.hpp"

namespace angspec {

template <Real T>
Analysis<T> analyse(const Cocycle<T>& cocycle, const AnalysisOptions& options) {
    // Bad options are refused before the sweeps, not after them.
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
    const std::vector<Index> dimensions =
        detail::dimensions_or_default(options.dimensions, std::ssize(splitting.growth().lyapunov));
    Analysis<T> analysis{splitting.growth(), std::vector<AngularSpectrum<T>>(dimensions.size())};
    parallel_for(std::ssize(dimensions), [&](Index k) {
        analysis.spectra[to_size(k)] =
            angular_spectrum(splitting, dimensions[to_size(k)], options.spectrum);
    });
    return analysis;
}

}  // namespace angspec
