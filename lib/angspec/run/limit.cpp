#include "angspec/run/limit.hpp"

#include "angspec/angular/limit/messages.hpp"
#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/cocycle/regularity.hpp"
#include "angspec/cocycle/step_source.hpp"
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

/// The periodic system that a system tends to.
template <Real T>
struct Settled {
    Tail<T> tail;
    /// Those that showed it.
    TimeRange times;
    /// Whether the orbit's points have come to repeat too. If not, the matrices may only pause.
    bool rests = true;
};

/// Whether each variable repeats with this period at the end of the times, to eight digits of the
/// largest value that it is seen to have.
template <Real T>
bool points_repeat(const System<T>& system, TimeRange times, Index period) {
    const Index stride = std::max<Index>(1, times.size() / 8 / period) * period;
    const Eigen::ArrayXd last = system.point(times.end);
    Eigen::ArrayXd size = last.abs();
    for (Index steps = 1; steps <= times.size(); steps += (steps + 3) / 4) {
        size = size.max(system.point(times.begin + steps - 1).array().abs());
    }
    return ((system.point(times.end - stride).array() - last).abs() <= 1e-8 * size).all();
}

/// The product of a stiff step's factors has lost the slow directions, so no tail can be seen.
template <Real T>
void refuse_stiff_rest(const System<T>& system, TimeRange times) {
    Matrix<T> a(system.cocycle.dimension(), system.cocycle.dimension());
    if (system.time_step && system.point && system.cocycle.source() != nullptr &&
        system.cocycle.source()->read_whole(times.end - 1, 1, a.data()) == 0 &&
        points_repeat(system, times, 1)) {
        throw InputError(fmt::format(
            "the orbit has come to rest by step {}, but its steps are too stiff to be compared; "
            "give the model orbit = \"fixed\", or a smaller h",
            times.end));
    }
}

template <Real T>
void require_regular(const Cocycle<T>& cocycle, TimeRange times) {
    const Index d = cocycle.dimension();
    for (Time n = times.begin; n < times.end; ++n) {
        const Matrix<T> a = cocycle(n);
        if (first_irregular(a.data(), d, 1, singular_condition<T>(d)) == 0) {
            throw InputError(fmt::format("matrix {} {}", n, irregularity(a.data(), d)));
        }
    }
}

/// Matrices that repeat for a while prove nothing about later ones, unless an autonomous law has
/// made them.
template <Real T>
std::optional<Settled<T>> settled(const System<T>& system, bool homoclinic) {
    if (system.cocycle.period() || !(homoclinic || (system.iterated && system.window.movable))) {
        return std::nullopt;
    }
    const Time first = std::max<Time>(0, system.cocycle.range().begin);
    std::optional<Settled<T>> found;
    for (const Index steps : {1000, 8000, 32'000}) {
        const TimeRange times{first, first + steps};
        const std::optional<Tail<T>> tail = tail_of(system.cocycle, times);
        found.reset();
        if (!tail || !tail->same_scale) {
            refuse_stiff_rest(system, times);
            continue;
        }
        // The tail was checked for as long again.
        found = {*tail, times,
                 homoclinic || !system.point ||
                     points_repeat(system, {first, times.end + steps}, 2 * *tail->limit.period())};
        if (found->rests) {
            break;
        }
    }
    if (!found) {
        throw InputError(
            "the limit needs a system that repeats or comes to repeat, and after 32000 steps this "
            "orbit has not settled on a period of invertible matrices; for a closed orbit of a "
            "flow give the model orbit = \"periodic\", or use ‹spectrum()›");
    }
    require_regular(system.cocycle, found->tail.transient);
    return found;
}

/// The advice of floquet_decomposition is for files.
template <Real T>
void require_period_of_formulas(const System<T>& system, const run::SystemRequest& request) {
    using systems::detail::Source;
    const Source source = systems::detail::source_of(request);
    if (!system.cocycle.period() && (source == Source::model || source == Source::built_in)) {
        throw InputError(fmt::format(
            "the limit needs an autonomous or periodic system, and this one is not known to "
            "repeat; {}use ‹spectrum()›",
            source == Source::built_in ? ""
            : system.iterated ? "if it is forced periodically, give the model orbit = \"periodic\" "
                                "and the period, or "
                              : "if its formulas do, give the model a period, or "));
    }
}

/// The theorem that carries the limit over, and its hypotheses.
template <Real T>
void explain(run::LimitResult& result, const Floquet<T>& floquet, const Settled<T>& settled,
             bool homoclinic) {
    const auto& [tail, times, rests] = settled;
    const bool semisimple = std::ranges::all_of(
        floquet.bundles, [](const FloquetBundle<T>& bundle) { return bundle.kernels.empty(); });
    const FloquetBundle<T>& fastest = floquet.bundles.front();
    const bool attracts = to_double(fastest.exponent) + fastest.exponent_error < 0;
    result.assumptions.insert(
        result.assumptions.begin(),
        fmt::format(
            "the matrices tend exponentially fast to those of {}, whose spectra and witnesses are "
            "given. The spectra are the system's own by {}. Checked: from step {} to {} the two "
            "agree to eight digits, and the matrices before are invertible; {}{}",
            floquet.period == 1 ? "a fixed point"
                                : fmt::format("a cycle of period {}", floquet.period),
            semisimple ? "the theorem of Beyn and Hüls that summable perturbations keep the outer "
                         "angular spectrum of a complete exponential dichotomy (section 3.2)"
                       : "the argument for Jordan blocks in docs/limit.md",
            std::max(times.begin, tail.transient.end), times.end,
            semisimple ? "the limit is semisimple, and so has such a dichotomy; " : "",
            homoclinic          ? "the orbit is homoclinic"
            : attracts && rests ? "the limit attracts"
                                : "not checked: that the orbit stays"));
    if (!rests) {
        result.warnings.push_back(fmt::format(
            "the matrices repeat up to step {}, but the orbit is still moving; if they change "
            "later, these are not its spectra",
            times.end));
    } else if (!homoclinic && !attracts && tail.transient.size() > 0) {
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
    const auto settled = settling::settled(system, homoclinic);
    if (!settled) {
        settling::require_period_of_formulas(system, request.system);
    }
    const Floquet<T> floquet =
        floquet_decomposition(settled ? settled->tail.limit : system.cocycle,
                              {options.tolerance, settled ? settled->tail.error : 0});
    std::vector<LimitSpectrum<T>> spectra;
    for (const Index s : wanted) {
        spectra.push_back(limit_spectrum(floquet, s, options));
    }
    run::LimitResult result = Recorder<T>{system.time_step}.limit(floquet, spectra);
    result.max_denominator = options.max_denominator;
    if (settled) {
        settling::explain(result, floquet, *settled, homoclinic);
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
