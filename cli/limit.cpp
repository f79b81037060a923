#include "angspec/report/result_text.hpp"
#include "angspec/scalar/precision.hpp"
#include "cli/commands.hpp"
#include "cli/flags.hpp"
#include "cli/limit_result.hpp"
#include "cli/progress_line.hpp"

namespace angspec::cli {
namespace limit {

struct Flags {
    systems::SystemRequest request;
    std::vector<Index> dimensions;
    LimitOptions options;
    RunFlags run;
};

template <Real T>
Json compute(const Flags& flags) {
    const System<T> system = systems::load_system<T>(flags.request);
    Json result = limit_result(system, flags.dimensions, flags.options);
    add_provenance(result, flags.request.name, system);
    return result;
}

std::string run(Flags& flags) {
    flags.options.progress = progress_line();
    const Json result =
        with_precision(flags.run.working_digits(),
                       [&]<Real T>(std::type_identity<T>) { return compute<T>(flags); });
    return flags.run.deliver(result, report::limit_text);
}

}  // namespace limit

Command limit_command() {
    const auto flags = std::make_shared<limit::Flags>();
    Command command{"limit", "Infinite-time spectra of an autonomous or periodic system",
                    system_arguments(flags->request),
                    [flags] { return flags->run.on_threads([&] { return limit::run(*flags); }); }};
    command.add({dimension_argument(flags->dimensions)});
    command.add(resonance_arguments(flags->options));
    command.add(
        {{"--gap", "G", "The bound to aim for in the range of a resonant line (default 1e-6)",
          store(flags->options.gap)},
         {"--effort", "E", "Scales the budget of the searches and of the cubature (default 1)",
          store(flags->options.effort)},
         flags->run.digits_argument(),
         flags->run.threads_argument(),
         flags->run.json_argument(),
         flags->run.out_argument("Save the result in this folder")});
    return command;
}

}  // namespace angspec::cli
