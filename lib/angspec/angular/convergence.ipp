#pragma once

#include "angspec/angular/angular_values.hpp"
#include "angspec/angular/convergence.hpp"
#include "angspec/angular/trend.hpp"

#include <tuple>

namespace angspec {
namespace detail {

/// The values of an analysis with their errors, in double.
template <Real T>
StageValues values_of(const Analysis<T>& analysis) {
    const Growth<T>& growth = analysis.growth;
    StageValues values;
    for (std::size_t k = 0; k < growth.lyapunov.size(); ++k) {
        const double exponent = to_double(growth.lyapunov[k]);
        values.push_back(
            {{0, {}, exponent, exponent, growth.lyapunov_error[k]},
             growth.lyapunov_standard_error.empty() ? 0 : growth.lyapunov_standard_error[k]});
    }
    for (const AngularSpectrum<T>& spectrum : analysis.spectra) {
        for (const Component<T>& part : spectrum.components) {
            values.push_back({{spectrum.s, part.type, to_double(part.range.lower()),
                               to_double(part.range.upper()),
                               part.error + (part.status == Status::bounded ? *part.gap : 0)},
                              part.standard_error.value_or(0)});
        }
    }
    return values;
}

template <Real T>
StageChange add_stage(History<T>& history, Analysis<T> analysis) {
    Stage<T> stage{std::move(analysis), {}, {}};
    for (std::size_t k = 0; k < stage.analysis.spectra.size(); ++k) {
        const AngularSpectrum<T>& spectrum = stage.analysis.spectra[k];
        stage.defects.push_back(to_double(witness_cauchy_defect(spectrum)));
        stage.change = std::max(stage.change, stage.defects.back());
        if (!history.stages.empty()) {
            const IntervalUnion<T> before = history.stages.back().analysis.spectra[k].set();
            stage.distances.push_back(to_double(hausdorff_distance(before, spectrum.set())));
            stage.change = std::max(stage.change, stage.distances.back());
        }
    }
    if (stage.defects.empty() && !history.stages.empty()) {
        const std::vector<T>& before = history.stages.back().analysis.growth.lyapunov;
        for (std::size_t k = 0; k < before.size(); ++k) {
            stage.change =
                std::max(stage.change,
                         std::abs(to_double<T>(before[k] - stage.analysis.growth.lyapunov[k])));
        }
    }
    StageChange change{stage.analysis.growth.window.steps, stage.change, values_of(stage.analysis)};
    history.stages.push_back(std::move(stage));
    return change;
}

}  // namespace detail

template <Real T>
History<T> spectrum_history(const Cocycle<T>& cocycle, const AnalysisOptions& options,
                            const Analysis<T>& whole) {
    constexpr Index shortest = 16;
    constexpr int most_halvings = 9;
    const Window& window = whole.growth.window;
    History<T> history;
    std::vector<detail::StageChange> changes;
    for (int halvings = most_halvings; halvings > 0; --halvings) {
        if (window.steps >> halvings >= shortest) {
            AnalysisOptions part = detail::with_steps(options, window, window.steps >> halvings);
            part.window.first =
                detail::stage_start(window, *part.window.steps, whole.growth.transient);
            part.window.bundles = whole.growth.dimensions();
            changes.push_back(detail::add_stage(history, analyse(cocycle, part)));
        }
    }
    changes.push_back(detail::add_stage(history, whole));
    history.order = detail::convergence_order(changes);
    std::tie(history.trend, history.verdict) = detail::judge_history(changes);
    if (history.trend == Trend::settles) {
        history.limit = detail::extrapolate(changes, whole.growth.transient.has_value());
    }
    return history;
}

template <Real T>
History<T> lengthen_until(const Cocycle<T>& cocycle, const AnalysisOptions& options,
                          const UntilOptions& until) {
    detail::require_extensible(cocycle.range(), options.window, until);
    History<T> history;
    const auto run_stage = [&](const AnalysisOptions& stage) {
        if (!until.keep_splitting) {
            return detail::add_stage(history, analyse(cocycle, stage));
        }
        // Frees the shorter bundles before the longer ones are made.
        history.splitting.reset();
        history.splitting = spectral_splitting(cocycle, stage.window, stage.spectrum.progress);
        return detail::add_stage(history, analyse(*history.splitting, stage));
    };
    std::vector<detail::StageChange> changes{run_stage(options)};
    const Window window = history.stages[0].analysis.growth.window;
    do {
        changes.push_back(run_stage(detail::with_steps(options, window, 2 * changes.back().steps)));
    } while (changes.back().change > until.tolerance &&
             2 * changes.back().steps <= until.most_steps);
    history.order = detail::convergence_order(changes);
    std::tie(history.trend, history.verdict) = detail::judge_until(changes.back(), until);
    if (history.trend == Trend::settles) {
        history.limit = detail::extrapolate(
            changes, history.stages.back().analysis.growth.transient.has_value());
    }
    return history;
}

}  // namespace angspec
