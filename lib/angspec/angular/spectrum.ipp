#pragma once

#include "angspec/angular/component.hpp"
#include "angspec/angular/spectrum.hpp"

#include <atomic>

namespace angspec {

template <Real T>
AngularSpectrum<T> angular_spectrum(const Splitting<T>& splitting, Index s,
                                    const SpectrumOptions& options) {
    const detail::Statistic statistic = detail::statistic_of(options, splitting.window().steps);
    const std::vector<TraceType> types = trace_types(splitting.growth().dimensions(), s);
    detail::require_table_fits(
        static_cast<double>(std::ssize(types) * 4 * splitting.dimension() * s), sizeof(T),
        "the witnesses");
    const detail::ComponentFinder<T> finder(splitting, s, statistic, options);
    AngularSpectrum<T> spectrum{.s = s,
                                .kind = options.kind,
                                .length = statistic.length,
                                .components = std::vector<Component<T>>(types.size()),
                                .warnings = {}};
    std::atomic<Index> done = 0;
    const auto find = [&](Index k) {
        spectrum.components[to_size(k)] = finder.over_type(types[to_size(k)]);
        detail::notify(options.progress, "trace types",
                       static_cast<double>(++done) / static_cast<double>(types.size()));
    };
    // A search spreads over the threads by itself, which it cannot do from inside a parallel loop.
    const std::vector<Index> bundles = splitting.growth().dimensions();
    std::vector<Index> points;
    for (Index k = 0; k < std::ssize(types); ++k) {
        if (detail::is_point(bundles, types[to_size(k)])) {
            points.push_back(k);
        } else {
            find(k);
        }
    }
    parallel_for(std::ssize(points), [&](Index k) { find(points[to_size(k)]); });
    if (options.kind == SpectrumKind::inner) {
        spectrum.components = {finder.over_grassmannian(spectrum.components)};
    }
    detail::finish_errors(spectrum, splitting.growth(), options.gap);
    return spectrum;
}

}  // namespace angspec
