#include "angspec/angular/limit.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/io/output_file.hpp"
#include "angspec/report/digits.hpp"
#include "angspec/report/result_text.hpp"
#include "angspec/scalar/precision.hpp"
#include "cli/commands.hpp"
#include "cli/flags.hpp"
#include "cli/progress_line.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace angspec::cli {
namespace limit {

struct Flags {
    systems::SystemRequest request;
    std::vector<Index> dimensions;
    std::optional<Index> max_denominator;
    LimitOptions options;
    RunFlags run;
};

void add_once(Json& list, const Json& item) {
    if (std::find(list.begin(), list.end(), item) == list.end()) {
        list.push_back(item);
    }
}

/// Leaves out what only a finite window has.
Json as_limit(Json spectrum, const std::vector<LimitMethod>& methods) {
    spectrum.erase("outer_values");
    for (std::size_t k = 0; k < methods.size(); ++k) {
        Json& component = spectrum["components"][k];
        component["method"] = to_string(methods[k]);
        for (const char* end : {"lower_witness", "upper_witness"}) {
            for (const char* key : {"coordinates", "first", "steps"}) {
                component[end].erase(key);
            }
        }
    }
    return spectrum;
}

template <Real T>
void add_bundle(Json& result, const FloquetBundle<T>& bundle) {
    Json& entry = result["dichotomy"].emplace_back();
    entry["lower"] = json_number<T>(exp(bundle.exponent));
    entry["upper"] = json_number<T>(exp(bundle.exponent));
    entry["dimension"] = bundle.dimension();
    entry["relative_error"] = bundle.exponent_error;
    entry["rotation"] = json_number(bundle.rotation);
    entry["rotation_error"] = bundle.rotation_error;
    for (Index k = 0; k < bundle.dimension(); ++k) {
        result["lyapunov"].push_back(json_number(bundle.exponent));
        result["lyapunov_error"].push_back(bundle.exponent_error);
    }
}

template <Real T>
Json compute(const Flags& flags) {
    const System<T> system = systems::load_system<T>(flags.request);
    const auto dimensions =
        detail::dimensions_or_default(flags.dimensions, system.cocycle.dimension());
    const Floquet<T> floquet = floquet_decomposition(system.cocycle);
    Json result;
    result["format"] = result_format;
    result["dimension"] = floquet.dimension;
    result["period"] = floquet.period;
    result["digits"] = decimal_digits<T>;
    result["max_denominator"] = flags.options.max_denominator;
    for (const FloquetBundle<T>& bundle : floquet.bundles) {
        add_bundle(result, bundle);
    }
    for (const char* key : {"spectra", "resonances", "assumptions", "warnings"}) {
        result[key] = Json::array();
    }
    for (const Index s : dimensions) {
        const LimitSpectrum<T> found = limit_spectrum(floquet, s, flags.options);
        result["spectra"].push_back(
            as_limit(as_json(found.spectrum, system.time_step), found.methods));
        for (const Resonance& resonance : found.resonances) {
            add_once(result["resonances"], {{"coefficients", resonance.coefficients},
                                            {"multiple", resonance.multiple},
                                            {"defect", resonance.defect}});
        }
        for (const std::string& assumption : found.assumptions) {
            add_once(result["assumptions"], assumption);
        }
        for (const std::string& warning : found.spectrum.warnings) {
            add_once(result["warnings"], warning);
        }
    }
    if (system.time_step) {
        result["time_step"] = json_number(*system.time_step);
    }
    add_provenance(result, flags.request.name, system.parameters, system.warnings);
    return result;
}

std::string table(const Json& result) {
    TextRows rows{{"bundle", "dimension", "growth per step", "rotation per period"}};
    for (const Json& bundle : result["dichotomy"]) {
        const std::string rotation =
            bundle["dimension"] == 2 ? supported_text(bundle["rotation"], bundle["rotation_error"])
            : json_double(bundle["rotation"]) > 0 ? "pi"
                                                  : "0";
        rows.push_back({fmt::format("W{}", rows.size()), bundle["dimension"].dump(),
                        relatively_supported_text(bundle["lower"], bundle["relative_error"]),
                        rotation});
    }
    std::string text =
        fmt::format("{}: d = {}, period {}, infinite time, {} digits\n\nDichotomy spectrum\n{}",
                    result["system"].get<std::string>(), result["dimension"].dump(),
                    result["period"].dump(), result["digits"].dump(), aligned(rows));
    const double time_step = result.contains("time_step") ? json_double(result["time_step"]) : 0;
    for (const Json& spectrum : result["spectra"]) {
        text += '\n' + spectrum_text(spectrum, time_step);
        // The gap limits what is known about the range, but not about the values attained.
        for (const Json& part : spectrum["components"]) {
            if (part.value("gap", 0.0) > part["error"].get<double>()) {
                text += fmt::format("  type ({}) attains {} and {}\n",
                                    fmt::join(part["type"].get<std::vector<Index>>(), ","),
                                    supported_text(part["lower"], part["error"]),
                                    supported_text(part["upper"], part["error"]));
            }
        }
    }
    text += "\nErrors are estimates, from rounding and integration.\n";
    for (const Json& assumption : result["assumptions"]) {
        text += "assumed: " + assumption.get<std::string>() + '\n';
    }
    for (const Json& warning : result["warnings"]) {
        text += "warning: " + warning.get<std::string>() + '\n';
    }
    return text;
}

std::string run(Flags& flags) {
    flags.options.max_denominator = flags.max_denominator.value_or(flags.options.max_denominator);
    flags.options.progress = progress_line();
    // The precision is not raised unasked: a file that is resonant to 16 digits is not so to 50.
    const Json result =
        with_precision(flags.run.working_digits(),
                       [&]<Real T>(std::type_identity<T>) { return compute<T>(flags); });
    if (flags.run.out) {
        write_file(std::filesystem::path(*flags.run.out) / "result.json", json_text(result));
    }
    return flags.run.json ? json_text(result) : table(result);
}

}  // namespace limit

Command limit_command() {
    const auto flags = std::make_shared<limit::Flags>();
    Command command{"limit", "Infinite-time spectra of an autonomous or periodic system",
                    system_arguments(flags->request),
                    [flags] { return flags->run.on_threads([&] { return limit::run(*flags); }); }};
    command.add(
        {dimension_argument(flags->dimensions),
         {"--max-denominator", "Q", "Recognise rotations p pi / q up to this q (default 1000)",
          store(flags->max_denominator)},
         {"--tolerance", "TOL",
          "Take a rotation this near to a resonance as one (default its rounding error)",
          store(flags->options.tolerance)},
         {"--gap", "GAP", "The bound to aim for in the range of a resonant line (default 1e-6)",
          store(flags->options.gap)},
         {"--effort", "X", "Scale the budget of the searches and of the cubature (default 1)",
          store(flags->options.effort)},
         flags->run.digits_argument(),
         flags->run.threads_argument(),
         flags->run.json_argument(),
         flags->run.out_argument("Save the result in this folder")});
    return command;
}

}  // namespace angspec::cli
