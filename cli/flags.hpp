#pragma once

// The groups of flags that several subcommands share. Each must live as long as its arguments.

#include "angspec/angular/analysis.hpp"
#include "angspec/report/result_json.hpp"
#include "cli/command.hpp"
#include "angspec/systems/catalogue.hpp"

#include <nlohmann/json.hpp>

namespace angspec::cli {

/// SYSTEM, --set, --periodic, --layout and --variable.
[[nodiscard]] std::vector<Argument> system_arguments(systems::SystemRequest& request);

/// --dim.
[[nodiscard]] Argument dimension_argument(std::vector<Index>& dimensions);

/// --max-denominator and --tolerance.
[[nodiscard]] std::vector<Argument> resonance_arguments(LimitOptions& options);

/// --dim, the window, the bundles, the kind of spectrum and the searches.
struct AnalysisFlags {
    AnalysisOptions options;
    std::optional<Index> from;
    std::optional<Index> stretch;

    [[nodiscard]] std::vector<Argument> arguments();

    /// What the user gave, over the system's own window. Throws InputError for flags that clash.
    [[nodiscard]] AnalysisOptions over(const WindowOptions& defaults) const;
};

/// --digits, --threads, --json and --out; a command picks those that it has.
struct RunFlags {
    std::optional<Index> digits;
    std::optional<Index> threads;
    bool json = false;
    std::optional<std::string> out;

    [[nodiscard]] Argument digits_argument();
    [[nodiscard]] Argument threads_argument();
    [[nodiscard]] Argument json_argument();
    [[nodiscard]] Argument out_argument(const std::string& help);

    /// For with_precision.
    [[nodiscard]] int working_digits() const;

    /// Runs the job on the threads asked for.
    [[nodiscard]] std::string on_threads(const std::function<std::string()>& job) const;

    /// Saves result.json if there is a folder for it, and returns the JSON or its layout to print.
    [[nodiscard]] std::string deliver(const Json& result, std::string (*layout)(const Json&)) const;
};

/// Adds what made a result: the version, the system, its parameters and its warnings.
void add_provenance(Json& result, const std::string& system, const Settings& parameters,
                    const std::vector<std::string>& warnings);

template <Real T>
void add_provenance(Json& result, const std::string& name, const System<T>& system) {
    std::vector<std::string> warnings = system.warnings;
    for (const std::string& remark :
         system.remarks ? system.remarks() : std::vector<std::string>()) {
        warnings.push_back(remark);
    }
    if (!system.reading.empty()) {
        result["input"] = spelled(system.reading, flag_spelling());
    }
    add_provenance(result, name, system.parameters, warnings);
}

}  // namespace angspec::cli
