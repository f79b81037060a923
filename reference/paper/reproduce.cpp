#include "reference/paper/reproduce.hpp"

#include "angspec/io/output_folder.hpp"
#include "angspec/orbits/spelling.hpp"
#include "angspec/report/result_json.hpp"
#include "angspec/scalar/text.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace angspec::paper {

const std::vector<Part>& parts() {
    static const std::vector<Part> list = {
        {"rotation", "A rotation with a stretch", rotation_table},
        {"normal-form", "The 2 × 2 normal form", normal_form_figure},
        {"nonresonant", "The 3 × 3 form without a resonance", nonresonant_figure},
        {"resonant", "The 3 × 3 form at a resonance", resonant_figure},
        {"spectral-gaps", "Spectral intervals and their gaps", spectral_gaps_figure},
        {"henon-limits", "Hénon: the fixed point and the limits", henon_limits_table},
        {"homoclinic-orbit", "Hénon: the homoclinic orbit", homoclinic_orbit_figure},
        {"distance", "Hénon: the distance to the fixed point", distance_figure},
        {"homoclinic", "Hénon: spectra along the orbit", homoclinic_table},
        {"autonomous", "Hénon: spectra at the fixed point", autonomous_table},
        {"humps-orbit", "Hénon: a multi-humped orbit", humps_orbit_figure},
        {"humps", "Hénon: spectra along the humps", humps_table},
        {"lorenz-bundles", "Lorenz: the orbit and its bundles", lorenz_bundles_figure},
        {"lorenz", "Lorenz: spectra", lorenz_table},
        {"lorenz-secants", "Lorenz: the angle between secants", lorenz_secants_table},
        {"lorenz-continuous", "Lorenz: angles per unit time", lorenz_continuous_table},
        {"kinds", "Outer, inner and uniform spectra", kinds_figure},
        {"precision", "Precision", precision_section},
    };
    return list;
}

namespace {

std::string printed_text(const Printed& printed) {
    return printed.upper.empty() ? printed.lower : "[" + printed.lower + ", " + printed.upper + "]";
}

/// A number, or both ends where the paper has an interval.
Json ends_json(const Printed& shape, double lower, double upper) {
    return shape.upper.empty() && lower == upper ? Json(lower) : Json::array({lower, upper});
}

/// With three digits more than the paper; one more where the value is a sample.
std::string ends_text(const Comparison& row, double lower, double upper) {
    const std::string& digits = row.published.lower;
    if (digits.find('.') == std::string::npos) {
        return fmt::format("{:.{}g}", lower, abs(lower) < 1e-10 ? 1 : 14);
    }
    const auto decimals =
        static_cast<int>(digits.size() - digits.find('.')) + (row.deviation ? 0 : 2);
    return printed_text(
        {to_fixed_text(lower, decimals),
         row.published.upper.empty() && lower == upper ? "" : to_fixed_text(upper, decimals)});
}

Json row_json(const std::string& table, const Comparison& row) {
    const Printed& printed = row.published;
    Json json;
    json["table"] = table;
    json["entry"] = row.entry;
    json["published"] =
        ends_json(printed, from_text<double>(printed.lower),
                  from_text<double>(printed.upper.empty() ? printed.lower : printed.upper));
    json["computed"] = ends_json(printed, row.computed.lower(), row.computed.upper());
    json["verdict"] = to_string(row.verdict);
    json["reason"] = row.reason;
    if (row.deviation) {
        json["deviation"] = ends_json(printed, row.deviation->first, row.deviation->second);
        json["own_setup"] = ends_json(printed, row.own_setup->lower(), row.own_setup->upper());
    }
    json["format"] = 1;
    return json;
}

report::Table comparison_table(const Part& part, const std::vector<Comparison>& rows) {
    report::Table table{
        part.name, part.title, {"entry", "published", "computed", "verdict", "reason"}};
    if (rows.front().deviation) {
        table.columns.insert(table.columns.begin() + 3, {"deviation", "paper's set-up"});
    }
    for (const Comparison& row : rows) {
        if (row.verdict == Verdict::contains || row.verdict == Verdict::differs) {
            table.highlighted.push_back(table.rows.size());
        }
        std::vector<std::string> cells = {
            row.entry, printed_text(row.published),
            ends_text(row, row.computed.lower(), row.computed.upper())};
        if (row.deviation) {
            cells.push_back(ends_text(row, row.deviation->first, row.deviation->second));
            cells.push_back(ends_text(row, row.own_setup->lower(), row.own_setup->upper()));
        }
        cells.insert(cells.end(), {to_string(row.verdict), row.reason});
        table.rows.push_back(cells);
    }
    return table;
}

std::vector<std::string> verdict_counts(const std::string& name,
                                        const std::vector<Comparison>& rows) {
    std::vector<std::string> cells = {name};
    for (const auto& rule : verdict_rules()) {
        cells.push_back(
            std::to_string(std::count_if(rows.begin(), rows.end(), [&](const Comparison& row) {
                return row.verdict == rule.first;
            })));
    }
    return cells;
}

}  // namespace

