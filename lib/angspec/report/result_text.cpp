#include "angspec/report/result_text.hpp"

#include "angspec/report/digits.hpp"
#include "angspec/report/result_rows.hpp"
#include "angspec/scalar/order.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace angspec {
namespace detail::layout {

using report::absolute_text, report::aligned, report::TextRows;

/// Longer tables and lists are cut to their two ends.
constexpr std::size_t most_rows = 12;
constexpr std::size_t most_parts = 6;
constexpr std::size_t most_exponents = 40;

std::string summary(TextRows rows) {
    if (rows.size() > most_rows + 1) {
        const auto half = static_cast<Index>(most_rows / 3);
        const std::size_t hidden = rows.size() - 1 - 2 * to_size(half);
        const auto at = rows.erase(rows.begin() + 1 + half, rows.end() - half);
        std::vector<std::string> dots(rows[0].size());
        dots[0] = fmt::format("{} more", hidden);
        rows.insert(at, dots);
    }
    return aligned(rows);
}

/// Wrapped to lines of about a hundred characters.
std::string list_text(const std::string& label, std::vector<std::string> items, std::size_t most) {
    if (items.size() > most) {
        const auto half = static_cast<Index>(most / 2);
        const std::string dots = fmt::format("({} more)", items.size() - most);
        items.insert(items.erase(items.begin() + half, items.end() - half), dots);
    }
    std::string text = label;
    std::size_t line = 0;
    for (const std::string& item : items) {
        if (&item != items.data()) {
            const bool wraps = !label.empty() && text.size() - line + item.size() > 105;
            line = wraps ? text.size() : line;
            text += wraps ? ",\n    " : ", ";
        }
        text += item;
    }
    return text;
}

/// `error` gives the resolution of an end.
std::string union_text(const run::Parts& parts,
                       const std::function<double(const run::Number&)>& error) {
    const auto end = [&](const run::Number& value) { return absolute_text(value, error(value)); };
    if (parts.size() > most_parts) {
        return fmt::format("{} parts, from {} to {}", parts.size(), end(parts.front().at(0)),
                           end(parts.back().at(1)));
    }
    std::vector<std::string> texts;
    for (const std::vector<run::Number>& part : parts) {
        texts.push_back(part.at(0).same_as(part.at(1))
                            ? '{' + end(part[0]) + '}'
                            : fmt::format("[{}, {}]", end(part[0]), end(part[1])));
    }
    // Parts that only rounding keeps apart would print alike.
    texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
    return fmt::format("{}", fmt::join(texts, " ∪ "));
}

std::string title_of(const run::SpectrumOfDimension& spectrum) {
    const SpectrumKind kind = spectrum.kind;
    const std::string detail =
        kind == SpectrumKind::united
            ? fmt::format(", union over the lengths from {}", spectrum.from.value_or(1))
        : kind == SpectrumKind::uniform
            ? fmt::format(", uniform over stretches of {} steps", spectrum.window.value_or(1))
        : kind == SpectrumKind::inner ? ", inner: over all subspaces"
                                      : "";
    return fmt::format("Angular spectrum Σ_{}{} (radians per step)\n", spectrum.s, detail);
}

std::string values_text(const run::SpectrumOfDimension& spectrum, double lower_error,
                        double upper_error) {
    const auto low = [&](const run::Number& x) {
        return absolute_text(x, std::max(lower_error, tail_resolution));
    };
    const auto high = [&](const run::Number& x) {
        return absolute_text(x, std::max(upper_error, tail_resolution));
    };
    if (const auto& v = spectrum.outer_values) {
        return fmt::format(
            "  outer values, estimated from the tail: inf liminf {}, inf limsup {}, sup liminf {}, "
            "sup limsup {}\n",
            low(v->inf_liminf), low(v->inf_limsup), high(v->sup_liminf), high(v->sup_limsup));
    }
    if (const auto& v = spectrum.inner_values) {
        return fmt::format(
            "  inner values, estimated from length {} on: liminf inf {}, limsup inf {}, liminf sup "
            "{}, limsup sup {}\n",
            spectrum.from.value_or(1), low(v->inf_liminf), low(v->inf_limsup), high(v->sup_liminf),
            high(v->sup_limsup));
    }
    return spectrum.kind != SpectrumKind::uniform
               ? ""
               : fmt::format("  uniform values, estimated: inf {}, sup {}\n", low(spectrum.least()),
                             high(spectrum.greatest()));
}

/// The components, their union and the angular values.
std::string spectrum_text(run::SpectrumOfDimension spectrum, Scale scale) {
    std::vector<run::ComponentResult>& components = spectrum.components;
    const bool many = components.size() > most_rows;
    if (many) {
        detail::sort_stably(components, [](const auto& a, const auto& b) {
            return a.lower + a.upper < b.lower + b.upper;
        });
    }
    // An end gets the digits of the component that attains it. Without sampling errors, the ends of
    // a few components are printed alike.
    const auto error = [&](const run::Number& end) {
        double worst = 0;
        for (const run::ComponentResult& part : components) {
            const double own = resolution(part, scale.sampled);
            if (end.same_as(part.lower) || end.same_as(part.upper) ||
                (!many && !scale.sampled && own <= search_resolution)) {
                worst = std::max(worst, own);
            }
        }
        return worst;
    };
    const std::string set = fmt::format(
        "  Σ_{} {} {}{}\n", spectrum.s,
        spectrum.parts.size() > most_parts ? "has"
        : scale.sampled                    ? "≈"
                                           : "=",
        union_text(spectrum.parts, error),
        std::ranges::any_of(components, is_only_attained) ? ", as far as attained" : "");
    return title_of(spectrum) + summary(component_rows(spectrum, scale)) + set +
           values_text(spectrum, error(spectrum.least()), error(spectrum.greatest()));
}

std::string growth_text(const run::SpectrumResult& result) {
    const bool exact = result.splitting == "eigenvalues" || result.splitting == "limit";
    std::string text =
        fmt::format("Dichotomy spectrum{}\n{}", exact ? "" : ", estimated from this run",
                    summary(bundle_rows(result)));
    if (const std::string how = splitting_text(result); !how.empty()) {
        text += "  " + how + '\n';
    }
    if (!result.time_step || result.lyapunov.size() <= most_rows) {
        text += list_text("  Lyapunov exponents per step: ", exponent_texts(result, false),
                          most_exponents) +
                '\n';
    }
    if (result.time_step) {
        text += list_text(fmt::format("  Lyapunov exponents per unit time (step {}): ",
                                      static_cast<double>(*result.time_step)),
                          exponent_texts(result, true), most_exponents) +
                '\n';
    }
    return text;
}

std::string history_text(const run::HistoryResult& history, bool sampled) {
    TextRows exponents{{"N", "Lyapunov exponents"}};
    std::map<Index, TextRows> spectra;
    for (const run::StageResult& stage : history.stages) {
        std::vector<std::string> texts;
        for (std::size_t k = 0; k < stage.lyapunov.size(); ++k) {
            const double sampling = sampled && stage.lyapunov_standard_error
                                        ? stage.lyapunov_standard_error->at(k) / 40
                                        : 0;
            texts.push_back(
                absolute_text(stage.lyapunov[k],
                              std::max({stage.lyapunov_error.at(k), sampling, search_resolution})));
        }
        exponents.push_back({std::to_string(stage.steps), list_text("", texts, most_parts)});
        for (const run::StageSpectrum& part : stage.spectra) {
            const double error =
                std::max({part.error, sampled ? part.standard_error.value_or(0) / 40 : 0,
                          search_resolution});
            spectra
                .try_emplace(part.s, TextRows{{"N", "Hausdorff", "Cauchy defect",
                                               fmt::format("Σ_{}", part.s)}})
                .first->second.push_back(
                    {std::to_string(stage.steps),
                     part.hausdorff ? fmt::format("{:.1e}", *part.hausdorff) : "",
                     fmt::format("{:.1e}", part.cauchy_defect),
                     union_text(part.parts, [&](const run::Number&) { return error; })});
        }
    }
    std::string text = "History\n" + aligned(exponents);
    for (const auto& spectrum : spectra) {
        text += '\n' + aligned(spectrum.second);
    }
    return text + "  " + history.verdict + '\n' +
           (history.limit ? '\n' + summary(limit_rows(*history.limit)) : "");
}

std::string subspace_text(const run::SubspaceResult& subspace) {
    TextRows rows{{"n", "α_n(V)", "α_n of the trace space"}};
    for (const run::SubspaceMean& mean : subspace.means) {
        rows.push_back({std::to_string(mean.steps), absolute_text(mean.alpha, mean.error),
                        absolute_text(mean.trace_alpha, mean.trace_error)});
    }
    return fmt::format("Your subspace V has a trace space of type {}\n{}",
                       type_text(subspace.trace_type), aligned(rows));
}

std::string labelled_lines(const char* label, const std::vector<std::string>& sentences) {
    std::string text;
    for (const std::string& sentence : sentences) {
        text += sentence.empty() ? "" : fmt::format("{}: {}\n", label, sentence);
    }
    return text;
}

}  // namespace detail::layout

