#include "angspec/angular/stream/streaming.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/angular/stream/chunk_totals.hpp"
#include "angspec/dichotomy/growth.hpp"
#include "angspec/dichotomy/sweep.hpp"
#include "angspec/dichotomy/window.hpp"

#include <bit>

namespace angspec::detail {
namespace streaming {

constexpr Index shortest_chunk = 1024;
constexpr Index pilot_steps = 8000;
constexpr double pilot_entries = 1e7;

/// The mean over the window of one row of a table of sums.
double window_mean(const ChunkTotals& totals, const Matrix<double>& table, Index row, Index steps) {
    CompensatedSum<double> sum;
    for (Index chunk = totals.in_window.begin; chunk < totals.in_window.end; ++chunk) {
        sum.add(table(row, chunk));
    }
    return sum.value() / static_cast<double>(steps);
}

BundleErrors errors_of(const ChunkTotals& totals, Index lines, Index steps) {
    BundleErrors errors{.mean = {},
                        .start = totals.seams(0, totals.in_window.begin),
                        .middle = totals.seams.row(1).maxCoeff(),
                        .end = totals.seams(2, totals.in_window.end - 1)};
    for (Index j = 0; j < lines; ++j) {
        errors.mean.push_back(window_mean(totals, totals.distances, j, steps) + epsilon<double>());
    }
    return errors;
}

/// The largest error at a seam that a longer overlap would reduce.
double seam_error(const ChunkTotals& totals, const Window& window, Index overlap) {
    double largest = 0;
    for (Index chunk = totals.in_window.begin; chunk < totals.in_window.end; ++chunk) {
        if (chunk > totals.in_window.begin || window.buffer_before >= overlap) {
            largest = std::max(largest, totals.seams(0, chunk));
        }
        // The last chunk may be so short that the end of the data shows in the one before it.
        if (chunk + 2 < totals.in_window.end || window.buffer_after >= overlap) {
            largest = std::max(largest, totals.seams(2, chunk));
        }
    }
    return largest;
}

Component<double> component_of(const ChunkTotals& totals, const ChunkPlan& plan,
                               const Window& window, const TraceType& type, Index row) {
    const Matrix<double> coordinates = whole_bundles<double>(plan.shape.bundles, type);
    const double mean = window_mean(totals, totals.angles, row, window.steps);
    Interval<double> tail(mean);
    CompensatedSum<double> sum;
    for (Index n = plan.length; n <= window.steps; n += plan.length) {
        sum.add(totals.angles(row, totals.in_window.begin + n / plan.length - 1));
        tail = n < tail_start(window.steps) ? tail
                                            : tail.including(sum.value() / static_cast<double>(n));
    }
    const Witness<double> witness{
        {window.first, coordinates},
        Subspace<double>(product(totals.first_basis, coordinates)).basis(),
        {window.first, window.last()},
        tail};
    Component<double> component{
        .type = type,
        .range = Interval<double>(std::min(mean, pi<double>() / 2)),
        .error = angle_error(window_mean(totals, totals.differences, row, window.steps),
                             plan.shape.dimension, epsilon<double>()),
        .lower_witness = witness,
        .upper_witness = witness};
    const Index whole_chunks = window.steps / plan.length;
    const std::vector<Index> edges = batch_edges(whole_chunks);
    std::vector<double> batches;
    for (std::size_t k = 1; k < edges.size(); ++k) {
        batches.push_back(
            totals.angles.row(row)
                .segment(totals.in_window.begin + edges[k - 1], edges[k] - edges[k - 1])
                .mean() /
            static_cast<double>(plan.length));
    }
    add_sampling_error(
        component, batches,
        static_cast<double>(whole_chunks * plan.length) / static_cast<double>(window.steps));
    return component;
}

Measurements<double> measure(const ChunkTotals& totals, Index lines, const Window& window,
                             RateRange rates) {
    Measurements<double> measured{totals.cells[0],
                                  totals.cells[1],
                                  window,
                                  rates,
                                  {},
                                  {},
                                  errors_of(totals, lines, window.steps),
                                  {}};
    const auto [begin, end] = totals.in_window;
    for (Index i = 0; i < lines; ++i) {
        measured.exponents.push_back(window_mean(totals, totals.logs, i, window.steps));
        measured.steps.emplace_back(
            totals.least_logs.row(i).segment(begin, end - begin).minCoeff(),
            totals.greatest_logs.row(i).segment(begin, end - begin).maxCoeff());
    }
    for (Index chunk = begin; chunk < end; ++chunk) {
        measured.closeness.include(totals.closeness[to_size(chunk)]);
    }
    return measured;
}

/// The grouping and the tilt that the start of the window suggests; the whole run must confirm it.
/// The pilot grows while more steps might part directions.
std::pair<Grouping, double> run_pilot(const Cocycle<double>& cocycle,
                                      const Outlook<double>& outlook, SweepShape shape,
                                      const Window& nominal, const WindowOptions& options) {
    for (Window pilot{nominal.first, pilot_steps, std::min(nominal.buffer_before, pilot_steps)};;
         pilot.steps *= 4) {
        const ForwardSweep<double> sweep = forward_sweep(cocycle, shape, pilot, Run::main, {}, {});
        const Grouping grouping =
            group_directions(evidence_of(sweep.growth, rate_range(pilot, pilot), cocycle, outlook),
                             nominal, options);
        if (!grouping.may_part || 16 * pilot.steps > nominal.steps ||
            stored_entries(shape, pilot) > pilot_entries) {
            shape.bundles = grouping.bundles;
            return {grouping, bundle_tilt(sweep, shape, pilot)};
        }
    }
}

}  // namespace streaming

std::optional<Analysis<double>> stream_lines(const Cocycle<double>& cocycle,
                                             const AnalysisOptions& options) {
    using namespace streaming;
    const Index d = cocycle.dimension();
    const Window nominal = nominal_window(cocycle.range(), options.window);
    const Statistic statistic = statistic_of(options.spectrum, nominal.steps);
    if (statistic.kind != SpectrumKind::outer || nominal.steps < batch_count * shortest_chunk) {
        return std::nullopt;
    }
    ChunkPlan plan{
        .shape = {d, sweep_columns(d, options.window), {}, options.window.leading.value_or(d)},
        .data = {}};
    const Outlook<double> outlook = outlook_of(cocycle, nominal, plan.shape.columns);
    const auto [pilot, tilt] = run_pilot(cocycle, outlook, plan.shape, nominal, options.window);
    plan.shape.bundles = pilot.bundles;
    if (std::ssize(pilot.bundles) < plan.shape.kept() ||
        (!pilot.warnings.empty() && !pilot.least_gap && plan.shape.columns > 1)) {
        return std::nullopt;
    }
    Analysis<double> analysis;
    std::vector<TraceType> types;
    for (const Index s : dimensions_or_default(options.dimensions, plan.shape.kept())) {
        const std::vector<TraceType> more = trace_types(pilot.bundles, s);
        types.insert(types.end(), more.begin(), more.end());
        analysis.spectra.push_back(
            {s, statistic.kind, statistic.length, std::vector<Component<double>>(more.size()), {}});
    }

    // Among many seams some meet a gap that is well below the average, hence a quarter more.
    plan.overlap =
        16 + forgetting_time(pilot.least_gap, epsilon<double>() / tilt, nominal.steps) * 5 / 4;
    for (int attempt = 0;; ++attempt, plan.overlap *= 2) {
        plan.length =
            std::max(shortest_chunk, static_cast<Index>(std::bit_ceil(to_size(4 * plan.overlap))));
        if (nominal.steps < batch_count * plan.length || plan.lane_bytes() > max_table_bytes / 8) {
            return std::nullopt;
        }
        const Window window = lengthened(nominal, plan.overlap, cocycle.range(), options.window);
        const RateRange rates = rate_range(window, nominal);
        plan.data = {window.first - window.buffer_before, window.last() + window.buffer_after};
        plan.window = {window.first, window.last()};
        plan.handicap = handicap_of(tilt, pilot.least_gap, window);
        const ChunkTotals totals =
            sum_chunks(cocycle, plan, window, rates, types, options.spectrum.progress);
        const Grouping whole = group_directions(
            evidence_of(totals.cells[0], rates, cocycle, outlook), nominal, options.window);
        if (whole.bundles != pilot.bundles) {
            return std::nullopt;
        }
        const BundleErrors errors = errors_of(totals, 0, window.steps);
        if (errors.is_truncation(seam_error(totals, window, plan.overlap), epsilon<double>())) {
            if (attempt < 2) {
                continue;
            }
            // Stored bundles have no seams. If they do not fit, the error estimates tell the loss.
            if (stored_entries(plan.shape, window) * sizeof(double) <= max_table_bytes) {
                return std::nullopt;
            }
        }
        analysis.growth =
            growth_of(cocycle, outlook, whole, measure(totals, plan.shape.kept(), window, rates));
        Index row = 0;
        for (AngularSpectrum<double>& spectrum : analysis.spectra) {
            for (Component<double>& component : spectrum.components) {
                component = component_of(totals, plan, window, types[to_size(row)], row);
                ++row;
            }
            finish_errors(spectrum, analysis.growth, options.spectrum.gap);
        }
        return analysis;
    }
}

}  // namespace angspec::detail
