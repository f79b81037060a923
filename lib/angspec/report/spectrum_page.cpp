#include "angspec/report/spectrum_page.hpp"

#include "angspec/report/digits.hpp"
#include "angspec/report/result_text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace angspec::report {
namespace {

/// A bar with a dot at each end, so that a point shows too.
void add_interval(Panel& panel, const Json& interval, double height) {
    const std::vector<Point> ends = {{json_double(interval["lower"]), height},
                                     {json_double(interval["upper"]), height}};
    panel.series[0].pieces.push_back(ends);
    panel.series[1].pieces.push_back(ends);
}

std::vector<Series> interval_series() {
    return {{.style = Style::bar, .colour = 0}, {.style = Style::points, .colour = 0}};
}

Panel dichotomy_panel(const Json& intervals) {
    Panel panel{.title = "Dichotomy spectrum",
                .x = {.label = "growth factor per step"},
                .y = {.label = "bundle"},
                .series = interval_series()};
    Series gaps{.title = "gap", .style = Style::band, .colour = 6};
    const auto top = static_cast<double>(intervals.size()) - 0.3;
    for (std::size_t k = 0; k < intervals.size(); ++k) {
        add_interval(panel, intervals[k], static_cast<double>(k));
        const bool named = k % (1 + intervals.size() / 16) == 0;
        panel.y.names.push_back(named ? fmt::format("W{}", k + 1) : "");
        if (k > 0 && json_double(intervals[k]["upper"]) < json_double(intervals[k - 1]["lower"])) {
            gaps.pieces.push_back({{json_double(intervals[k]["upper"]), -0.7, top},
                                   {json_double(intervals[k - 1]["lower"]), -0.7, top}});
        }
    }
    panel.series.insert(panel.series.begin(), gaps);
    const double least = json_double(intervals.back()["lower"]);
    const double greatest = json_double(intervals.front()["upper"]);
    panel.x.logarithmic = least > 0 && greatest > 100 * least;
    const double margin = 1.02 * std::pow(greatest / least, 0.05);
    if (least > 0 && std::isfinite(greatest * margin)) {
        panel.x.range = {least / margin, greatest * margin};
    }
    return panel;
}

Table dichotomy_table(const Json& intervals) {
    Table table{"dichotomy",
                "Dichotomy spectrum: growth factors per step, estimated from this run",
                {"bundle", "dimension", "lower", "upper"}};
    for (const Json& interval : intervals) {
        const double error = interval.value("relative_error", 0.0);
        table.rows.push_back({fmt::format("W{}", table.rows.size() + 1),
                              interval["dimension"].dump(),
                              relatively_supported_text(interval["lower"], error),
                              relatively_supported_text(interval["upper"], error)});
    }
    return table;
}

Panel history_panel(const std::string& title, const std::string& label, bool logarithmic) {
    return {.title = title,
            .x = {.label = "steps N", .logarithmic = true},
            .y = {.label = label, .logarithmic = logarithmic}};
}

/// Appends to the curve of series k, which is made when it is first needed.
void extend(Panel& panel, std::size_t k, const std::string& title, const Point& point) {
    panel.series.resize(std::max(panel.series.size(), k + 1),
                        {"", Style::line_points, {1, std::vector<Point>()}});
    if (!panel.y.logarithmic || point[1] > 0) {
        panel.series[k].title = title;
        panel.series[k].pieces[0].push_back(point);
    }
}

Figure history_figure(const Json& stages) {
    Panel exponents = history_panel("Lyapunov exponents", "per step", false);
    Panel changes = history_panel("Changes", "rad", true);
    std::vector<Panel> panels;
    for (const Json& stage : stages) {
        const double steps = stage["steps"];
        for (std::size_t k = 0; k < stage["lyapunov"].size(); ++k) {
            extend(exponents, k, "", {steps, json_double(stage["lyapunov"][k])});
        }
        for (std::size_t k = 0; k < stage["spectra"].size(); ++k) {
            const Json& spectrum = stage["spectra"][k];
            const std::string s = "s = " + spectrum["s"].dump();
            if (k == panels.size()) {
                panels.push_back(
                    history_panel("Angular spectrum, " + s, "mean angle (rad)", false));
                panels[k].series = interval_series();
            }
            for (const Json& part : spectrum["union"]) {
                for (Series& series : panels[k].series) {
                    series.pieces.push_back(
                        {{steps, json_double(part[0])}, {steps, json_double(part[1])}});
                }
            }
            if (!spectrum["hausdorff"].is_null()) {
                extend(changes, 2 * k, "Hausdorff distance, " + s,
                       {steps, json_double(spectrum["hausdorff"])});
            }
            extend(changes, 2 * k + 1, "Cauchy defect, " + s,
                   {steps, json_double(spectrum["cauchy_defect"])});
        }
    }
    panels.insert(panels.end(), {exponents, changes});
    return {"history", "The results against the length of the window.", panels};
}

}  // namespace

Figure spectra_figure(const Json& result) {
    Panel angular{.title = "Angular spectra",
                  .x = {.label = "mean angle (rad)", .range = {{-0.05, pi<double>() / 2 + 0.05}}},
                  .y = {.label = "dimension s"},
                  .series = interval_series()};
    for (const Json& spectrum : result["spectra"]) {
        for (const Json& component : spectrum["components"]) {
            add_interval(angular, component, static_cast<double>(angular.y.names.size()));
        }
        angular.y.names.push_back(spectrum["s"].dump());
    }
    return {.name = "spectra",
            .caption = "The dichotomy spectrum with its gaps, and the angular spectra.",
            .panels = {dichotomy_panel(result["dichotomy"]), angular}};
}

Page spectrum_page(const Json& result, const std::vector<Figure>& profiles) {
    Section spectra{"Spectra"};
    std::string settings;
    const Json parameters = result.value("parameters", Json::object());
    for (const auto& entry : parameters.items()) {
        settings += fmt::format(", {} = {}", entry.key(), entry.value().get<std::string>());
    }
    spectra.blocks.emplace_back(fmt::format(
        "Dimension {}, {} steps from time {}, {} digits{}.", result["dimension"].dump(),
        result["steps"].dump(), result["first"].dump(), result["digits"].dump(), settings));
    for (const Json& warning : result["warnings"]) {
        spectra.blocks.emplace_back("Warning: " + warning.get<std::string>());
    }
    spectra.blocks.emplace_back(spectra_figure(result));
    spectra.blocks.emplace_back(dichotomy_table(result["dichotomy"]));
    for (const Json& spectrum : result["spectra"]) {
        const TextRows rows = component_rows(spectrum);
        const std::string s = spectrum["s"].dump();
        spectra.blocks.emplace_back(
            Table{"spectrum-" + s,
                  fmt::format("The {} spectrum for s = {}", spectrum["kind"].get<std::string>(), s),
                  rows.front(),
                  {rows.begin() + 1, rows.end()}});
    }
    Page page{"Angular spectra of " + result.value("system", std::string("a system")), {spectra}};
    if (result.contains("history")) {
        const Json& history = result["history"];
        page.sections.push_back(
            {"History",
             {history["verdict"].get<std::string>(), history_figure(history["stages"])}});
    }
    if (!profiles.empty()) {
        page.sections.push_back({"The lines of each plane", {profiles.begin(), profiles.end()}});
    }
    return page;
}

}  // namespace angspec::report
