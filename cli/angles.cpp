#include "angspec/geometry/angles.hpp"

#include "angspec/report/digits.hpp"
#include "angspec/scalar/precision.hpp"
#include "cli/commands.hpp"
#include "cli/flags.hpp"
#include "cli/subspace_file.hpp"

#include <nlohmann/json.hpp>

namespace angspec::cli {
namespace angles {

struct Flags {
    std::array<std::string, 2> files;
    RunFlags run;
};

template <Real T>
Json compute(const Flags& flags) {
    const Matrix<T> first = read_columns<T>(flags.files[0]);
    const Subspace<T> v = span_of(first, flags.files[0]);
    const Matrix<T> second = read_columns<T>(flags.files[1]);
    const Subspace<T> w = span_of(second, flags.files[1]);
    Json result;
    result["format"] = result_format;
    result["digits"] = decimal_digits<T>;
    for (const T& angle : principal_angles(v, w)) {
        result["angles"].push_back(json_number(angle));
    }
    result["error"] = to_double<T>(span_error(first) + span_error(second));
    return result;
}

std::string table(const Json& result) {
    std::string text = "Principal angles in radians, with an estimated error of " +
                       report::error_text(result["error"]) + '\n';
    for (const Json& angle : result["angles"]) {
        text += "  " + report::supported_text(angle, result["error"]) + '\n';
    }
    return text;
}

std::string run(const Flags& flags) {
    const Json result =
        with_precision(flags.run.working_digits(),
                       [&]<Real T>(std::type_identity<T>) { return compute<T>(flags); });
    return flags.run.deliver(result, table);
}

}  // namespace angles

Command angles_command() {
    const auto flags = std::make_shared<angles::Flags>();
    return {
        "angles",
        "Principal angles between two column spaces",
        {{"FIRST", "FILE", "A file whose columns span a subspace", store(flags->files[0]), true},
         {"SECOND", "FILE", "Another, with as many rows", store(flags->files[1]), true},
         flags->run.digits_argument(),
         flags->run.threads_argument(),
         flags->run.json_argument(),
         flags->run.out_argument("Save the result in this folder")},
        [flags] { return flags->run.on_threads([&] { return angles::run(*flags); }); }};
}

}  // namespace angspec::cli