std::string report::text(const run::SpectrumResult& result) {
    using namespace detail::layout;
    const Window& window = result.window;
    std::string text =
        fmt::format("{}: d = {}, N = {} (A_{} .. A_{}), buffers {} and {}, {} digits\n{}\n{}",
                    result.system.empty() ? "system" : result.system, result.dimension,
                    window.steps, window.first, window.last() - 1, window.buffer_before,
                    window.buffer_after, result.working_digits.value_or(result.digits),
                    labelled_lines("input", {result.input}), growth_text(result));
    for (const run::SpectrumOfDimension& spectrum : result.spectra) {
        text += '\n' + spectrum_text(spectrum, scale_of(result));
    }
    if (result.subspace) {
        text += '\n' + subspace_text(*result.subspace);
    }
    if (result.history) {
        text += '\n' + history_text(*result.history, result.sampled);
    }
    text += result.sampled ? "\n± is one estimated sampling error: about how far this run is from "
                             "the long-run value.\n"
                             "The errors are from rounding and buffers. The JSON has every value "
                             "of this window in full.\n"
                           : "\nErrors are estimates for this window, from rounding and buffers; "
                             "they do not say how far N is from the limit.\n";
    return text + labelled_lines("warning", result.warnings);
}

std::string report::text(const run::LimitResult& result) {
    using namespace detail::layout;
    TextRows rows{{"bundle", "dimension", "growth per step", "rotation per period"}};
    for (const run::BundleResult& bundle : result.dichotomy) {
        std::string rotations;
        for (const run::Number& rotation :
             bundle.rotations.value_or(std::vector{bundle.rotation.value_or(0)})) {
            const bool turns = bundle.dimension > 1 && !bundle.rotations;
            rotations += rotations.empty() ? "" : ", ";
            rotations += rotation == 0 ? "0"
                         : !turns && rotation == pi<double>()
                             ? "pi"
                             : absolute_text(rotation, bundle.rotation_error.value_or(0));
        }
        rows.push_back({fmt::format("W{}", rows.size()), std::to_string(bundle.dimension),
                        relative_text(bundle.lower, bundle.relative_error), rotations});
    }
    std::string text =
        fmt::format("{}: d = {}, period {}, infinite time, {} digits\n{}\nDichotomy spectrum\n{}",
                    result.system, result.dimension, result.period, result.digits,
                    labelled_lines("input", {result.input}), summary(rows));
    for (const run::SpectrumOfDimension& spectrum : result.spectra) {
        text += '\n' + spectrum_text(spectrum, {.time_step = result.time_step.value_or(0)});
        // The gap limits what is known about the range, but not about the values attained.
        for (const run::ComponentResult& part : spectrum.components) {
            if (part.gap.value_or(0) > part.error && spectrum.components.size() <= most_rows) {
                text += fmt::format("  type {} attains {} and {}\n", type_text(part.type),
                                    absolute_text(part.lower, part.error),
                                    absolute_text(part.upper, part.error));
            }
        }
    }
    return text + "\nErrors are estimates, from rounding and integration.\n" +
           labelled_lines("assumed", result.assumptions) +
           labelled_lines("warning", result.warnings);
}

std::string report::text(const run::AnglesResult& result) {
    std::string text = "Principal angles in radians, with an estimated error of " +
                       error_text(result.error) + '\n';
    for (const run::Number& angle : result.angles) {
        text += "  " + absolute_text(angle, result.error) + '\n';
    }
    return text;
}

std::string report::text(const std::vector<systems::Entry>& catalogue) {
    std::string text;
    for (const systems::Entry& entry : catalogue) {
        TextRows rows;
        for (const systems::Parameter& parameter : entry.parameters) {
            rows.push_back({mention(Option::set, parameter.name + '=' + parameter.default_value),
                            parameter.meaning});
        }
        text += entry.name + ": " + entry.summary + '\n' + aligned(rows);
    }
    return text;
}

std::string report::result_text(const Json& result) {
    return text(detail::stored<run::SpectrumResult>(result));
}

std::string report::limit_text(const Json& result) {
    return text(detail::stored<run::LimitResult>(result));
}

report::TextRows report::component_rows(const Json& spectrum, double time_step) {
    return detail::layout::component_rows(detail::stored<run::SpectrumOfDimension>(spectrum),
                                          {.time_step = time_step});
}

}  // namespace angspec
