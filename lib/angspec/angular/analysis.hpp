#pragma once

#include "angspec/angular/spectrum.hpp"

namespace angspec {

struct AnalysisOptions {
    WindowOptions window = {};
    /// The dimensions s. Empty means 1 and 2, as far as the system allows; 0 means none.
    std::vector<Index> dimensions = {};
    SpectrumOptions spectrum = {};
};

template <Real T>
struct Analysis {
    Growth<T> growth;
    std::vector<AngularSpectrum<T>> spectra;
};

/// The whole job: spectral_splitting, then angular_spectrum for each dimension. A long run in
/// double whose bundles are all lines is streamed, in memory that does not grow with its length.
///
///     const auto turn = autonomous_cocycle(Matrix<double>{{0.6, -0.8}, {0.8, 0.6}});
///     const Analysis<double> result = analyse(turn, {.window = {.steps = 100}});
///     std::cout << result.spectra[0].set().hull().upper();  // 0.927295
template <Real T>
[[nodiscard]] Analysis<T> analyse(const Cocycle<T>& cocycle, const AnalysisOptions& options = {});

/// The same from a splitting that the caller wants to keep; options.window is not read.
template <Real T>
[[nodiscard]] Analysis<T> analyse(const Splitting<T>& splitting,
                                  const AnalysisOptions& options = {});

}  // namespace angspec
