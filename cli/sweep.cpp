#include "angspec/io/file_bytes.hpp"
#include "angspec/io/parameter_sweep.hpp"
#include "angspec/io/sweep_file.hpp"
#include "angspec/report/sweep_plot.hpp"
#include "cli/commands.hpp"
#include "cli/enough_precision.hpp"
#include "cli/flags.hpp"
#include "cli/limit_result.hpp"
#include "cli/progress_line.hpp"

#include <fmt/core.h>

namespace angspec::cli {
namespace sweep {

struct Flags {
    systems::SystemRequest request;
    AnalysisFlags analysis;
    RunFlags run;
    std::vector<std::string> axes;
    Shard shard;
    bool limit = false;
    LimitOptions limit_options;
    /// The flags that decide the results, as they were typed.
    Settings typed;
};

template <Real T>
Json limits(const System<T>& system, const Flags& flags) {
    const AnalysisOptions& given = flags.analysis.options;
    LimitOptions options = flags.limit_options;
    options.gap = given.spectrum.gap;
    options.effort = given.spectrum.effort;
    Json result = limit_result(system, given.dimensions, options);
    // The table has no column for them.
    for (const Json& assumption : Json(result["assumptions"])) {
        result["warnings"].push_back(assumption);
    }
    return result;
}

template <Real T>
Json compute(const Flags& flags, const Settings& point) {
    systems::SystemRequest request = flags.request;
    request.settings.insert(point.begin(), point.end());
    const System<T> system = systems::load_system<T>(request);
    AnalysisOptions options = flags.analysis.over(system.window);
    options.spectrum.progress = {};
    Json result = flags.limit ? limits(system, flags) : as_json(analyse(system.cocycle, options));
    add_provenance(result, request.name, system);
    return result;
}

SweepPlan plan_of(const Flags& flags) {
    std::vector<GridAxis> axes;
    for (const std::string& text : flags.axes) {
        axes.push_back(parse_axis(text, flags.run.working_digits()));
        if (flags.request.settings.contains(axes.back().name)) {
            throw InputError(axes.back().name + " is both set and varied");
        }
    }
    SweepPlan plan{.grid = ParameterGrid(axes), .settings = flags.typed, .shard = flags.shard};
    plan.settings["the version"] = ANGSPEC_VERSION;
    for (const auto& [name, value] : flags.request.settings) {
        plan.settings["--set " + name] = value;
    }
    // A model is known by its content: it may be moved, but not edited.
    const std::string& name = flags.request.name;
    plan.settings["the system"] =
        systems::detail::source_of(flags.request) == systems::detail::Source::built_in
            ? name
            : "a file with the checksum " + detail::checksum(detail::read_bytes(name).bytes);
    return plan;
}

std::string run(Flags& flags) {
    for (const char* name :
         {"--steps", "--first", "--buffer", "--bundles", "--leading", "--kind"}) {
        if (flags.limit && flags.typed.contains(name)) {
            throw InputError(std::string(name) +
                             " is for finite time, and does not go with --limit");
        }
    }
    if (!flags.limit &&
        (flags.typed.contains("--max-denominator") || flags.typed.contains("--tolerance"))) {
        throw InputError("--max-denominator and --tolerance go with --limit");
    }
    flags.request.steps = flags.analysis.options.window.steps;
    const PointJob job = [&](const Settings& point) {
        const int digits = flags.run.working_digits();
        const auto in_scalar = [&]<Real T>(std::type_identity<T>) {
            return compute<T>(flags, point);
        };
        return flags.limit ? with_precision(digits, in_scalar)
                           : with_enough_precision(digits, in_scalar);
    };
    const Index computed = run_sweep(plan_of(flags), *flags.run.out, job, progress_line());
    return fmt::format("Computed {} points in this run.\n", computed) +
           (flags.shard.count == 1
                ? report::plot_sweep(*flags.run.out)
                : fmt::format("Shard {}/{} is complete; 'angspec merge' joins the shards.\n",
                              flags.shard.number, flags.shard.count));
}

}  // namespace sweep

Command sweep_command() {
    const auto flags = std::make_shared<sweep::Flags>();
    Command command{"sweep", "Spectra over a grid of parameters", flags->analysis.arguments(),
                    [flags] { return flags->run.on_threads([&] { return sweep::run(*flags); }); }};
    command.add(
        {flags->run.digits_argument(),
         {"--limit", "", "Infinite-time spectra, as from 'angspec limit'", set(flags->limit)}});
    command.add(resonance_arguments(flags->limit_options));
    for (Argument& argument : command.arguments) {
        argument.read = [flags, name = argument.name,
                         read = argument.read](const std::string& text) {
            read(text);
            flags->typed[name] = text;
        };
    }
    std::vector<Argument> first = system_arguments(flags->request);
    // A file of matrices has no parameters, so the flags for reading one are left out.
    first.resize(2);
    first[0].help = "A built-in name or a .toml model";
    first.push_back(
        {"--vary", "NAME=FROM:TO:COUNT", "An axis with both ends, or NAME=A,B,...; may be repeated",
         [flags](const std::string& text) { flags->axes.push_back(text); }, true, true});
    first.push_back({"--out", "FILE.csv", "The table; an unfinished one is resumed",
                     store(flags->run.out), true});
    command.arguments.insert(command.arguments.begin(), first.begin(), first.end());
    command.add({{"--shard", "K/M", "Only part K of M, counted from 1",
                  [flags](const std::string& text) { flags->shard = parse_shard(text); }},
                 flags->run.threads_argument()});
    return command;
}

}  // namespace angspec::cli
