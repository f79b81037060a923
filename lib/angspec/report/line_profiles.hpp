#pragma once

#include "angspec/angular/spectrum.hpp"
#include "angspec/report/figure.hpp"

namespace angspec::report {

/// Such as "W1+W3", or "W1+line in W2" where the type takes only a part of a bundle.
[[nodiscard]] std::string type_label(const TraceType& type, const std::vector<Index>& bundles);

/// Panels with alpha_N over the lines of the component's plane: as seen at the start of the
/// window, and at the time of a witness, where a narrow peak has its natural width.
/// Nothing unless the type has one free line in a plane.
template <Real T>
[[nodiscard]] std::vector<Panel> profile_panels(const Splitting<T>& splitting,
                                                const Component<T>& component);

/// A figure of those panels for each such component of an outer spectrum, up to twelve.
template <Real T>
[[nodiscard]] std::vector<Figure> profile_figures(const Splitting<T>& splitting,
                                                  const std::vector<AngularSpectrum<T>>& spectra);

}  // namespace angspec::report
