#include "angspec/angular/stream/streaming.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/angular/stream/whole_totals.hpp"
#include "angspec/dichotomy/buffer_search.hpp"
#include "angspec/dichotomy/growth.hpp"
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
    for (const Closeness& closeness : totals.closeness) {
        measured.closeness.include(closeness);
    }
    return measured;
}

/// The grouping and the tilt that the start of the window suggests; the whole run must confirm it.
/// The pilot grows while more steps might part directions.
std::pair<Grouping, double> run_pilot(const Cocycle<double>& cocycle,
                                      const Outlook<double>& outlook, PassShape shape,
                                      const Window& nominal, const WindowOptions& options) {
    const Index steps = std::clamp<Index>(nominal.steps / 32, shortest_chunk, pilot_steps);
    for (Window pilot{nominal.first, steps, std::min(nominal.buffer_before, pilot_steps)};;
         pilot.steps *= 4) {
        const ForwardPass<double> pass = forward_pass(cocycle, shape, pilot, Run::main, {}, {});
        const Grouping grouping = group_directions(
            evidence_of(pass.growth, rate_range(pilot, pilot), cocycle, outlook), nominal, options);
        if (!grouping.may_part || 4 * pilot.steps > nominal.steps ||
            stored_entries(shape, pilot) > pilot_entries) {
            shape.bundles = grouping.bundles;
            return {grouping, bundle_tilt(pass, shape, pilot)};
        }
    }
}

/// Those of all dimensions asked for, one after the other.
std::vector<TraceType> types_of(const AnalysisOptions& options, const PassShape& shape) {
    std::vector<TraceType> types;
    for (const Index s : dimensions_or_default(options.dimensions, shape.kept())) {
        std::ranges::move(trace_types(shape.bundles, s), std::back_inserter(types));
    }
    return types;
}

Analysis<double> analysis_of(Growth<double> growth, const ChunkTotals& totals,
                             const ChunkPlan& plan, const AnalysisOptions& options) {
    Analysis<double> analysis{std::move(growth), {}};
    const Window& window = analysis.growth.window;
    Index row = 0;
    for (const Index s : dimensions_or_default(options.dimensions, plan.shape.kept())) {
        AngularSpectrum<double>& spectrum = analysis.spectra.emplace_back(
            AngularSpectrum<double>{s, SpectrumKind::outer, window.steps, {}, {}});
        for (const TraceType& type : trace_types(plan.shape.bundles, s)) {
            spectrum.components.push_back(component_of(totals, plan, window, type, row++));
        }
        finish_errors(spectrum, analysis.growth, options.spectrum.gap);
    }
    return analysis;
}

std::optional<Analysis<double>> in_chunks(const Cocycle<double>& cocycle,
                                          const AnalysisOptions& options, const Window& nominal,
                                          const Outlook<double>& outlook, ChunkPlan plan) {
    const auto [pilot, tilt] = run_pilot(cocycle, outlook, plan.shape, nominal, options.window);
    plan.shape.bundles = pilot.bundles;
    if (std::ssize(pilot.bundles) < plan.shape.kept() ||
        (!pilot.least_gap && plan.shape.columns > 1)) {
        return std::nullopt;
    }
    const std::vector<TraceType> types = types_of(options, plan.shape);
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
        return analysis_of(
            growth_of(cocycle, outlook, whole, measure(totals, plan.shape.kept(), window, rates)),
            totals, plan, options);
    }
}

/// Hands over to stored bundles, with the pass that it has made, where those are needed.
Analysis<double> in_one_pass(const Cocycle<double>& cocycle, const AnalysisOptions& options,
                             const Window& nominal, const Outlook<double>& outlook,
                             ChunkPlan plan) {
    const Progress& progress = options.spectrum.progress;
    ForwardPass<double> pass = forward_pass(cocycle, plan.shape, nominal, Run::main, {}, progress);
    const Grouping grouping =
        group_directions(evidence_of(pass.growth, rate_range(nominal, nominal), cocycle, outlook),
                         nominal, options.window);
    plan.shape.bundles = grouping.bundles;
    const double gap = grouping.least_gap.value_or(0);
    const double tilt = bundle_tilt(pass, plan.shape, nominal);
    const Index limit =
        buffer_limit(plan.shape.dimension, plan.shape.columns, decimal_digits<double>);
    const Window window = lengthened(nominal, forgetting_time(gap, epsilon<double>() / tilt, limit),
                                     cocycle.range(), options.window);
    const auto left = [&](Index buffer) {
        return tilt * std::exp(-gap * static_cast<double>(buffer));
    };
    // Only a probe from another start can measure what short buffers leave.
    if (std::ssize(grouping.bundles) < plan.shape.kept() || grouping.undecided ||
        left(std::min(window.buffer_before, window.buffer_after)) > 1e-4) {
        return analyse(splitting_for(cocycle, options.window, progress, plan.shape, outlook,
                                     grouping, std::move(pass), true),
                       options);
    }
    if (!same_buffers(window, nominal)) {
        pass = {};
        pass = forward_pass(cocycle, plan.shape, window, Run::main, {}, progress);
    }
    ChunkTotals totals =
        sum_whole(cocycle, plan, window, std::move(pass), gap, types_of(options, plan.shape));
    Measurements<double> measured =
        measure(totals, plan.shape.kept(), window, rate_range(window, nominal));
    measured.errors.start = left(window.buffer_before);
    measured.errors.middle = std::ranges::max(measured.errors.mean);
    measured.errors.end = left(window.buffer_after);
    return analysis_of(growth_of(cocycle, outlook, grouping, measured), totals, plan, options);
}

}  // namespace streaming

std::optional<Analysis<double>> stream_lines(const Cocycle<double>& cocycle,
                                             const AnalysisOptions& options) {
    using namespace streaming;
    const Index d = cocycle.dimension();
    const Window nominal = nominal_window(cocycle.range(), options.window);
    const bool outer = statistic_of(options.spectrum, nominal.steps).kind == SpectrumKind::outer;
    const ChunkPlan plan{
        .shape = {d, pass_columns(d, options.window), {}, options.window.leading.value_or(d)},
        .data = {}};
    const bool is_long = nominal.steps >= batch_count * shortest_chunk;
    // Smaller runs take milliseconds, and keep the whole probe.
    const bool is_wide = plan.shape.columns >= 8 && nominal.steps >= 4 * batch_count;
    if (!outer || !(is_long || is_wide)) {
        return std::nullopt;
    }
    const Outlook<double> outlook = outlook_of(cocycle, nominal, plan.shape.columns);
    std::optional<Analysis<double>> analysis =
        is_long ? in_chunks(cocycle, options, nominal, outlook, plan) : std::nullopt;
    return analysis || !is_wide ? analysis : in_one_pass(cocycle, options, nominal, outlook, plan);
}

}  // namespace angspec::detail
