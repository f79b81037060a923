#include "angspec/run/limit.hpp"

#include "angspec/angular/limit/messages.hpp"
#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/cocycle/regularity.hpp"
#include "angspec/cocycle/tail.hpp"
#include "angspec/io/model_file.hpp"
#include "angspec/run/recorder.hpp"
#include "angspec/run/workflow.hpp"

#include <fmt/format.h>

namespace angspec {
namespace detail {
namespace settling {

bool is_homoclinic(const run::SystemRequest& request) {
    using systems::detail::Source;
    const Source source = systems::detail::source_of(request);
    if (source != Source::model) {
        return source == Source::built_in && request.name == "henon3-homoclinic";
    }
    const Model model =
        request.model ? parse_model(*request.model, request.name) : read_model(request.name);
    return model.orbit == Model::Orbit::homoclinic;
}

/// The periodic system that a system tends to, with the times that showed it. Matrices that repeat
/// for a while prove nothing about later ones, unless an autonomous law has made them.
template <Real T>
std::optional<std::pair<Tail<T>, TimeRange>> tail_of(const System<T>& system, bool homoclinic) {
    if (system.cocycle.period() || !(homoclinic || (system.iterated && system.window.movable))) {
        return std::nullopt;
    }
    const Time first = std::max<Time>(0, system.cocycle.range().begin);
    for (const Index steps : {1000, 8000, 32'000}) {
        const TimeRange times{first, first + steps};
        const std::optional<Tail<T>> tail = detail::tail_of(system.cocycle, times);
        if (!tail || !tail->same_scale) {
            continue;
        }
        const Index d = system.cocycle.dimension();
        for (Time n = tail->transient.begin; n < tail->transient.end; ++n) {
            const Matrix<T> a = system.cocycle(n);
            if (first_irregular(a.data(), d, 1, singular_condition<T>(d)) == 0) {
                throw InputError(fmt::format("matrix {} {}", n, irregularity(a.data(), d)));
            }
        }
        return std::pair(*tail, times);
    }
    throw InputError(
        "the limit needs a system that repeats or comes to repeat, and the matrices along this "
        "orbit "
        "have not settled on a period after 32000 steps; for a closed orbit of a flow give the "
        "model "
        "orbit = \"periodic\", or use ‹spectrum()›");
}

/// The theorem that carries the limit over, and its hypotheses.
template <Real T>
void explain(run::LimitResult& result, const Floquet<T>& floquet, const Tail<T>& tail,
             TimeRange times, bool homoclinic) {
    const bool semisimple = std::ranges::all_of(
        floquet.bundles, [](const FloquetBundle<T>& bundle) { return bundle.kernels.empty(); });
    const FloquetBundle<T>& fastest = floquet.bundles.front();
    const bool attracts = to_double(fastest.exponent) + fastest.exponent_error < 0;
    result.assumptions.insert(
        result.assumptions.begin(),
        fmt::format(
            "the matrices tend exponentially fast to those of {}, whose spectra and witnesses are "
            "given. The spectra are the system's own by {}. Checked: from step {} to {} the two "
            "agree "
            "to eight digits, and the matrices before are invertible; {}{}",
            floquet.period == 1 ? "a fixed point"
                                : fmt::format("a cycle of period {}", floquet.period),
            semisimple ? "the theorem of Beyn and Hüls that summable perturbations keep the outer "
                         "angular spectrum of a complete exponential dichotomy (section 3.2)"
                       : "the argument for Jordan blocks in docs/limit.md",
            std::max(times.begin, tail.transient.end), times.end,
            semisimple ? "the limit is semisimple, and so has such a dichotomy; " : "",
            homoclinic ? "the orbit is homoclinic"
            : attracts ? "the limit attracts"
                       : "not checked: that the orbit stays"));
    if (!homoclinic && !attracts && tail.transient.size() > 0) {
        result.warnings.emplace_back(
            "the orbit has settled where it is not attracted, which rounding may have caused; "
            "compare with more ‹digits›");
    }
}

}  // namespace settling

template <Real T>
run::LimitResult limit_in(const run::LimitRequest& request) {
    const System<T> system = systems::load_system<T>(request.system);
    const std::vector<Index> wanted =
        dimensions_or_default(request.dimensions, system.cocycle.dimension());
    LimitOptions options = request.options;
    options.progress = request.resources.progress;
    limit::require_valid(options);
    const bool homoclinic = settling::is_homoclinic(request.system);
    const auto settled = settling::tail_of(system, homoclinic);
    const Floquet<T> floquet =
        floquet_decomposition(settled ? settled->first.limit : system.cocycle,
                              {options.tolerance, settled ? settled->first.error : 0});
    std::vector<LimitSpectrum<T>> spectra;
    for (const Index s : wanted) {
        spectra.push_back(limit_spectrum(floquet, s, options));
    }
    run::LimitResult result = Recorder<T>{system.time_step}.limit(floquet, spectra);
    result.max_denominator = options.max_denominator;
    if (settled) {
        settling::explain(result, floquet, settled->first, settled->second, homoclinic);
    }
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
