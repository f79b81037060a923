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
    report::TextRows rows{{"claim", "value", "bound", "allowance"}};
    for (const Inequality& each : check.inequalities) {
        rows.push_back({each.claim, fmt::format("{:.3g}", each.value),
                        fmt::format("{:.3g}", each.bound), fmt::format("{:.1g}", each.allowance)});
    }
    return rows;
}

std::string bearing(const run::VerifyResult& result) {
    return fmt::format(
        "Between the times {} and {}, these dichotomies keep their rates under any perturbation "
        "whose l1 norm is below {:.3g}. Nothing is known of other times.",
        result.window.first, result.window.last(), 0.995 * result.bearable_norm);
}

}  // namespace detail::checks_layout

Json as_json(const run::VerifyResult& result) {
    const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
    Json json = detail::json_fields::Fields::write<run::Provenance>(result);
    json["window"] = {{"first", result.window.first}, {"steps", result.window.steps}};
    json["seed"] = result.seed;
    for (const FittedDichotomy& each : result.dichotomies) {
        json["dichotomies"].push_back({{"fast", each.fast},
                                       {"slow_rate", each.slow_rate},
                                       {"fast_rate", or_null(each.fast_rate)},
                                       {"constant", each.constant}});
    }
    json["bearable_norm"] = result.bearable_norm;
    for (const Check& check : result.checks) {
        Json entry{{"theorem", check.theorem},
                   {"verdict", check.verdict()},
                   {"hypotheses", Json::array()},
                   {"inequalities", Json::array()},
                   {"obstacle", check.obstacle}};
        for (const Hypothesis& each : check.hypotheses) {
            entry["hypotheses"].push_back(
                {{"statement", each.statement}, {"met", or_null(each.met)}});
        }
        for (const Inequality& each : check.inequalities) {
            entry["inequalities"].push_back({{"claim", each.claim},
                                             {"value", each.value},
                                             {"bound", each.bound},
                                             {"allowance", each.allowance}});
        }
        json["checks"].push_back(entry);
    }
    return json;
}

std::string report::text(const run::VerifyResult& result) {
    using namespace detail::checks_layout;
    TextRows rows{{"fast bundles", "slow rate", "fast rate", "constant K"}};
    for (const FittedDichotomy& each : result.dichotomies) {
        rows.push_back({std::to_string(each.fast), fmt::format("{:.4g}", each.slow_rate),
                        each.fast_rate ? fmt::format("{:.4g}", *each.fast_rate) : "none",
                        fmt::format("{:.4g}", each.constant)});
    }
    std::string out = detail::heading(result, fmt::format("seed {}", result.seed)) + aligned(rows) +
                      detail::paragraph(bearing(result));
    for (const Check& check : result.checks) {
        out += fmt::format("\n{}: {}\n", check.theorem, check.verdict());
        for (const Hypothesis& each : check.hypotheses) {
            out += detail::paragraph(text_of(each), "  ");
        }
        out += check.inequalities.empty() ? "" : aligned(rows_of(check));
        out += check.obstacle.empty() ? "" : detail::paragraph("stopped: " + check.obstacle, "  ");
    }
    return out + detail::warning_lines(result);
}

void report::save(OutputFolder& folder, run::VerifyResult& result) {
    using namespace detail::checks_layout;
    Page page{"Theorems on " + result.system, {{"Dichotomies", {bearing(result)}}}};
    for (const Check& check : result.checks) {
        Section& section =
            page.sections.emplace_back(Section{check.theorem + ": " + check.verdict()});
        for (const Hypothesis& each : check.hypotheses) {
            section.blocks.emplace_back(text_of(each));
        }
        if (!check.obstacle.empty()) {
            section.blocks.emplace_back(check.obstacle);
        }
        if (check.inequalities.empty()) {
            continue;
        }
        const TextRows rows = rows_of(check);
        section.blocks.emplace_back(
            Table{check.theorem, "", rows[0], {rows.begin() + 1, rows.end()}});
        Series values{"value", Style::points, {{}}};
        Series bounds{"bound and allowance", Style::points, {{}}};
        for (const Inequality& each : check.inequalities) {
            const auto row = double(values.pieces[0].size() + 1);
            values.pieces[0].push_back({row, std::max(each.value, epsilon<double>()), 0});
            bounds.pieces[0].push_back({row, each.bound + each.allowance, 0});
        }
        section.blocks.emplace_back(Figure{check.theorem + "-sides",
                                           "Both sides of each row.",
                                           {{.x = {"row", false, {{0, double(rows.size())}}},
                                             .y = {"", true},
                                             .series = {values, bounds}}}});
    }
    std::ranges::copy(add_page(folder, page), std::back_inserter(result.warnings));
    folder.add("result.json", json_text(as_json(result)));
    folder.commit();
}

}  // namespace angspec