const Part& find_part(const std::string& name) {
    std::vector<std::string> known;
    for (const Part& part : parts()) {
        if (part.name == name) {
            return part;
        }
        known.push_back(part.name);
    }
    throw InputError(fmt::format("there is no table or figure '{}'; there are {}{}", name,
                                 detail::name_list(known), detail::suggestion(name, known)));
}

std::string write_report(const std::filesystem::path& folder, const std::vector<std::string>& only,
                         const Progress& progress) {
    for (const std::string& name : only) {
        static_cast<void>(find_part(name));
    }
    report::Table summary{"verdicts", "Verdicts by table", {"table"}};
    report::Table rules{"rules", "What the verdicts mean", {"verdict", "rule"}};
    for (const auto& [verdict, rule] : verdict_rules()) {
        summary.columns.emplace_back(to_string(verdict));
        rules.rows.push_back({to_string(verdict), rule});
    }
    // A folder that cannot be written is found before the work.
    OutputFolder output(folder, {"index.html", "results.json"});
    output.add("rules.csv", to_csv(rules));
    report::Page page{"Angular spectra: the published results, computed anew", {{"Summary"}}};
    Json results = Json::array();
    for (const Part& part : parts()) {
        if (!only.empty() && std::count(only.begin(), only.end(), part.name) == 0) {
            continue;
        }
        detail::notify(
            progress, part.name,
            static_cast<double>(&part - parts().data()) / static_cast<double>(parts().size()));
        const Finding finding = part.compute();
        report::Section section{part.title, {finding.method}};
        if (!finding.comparisons.empty()) {
            section.blocks.emplace_back(comparison_table(part, finding.comparisons));
            summary.rows.push_back(verdict_counts(part.name, finding.comparisons));
        }
        section.blocks.insert(section.blocks.end(), finding.blocks.begin(), finding.blocks.end());
        page.sections.push_back(std::move(section));
        for (const Comparison& row : finding.comparisons) {
            results.push_back(row_json(part.name, row));
        }
    }
    std::vector<report::Block>& opening = page.sections.front().blocks;
    opening.emplace_back(
        "The numbers and figures of W.-J. Beyn and T. Hüls, “Angular spectra of linear dynamical "
        "systems in discrete time”, beside those of angspec. Angles are in radians. W1, W2, ... "
        "are the spectral bundles, fastest first. results.json holds every row.");
    report::TextRows counts = summary.rows;
    if (!counts.empty()) {
        opening.insert(opening.end(), {summary, rules});
        counts.insert(counts.begin(), summary.columns);
    }
    detail::notify(progress, "drawing", 1);
    output.add("results.json", json_text(results));
    std::string text = counts.empty() ? "" : report::aligned(counts) + "\n";
    for (const std::string& missing : add_page(output, page)) {
        text += "Warning: " + missing + "\n";
    }
    output.commit();
    return text + "Wrote " + (folder / "index.html").string() + "\n";
}

}  // namespace angspec::paper
