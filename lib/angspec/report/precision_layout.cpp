#include "reference/precision/layout.hpp"

#include "angspec/report/digits.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace angspec::precision {
namespace detail {

std::string small_text(const Json& entry, const char* key) {
    return entry.contains(key) ? fmt::format("{:.1e}", entry[key].get<double>()) : "";
}

std::vector<std::string> notes_of(const Json& study) {
    std::vector<std::string> notes{
        fmt::format("{}: d = {}, N = {} from A_{}", study["system"].get<std::string>(),
                    study["dimension"].dump(), study["steps"].dump(), study["first"].dump())};
    if (study.contains("orbits_diverge_at")) {
        notes.push_back(
            fmt::format("The orbits in double and in 50 digits part at step {}, as chaotic orbits "
                        "do. All precisions therefore use the matrices of the orbit in double.",
                        study["orbits_diverge_at"].dump()));
    }
    for (const Json& run : study["runs"]) {
        notes.push_back(run.contains("failure")
                            ? fmt::format("{} digits: {}", run["digits"].dump(),
                                          run["failure"].get<std::string>())
                            : fmt::format("{} digits: {:.3g} s, buffers {} and {}",
                                          run["digits"].dump(), run["seconds"].get<double>(),
                                          run["buffer_before"].dump(), run["buffer_after"].dump()));
    }
    for (const Json& warning : study["warnings"]) {
        notes.push_back("warning: " + warning.get<std::string>());
    }
    return notes;
}

report::Table agreement_table(const Json& study) {
    report::Table table{
        .name = "agreement",
        .caption =
            "Digits that agree with the highest precision; * marks its own estimate. Values are "
            "cut to 20 decimals, and an end is a local extreme within its gap of the global one",
        .columns = {"quantity", "digits", "value", "correct", "difference", "estimate", "gap",
                    "to closed form", "to limit"}};
    for (const Json& row : study["rows"]) {
        const std::string quantity = row["quantity"];
        const double error =
            std::max({row["estimate"].get<double>(), row["difference"].get<double>(), 4e-21});
        const bool reference = row["reference"];
        const std::string value =
            quantity.starts_with("bundle") ? ""
            : quantity.starts_with("dichotomy")
                ? report::relatively_supported_text(row["value"], error / json_double(row["value"]))
                : report::supported_text(row["value"], error);
        table.rows.push_back({quantity, row["digits"].dump(), value,
                              row["correct_digits"].dump() + (reference ? "*" : ""),
                              reference ? "" : small_text(row, "difference"),
                              small_text(row, "estimate"), small_text(row, "gap"),
                              small_text(row, "closed_form_distance"),
                              small_text(row, "limit_distance")});
    }
    // Drops the last columns where they are empty.
    for (std::size_t column = table.columns.size(); column-- > 6;) {
        if (std::all_of(table.rows.begin(), table.rows.end(),
                        [&](const auto& row) { return row[column].empty(); })) {
            const auto at = static_cast<Index>(column);
            table.columns.erase(table.columns.begin() + at);
            for (auto& row : table.rows) {
                row.erase(row.begin() + at);
            }
        }
    }
    return table;
}

report::Table sources_table(const Json& study) {
    report::Table table{
        .name = "sources",
        .caption = fmt::format("Three errors of the run with {} digits. More digits cure only the "
                               "first, longer buffers the second and more steps the third",
                               study["sources_digits"].dump()),
        .columns = {"quantity", "rounding", "buffer", "finite N", "measured as"}};
    for (const Json& entry : study["sources"]) {
        table.rows.push_back(
            {entry["quantity"], small_text(entry, "rounding"), small_text(entry, "buffer"),
             small_text(entry, "finite_time"),
             entry["finite_time_from"] == "limit" ? "distance to the limit" : "change from N/2"});
    }
    return table;
}

report::Figure digits_figure(const Json& study) {
    report::Panel correct{
        .title = "Correct digits", .x = {"quantity, in the order of the table"}, .y = {"digits"}};
    report::Panel cover{.title = "Estimate against measured difference",
                        .x = {"difference to the highest precision", true},
                        .y = {"estimate", true}};
    std::array<double, 2> span{1, 0};
    for (const Json& run : study["runs"]) {
        report::Series digits{run["digits"].dump() + " digits", report::Style::line_points, {{}}};
        report::Series pairs{digits.title, report::Style::points, {{}}};
        for (const Json& row : study["rows"]) {
            if (row["digits"] != run["digits"] || row["reference"].get<bool>()) {
                continue;
            }
            digits.pieces[0].push_back({static_cast<double>(digits.pieces[0].size() + 1),
                                        row["correct_digits"].get<double>(), 0});
            if (const double apart = row["difference"]; apart > 0) {
                pairs.pieces[0].push_back({apart, row["estimate"].get<double>(), 0});
                span = {std::min(span[0], apart), std::max(span[1], apart)};
            }
        }
        if (!digits.pieces[0].empty()) {
            correct.series.push_back(digits);
            cover.series.push_back(pairs);
        }
    }
    cover.series.push_back(
        {"equal", report::Style::dashed, {{{span[0], span[0], 0}, {span[1], span[1], 0}}}, 6});
    return {"digits",
            "An estimate above the dashed line covers the measured difference.",
            {correct, cover}};
}

report::Figure sources_figure(const Json& study) {
    report::Panel panel{.x = {"spectral value, in the order of the table"},
                        .y = {"error in radians", true}};
    for (const auto& [key, title] :
         {std::pair{"rounding", "rounding"}, {"buffer", "buffer"}, {"finite_time", "finite N"}}) {
        report::Series series{title, report::Style::line_points, {{}}};
        double position = 0;
        for (const Json& entry : study["sources"]) {
            series.pieces[0].push_back({++position, std::max(entry[key].get<double>(), 1e-60), 0});
        }
        panel.series.push_back(series);
    }
    return {"error-sources", "The three errors; those below 1e-60 are drawn there.", {panel}};
}

}  // namespace detail

std::string study_text(const Json& study) {
    std::string text;
    for (const std::string& note : detail::notes_of(study)) {
        text += note + '\n';
    }
    for (report::Table table : {detail::agreement_table(study), detail::sources_table(study)}) {
        table.rows.insert(table.rows.begin(), table.columns);
        text += '\n' + table.caption + '\n' + report::aligned(table.rows);
    }
    return text;
}

report::Page study_page(const Json& study) {
    const std::vector<std::string> notes = detail::notes_of(study);
    report::Section agreement{"Correct digits", {detail::agreement_table(study)}};
    const Json& rows = study["rows"];
    if (std::any_of(rows.begin(), rows.end(),
                    [](const Json& row) { return row["difference"] > 0; })) {
        agreement.blocks.insert(agreement.blocks.begin(), detail::digits_figure(study));
    }
    return {"Precision of " + study["system"].get<std::string>(),
            {{"Runs", {notes.begin(), notes.end()}},
             agreement,
             {"Sources of error", {detail::sources_figure(study), detail::sources_table(study)}}}};
}

}  // namespace angspec::precision
