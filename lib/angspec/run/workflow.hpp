#pragma once

// The steps that all commands take: threads, precision, defaults and provenance.

#include "angspec/run/request.hpp"
#include "angspec/run/results.hpp"
#include "angspec/scalar/precision.hpp"

namespace angspec::detail {

/// For with_precision. Throws InputError.
[[nodiscard]] int wanted_digits(const run::Resources& resources);

/// The request, told the length of its window.
[[nodiscard]] run::SystemRequest with_length(run::SystemRequest system,
                                             const run::AnalysisRequest& analysis);

/// What was asked for, over the system's own window. Throws InputError for options that clash.
[[nodiscard]] AnalysisOptions analysis_options(const run::AnalysisRequest& request,
                                               const WindowOptions& own, Index dimension,
                                               const Progress& progress);

void spell_all(std::vector<std::string>& sentences, const Spelling& spelling);

/// Adds what made a result, once the matrices have been read.
template <Real T>
void add_provenance(run::Provenance& result, const std::string& name, const System<T>& system,
                    const Spelling& spelling) {
    result.version = run::version();
    result.system = name;
    result.parameters = system.parameters;
    result.input = spelled(system.reading, spelling);
    std::vector<std::string> first = system.warnings;
    if (system.remarks) {
        std::ranges::copy(system.remarks(), std::back_inserter(first));
    }
    result.warnings.insert(result.warnings.begin(), first.begin(), first.end());
    spell_all(result.warnings, spelling);
}

/// The span of the columns. Errors name where they come from.
template <Real T>
[[nodiscard]] Subspace<T> span_of(const Matrix<T>& columns, const std::string& name) {
    try {
        return Subspace<T>(columns);
    } catch (const InputError& error) {
        throw InputError(name + ": " + error.what());
    }
}

}  // namespace angspec::detail
