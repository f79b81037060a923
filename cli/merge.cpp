#include "angspec/io/parameter_sweep.hpp"
#include "angspec/report/sweep_plot.hpp"
#include "cli/commands.hpp"

namespace angspec::cli {

Command merge_command() {
    struct Flags {
        std::vector<std::filesystem::path> shards;
        std::string out;
    };
    const auto flags = std::make_shared<Flags>();
    const Reader read_shard = [flags](const std::string& name) {
        flags->shards.emplace_back(name);
    };
    return {"merge",
            "Join the shards of a sweep",
            {{"SHARD", "SHARD", "The CSV file of each shard", read_shard, true, true},
             {"--out", "FILE.csv", "The table of the whole sweep", store(flags->out), true}},
            [flags] {
                merge_sweep(flags->shards, flags->out);
                return report::plot_sweep(flags->out);
            }};
}

}  // namespace angspec::cli
