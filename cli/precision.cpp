#include "cli/commands.hpp"
#include "cli/flags.hpp"
#include "reference/precision/layout.hpp"
#include "reference/precision/study.hpp"

#include <nlohmann/json.hpp>

namespace angspec::cli {
namespace precision_flags {

struct Flags {
    systems::SystemRequest request;
    AnalysisFlags analysis;
    RunFlags run;
};

std::string run(Flags& flags) {
    flags.request.steps = flags.analysis.options.window.steps;
    Json result = precision::study(
        {.system = flags.request,
         .options = [&](const WindowOptions& own) { return flags.analysis.over(own); },
         .digits = flags.run.working_digits()});
    result["version"] = ANGSPEC_VERSION;
    if (flags.run.out) {
        for (const std::string& missing :
             report::write_page(*flags.run.out, precision::study_page(result))) {
            result["warnings"].push_back(missing);
        }
    }
    return flags.run.deliver(result, precision::study_text);
}

}  // namespace precision_flags

Command precision_command() {
    const auto flags = std::make_shared<precision_flags::Flags>();
    Command command{"precision", "One computation at several precisions, compared",
                    system_arguments(flags->request), [flags] {
                        return flags->run.on_threads([&] { return precision_flags::run(*flags); });
                    }};
    command.add(flags->analysis.arguments());
    command.add(
        {{"--digits", "D", "Above 100, adds a run with 200 digits to those with 16, 50 and 100",
          store(flags->run.digits)},
         flags->run.threads_argument(),
         flags->run.json_argument(),
         flags->run.out_argument("Save the result and a page with plots in this folder")});
    return command;
}

}  // namespace angspec::cli
