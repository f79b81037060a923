// The commands that turn one request into one result.

#include "cli/commands.hpp"

#include "angspec/run/limit.hpp"
#include "angspec/run/spectrum.hpp"
#include "cli/flags.hpp"

namespace angspec::cli {

Command spectrum_command() {
    const auto flags = std::make_shared<Flags<run::SpectrumRequest>>();
    run::SpectrumRequest& request = flags->request;
    return {
        "spectrum", "Finite-time angular spectra",
        joined({system_arguments(request.system),
                analysis_arguments(request.analysis),
                {{"--history", "", "Repeat for N/2, N/4, ... and say whether the spectra settle",
                  set(request.history)},
                 {"--until", "TOL", "Double N until the spectra change by at most TOL",
                  store(request.until)},
                 {"--max-steps", "N", "The limit for --until (default 1024000)",
                  store(request.max_steps)},
                 {"--dt", "H", "The time that one matrix stands for; adds values per unit time",
                  store(request.time_step)},
                 {"--subspace", "FILE", "Also follow the span of this file's columns",
                  [&request](const std::string& name) { request.subspace = {name}; }}},
                resource_arguments(request.resources),
                flags->arguments("the result, the bundles and plots")}),
        [flags] { return flags->deliver([&] { return run::spectrum(flags->request); }); }};
}

Command limit_command() {
    const auto flags = std::make_shared<Flags<run::LimitRequest>>();
    run::LimitRequest& request = flags->request;
    LimitOptions& options = request.options;
    return {"limit", "Infinite-time spectra of a system that repeats, or tends to one",
            joined({system_arguments(request.system),
                    {dimension_argument(request.dimensions)},
                    resonance_arguments(store(options.max_denominator), store(options.tolerance)),
                    search_arguments(options.gap, options.effort),
                    resource_arguments(request.resources),
                    flags->arguments("the result")}),
            [flags] { return flags->deliver([&] { return run::limit(flags->request); }); }};
}

Command certify_command() {
    const auto flags = std::make_shared<Flags<run::CertifyRequest>>();
    run::CertifyRequest& request = flags->request;
    std::vector<Argument> resources = resource_arguments(request.resources);
    resources.front().help = "Enclose the ends to D decimals, up to 1000 (default 25)";
    return {"certify", "Infinite-time spectra of an exactly given system, with proof",
            joined({system_arguments(request.system),
                    {dimension_argument(request.dimensions)},
                    resources,
                    flags->arguments("the result")}),
            [flags] { return flags->deliver([&] { return run::certify(flags->request); }); }};
}

Command verify_command() {
    const auto flags = std::make_shared<Flags<run::VerifyRequest>>();
    run::VerifyRequest& request = flags->request;
    std::vector<Argument> resources = resource_arguments(request.resources);
    resources.front().help = "Work with at least D decimal digits, up to 50 (default double)";
    return {
        "verify", "Check the paper's theorems on a system",
        joined(
            {system_arguments(request.system),
             {dimension_argument(request.analysis.dimensions)},
             window_arguments(request.analysis),
             {{"--perturbation", "FILE",
               "E_n from the start of the window: matrices or a .toml model",
               store(request.perturbation)},
              {"--transform", "FILE", "Q_n from the start of the window: matrices or a .toml model",
               store(request.transform)},
              {"--seed", "K", "For what is drawn at random (default 1)", store(request.seed)}},
             resources,
             flags->arguments("the result and a page with plots")}),
        [flags] { return flags->deliver([&] { return run::verify(flags->request); }); }};
}

Command angles_command() {
    const auto flags = std::make_shared<Flags<run::AnglesRequest>>();
    run::AnglesRequest& request = flags->request;
    return {"angles", "Principal angles between two column spaces",
            joined({{{"FIRST", "FILE", "A file whose columns span a subspace",
                      store(request.first.name), true},
                     {"SECOND", "FILE", "Another, with as many rows", store(request.second.name),
                      true}},
                    resource_arguments(request.resources),
                    flags->arguments("the result")}),
            [flags] { return flags->deliver([&] { return run::angles(flags->request); }); }};
}

Command precision_command() {
    const auto flags = std::make_shared<Flags<run::PrecisionRequest>>();
    run::PrecisionRequest& request = flags->request;
    std::vector<Argument> resources = resource_arguments(request.resources);
    resources.front().help = "Above 100, adds a run with 200 digits to those with 16, 50 and 100";
    return {"precision", "One computation at several precisions, compared",
            joined({system_arguments(request.system), analysis_arguments(request.analysis),
                    resources, flags->arguments("the result and a page with plots")}),
            [flags] { return flags->deliver([&] { return run::precision(flags->request); }); }};
}

Command systems_command() {
    const auto output = std::make_shared<Output>();
    return {"systems",
            "The built-in systems and their parameters",
            {output->arguments("").front()},
            [output] {
                return output->json ? json_text(as_json(systems::catalogue()))
                                    : report::text(systems::catalogue());
            }};
}

}  // namespace angspec::cli
