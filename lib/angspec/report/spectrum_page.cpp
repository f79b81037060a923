#include "angspec/report/spectrum_page.hpp"

#include "angspec/report/digits.hpp"
#include "angspec/report/result_rows.hpp"

#include <fmt/format.h>

namespace angspec::report {
namespace {

/// A bar with a dot at each end, so that a point shows too.
void add_interval(Panel& panel, double lower, double upper, double height) {
    const std::vector<Point> ends = {{lower, height}, {upper, height}};
    panel.series[0].pieces.push_back(ends);
    panel.series[1].pieces.push_back(ends);
}

std::vector<Series> interval_series() {
    return {{.style = Style::bar, .colour = 0}, {.style = Style::points, .colour = 0}};
}

Panel dichotomy_panel(const std::vector<run::BundleResult>& intervals) {
    Panel panel{.title = "Dichotomy spectrum",
                .x = {.label = "growth factor per step"},
                .y = {.label = "bundle"},
                .series = interval_series()};
    Series gaps{.title = "gap", .style = Style::band, .colour = 6};
    const auto top = static_cast<double>(intervals.size()) - 0.3;
    for (std::size_t k = 0; k < intervals.size(); ++k) {
        add_interval(panel, intervals[k].lower, intervals[k].upper, static_cast<double>(k));
        const bool named = k % (1 + intervals.size() / 16) == 0;
        panel.y.names.push_back(named ? fmt::format("W{}", k + 1) : "");
        if (k > 0 && intervals[k].upper < intervals[k - 1].lower) {
            gaps.pieces.push_back(
                {{intervals[k].upper, -0.7, top}, {intervals[k - 1].lower, -0.7, top}});
        }
    }
    panel.series.insert(panel.series.begin(), gaps);
    const double least = intervals.back().lower;
    const double greatest = intervals.front().upper;
    panel.x.logarithmic = least > 0 && greatest > 100 * least;
    const double margin = 1.02 * std::pow(greatest / least, 0.05);
    if (least > 0 && std::isfinite(greatest * margin)) {
        panel.x.range = {least / margin, greatest * margin};
    }
    return panel;
}

Table table_of(std::string name, std::string caption, const TextRows& rows) {
    return {std::move(name), std::move(caption), rows.front(), {rows.begin() + 1, rows.end()}};
}

/// The ends in columns of their own, for those who read its file.
Table dichotomy_table(const run::SpectrumResult& result) {
    Table table{"dichotomy",
                "Dichotomy spectrum: growth factors per step",
                {"bundle", "dimension", "lower", "upper", "least angle to the next"}};
    for (const run::BundleResult& bundle : result.dichotomy) {
        table.rows.push_back(
            {fmt::format("W{}", table.rows.size() + 1), std::to_string(bundle.dimension),
             relative_text(bundle.lower, bundle.relative_error),
             relative_text(bundle.upper, bundle.relative_error),
             bundle.least_angle ? fmt::format("{:.3g}", *bundle.least_angle) : ""});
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

/// Around each part of spectrum k, for as long as the number of parts stays.
Series error_band(const std::vector<run::StageResult>& stages, std::size_t k, bool sampled) {
    Series band{
        .title = sampled ? "± 2 standard errors" : "± error", .style = Style::band, .colour = 5};
    std::size_t open = 0;
    for (const run::StageResult& stage : stages) {
        const run::StageSpectrum& spectrum = stage.spectra.at(k);
        if (std::exchange(open, spectrum.parts.size()) != spectrum.parts.size()) {
            band.pieces.resize(band.pieces.size() + open);
        }
        const double reach =
            spectrum.error + (sampled ? 2 * spectrum.standard_error.value_or(0) : 0);
        for (std::size_t j = 0; j < open; ++j) {
            const double lower = spectrum.parts[j][0];
            const double upper = spectrum.parts[j][1];
            band.pieces[band.pieces.size() - open + j].push_back(
                {static_cast<double>(stage.steps), lower - reach, upper + reach});
        }
    }
    return band;
}

Figure history_figure(const std::vector<run::StageResult>& stages, bool sampled) {
    Panel exponents = history_panel("Lyapunov exponents", "per step", false);
    Panel changes = history_panel("Changes", "rad", true);
    std::vector<Panel> panels;
    for (const run::StageResult& stage : stages) {
        const auto steps = static_cast<double>(stage.steps);
        for (std::size_t k = 0; k < stage.lyapunov.size(); ++k) {
            extend(exponents, k, "", {steps, stage.lyapunov[k]});
        }
        for (std::size_t k = 0; k < stage.spectra.size(); ++k) {
            const run::StageSpectrum& spectrum = stage.spectra[k];
            const std::string s = "s = " + std::to_string(spectrum.s);
            if (k == panels.size()) {
                panels.push_back(
                    history_panel("Angular spectrum, " + s, "mean angle (rad)", false));
                panels[k].series = interval_series();
            }
            for (const std::vector<run::Number>& part : spectrum.parts) {
                for (Series& series : panels[k].series) {
                    series.pieces.push_back({{steps, part[0]}, {steps, part[1]}});
                }
            }
            if (spectrum.hausdorff) {
                extend(changes, 2 * k, "Hausdorff distance, " + s, {steps, *spectrum.hausdorff});
            }
            extend(changes, 2 * k + 1, "Cauchy defect, " + s, {steps, spectrum.cauchy_defect});
        }
    }
    for (std::size_t k = 0; k < panels.size(); ++k) {
        panels[k].series.insert(panels[k].series.begin(), error_band(stages, k, sampled));
    }
    panels.insert(panels.end(), {exponents, changes});
    return {"history", "The results against the length of the window.", panels};
}

}  // namespace

Figure spectra_figure(const run::Spectra& result) {
    Panel angular{.title = "Angular spectra",
                  .x = {.label = "mean angle (rad)", .range = {{-0.05, pi<double>() / 2 + 0.05}}},
                  .y = {.label = "dimension s"},
                  .series = interval_series()};
    for (const run::SpectrumOfDimension& spectrum : result.spectra) {
        for (const run::ComponentResult& part : spectrum.components) {
            add_interval(angular, part.lower, part.upper,
                         static_cast<double>(angular.y.names.size()));
        }
        angular.y.names.push_back(std::to_string(spectrum.s));
    }
    Figure figure{"spectra",
                  "The dichotomy spectrum with its gaps, and the angular spectra.",
                  {dichotomy_panel(result.dichotomy)}};
    if (!result.spectra.empty()) {
        figure.panels.push_back(angular);
    }
    return figure;
}

Page page(const run::SpectrumResult& result, const std::vector<Figure>& profiles) {
    namespace layout = detail::layout;
    Section spectra{"Spectra"};
    std::string settings;
    for (const auto& [name, value] : result.parameters) {
        settings += fmt::format(", {} = {}", name, value);
    }
    spectra.blocks.emplace_back(fmt::format("Dimension {}, {} steps from time {}, {} digits{}.",
                                            result.dimension, result.window.steps,
                                            result.window.first, result.digits, settings));
    if (!result.input.empty()) {
        spectra.blocks.emplace_back("Input: " + result.input);
    }
    for (const std::string& warning : result.warnings) {
        spectra.blocks.emplace_back("Warning: " + warning);
    }
    spectra.blocks.emplace_back(spectra_figure(result));
    spectra.blocks.emplace_back(dichotomy_table(result));
    if (const std::string how = layout::splitting_text(result); !how.empty()) {
        spectra.blocks.emplace_back("The " + how + '.');
    }
    Table exponents{"exponents",
                    "Lyapunov exponents",
                    {"number", result.time_step ? "per unit time" : "per step"}};
    for (const std::string& text : layout::exponent_texts(result, result.time_step.has_value())) {
        exponents.rows.push_back({std::to_string(exponents.rows.size() + 1), text});
    }
    spectra.blocks.emplace_back(exponents);
    for (const run::SpectrumOfDimension& spectrum : result.spectra) {
        spectra.blocks.emplace_back(table_of(
            fmt::format("spectrum-{}", spectrum.s),
            fmt::format("The {} spectrum for s = {}", to_string(spectrum.kind), spectrum.s),
            layout::component_rows(spectrum, {.sampled = result.sampled})));
    }
    Page page{"Angular spectra of " + (result.system.empty() ? "a system" : result.system),
              {spectra}};
    if (const auto& history = result.history) {
        page.sections.push_back(
            {"History", {history->verdict, history_figure(history->stages, result.sampled)}});
        if (history->limit) {
            page.sections.back().blocks.emplace_back(table_of("extrapolation",
                                                              "What the history points to",
                                                              layout::limit_rows(*history->limit)));
        }
    }
    if (!profiles.empty()) {
        page.sections.push_back({"The lines of each plane", {profiles.begin(), profiles.end()}});
    }
    return page;
}

Figure spectra_figure(const Json& result) {
    return spectra_figure(detail::stored<run::SpectrumResult>(result));
}

Page spectrum_page(const Json& result, const std::vector<Figure>& profiles) {
    return page(detail::stored<run::SpectrumResult>(result), profiles);
}

}  // namespace angspec::report
