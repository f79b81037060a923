#include "angspec/angular/analysis.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/report/line_profiles.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/text.hpp"
#include "reference/paper/lorenz_runs.hpp"
#include "reference/paper/parts.hpp"
#include "reference/paper/published.hpp"

#include <fmt/format.h>

namespace angspec::paper {
namespace {

constexpr Index ensemble_size = 24;

using Measures = std::vector<Interval<double>>;

/// The same quantities along the paper's orbit and along each orbit of the ensemble.
class Ensemble {
public:
    Ensemble(const published::Row& row,
             const std::function<Measures(const ForwardOrbit<double>&, double h)>& measure)
        : lead_("h = " + row.parameter), runs_(ensemble_size + 1) {
        const auto h = from_text<double>(row.parameter);
        parallel_for(ensemble_size + 1, [&](Index k) {
            runs_[to_size(k)] =
                measure(k == 0 ? papers_lorenz_orbit(h) : ensemble_lorenz_orbit(h, k - 1), h);
        });
    }

    [[nodiscard]] Comparison compare(const std::string& entry, const Printed& printed,
                                     std::size_t quantity) const {
        Measures values;
        for (std::size_t k = 1; k < runs_.size(); ++k) {
            values.push_back(runs_[k].at(quantity));
        }
        return compare_with_ensemble(lead_ + entry, printed, values, runs_[0][quantity]);
    }

    /// Three quantities from `first` on, in ascending order, as the paper prints its sets.
    [[nodiscard]] std::array<std::size_t, 3> ascending(std::size_t first) const {
        std::array<std::size_t, 3> order = {first, first + 1, first + 2};
        std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
            return runs_[0][a].lower() < runs_[0][b].lower();
        });
        return order;
    }

private:
    std::string lead_;
    std::vector<Measures> runs_;
};

Analysis<double> three_lines(const ForwardOrbit<double>& orbit, Index buffer, Index steps) {
    return analyse(
        orbit.cocycle(),
        {.window = {.first = buffer, .steps = steps, .buffer = buffer, .bundles = {1, 1, 1}}});
}

/// The three dichotomy intervals, then the three points of each angular spectrum.
Measures both_spectra(const ForwardOrbit<double>& orbit, double /*h*/) {
    const Analysis<double> analysis = three_lines(orbit, 500, 10000);
    Measures measures;
    for (const SpectralInterval<double>& interval : analysis.growth.dichotomy) {
        measures.push_back(interval.half_run_rates);
    }
    for (const AngularSpectrum<double>& spectrum : analysis.spectra) {
        for (const Component<double>& component : spectrum.components) {
            measures.push_back(component.range);
        }
    }
    return measures;
}

Measures secant_angle(const ForwardOrbit<double>& orbit, double /*h*/) {
    constexpr Index steps = 10000;
    const Matrix<double> x = orbit.points(500, steps + 2);
    const auto secant = [&](Index n) { return Subspace<double>(x.col(n + 1) - x.col(n)); };
    double sum = 0;
    for (Index n = 0; n < steps; ++n) {
        sum += largest_angle(secant(n), secant(n + 1));
    }
    return {Interval(sum / steps)};
}

Measures greatest_per_time(const ForwardOrbit<double>& orbit, double h) {
    Measures measures;
    const Analysis<double> analysis = three_lines(orbit, std::lround(25 / h), std::lround(500 / h));
    for (const AngularSpectrum<double>& spectrum : analysis.spectra) {
        measures.emplace_back(spectrum.set().hull().upper() / h);
    }
    return measures;
}

}  // namespace

Finding lorenz_table() {
    Finding finding{fmt::format(
        "The orbit is chaotic, so no two programs follow the same one. “Computed” is the mean over "
        "{} orbits that start 1e-9 apart, beside their standard deviation. “Paper's set-up” is one "
        "more orbit, from (10, 10, 10) by the classical Runge-Kutta method with the step 1e-4 and "
        "central differences. Each has 10 000 steps between buffers of 500.",
        ensemble_size)};
    const std::vector<Index> bundles = {1, 1, 1};
    for (const published::Row& row : published::lorenz) {
        const Ensemble ensemble(row, both_spectra);
        for (std::size_t k = 0; k < 3; ++k) {
            finding.comparisons.push_back(
                ensemble.compare(fmt::format(", dichotomy, W{}", k + 1), row.dichotomy[2 - k], k));
        }
        for (const Index s : {1, 2}) {
            const std::vector<TraceType> types = trace_types(bundles, s);
            const auto order = ensemble.ascending(to_size(3 * s));
            for (std::size_t k = 0; k < 3; ++k) {
                const std::string type = report::type_label(types[order[k] % 3], bundles);
                finding.comparisons.push_back(
                    ensemble.compare((s == 1 ? ", Σ₁, " : ", Σ₂, ") + type,
                                     (s == 1 ? row.first : row.second)[k], order[k]));
            }
        }
    }
    return finding;
}

Finding lorenz_secants_table() {
    Finding finding{
        "The paper's “angle on average”, read as the mean angle between successive secant lines of "
        "the orbit over 10 000 steps. The orbits are those of the table of spectra."};
    for (const published::Row& row : published::lorenz_secants) {
        finding.comparisons.push_back(Ensemble(row, secant_angle).compare("", row.first[0], 0));
    }
    return finding;
}

Finding lorenz_continuous_table() {
    Finding finding{
        "The greatest value of each angular spectrum, divided by h, over the time T = 500 between "
        "buffers of 25. The orbits are made as for the table of spectra."};
    for (const published::Row& row : published::lorenz_continuous) {
        const Ensemble ensemble(row, greatest_per_time);
        finding.comparisons.push_back(ensemble.compare(", s = 1", row.first[0], 0));
        finding.comparisons.push_back(ensemble.compare(", s = 2", row.second[0], 1));
    }
    return finding;
}

}  // namespace angspec::paper
