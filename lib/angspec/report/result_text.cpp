#include "angspec/report/result_text.hpp"

#include "angspec/report/digits.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace angspec::report {
namespace result_layout {

/// Estimates of limits and searched ends have errors that nobody knows; they get few decimals.
constexpr double tail_resolution = 5e-5;
constexpr double search_resolution = 5e-7;

std::string range_text(const Json& lower, const Json& upper, double error) {
    const std::string low = supported_text(lower, error);
    return lower == upper ? low : fmt::format("[{}, {}]", low, supported_text(upper, error));
}

/// How far the printed ends of a component may be from the true ones.
double resolution(const Json& component) {
    const double error = component.value("error", 0.0) + component.value("gap", 0.0);
    return component["status"] == "searched" ? std::max(error, search_resolution) : error;
}

double resolution_of_all(const Json& spectrum) {
    double error = 0;
    for (const Json& component : spectrum["components"]) {
        error = std::max(error, resolution(component));
    }
    return error;
}

std::string union_text(const Json& parts, double error) {
    std::vector<std::string> texts;
    for (const Json& part : parts) {
        const std::string text = range_text(part[0], part[1], error);
        texts.push_back(part[0] == part[1] ? '{' + text + '}' : text);
    }
    // Parts that only rounding keeps apart would print alike.
    texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
    return fmt::format("{}", fmt::join(texts, " ∪ "));
}

std::string list_text(const Json& values, const Json& errors, double unit, double least_error = 0) {
    std::vector<std::string> texts;
    for (std::size_t k = 0; k < values.size(); ++k) {
        texts.push_back(
            supported_text(values[k], std::max(least_error, errors[k].get<double>() / unit)));
    }
    return fmt::format("{}", fmt::join(texts, ", "));
}

std::string type_text(const Json& type) {
    const auto counts = type.get<std::vector<Index>>();
    if (counts.size() <= 8) {
        return counts.empty() ? "all" : fmt::format("({})", fmt::join(counts, ","));
    }
    std::vector<std::string> terms;
    for (std::size_t k = 0; k < counts.size(); ++k) {
        if (counts[k] > 0) {
            terms.push_back(
                fmt::format("{}W{}", counts[k] > 1 ? std::to_string(counts[k]) : "", k + 1));
        }
    }
    return fmt::format("{}", fmt::join(terms, "+"));
}

std::string title_of(const Json& spectrum) {
    const std::string kind = spectrum.value("kind", "outer");
    const std::string detail =
        kind == "union"
            ? fmt::format(", union over the lengths from {}", spectrum["from"].get<Index>())
        : kind == "uniform"
            ? fmt::format(", uniform over stretches of {} steps", spectrum["window"].get<Index>())
        : kind == "inner" ? ", inner: over all subspaces"
                          : "";
    return fmt::format("Angular spectrum Σ_{}{} (radians per step)\n", spectrum["s"].get<Index>(),
                       detail);
}

std::string values_text(const Json& spectrum, double error) {
    const auto value = [&](const char* key, const char* name) {
        return supported_text(spectrum[key][name], std::max(error, tail_resolution));
    };
    if (spectrum.contains("outer_values")) {
        const char* const key = "outer_values";
        return fmt::format(
            "  outer values, estimated from the tail: inf liminf {}, inf limsup {}, "
            "sup liminf {}, sup limsup {}\n",
            value(key, "inf_liminf"), value(key, "inf_limsup"), value(key, "sup_liminf"),
            value(key, "sup_limsup"));
    }
    if (spectrum.contains("inner_values")) {
        const char* const key = "inner_values";
        return fmt::format(
            "  inner values, estimated from length {} on: liminf inf {}, limsup inf {}, "
            "liminf sup {}, limsup sup {}\n",
            spectrum["from"].get<Index>(), value(key, "inf_liminf"), value(key, "inf_limsup"),
            value(key, "sup_liminf"), value(key, "sup_limsup"));
    }
    if (spectrum.contains("uniform_values")) {
        return fmt::format("  uniform values, estimated: inf {}, sup {}\n",
                           value("uniform_values", "inf"), value("uniform_values", "sup"));
    }
    return "";
}

std::string growth_text(const Json& result, double time_step) {
    TextRows rows{{"bundle", "dimension", "growth per step", "bundle error"}};
    for (const Json& interval : result["dichotomy"]) {
        const double error = interval["relative_error"];
        rows.push_back({fmt::format("W{}", rows.size()), interval["dimension"].dump(),
                        fmt::format("[{}, {}]", relatively_supported_text(interval["lower"], error),
                                    relatively_supported_text(interval["upper"], error)),
                        error_text(interval["bundle_error"])});
    }
    std::string text = "Dichotomy spectrum, estimated from this run\n" + aligned(rows);
    text += fmt::format("  Lyapunov exponents per step: {}\n",
                        list_text(result["lyapunov"], result["lyapunov_error"], 1));
    if (time_step > 0) {
        text += fmt::format(
            "  per unit time (step {}): {}\n", time_step,
            list_text(result["lyapunov_per_time"], result["lyapunov_error"], time_step));
    }
    return text;
}

std::string history_text(const Json& history) {
    std::string text;
    TextRows exponents{{"N", "Lyapunov exponents"}};
    for (const Json& stage : history["stages"]) {
        exponents.push_back(
            {stage["steps"].dump(),
             list_text(stage["lyapunov"], stage["lyapunov_error"], 1, search_resolution)});
    }
    text += "History\n" + aligned(exponents);
    for (std::size_t k = 0; k < history["stages"][0]["spectra"].size(); ++k) {
        TextRows rows{{"N", "Hausdorff", "Cauchy defect",
                       "Σ_" + history["stages"][0]["spectra"][k]["s"].dump()}};
        for (const Json& stage : history["stages"]) {
            const Json& part = stage["spectra"][k];
            rows.push_back({stage["steps"].dump(),
                            part["hausdorff"].is_null()
                                ? ""
                                : fmt::format("{:.1e}", part["hausdorff"].get<double>()),
                            fmt::format("{:.1e}", part["cauchy_defect"].get<double>()),
                            union_text(part["union"],
                                       std::max(part["error"].get<double>(), search_resolution))});
        }
        text += '\n' + aligned(rows);
    }
    return text + "  " + history["verdict"].get<std::string>() + '\n';
}

std::string subspace_text(const Json& subspace) {
    TextRows rows{{"n", "α_n(V)", "α_n of the trace space"}};
    for (const Json& entry : subspace["means"]) {
        rows.push_back({entry["steps"].dump(), supported_text(entry["alpha"], entry["error"]),
                        supported_text(entry["trace_alpha"], entry["trace_error"])});
    }
    return fmt::format("Your subspace V has a trace space of type {}\n{}",
                       type_text(subspace["trace_type"]), aligned(rows));
}

/// One entry of "spectra": its components, their union and the angular values.
std::string spectrum_text(const Json& spectrum, double time_step) {
    const double error = resolution_of_all(spectrum);
    std::string text = title_of(spectrum) + aligned(component_rows(spectrum, time_step));
    const Json& parts = spectrum["union"];
    const std::string name = "  Σ_" + spectrum["s"].dump();
    constexpr std::size_t most_parts = 6;
    text += parts.size() <= most_parts
                ? fmt::format("{} = {}\n", name, union_text(parts, error))
                : fmt::format("{} has {} parts, from {} to {}\n", name, parts.size(),
                              supported_text(parts.front()[0], error),
                              supported_text(parts.back()[1], error));
    return text + values_text(spectrum, error);
}

/// 0 if the result has none.
double time_step_of(const Json& result) {
    return result.contains("time_step") ? json_double(result["time_step"]) : 0;
}

std::string input_text(const Json& result) {
    return result.contains("input") ? "input: " + result["input"].get<std::string>() + '\n' : "";
}

std::string labelled_lines(const char* label, const Json& sentences) {
    std::string text;
    for (const Json& sentence : sentences) {
        text += fmt::format("{}: {}\n", label, sentence.get<std::string>());
    }
    return text;
}

}  // namespace result_layout

