#include "angspec/run/certify.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/run/workflow.hpp"
#include "angspec/systems/exact_system.hpp"

#include <fmt/format.h>

namespace angspec {
namespace detail::certify_run {

/// Loads the system as the other commands do, for their checks and notes. Returns its period.
template <Real T>
std::optional<Time> describe(const run::CertifyRequest& request, run::CertifyResult& result) {
    const System<T> system = systems::load_system<T>(request.system);
    add_provenance(result, request.system.name, system, request.resources.spelling);
    result.dimension = system.cocycle.dimension();
    return system.cocycle.period();
}

run::CertifyResult compute(const run::CertifyRequest& request) {
    run::CertifyResult result;
    result.digits = request.resources.digits.value_or(25);
    if (result.digits < 1 || result.digits > max_certified_digits) {
        throw InputError(fmt::format("‹digits› is {}; it must lie between 1 and {}", result.digits,
                                     max_certified_digits));
    }
    std::optional<Time> period;
    try {
        period = describe<double>(request, result);
    } catch (const InputError&) {
        // A matrix that is singular in double need not be so.
        period = describe<Finest>(request, result);
    }
    if (result.dimension > max_certified_dimension || period > max_certified_period) {
        throw InputError(fmt::format("‹certify()› takes up to {} dimensions and a period of {}",
                                     max_certified_dimension, max_certified_period));
    }
    const std::vector<Index> wanted = dimensions_or_default(request.dimensions, result.dimension);
    const ExactSystem system = systems::detail::exact_system(request.system, period);
    if (system.graph.needed_by(system.formulas.values)[FormulaGraph::time()]) {
        result.warnings.push_back(fmt::format(
            "the system is taken to be its formulas at n = 0 to {}, repeated; that the formulas "
            "themselves repeat is not part of the proof",
            system.period - 1));
    }
    static_cast<Certificate&>(result) =
        certificate_of(system, wanted, result.digits, request.resources.progress);
    for (std::size_t k = 1; k < result.dichotomy.size(); ++k) {
        const auto rate = [&](std::size_t j) {
            return std::strtod(result.dichotomy[j].rate.lower.c_str(), nullptr);
        };
        if (rate(k) > (1 - 1e-5) * rate(k - 1)) {
            result.warnings.push_back(fmt::format(
                "the rates of bundles {} and {} differ by less than 1e-5. If they are meant to be "
                "equal, as for an orthogonal matrix in rounded decimals, these are the spectra of "
                "another system: give fractions or formulas",
                k, k + 1));
        }
    }
    const bool turns = std::ranges::any_of(
        result.dichotomy, [](const CertifiedBundle& each) { return each.arithmetic.has_value(); });
    if (system.kind == ExactSystem::Kind::listed && turns) {
        result.warnings.emplace_back(
            "the entries are taken as exact: a decimal is the fraction that it spells, and a "
            "binary number is itself. A resonance does not survive rounding; give such a matrix "
            "by formulas");
    }
    return result;
}

}  // namespace detail::certify_run

Certainty run::CertifyResult::status() const {
    Certainty weakest = Certainty::proven;
    for (const CertifiedSpectrum& spectrum : spectra) {
        for (const CertifiedComponent& component : spectrum.components) {
            weakest = std::max(weakest, component.status);
        }
    }
    return weakest;
}

run::CertifyResult run::certify(const CertifyRequest& request) {
    CertifyResult result;
    on_threads(request.resources, [&] { result = detail::certify_run::compute(request); });
    return result;
}

}  // namespace angspec
