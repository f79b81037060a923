#include "angspec/report/checks_layout.hpp"

#include "angspec/report/json_fields.hpp"
#include "angspec/report/page.hpp"
#include "angspec/report/paragraphs.hpp"

#include <fmt/format.h>

namespace angspec {
namespace detail::checks_layout {

std::string text_of(const Hypothesis& each) {
    return fmt::format("{}: {}",
                       !each.met   ? "unknown"
                       : *each.met ? "met"
                                   : "NOT MET",
                       each.statement);
}

report::TextRows rows_of(const Check& check) {
    report::TextRows rows{{"claim", "value", "bound", "allowance", "gap"}};
    for (const Inequality& each : check.inequalities) {
        rows.push_back({each.claim, fmt::format("{:.3g}", each.value),
                        fmt::format("{:.3g}", each.bound), fmt::format("{:.1g}", each.allowance),
                        each.gap > 0 ? fmt::format("{:.1g}", each.gap) : ""});
    }
    return rows;
}

std::string bearing(const run::VerifyResult& result) {
    return fmt::format(
        "Between the times {} and {}, these dichotomies keep their rates under any perturbation "
        "whose l1 norm is below {:.3g}. Nothing is known of other times.",
        result.window.first, result.window.last(), 0.995 * result.bearable_norm);
}

report::TextRows rows_of(const std::vector<FittedDichotomy>& dichotomies) {
    report::TextRows rows{{"fast bundles", "slow rate", "fast rate", "constant K"}};
    for (const FittedDichotomy& each : dichotomies) {
        rows.push_back({std::to_string(each.fast), fmt::format("{:.4g}", each.slow_rate),
                        each.fast_rate ? fmt::format("{:.4g}", *each.fast_rate) : "none",
                        fmt::format("{:.4g}", each.constant)});
    }
    return rows;
}

/// What stands between the verdict and the table. The hypotheses say why one is not applicable.
std::vector<std::string> sentences_of(const Check& check) {
    std::vector<std::string> sentences;
    for (const Hypothesis& each : check.hypotheses) {
        sentences.push_back(text_of(each));
    }
    if (check.verdict() == "undecided" || check.verdict() == "fails") {
        sentences.push_back("why: " + check.reason());
    }
    if (!check.obstacle.empty() && check.obstacle != check.reason()) {
        sentences.push_back("stopped: " + check.obstacle);
    }
    return sentences;
}

report::Table table_of(const std::string& name, const report::TextRows& rows) {
    return {name, "", rows[0], {rows.begin() + 1, rows.end()}};
}

/// On logarithmic axes, where a value of 0 is drawn at `floor`.
report::Figure figure_of(const Check& check, double floor) {
    using namespace report;
    Series values{"value", Style::points, {{}}};
    Series bounds{"bound + allowance + gap", Style::points, {{}}};
    std::vector<std::string> numbers{""};
    for (const Inequality& each : check.inequalities) {
        numbers.push_back(std::to_string(numbers.size()));
        const auto row = static_cast<double>(values.pieces[0].size() + 1);
        values.pieces[0].push_back({row, std::max(each.value, floor), 0});
        bounds.pieces[0].push_back(
            {row, std::max(each.bound + each.allowance + each.gap, floor), 0});
    }
    const auto rows = static_cast<double>(check.inequalities.size());
    Figure figure{check.theorem + "-sides",
                  fmt::format("Both sides of each row. Nothing is drawn below {:.0e}.", floor),
                  {{.x = {"row of the table", false, {{0, rows + 1}}, numbers},
                    .y = {"", true},
                    .series = {values, bounds}}}};
    Series course{"value", Style::line_points, {{}}};
    Series limit{"bound", Style::dashed, {{}}};
    for (const auto& [x, value, bound] : check.curve.points) {
        course.pieces[0].push_back({x, std::max(value, floor), 0});
        if (bound > 0) {
            limit.pieces[0].push_back({x, bound, 0});
        }
    }
    if (check.curve.points.size() > 1) {
        figure.panels.push_back({check.curve.label, {check.curve.x_label, true}, {"", true}});
        figure.panels.back().series = {course};
        if (!limit.pieces[0].empty()) {
            figure.panels.back().series.push_back(limit);
        }
    }
    return figure;
}

}  // namespace detail::checks_layout

Json as_json(const run::VerifyResult& result) {
    const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
    Json json = detail::json_fields::Fields::write<run::Provenance>(result);
    json["window"] = {{"first", result.window.first}, {"steps", result.window.steps}};
    json["seed"] = result.seed;
    json["digits"] = result.digits;
    for (const FittedDichotomy& each : result.dichotomies) {
        json["dichotomies"].push_back({{"fast", each.fast},
                                       {"slow_rate", each.slow_rate},
                                       {"fast_rate", or_null(each.fast_rate)},
                                       {"constant", each.constant}});
    }
    json["bearable_norm"] = result.bearable_norm;
    for (const Check& check : result.checks) {
        Json entry{{"theorem", check.theorem},      {"verdict", check.verdict()},
                   {"reason", check.reason()},      {"hypotheses", Json::array()},
                   {"inequalities", Json::array()}, {"obstacle", check.obstacle}};
        for (const Hypothesis& each : check.hypotheses) {
            entry["hypotheses"].push_back(
                {{"statement", each.statement}, {"met", or_null(each.met)}});
        }
        for (const Inequality& each : check.inequalities) {
            entry["inequalities"].push_back({{"claim", each.claim},
                                             {"value", each.value},
                                             {"bound", each.bound},
                                             {"allowance", each.allowance},
                                             {"gap", each.gap}});
        }
        json["checks"].push_back(entry);
    }
    return json;
}

std::string report::text(const run::VerifyResult& result) {
    using namespace detail::checks_layout;
    std::string out =
        detail::heading(result, fmt::format("seed {}, {} digits", result.seed, result.digits)) +
        aligned(rows_of(result.dichotomies)) + detail::paragraph(bearing(result));
    for (const Check& check : result.checks) {
        out += fmt::format("\n{}: {}\n", check.theorem, check.verdict());
        for (const std::string& sentence : sentences_of(check)) {
            out += detail::paragraph(sentence, "  ");
        }
        out += check.inequalities.empty() ? "" : aligned(rows_of(check));
    }
    return out + detail::warning_lines(result);
}

void report::save(OutputFolder& folder, run::VerifyResult& result) {
    using namespace detail::checks_layout;
    TextRows verdicts{{"theorem", "verdict"}};
    for (const Check& check : result.checks) {
        verdicts.push_back({check.theorem, check.verdict()});
    }
    Page page{
        "Theorems on " + result.system,
        {{"Verdicts",
          {"Each is evidence on a finite window, and no proof.", table_of("verdicts", verdicts)}},
         {"Dichotomies", {table_of("dichotomies", rows_of(result.dichotomies)), bearing(result)}}}};
    std::ranges::copy(result.warnings, std::back_inserter(page.sections[0].blocks));
    for (const Check& check : result.checks) {
        Section& section =
            page.sections.emplace_back(Section{check.theorem + ": " + check.verdict()});
        std::ranges::copy(sentences_of(check), std::back_inserter(section.blocks));
        if (!check.inequalities.empty()) {
            section.blocks.emplace_back(table_of(check.theorem, rows_of(check)));
            section.blocks.emplace_back(figure_of(check, std::pow(10.0, -result.digits)));
        }
    }
    std::ranges::copy(add_page(folder, page), std::back_inserter(result.warnings));
    folder.add("result.json", json_text(as_json(result)));
    folder.commit();
}

}  // namespace angspec
