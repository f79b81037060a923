#pragma once

#include "angspec/report/result_json.hpp"
#include "angspec/report/page.hpp"

namespace angspec::report {

/// The dichotomy spectrum of a result with its gaps, beside its angular spectra.
[[nodiscard]] Figure spectra_figure(const Json& result);

/// Both spectra as tables and as a figure, the history if the result has one, and then the profiles
/// of line_profiles.hpp.
[[nodiscard]] Page spectrum_page(const Json& result, const std::vector<Figure>& profiles);

}  // namespace angspec::report
