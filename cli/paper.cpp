#include "cli/commands.hpp"
#include "cli/flags.hpp"
#include "cli/progress_line.hpp"
#include "reference/paper/reproduce.hpp"

namespace angspec::cli {

Command paper_command() {
    struct Flags {
        RunFlags run;
        std::vector<std::string> only;
    };
    const auto flags = std::make_shared<Flags>();
    Argument out = flags->run.out_argument("The folder for the report");
    out.required = true;
    std::string names;
    for (const paper::Part& part : paper::parts()) {
        names += (names.empty() ? "" : ", ") + part.name;
    }
    const Reader read_only = [flags](const std::string& name) { flags->only.push_back(name); };
    return {"paper",
            "Every table and figure of the paper, computed anew",
            {out,
             {"--only", "NAME", "One table or figure; may be repeated: " + names, read_only, false,
              true},
             flags->run.threads_argument()},
            [flags] {
                return flags->run.on_threads([&] {
                    return paper::write_report(*flags->run.out, flags->only, progress_line());
                });
            }};
}

}  // namespace angspec::cli
