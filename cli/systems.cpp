#include "angspec/report/table.hpp"
#include "cli/commands.hpp"
#include "cli/flags.hpp"

#include <nlohmann/json.hpp>

namespace angspec::cli {

std::string catalogue_json() {
    Json result;
    result["format"] = result_format;
    for (const systems::Entry& entry : systems::catalogue()) {
        Json& system = result["systems"].emplace_back();
        system["name"] = entry.name;
        system["summary"] = entry.summary;
        system["parameters"] = Json::array();
        for (const systems::Parameter& parameter : entry.parameters) {
            system["parameters"].push_back({{"name", parameter.name},
                                            {"default", parameter.default_value},
                                            {"meaning", parameter.meaning}});
        }
    }
    return json_text(result);
}

std::string catalogue_text() {
    std::string text;
    for (const systems::Entry& entry : systems::catalogue()) {
        report::TextRows rows;
        for (const systems::Parameter& parameter : entry.parameters) {
            rows.push_back(
                {"--set " + parameter.name + '=' + parameter.default_value, parameter.meaning});
        }
        text += entry.name + ": " + entry.summary + '\n' + report::aligned(rows);
    }
    return text;
}

Command systems_command() {
    const auto flags = std::make_shared<RunFlags>();
    return {
        "systems", "The built-in systems and their parameters", {flags->json_argument()}, [flags] {
            return flags->json ? catalogue_json() : catalogue_text();
        }};
}

}  // namespace angspec::cli
