#pragma once

#include "angspec/angular/angular_values.hpp"
#include "angspec/angular/convergence.hpp"
#include "angspec/angular/trend.hpp"

#include <tuple>

namespace angspec {
namespace detail {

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
    const StageChange change{stage.analysis.growth.window.steps, stage.change};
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
            part.window.bundles = whole.growth.dimensions();
            changes.push_back(detail::add_stage(history, analyse(cocycle, part)));
        }
    }
    changes.push_back(detail::add_stage(history, whole));
    double noise = 0;
    for (const AngularSpectrum<T>& spectrum : whole.spectra) {
        for (const Component<T>& component : spectrum.components) {
            noise = std::max(noise, 4 * (component.error + component.gap.value_or(0)));
        }
    }
    // Large errors are no evidence of anything.
    std::tie(history.trend, history.verdict) =
        detail::judge_history(changes, std::min(noise, 1e-5));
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
    detail::StageChange last = run_stage(options);
    const Window window = history.stages[0].analysis.growth.window;
    do {
        last = run_stage(detail::with_steps(options, window, 2 * last.steps));
    } while (last.change > until.tolerance && 2 * last.steps <= until.most_steps);
    std::tie(history.trend, history.verdict) = detail::judge_until(last, until);
    return history;
}

}  // namespace angspec
