#include "cli/commands.hpp"
#include "cli/flags.hpp"
#include "reference/paper/reproduce.hpp"

namespace angspec::cli {

Command paper_command() {
    struct Request {
        std::filesystem::path out;
        std::vector<std::string> only;
        run::Resources resources;
    };
    const auto request = std::make_shared<Request>();
    std::string names;
    for (const paper::Part& part : paper::parts()) {
        names += (names.empty() ? "" : ", ") + part.name;
    }
    return {"paper",
            "Every table and figure of the paper, computed anew",
            {{"--out", "DIR", "The folder for the report", store(request->out), true},
             {"--only", "NAME", "One table or figure; may be repeated: " + names,
              [request](const std::string& name) { request->only.push_back(name); }, false, true},
             resource_arguments(request->resources).back()},
            [request] {
                std::string summary;
                run::on_threads(request->resources, [&] {
                    summary = paper::write_report(request->out, request->only,
                                                  request->resources.progress);
                });
                return summary;
            }};
}

}  // namespace angspec::cli
