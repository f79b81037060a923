#include "cli/flags.hpp"

#include "angspec/io/output_file.hpp"
#include "angspec/scalar/parallel.hpp"
#include "cli/progress_line.hpp"

#include <nlohmann/json.hpp>

namespace angspec::cli {

std::vector<Argument> system_arguments(systems::SystemRequest& request) {
    const Reader read_setting = [&request](const std::string& text) {
        const std::size_t equals = text.find('=');
        if (equals == 0 || equals == std::string::npos) {
            throw InputError("'" + text + "' is not of the form NAME=VALUE");
        }
        if (!request.settings.emplace(text.substr(0, equals), text.substr(equals + 1)).second) {
            throw InputError(text.substr(0, equals) + " is set twice");
        }
    };
    const Reader read_layout = [&request](const std::string& text) {
        if (text != "rows" && text != "stacked") {
            throw InputError("'" + text + "' is neither rows nor stacked");
        }
        request.read.layout = text == "rows" ? Layout::rows : Layout::stacked;
    };
    return {{"SYSTEM", "SYSTEM", "A built-in name, a file of matrices or a .toml model",
             store(request.name), true},
            {"--set", "NAME=VALUE", "A parameter, such as phi=2*pi/5; may be repeated",
             read_setting, false, true},
            {"--periodic", "", "The file holds one period", set(request.read.periodic)},
            {"--layout", "rows|stacked", "A text file has one matrix in each row, or stacks them",
             read_layout},
            {"--variable", "NAME", "The array to take from a .mat or .npz file",
             store(request.read.variable)},
            {"--columns", "LIST", "The columns of a table that hold matrix entries",
             store(request.read.columns)}};
}

Argument dimension_argument(std::vector<Index>& dimensions) {
    return {"--dim", "S,...", "The dimensions s of the subspaces (default 1,2)", store(dimensions)};
}

std::vector<Argument> resonance_arguments(LimitOptions& options) {
    return {{"--max-denominator", "Q", "Recognise rotations p pi / q up to this q (default 1000)",
             store(options.max_denominator)},
            {"--tolerance", "TOL",
             "Take a rotation this near to a resonance as one (default its rounding error)",
             store(options.tolerance)}};
}

std::vector<Argument> AnalysisFlags::arguments() {
    const Reader read_kind = [this](const std::string& text) {
        for (const SpectrumKind kind : {SpectrumKind::outer, SpectrumKind::united,
                                        SpectrumKind::inner, SpectrumKind::uniform}) {
            if (text == to_string(kind)) {
                options.spectrum.kind = kind;
                return;
            }
        }
        throw InputError("'" + text + "' is not one of outer, union, inner and uniform");
    };
    WindowOptions& window = options.window;
    return {
        dimension_argument(options.dimensions),
        {"--steps", "N", "The number of angles in the mean", store(window.steps)},
        {"--first", "K", "The window uses A_K .. A_{K+N-1}, counted from 0", store(window.first)},
        {"--buffer", "B", "Steps before and after the window (default 500, more if needed)",
         store(window.buffer)},
        {"--bundles", "M,...", "The bundles' dimensions, fastest first", store(window.bundles)},
        {"--leading", "K", "Follow only the K fastest directions", store(window.leading)},
        {"--kind", "KIND", "outer (default), union, inner or uniform", read_kind},
        {"--from", "N0", "For union and inner: the shortest length (default N/4)", store(from)},
        {"--window", "n", "For uniform: the length of the stretches (default N/10)",
         store(stretch)},
        {"--gap", "G", "The bound to aim for in a plane (default 1e-6)",
         store(options.spectrum.gap)},
        {"--effort", "E", "Scales the budget of every search (default 1)",
         store(options.spectrum.effort)}};
}

AnalysisOptions AnalysisFlags::over(const WindowOptions& defaults) const {
    AnalysisOptions result = options;
    const SpectrumKind kind = options.spectrum.kind;
    if (from && kind != SpectrumKind::united && kind != SpectrumKind::inner) {
        throw InputError("--from goes with --kind union or --kind inner");
    }
    if (stretch && kind != SpectrumKind::uniform) {
        throw InputError("--window goes with --kind uniform; --steps sets the number of angles");
    }
    result.spectrum.length = from ? from : stretch;
    result.spectrum.progress = progress_line();
    WindowOptions& window = result.window;
    window.first = window.first ? window.first : defaults.first;
    window.steps = window.steps ? window.steps : defaults.steps;
    window.buffer = window.buffer ? window.buffer : defaults.buffer;
    if (window.bundles.empty() && !window.leading) {
        window.bundles = defaults.bundles;
        window.leading = defaults.leading;
    }
    window.movable = defaults.movable;
    return result;
}

Argument RunFlags::digits_argument() {
    return {"--digits", "D", "Work with at least D decimal digits, up to 200 (default double)",
            store(digits)};
}

Argument RunFlags::threads_argument() {
    return {"--threads", "T", "The number of threads (default one for each core)", store(threads)};
}

Argument RunFlags::json_argument() { return {"--json", "", "Print JSON, not a table", set(json)}; }

Argument RunFlags::out_argument(const std::string& help) {
    return {"--out", "DIR", help, store(out)};
}

int RunFlags::working_digits() const {
    const Index asked = digits.value_or(decimal_digits<double>);
    if (asked < 1 || asked > 1'000'000) {
        throw InputError("--digits is " + std::to_string(asked) +
                         "; it must lie between 1 and 200");
    }
    return static_cast<int>(asked);
}

std::string RunFlags::on_threads(const std::function<std::string()>& job) const {
    if (threads && (*threads < 1 || *threads > 1024)) {
        throw InputError("--threads is " + std::to_string(*threads) +
                         "; it must lie between 1 and 1024");
    }
    std::string output;
    with_threads(static_cast<int>(threads.value_or(0)), [&] { output = job(); });
    return output;
}

std::string RunFlags::deliver(const Json& result, std::string (*layout)(const Json&)) const {
    if (out) {
        write_file(std::filesystem::path(*out) / "result.json", json_text(result));
    }
    return json ? json_text(result) : layout(result);
}

void add_provenance(Json& result, const std::string& system, const Settings& parameters,
                    const std::vector<std::string>& warnings) {
    result["version"] = ANGSPEC_VERSION;
    result["system"] = system;
    result["parameters"] = parameters;
    Json all = warnings;
    for (const Json& warning : result["warnings"]) {
        all.push_back(warning);
    }
    for (Json& warning : all) {
        warning = spelled(warning.get<std::string>(), flag_spelling());
    }
    result["warnings"] = all;
}

}  // namespace angspec::cli
