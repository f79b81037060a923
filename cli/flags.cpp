#include "cli/flags.hpp"

#include "cli/progress_line.hpp"

namespace angspec::cli {

std::vector<Argument> system_arguments(run::SystemRequest& request) {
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
        request.read.layout = run::layout_named(text);
    };
    return {
        {"SYSTEM", "SYSTEM", "A built-in name, a file of matrices or a .toml model",
         store(request.name), true},
        {"--set", "NAME=VALUE", "A parameter, such as phi=2*pi/5; may be repeated", read_setting,
         false, true},
        {"--periodic", "", "The file holds one period", set(request.read.periodic)},
        {"--layout", "rows|columns|stacked",
         "A table has one matrix in each row, by rows or by columns, or stacks them", read_layout},
        {"--variable", "NAME", "The array to take from a .mat or .npz file",
         store(request.read.variable)},
        {"--columns", "LIST", "The columns of a table that hold matrix entries",
         store(request.read.columns)}};
}

Argument dimension_argument(std::vector<Index>& dimensions) {
    return {"--dim", "S,...",
            "The dimensions s of the subspaces (default 1,2); 0 for the exponents alone",
            store(dimensions)};
}

std::vector<Argument> search_arguments(double& gap, double& effort) {
    return {{"--gap", "G", "The bound to aim for in a range (default 1e-6)", store(gap)},
            {"--effort", "E", "Scales the budget of every search (default 1)", store(effort)}};
}

std::vector<Argument> resonance_arguments(Reader max_denominator, Reader tolerance) {
    return {{"--max-denominator", "Q", "Recognise rotations p pi / q up to this q (default 1000)",
             std::move(max_denominator)},
            {"--tolerance", "TOL",
             "Take a rotation this near to a resonance as one (default its rounding error)",
             std::move(tolerance)}};
}

std::vector<Argument> window_arguments(run::AnalysisRequest& request) {
    WindowOptions& window = request.window;
    const Reader read_bundles = [&request](const std::string& text) {
        (text == "lines" ? set(request.lines) : store(request.window.bundles))(text);
    };
    return {
        {"--steps", "N", "The number of angles in the mean", store(window.steps)},
        {"--first", "K", "The window uses A_K .. A_{K+N-1}, counted from 0", store(window.first)},
        {"--buffer", "B", "Steps before and after the window (default 500, more if needed)",
         store(window.buffer)},
        {"--bundles", "M,...|lines", "The bundles' dimensions, fastest first", read_bundles}};
}

std::vector<Argument> analysis_arguments(run::AnalysisRequest& request) {
    const Reader read_kind = [&request](const std::string& text) {
        request.kind = run::kind_named(text);
    };
    return joined(
        {{dimension_argument(request.dimensions)},
         window_arguments(request),
         {{"--leading", "K", "Follow only the K fastest directions", store(request.window.leading)},
          {"--kind", "KIND", "outer (default), union, inner or uniform", read_kind},
          {"--from", "N0", "For union and inner: the shortest length (default N/4)",
           store(request.from)},
          {"--window", "n", "For uniform: the length of the stretches (default N/10)",
           store(request.stretch)}},
         search_arguments(request.gap, request.effort)});
}

std::vector<Argument> resource_arguments(run::Resources& resources) {
    resources.progress = progress_line();
    resources.spelling = flag_spelling();
    return {{"--digits", "D", "Work with at least D decimal digits, up to 200 (default double)",
             store(resources.digits)},
            {"--threads", "T", "The number of threads (default one for each core)",
             store(resources.threads)}};
}

std::vector<Argument> Output::arguments(const std::string& saves) {
    return {{"--json", "", "Print JSON, not a table", set(json)},
            {"--out", "DIR", "Save " + saves + " in this folder", store(out)}};
}

}  // namespace angspec::cli