TextRows component_rows(const Json& spectrum, double time_step) {
    using namespace result_layout;
    const Json& components = spectrum["components"];
    const bool sampled = std::any_of(components.begin(), components.end(),
                                     [](const Json& c) { return c.contains("standard_error"); });
    TextRows rows{{"type", "mean angle", "status", "error"}};
    if (sampled) {
        rows[0].emplace_back("batch error");
    }
    if (time_step > 0) {
        rows[0].emplace_back("per unit time");
    }
    for (const Json& component : components) {
        const double error = resolution(component);
        std::string status = component["status"];
        if (component.contains("gap")) {
            status += ", gap " + error_text(component["gap"]);
        }
        auto& row = rows.emplace_back(std::vector{
            type_text(component["type"]), range_text(component["lower"], component["upper"], error),
            status, error_text(component.value("error", 0.0))});
        if (sampled) {
            row.push_back(component.contains("standard_error")
                              ? fmt::format("{:.1e}", component["standard_error"].get<double>())
                              : "");
        }
        if (time_step > 0) {
            row.push_back(range_text(component["lower_per_time"], component["upper_per_time"],
                                     error / time_step));
        }
    }
    return rows;
}

std::string result_text(const Json& result) {
    using namespace result_layout;
    const Index first = result["first"];
    const Index steps = result["steps"];
    const double time_step = time_step_of(result);
    std::string text =
        fmt::format("{}: d = {}, N = {} (A_{} .. A_{}), buffers {} and {}, {} digits\n{}\n{}",
                    result.value("system", "system"), result["dimension"].get<Index>(), steps,
                    first, first + steps - 1, result["buffer_before"].get<Index>(),
                    result["buffer_after"].get<Index>(),
                    result.value("working_digits", result["digits"].get<Index>()),
                    input_text(result), growth_text(result, time_step));
    for (const Json& spectrum : result["spectra"]) {
        text += '\n' + spectrum_text(spectrum, time_step);
    }
    if (result.contains("subspace")) {
        text += '\n' + subspace_text(result["subspace"]);
    }
    if (result.contains("history")) {
        text += '\n' + history_text(result["history"]);
    }
    text +=
        "\nErrors are estimates for this window, from rounding and buffers; they do not say how "
        "far N is from the limit.\n";
    if (result.value("iterated", false)) {
        text +=
            "They hold for the matrices along the computed orbit. If that is chaotic, other orbits "
            "differ by about the batch error.\n";
    }
    return text + labelled_lines("warning", result["warnings"]);
}

std::string limit_text(const Json& result) {
    using namespace result_layout;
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
    std::string text = fmt::format(
        "{}: d = {}, period {}, infinite time, {} digits\n{}\nDichotomy spectrum\n{}",
        result["system"].get<std::string>(), result["dimension"].dump(), result["period"].dump(),
        result["digits"].dump(), input_text(result), aligned(rows));
    const double time_step = time_step_of(result);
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
    return text + "\nErrors are estimates, from rounding and integration.\n" +
           labelled_lines("assumed", result["assumptions"]) +
           labelled_lines("warning", result["warnings"]);
}

}  // namespace angspec::report
