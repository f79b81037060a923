#include "angspec/report/precision_layout.hpp"

#include "angspec/report/digits.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace angspec::report {
namespace study_layout {

using run::PrecisionResult, run::PrecisionRow, run::PrecisionRun, run::ErrorSources;

std::string small_text(const std::optional<double>& value) {
    return value ? fmt::format("{:.1e}", *value) : "";
}

std::vector<std::string> notes_of(const PrecisionResult& study) {
    std::vector<std::string> notes{fmt::format("{}: d = {}, N = {} from A_{}", study.system,
                                               study.dimension, study.steps, study.first)};
    if (!study.input.empty()) {
        notes.push_back("input: " + study.input);
    }
    if (study.orbits_diverge_at) {
        notes.push_back(
            fmt::format("The orbits in double and in 50 digits part at step {}, as chaotic orbits "
                        "do. All precisions therefore use the matrices of the orbit in double.",
                        *study.orbits_diverge_at));
    }
    for (const PrecisionRun& run : study.runs) {
        notes.push_back(run.failure
                            ? fmt::format("{} digits: {}", run.digits, *run.failure)
                            : fmt::format("{} digits: {:.3g} s, buffers {} and {}", run.digits,
                                          run.seconds.value_or(0), run.buffer_before.value_or(0),
                                          run.buffer_after.value_or(0)));
    }
    for (const std::string& warning : study.warnings) {
        notes.push_back("warning: " + warning);
    }
    return notes;
}

Table agreement_table(const PrecisionResult& study) {
    Table table{
        .name = "agreement",
        .caption =
            "Digits that agree with the highest precision; * marks its own estimate. Values are "
            "cut to 20 decimals, and an end is a local extreme within its gap of the global one",
        .columns = {"quantity", "digits", "value", "correct", "difference", "estimate", "gap",
                    "to closed form", "to limit"}};
    for (const PrecisionRow& row : study.rows) {
        const std::string& quantity = row.quantity;
        const double error = std::max({row.estimate, row.difference, 4e-21});
        const bool reference = row.reference;
        const std::string value = quantity.starts_with("bundle") ? ""
                                  : quantity.starts_with("dichotomy")
                                      ? relative_text(row.value, error / row.value)
                                      : absolute_text(row.value, error);
        table.rows.push_back({quantity, std::to_string(row.digits), value,
                              std::to_string(row.correct_digits) + (reference ? "*" : ""),
                              reference ? "" : small_text(row.difference), small_text(row.estimate),
                              small_text(row.gap), small_text(row.closed_form_distance),
                              small_text(row.limit_distance)});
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

Table sources_table(const PrecisionResult& study) {
    Table table{
        .name = "sources",
        .caption = fmt::format("Three errors of the run with {} digits. More digits cure only the "
                               "first, longer buffers the second and more steps the third",
                               std::to_string(study.sources_digits)),
        .columns = {"quantity", "rounding", "buffer", "finite N", "measured as"}};
    for (const ErrorSources& entry : study.sources) {
        table.rows.push_back(
            {entry.quantity, small_text(entry.rounding), small_text(entry.buffer),
             small_text(entry.finite_time),
             entry.finite_time_from == "limit" ? "distance to the limit" : "change from N/2"});
    }
    return table;
}

Figure digits_figure(const PrecisionResult& study) {
    Panel correct{
        .title = "Correct digits", .x = {"quantity, in the order of the table"}, .y = {"digits"}};
    Panel cover{.title = "Estimate against measured difference",
                .x = {"difference to the highest precision", true},
                .y = {"estimate", true}};
    std::array<double, 2> span{1, 0};
    for (const PrecisionRun& run : study.runs) {
        Series digits{std::to_string(run.digits) + " digits", Style::line_points, {{}}};
        Series pairs{digits.title, Style::points, {{}}};
        for (const PrecisionRow& row : study.rows) {
            if (row.digits != run.digits || row.reference) {
                continue;
            }
            digits.pieces[0].push_back({static_cast<double>(digits.pieces[0].size() + 1),
                                        static_cast<double>(row.correct_digits), 0});
            if (const double apart = row.difference; apart > 0) {
                pairs.pieces[0].push_back({apart, row.estimate, 0});
                span = {std::min(span[0], apart), std::max(span[1], apart)};
            }
        }
        if (!digits.pieces[0].empty()) {
            correct.series.push_back(digits);
            cover.series.push_back(pairs);
        }
    }
    cover.series.push_back(
        {"equal", Style::dashed, {{{span[0], span[0], 0}, {span[1], span[1], 0}}}, 6});
    return {"digits",
            "An estimate above the dashed line covers the measured difference.",
            {correct, cover}};
}

Figure sources_figure(const PrecisionResult& study) {
    Panel panel{.x = {"spectral value, in the order of the table"},
                .y = {"error in radians", true}};
    for (const auto& [key, title] : {std::pair{&ErrorSources::rounding, "rounding"},
                                     {&ErrorSources::buffer, "buffer"},
                                     {&ErrorSources::finite_time, "finite N"}}) {
        Series series{title, Style::line_points, {{}}};
        double position = 0;
        for (const ErrorSources& entry : study.sources) {
            series.pieces[0].push_back({++position, std::max(entry.*key, 1e-60), 0});
        }
        panel.series.push_back(series);
    }
    return {"error-sources", "The three errors; those below 1e-60 are drawn there.", {panel}};
}

}  // namespace study_layout

std::string text(const run::PrecisionResult& study) {
    using namespace study_layout;
    std::string text;
    for (const std::string& note : notes_of(study)) {
        text += note + '\n';
    }
    for (Table table : {agreement_table(study), sources_table(study)}) {
        table.rows.insert(table.rows.begin(), table.columns);
        text += '\n' + table.caption + '\n' + aligned(table.rows);
    }
    return text;
}

Page page(const run::PrecisionResult& study) {
    using namespace study_layout;
    const std::vector<std::string> notes = notes_of(study);
    Section agreement{"Correct digits", {agreement_table(study)}};
    if (std::ranges::any_of(study.rows,
                            [](const PrecisionRow& row) { return row.difference > 0; })) {
        agreement.blocks.insert(agreement.blocks.begin(), digits_figure(study));
    }
    return {"Precision of " + study.system,
            {{"Runs", {notes.begin(), notes.end()}},
             agreement,
             {"Sources of error", {sources_figure(study), sources_table(study)}}}};
}

}  // namespace angspec::report
