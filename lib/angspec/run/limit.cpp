#include "angspec/run/limit.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/run/recorder.hpp"
#include "angspec/run/workflow.hpp"

namespace angspec {
namespace detail {

template <Real T>
run::LimitResult limit_in(const run::LimitRequest& request) {
    const System<T> system = systems::load_system<T>(request.system);
    const std::vector<Index> wanted =
        dimensions_or_default(request.dimensions, system.cocycle.dimension());
    LimitOptions options = request.options;
    options.progress = request.resources.progress;
    const Floquet<T> floquet = floquet_decomposition(system.cocycle);
    std::vector<LimitSpectrum<T>> spectra;
    for (const Index s : wanted) {
        spectra.push_back(limit_spectrum(floquet, s, options));
    }
    run::LimitResult result = Recorder<T>{system.time_step}.limit(floquet, spectra);
    result.max_denominator = options.max_denominator;
    add_provenance(result, request.system.name, system, request.resources.spelling);
    spell_all(result.assumptions, request.resources.spelling);
    return result;
}

}  // namespace detail

run::LimitResult run::limit(const LimitRequest& request) {
    LimitResult result;
    on_threads(request.resources, [&] {
        result = with_precision(
            detail::wanted_digits(request.resources),
            [&]<Real T>(std::type_identity<T>) { return detail::limit_in<T>(request); });
    });
    return result;
}

}  // namespace angspec
