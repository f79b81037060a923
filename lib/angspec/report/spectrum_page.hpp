#pragma once

#include "angspec/report/page.hpp"
#include "angspec/report/result_json.hpp"

namespace angspec::report {

/// The dichotomy spectrum of a result with its gaps, beside its angular spectra.
[[nodiscard]] Figure spectra_figure(const run::Spectra& result);

/// Both spectra as tables and as a figure, the history if the result has one, and then the profiles
/// of line_profiles.hpp.
[[nodiscard]] Page page(const run::SpectrumResult& result,
                        const std::vector<Figure>& profiles = {});

/// The same from the JSON of a result.
[[nodiscard]] Figure spectra_figure(const Json& result);
[[nodiscard]] Page spectrum_page(const Json& result, const std::vector<Figure>& profiles);

}  // namespace angspec::report
