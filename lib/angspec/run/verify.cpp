#include "angspec/run/verify.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/run/disturbances.hpp"
#include "angspec/run/workflow.hpp"

#include <fmt/format.h>

namespace angspec {
namespace detail::verify_run {

constexpr Index longest_default = 1000;
constexpr Index longest_window = 20'000;

/// Some seconds' work. Each dichotomy costs d^3 at every time, and the constant of a bundle that is
/// no line costs the cube of its dimension for every pair of times.
Index affordable_steps(const std::vector<Index>& bundles, Index d, bool in_double) {
    double pairs = 1;
    for (const Index size : bundles) {
        pairs += size > 1 ? std::pow(static_cast<double>(size), 3) : 0;
    }
    const double work = in_double ? 1e6 : 1e4;
    const double each = static_cast<double>(bundles.size()) * std::pow(static_cast<double>(d), 3);
    return std::max<Index>(64,
                           static_cast<Index>(std::min(work / each, std::sqrt(12 * work / pairs))));
}

template <Real T>
Splitting<T> window_of(const run::VerifyRequest& request, const System<T>& system) {
    const Index d = system.cocycle.dimension();
    WindowOptions window = analysis_options(request.analysis, system.window, d, {}).window;
    const bool chosen = request.analysis.window.steps.has_value();
    if (window.leading || request.analysis.window.steps > longest_window) {
        throw InputError(fmt::format("‹verify()› follows all directions, over up to {} ‹steps›",
                                     longest_window));
    }
    // The projectors of all bundles at all times are held several times over.
    const auto require_room = [&](Index bundles, Index steps) {
        require_table_fits(static_cast<double>(bundles * steps),
                           8 * to_size(d * d) * (std::same_as<T, double> ? 8 : 64),
                           "the projectors of ‹verify()›");
    };
    require_room(1, chosen ? *window.steps : 64);
    if (!chosen && (window.steps || system.cocycle.range().size() > 2 * longest_default)) {
        window.steps = std::min(window.steps.value_or(longest_default), longest_default);
    }
    Splitting<T> splitting = spectral_splitting(system.cocycle, window, request.resources.progress);
    const Index steps =
        affordable_steps(splitting.growth().dimensions(), d, std::same_as<T, double>);
    if (!chosen && steps < splitting.window().steps) {
        splitting = splitting.head(steps);
    }
    require_room(splitting.bundle_count(), splitting.window().steps);
    return splitting;
}

template <Real T>
run::VerifyResult compute(const run::VerifyRequest& request) {
    run::SystemRequest asked = with_length(request.system, request.analysis);
    // This centres a homoclinic orbit, so that even the shortest default window holds its peak.
    asked.steps = asked.steps.value_or(64);
    const System<T> system = systems::load_system<T>(asked);
    const Index d = system.cocycle.dimension();
    const std::vector<Index> dimensions = dimensions_or_default(request.analysis.dimensions, d);
    if (dimensions.empty()) {
        throw InputError("‹verify()› compares angular spectra, so ‹dim› must be at least 1");
    }
    const Splitting<T> splitting = window_of(request, system);
    const Time first = splitting.window().first;
    const Time last = splitting.window().last();
    std::optional<Disturbance<T>> errors;
    std::optional<Disturbance<T>> frames;
    if (request.perturbation) {
        errors = read_perturbation<T>(*request.perturbation, d, {first, last});
    }
    if (request.transform) {
        frames = read_transform<T>(*request.transform, d, {first, last + 1});
    }
    WindowChecks<T> checks(system.cocycle, splitting, dimensions,
                           static_cast<std::uint64_t>(request.seed));
    errors = errors ? errors : checks.drawn_perturbation();
    frames = frames ? frames : checks.drawn_transform();
    run::VerifyResult result;
    result.dimension = d;
    result.warnings = splitting.growth().warnings;
    result.window = splitting.window();
    result.seed = request.seed;
    result.digits = decimal_digits<T>;
    result.dichotomies = checks.dichotomies();
    result.bearable_norm = checks.bearable_norm();
    const auto attempt = [&](const char* theorem, auto job, const auto&... disturbance) {
        notify(request.resources.progress, theorem, 0);
        Check& check = result.checks.emplace_back(Check{theorem});
        Ledger ledger;
        try {
            (checks.*job)(check, ledger, disturbance...);
        } catch (const ComputationError& error) {
            check.obstacle = spelled(error.what(), request.resources.spelling);
        } catch (const InputError& error) {
            // The input has been accepted, so this is about a system that the check has made.
            check.obstacle = spelled(error.what(), request.resources.spelling);
        }
        for (const Inequality& each : ledger.entries) {
            check.enter(each);
        }
    };
    attempt("reduction", &WindowChecks<T>::reduction);
    attempt("kinematic", &WindowChecks<T>::kinematic, *frames);
    attempt("roughness", &WindowChecks<T>::roughness, *errors);
    attempt("persistence", &WindowChecks<T>::persistence, *errors);
    attempt("hausdorff", &WindowChecks<T>::hausdorff);
    add_provenance(result, request.system.name, system, request.resources.spelling);
    return result;
}

}  // namespace detail::verify_run

run::VerifyResult run::verify(const VerifyRequest& request) {
    const int digits = detail::wanted_digits(request.resources);
    if (digits > decimal_digits<Float50>) {
        throw InputError("for ‹verify()›, ‹digits› can be at most 50");
    }
    VerifyResult result;
    on_threads(request.resources, [&] {
        result = digits > decimal_digits<double> ? detail::verify_run::compute<Float50>(request)
                                                 : detail::verify_run::compute<double>(request);
    });
    return result;
}

}  // namespace angspec
