#include "angspec/report/result_rows.hpp"

#include "angspec/report/digits.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace angspec::detail::layout {

using report::absolute_text, report::error_text, report::TextRows, report::uncertain_text;

Scale scale_of(const run::SpectrumResult& result) {
    return {result.sampled, result.time_step.value_or(0)};
}

bool is_only_attained(const run::ComponentResult& part) {
    return part.status == Status::searched || part.gap.value_or(0) > 2 * search_resolution;
}

double resolution(const run::ComponentResult& part, bool sampled) {
    const double own = is_only_attained(part) ? std::max(part.error, search_resolution)
                                              : part.error + part.gap.value_or(0);
    // uncertain_text ends at the digit at which absolute_text does for a fortieth of the error.
    const bool uncertain =
        sampled && part.standard_error && std::max(*part.standard_error, own) > tail_resolution;
    return uncertain ? std::max(own, *part.standard_error) / 40
                     : std::max(own, sampled ? part.standard_error.value_or(0) : 0);
}

std::string type_text(const TraceType& type) {
    if (type.size() <= 8) {
        return type.empty() ? "all" : fmt::format("({})", fmt::join(type, ","));
    }
    std::vector<std::string> terms;
    for (std::size_t k = 0; k < type.size(); ++k) {
        if (type[k] > 0) {
            terms.push_back(
                fmt::format("{}W{}", type[k] > 1 ? std::to_string(type[k]) : "", k + 1));
        }
    }
    return fmt::format("{}", fmt::join(terms, "+"));
}

std::string value_text(const run::Number& lower, const run::Number& upper, double error,
                       std::optional<double> sampling) {
    if (sampling && *sampling > error) {
        return uncertain_text(lower, upper, *sampling);
    }
    if (sampling && error > tail_resolution) {
        return uncertain_text(lower, upper, error);
    }
    const std::string low = absolute_text(lower, error);
    return lower.same_as(upper) ? low : fmt::format("[{}, {}]", low, absolute_text(upper, error));
}

TextRows component_rows(const run::SpectrumOfDimension& spectrum, Scale scale) {
    TextRows rows{{"type", "mean angle", "status", "error"}};
    if (scale.time_step > 0) {
        rows[0].insert(rows[0].begin() + 2, "per unit time");
    }
    for (const run::ComponentResult& part : spectrum.components) {
        const auto text = [&](const run::Number& lower, const run::Number& upper, double unit) {
            return value_text(lower, upper, resolution(part, false) / unit,
                              scale.sampled && part.standard_error
                                  ? std::optional(*part.standard_error / unit)
                                  : std::nullopt);
        };
        auto& row =
            rows.emplace_back(std::vector{type_text(part.type), text(part.lower, part.upper, 1)});
        if (scale.time_step > 0) {
            row.push_back(text(part.lower_per_time.value_or(part.lower / scale.time_step),
                               part.upper_per_time.value_or(part.upper / scale.time_step),
                               scale.time_step));
        }
        row.push_back(fmt::format("{}{}{}", to_string(part.status),
                                  is_only_attained(part) ? ", ends attained" : "",
                                  part.gap ? ", gap " + error_text(*part.gap) : ""));
        row.push_back(error_text(part.error));
    }
    return rows;
}

/// The ends of an interval that is wider than its error are estimates, and get four digits.
std::string rates_text(const run::BundleResult& bundle) {
    const double width = bundle.upper / bundle.lower - 1;
    const double error = std::max(bundle.relative_error, std::min(width / 100, 5e-5));
    const std::string lower = report::relative_text(bundle.lower, error);
    return bundle.lower.same_as(bundle.upper)
               ? lower
               : fmt::format("[{}, {}]", lower, report::relative_text(bundle.upper, error));
}

TextRows bundle_rows(const run::SpectrumResult& result) {
    const bool angles = !result.dichotomy.empty() && result.dichotomy[0].least_angle;
    TextRows rows{{"bundle", "dimension", "growth per step", "bundle error"}};
    if (angles) {
        rows[0].emplace_back("least angle to the next");
    }
    for (const run::BundleResult& bundle : result.dichotomy) {
        rows.push_back({fmt::format("W{}", rows.size()), std::to_string(bundle.dimension),
                        rates_text(bundle), error_text(bundle.bundle_error.value_or(0))});
        if (angles) {
            rows.back().push_back(bundle.least_angle ? fmt::format("{:.3g}", *bundle.least_angle)
                                                     : "");
        }
    }
    return rows;
}

std::vector<std::string> exponent_texts(const run::SpectrumResult& result, bool per_time) {
    const double unit = per_time ? static_cast<double>(*result.time_step) : 1;
    const std::vector<run::Number>& values =
        per_time ? result.lyapunov_per_time.value() : result.lyapunov;
    std::vector<std::string> texts;
    for (std::size_t k = 0; k < values.size(); ++k) {
        const auto& sampling = result.lyapunov_standard_error;
        texts.push_back(value_text(
            values[k], values[k], result.lyapunov_error.at(k) / unit,
            result.sampled && sampling ? std::optional(sampling->at(k) / unit) : std::nullopt));
    }
    return texts;
}

std::string splitting_text(const run::SpectrumResult& result) {
    const std::map<std::string, const char*> meanings{
        {"eigenvalues", "exact, from the eigenvalues"},
        {"limit", "from the eigenvalues of the system that the run tends to"},
        {"dichotomy", "a dichotomy, as far as this run shows"},
        {"oseledets", "Oseledets': the bundles part on average, but their intervals overlap"},
        {"given", "as given"}};
    const auto meaning = meanings.find(result.splitting.value_or(""));
    if (meaning == meanings.end()) {
        return "";
    }
    return fmt::format("splitting: {}{}", meaning->second,
                       result.dichotomy_constant ? fmt::format("; estimated constant K = {:.3g}",
                                                               *result.dichotomy_constant)
                                                 : "");
}

TextRows limit_rows(const Extrapolation& limit) {
    TextRows rows{{"extrapolated to N = ∞", "estimate"}};
    for (std::size_t k = 0; k < limit.lyapunov.size(); ++k) {
        rows.push_back(
            {fmt::format("exponent {}", k + 1),
             uncertain_text(limit.lyapunov[k], limit.lyapunov[k], limit.lyapunov_error.at(k))});
    }
    for (const Extrapolation::Range& range : limit.components) {
        rows.push_back({fmt::format("Σ_{}, type {}", range.s, type_text(range.type)),
                        uncertain_text(range.lower, range.upper, range.error)});
    }
    return rows;
}

}  // namespace angspec::detail::layout
