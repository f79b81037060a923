#pragma once

// The groups of flags that several subcommands share. Each must live as long as its arguments.

#include "angspec/report/certificate_layout.hpp"
#include "angspec/report/checks_layout.hpp"
#include "angspec/report/result_text.hpp"
#include "angspec/report/save.hpp"
#include "angspec/run/request.hpp"
#include "cli/command.hpp"

#include <nlohmann/json.hpp>

namespace angspec::cli {

/// SYSTEM, --set and then the flags for reading a file.
[[nodiscard]] std::vector<Argument> system_arguments(run::SystemRequest& request);

/// --dim.
[[nodiscard]] Argument dimension_argument(std::vector<Index>& dimensions);

/// --gap and --effort.
[[nodiscard]] std::vector<Argument> search_arguments(double& gap, double& effort);

/// --max-denominator and --tolerance.
[[nodiscard]] std::vector<Argument> resonance_arguments(Reader max_denominator, Reader tolerance);

/// --steps, --first, --buffer and --bundles.
[[nodiscard]] std::vector<Argument> window_arguments(run::AnalysisRequest& request);

/// --dim, the window, --leading, the kind of spectrum and the searches.
[[nodiscard]] std::vector<Argument> analysis_arguments(run::AnalysisRequest& request);

/// --digits and --threads. The progress goes to the terminal, and options are spelled as flags.
[[nodiscard]] std::vector<Argument> resource_arguments(run::Resources& resources);

/// --json and --out.
struct Output {
    bool json = false;
    std::optional<std::string> out;

    [[nodiscard]] std::vector<Argument> arguments(const std::string& saves);

    /// Runs the job, saves its result if there is a folder for it, and returns what to print.
    template <std::invocable Job>
    [[nodiscard]] std::string deliver(const Job& job) const {
        std::optional<OutputFolder> folder;
        if (out) {
            folder.emplace(*out, std::vector<std::string>{"result.json"});
        }
        auto result = job();
        if (folder) {
            report::save(*folder, result);
        }
        return json ? json_text(as_json(result)) : report::text(result);
    }
};

/// What a subcommand's arguments fill in.
template <std::default_initializable Request>
struct Flags : Output {
    Request request = {};
};

}  // namespace angspec::cli
