#include "angspec/run/spectrum.hpp"

#include "angspec/angular/trend.hpp"
#include "angspec/run/recorder.hpp"
#include "angspec/run/workflow.hpp"
#include "angspec/scalar/text.hpp"

#include <bit>

namespace angspec {
namespace detail::spectrum_run {

template <Real T>
std::optional<T> time_step_of(const run::SpectrumRequest& request, const System<T>& system) {
    if (!request.time_step) {
        return system.time_step;
    }
    if (system.time_step) {
        throw InputError(
            "‹dt› is for systems with no step of their own; for a flow, use ‹set=h=...›");
    }
    std::optional<T> step = parse_real<T>(*request.time_step);
    if (!step || *step < 1e-100 || *step > 1e100) {
        throw InputError("‹dt› is '" + *request.time_step +
                         "'; it must be a number from 1e-100 to 1e100");
    }
    return step;
}

/// A subspace in general position takes all that it can from the fastest bundles.
bool is_in_general_position(const TraceType& type, const std::vector<Index>& bundles, Index s) {
    for (std::size_t k = 0; k < type.size(); s -= type[k], ++k) {
        if (type[k] < std::min(s, bundles[k])) {
            return false;
        }
    }
    return true;
}

template <Real T>
run::SubspaceResult follow(KeptRun<T>& kept, const Subspace<T>& v, const Recorder<T>& record) {
    const Splitting<T> first = kept.piece(0);
    kept.subspace = follow_subspace(first, v);
    run::SubspaceResult result = record.subspace(*kept.subspace, first);
    const Index steps = kept.analysis.growth.window.steps;
    if (first.window().steps == steps) {
        kept.splitting = first;
        return result;
    }
    const run::SubspaceMean known = result.means.back();
    if (!std::has_single_bit(to_size(known.steps))) {
        result.means.pop_back();
    }
    // The bundles are as accurate in the later pieces, on average, as over the whole window.
    double error = known.trace_error;
    for (const SpectralInterval<T>& bundle : kept.analysis.growth.dichotomy) {
        error = std::max(error, 8 * bundle.bundle_error);
    }
    kept.walk({}, [&](Index n, const T& alpha, const T& trace) {
        if (n > known.steps && (n == steps || std::has_single_bit(to_size(n)))) {
            result.mean_angle = record.number(alpha);
            result.means.push_back(
                {n, result.mean_angle, std::max(error, known.error), record.number(trace), error});
        }
    });
    return result;
}

/// A run that does not repeat is a sample. Says so if it cannot know its own sampling errors.
template <Real T>
void judge_sampling(run::SpectrumResult& result, const Analysis<T>& analysis) {
    const Growth<T>& growth = analysis.growth;
    result.sampled = !growth.transient && result.lyapunov_standard_error;
    Index values = std::ssize(growth.lyapunov);
    Index correlated = growth.correlated_exponents;
    for (const AngularSpectrum<T>& spectrum : analysis.spectra) {
        values += std::ssize(spectrum.components);
        correlated += std::ranges::count(spectrum.components, true, &Component<T>::correlated);
    }
    // Among many values a few look correlated by chance.
    if (result.sampled && 20 * correlated > values) {
        result.warnings.emplace_back(
            "this run is too short to know its sampling errors: its means are still correlated "
            "over a good part of it, "
            "so the true errors may be larger; take more ‹steps›");
    }
}

template <Real T>
run::SpectrumResult compute(const run::SpectrumRequest& request, bool rounds) {
    KeptRun<T> kept{systems::load_system<T>(with_length(request.system, request.analysis)), {}};
    const System<T>& system = kept.system;
    const Recorder<T> record{time_step_of(request, system), rounds};
    std::optional<Subspace<T>> v;
    if (request.subspace) {
        v = span_of(request.subspace->read<T>(), request.subspace->name);
    }
    const AnalysisOptions options = analysis_options(
        request.analysis, system.window, system.cocycle.dimension(), request.resources.progress);
    const bool inner = options.spectrum.kind == SpectrumKind::inner;

    std::optional<History<T>> history;
    if (request.until) {
        UntilOptions until{.tolerance = *request.until, .keep_splitting = inner};
        until.most_steps = request.max_steps.value_or(until.most_steps);
        history = lengthen_until(system.cocycle, options, until);
        kept.splitting = history->splitting;
        kept.analysis = history->stages.back().analysis;
    } else if (inner) {
        kept.splitting =
            spectral_splitting(system.cocycle, options.window, options.spectrum.progress);
        kept.analysis = analyse(*kept.splitting, options);
    } else {
        kept.analysis = analyse(system.cocycle, options);
    }
    if (request.history && !history) {
        history = spectrum_history(system.cocycle, options, kept.analysis);
    }

    kept.window = request.until ? with_steps(options, kept.analysis.growth.window,
                                             kept.analysis.growth.window.steps)
                                      .window
                                : options.window;

    run::SpectrumResult result = record.analysis(kept.analysis);
    result.iterated = system.iterated;
    judge_sampling(result, kept.analysis);
    if (history) {
        result.history = record.history(*history);
        result.history->verdict = spelled(history->verdict, request.resources.spelling);
    }
    for (run::SpectrumOfDimension& spectrum : result.spectra) {
        if (inner) {
            spectrum.from =
                options.spectrum.length.value_or(std::max<Index>(1, result.window.steps / 4));
            spectrum.inner_values = record.values(
                inner_values(*kept.splitting, spectrum.s, *spectrum.from, options.spectrum));
        }
    }
    if (v) {
        result.subspace = follow(kept, *v, record);
        if (!is_in_general_position(result.subspace->trace_type, kept.analysis.growth.dimensions(),
                                    v->dimension())) {
            result.warnings.emplace_back(
                "your subspace meets the slower bundles to within their error, and is taken to "
                "meet them exactly; if it has a tiny fast part, raise ‹digits›");
        }
    }
    add_provenance(result, request.system.name, system, request.resources.spelling);
    result.bundles = std::make_shared<const run::Bundles>(std::move(kept));
    return result;
}

run::SpectrumResult with_enough_precision(const run::SpectrumRequest& request) {
    const int wanted = wanted_digits(request.resources);
    std::string reason;
    for (int digits = wanted;;) {
        try {
            const bool rounds = wanted <= decimal_digits<double> && digits > wanted;
            run::SpectrumResult result = with_precision(digits, [&]<Real T>(std::type_identity<T>) {
                digits = decimal_digits<T>;
                return compute<T>(request, rounds);
            });
            if (!reason.empty()) {
                result.working_digits = digits;
                result.warnings.push_back(spelled(reason, request.resources.spelling) +
                                          ". The precision was raised to " +
                                          std::to_string(digits) + " digits");
            }
            return result;
        } catch (const InputError&) {
            // The reader can say where in the file a bad matrix stands.
            if (request.system.read.unchecked) {
                run::SystemRequest checked = request.system;
                checked.read.unchecked = false;
                with_precision(digits, [&]<Real T>(std::type_identity<T>) {
                    static_cast<void>(systems::load_system<T>(checked));
                });
            }
            throw;
        } catch (const PrecisionError& error) {
            reason = error.what();
            digits = std::max(error.digits_needed(), digits + 1);
            if (digits > available_digits().back()) {
                throw;
            }
        }
    }
}

}  // namespace detail::spectrum_run

run::SpectrumResult run::spectrum(const SpectrumRequest& request) {
    if (request.max_steps && !request.until) {
        throw InputError("‹max_steps› goes with ‹until›");
    }
    // A pipe cannot be read a second time, to name a fault.
    SpectrumRequest own = request;
    std::error_code ignored;
    own.system.read.unchecked =
        !own.system.given && !own.system.model &&
        std::filesystem::is_regular_file(own.system.name, ignored) &&
        systems::detail::source_of(own.system) == systems::detail::Source::matrices;
    SpectrumResult result;
    on_threads(request.resources,
               [&] { result = detail::spectrum_run::with_enough_precision(own); });
    return result;
}

}  // namespace angspec
