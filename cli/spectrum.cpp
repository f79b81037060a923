#include "angspec/io/bundle_file.hpp"
#include "angspec/io/matrix_file.hpp"
#include "angspec/io/output_file.hpp"
#include "angspec/report/line_profiles.hpp"
#include "angspec/report/result_text.hpp"
#include "angspec/report/spectrum_page.hpp"
#include "angspec/scalar/text.hpp"
#include "cli/commands.hpp"
#include "cli/enough_precision.hpp"
#include "cli/flags.hpp"
#include "cli/subspace_file.hpp"

#include <nlohmann/json.hpp>

namespace angspec::cli {
namespace spectrum {

struct Flags {
    systems::SystemRequest request;
    AnalysisFlags analysis;
    RunFlags run;
    bool history = false;
    std::optional<double> until;
    std::optional<Index> most_steps;
    std::optional<std::string> time_step;
    std::optional<std::string> subspace;
};

template <Real T>
std::optional<T> time_step_of(const Flags& flags, const System<T>& system) {
    if (!flags.time_step) {
        return system.time_step;
    }
    if (system.time_step) {
        throw InputError(
            "--dt is for systems with no step of their own; for a flow, use --set h=...");
    }
    std::optional<T> step = parse_real<T>(*flags.time_step);
    if (!step || *step < 1e-100 || *step > 1e100) {
        throw InputError("--dt is '" + *flags.time_step +
                         "'; it must be a number from 1e-100 to 1e100");
    }
    return step;
}

template <Real T>
std::optional<Subspace<T>> users_subspace(const Flags& flags) {
    if (!flags.subspace) {
        return std::nullopt;
    }
    return span_of(read_columns<T>(*flags.subspace), *flags.subspace);
}

template <Real T>
void add_subspace(Json& result, const Flags& flags, const Splitting<T>& splitting,
                  const Subspace<T>& v) {
    const SubspaceMeans<T> means = follow_subspace(splitting, v);
    result["subspace"] = as_json(means, splitting);
    // A subspace in general position takes all that it can from the fastest bundles.
    Index left = v.dimension();
    for (std::size_t k = 0; k < means.trace.type.size(); left -= means.trace.type[k], ++k) {
        if (means.trace.type[k] < std::min(left, splitting.growth().dichotomy[k].dimension)) {
            result["warnings"].push_back(
                "your subspace meets the slower bundles to within their error, and is taken to "
                "meet them exactly; if it has a tiny fast part, raise --digits");
            break;
        }
    }
    if (flags.run.out) {
        std::string table = "n,alpha,trace_alpha\n";
        for (std::size_t n = 0; n < means.means.size(); ++n) {
            table += csv_row(
                {std::to_string(n + 1), to_text(means.means[n]), to_text(means.trace_means[n])});
        }
        write_file(std::filesystem::path(*flags.run.out) / "subspace.csv", table);
    }
}

/// What needs the bundles themselves, which a streamed analysis does not keep.
template <Real T>
void add_from_bundles(Json& result, const Flags& flags, const Splitting<T>& splitting,
                      const AnalysisOptions& options, const std::optional<Subspace<T>>& v) {
    if (options.spectrum.kind == SpectrumKind::inner) {
        const Index from =
            options.spectrum.length.value_or(std::max<Index>(1, splitting.window().steps / 4));
        for (Json& spectrum : result["spectra"]) {
            spectrum["from"] = from;
            spectrum["inner_values"] = as_json(
                inner_values(splitting, spectrum["s"].get<Index>(), from, options.spectrum));
        }
    }
    if (v) {
        add_subspace(result, flags, splitting, *v);
    }
    if (flags.run.out) {
        write_bundles(*flags.run.out, splitting);
    }
}

/// With --out, this also draws the profiles for the page.
template <Real T>
Json compute(const Flags& flags, std::vector<report::Figure>& profiles) {
    const System<T> system = systems::load_system<T>(flags.request);
    const std::optional<T> time_step = time_step_of(flags, system);
    const std::optional<Subspace<T>> v = users_subspace<T>(flags);
    const AnalysisOptions options = flags.analysis.over(system.window);
    const bool needs_bundles = flags.run.out || v || options.spectrum.kind == SpectrumKind::inner;

    std::optional<History<T>> history;
    std::optional<Splitting<T>> splitting;
    if (flags.until) {
        UntilOptions until{.tolerance = *flags.until, .keep_splitting = needs_bundles};
        until.most_steps = flags.most_steps.value_or(until.most_steps);
        history = lengthen_until(system.cocycle, options, until);
        splitting = history->splitting;
    } else if (needs_bundles) {
        splitting = spectral_splitting(system.cocycle, options.window, options.spectrum.progress);
    }
    const Analysis<T> analysis = history     ? history->stages.back().analysis
                                 : splitting ? analyse(*splitting, options)
                                             : analyse(system.cocycle, options);
    if (flags.history && !history) {
        history = spectrum_history(system.cocycle, options, analysis);
    }

    Json result = as_json(analysis, time_step);
    result["iterated"] = system.iterated;
    if (history) {
        result["history"] = as_json(*history);
    }
    add_provenance(result, flags.request.name, system);
    if (splitting) {
        add_from_bundles(result, flags, *splitting, options, v);
    }
    if (flags.run.out) {
        profiles = report::profile_figures(*splitting, analysis.spectra);
    }
    return result;
}

std::string run(Flags& flags) {
    if (flags.most_steps && !flags.until) {
        throw InputError("--max-steps goes with --until");
    }
    flags.request.steps = flags.analysis.options.window.steps;
    std::vector<report::Figure> profiles;
    Json result = with_enough_precision(
        flags.run.working_digits(),
        [&]<Real T>(std::type_identity<T>) { return compute<T>(flags, profiles); });
    if (flags.run.out) {
        for (const std::string& missing :
             write_page(*flags.run.out, report::spectrum_page(result, profiles))) {
            result["warnings"].push_back(missing);
        }
    }
    return flags.run.deliver(result, report::result_text);
}

}  // namespace spectrum

Command spectrum_command() {
    const auto flags = std::make_shared<spectrum::Flags>();
    Command command{
        "spectrum", "Finite-time angular spectra", system_arguments(flags->request),
        [flags] { return flags->run.on_threads([&] { return spectrum::run(*flags); }); }};
    command.add(flags->analysis.arguments());
    command.add(
        {{"--history", "", "Repeat for N/2, N/4, ... and say whether the spectra settle",
          set(flags->history)},
         {"--until", "TOL", "Double N until the spectra change by at most TOL",
          store(flags->until)},
         {"--max-steps", "N", "The limit for --until (default 1024000)", store(flags->most_steps)},
         {"--dt", "H", "The time that one matrix stands for; adds values per unit time",
          store(flags->time_step)},
         {"--subspace", "FILE", "Also follow the span of this file's columns",
          store(flags->subspace)},
         flags->run.digits_argument(),
         flags->run.threads_argument(),
         flags->run.json_argument(),
         flags->run.out_argument("Save the result, the bundles and plots in this folder")});
    return command;
}

}  // namespace angspec::cli
