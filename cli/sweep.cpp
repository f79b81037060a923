#include "angspec/run/sweep.hpp"

#include "angspec/report/sweep_plot.hpp"
#include "cli/commands.hpp"
#include "cli/flags.hpp"

#include <fmt/format.h>

namespace angspec::cli {

Command sweep_command() {
    const auto request = std::make_shared<run::SweepRequest>();
    const std::vector<Argument> resources = resource_arguments(request->resources);
    std::vector<Argument> recorded = joined(
        {analysis_arguments(request->analysis),
         {resources.front(),
          {"--limit", "", "Infinite-time spectra, as from 'angspec limit'", set(request->limit)}},
         resonance_arguments(store(request->max_denominator), store(request->tolerance))});
    Settings& typed = request->recorded.emplace();
    for (Argument& argument : recorded) {
        argument.read = [&typed, name = argument.name,
                         read = argument.read](const std::string& text) {
            read(text);
            typed[name] = text;
        };
    }
    std::vector<Argument> system = system_arguments(request->system);
    // A file of matrices has no parameters, so the flags for reading one are left out.
    system.resize(2);
    system[0].help = "A built-in name or a .toml model";
    return {"sweep", "Spectra over a grid of parameters",
            joined({system,
                    {{"--vary", "NAME=FROM:TO:COUNT",
                      "An axis with both ends, or NAME=A,B,...; may be repeated",
                      [request](const std::string& text) { request->vary.push_back(text); }, true,
                      true},
                     {"--out", "FILE.csv", "The table; an unfinished one is resumed",
                      store(request->out), true}},
                    recorded,
                    {{"--shard", "K/M", "Only part K of M, counted from 1",
                      [request](const std::string& text) { request->shard = parse_shard(text); }},
                     resources.back()}}),
            [request] {
                const auto [table, computed, shard] = run::sweep(*request);
                return fmt::format("Computed {} points in this run.\n", computed) +
                       (shard.count == 1
                            ? report::plot_sweep(table)
                            : fmt::format(
                                  "Shard {}/{} is complete; 'angspec merge' joins the shards.\n",
                                  shard.number, shard.count));
            }};
}

Command merge_command() {
    const auto request = std::make_shared<run::MergeRequest>();
    return {
        "merge",
        "Join the shards of a sweep",
        {{"SHARD", "SHARD", "The CSV file of each shard",
          [request](const std::string& name) { request->shards.emplace_back(name); }, true, true},
         {"--out", "FILE.csv", "The table of the whole sweep", store(request->out), true}},
        [request] { return report::plot_sweep(run::merge(*request).table); }};
}

}  // namespace angspec::cli
