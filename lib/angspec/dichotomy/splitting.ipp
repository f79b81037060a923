#pragma once

#include "angspec/dichotomy/buffer_search.hpp"
#include "angspec/dichotomy/multipliers.hpp"
#include "angspec/dichotomy/splitting.hpp"
#include "angspec/dichotomy/window.hpp"
#include "angspec/scalar/parallel.hpp"

namespace angspec {
namespace detail {

template <Real T>
void require_in_splitting(const Splitting<T>& splitting, Index bundle, Time n, Time last) {
    if (bundle < 0 || bundle >= splitting.bundle_count()) {
        throw InputError("there is no bundle " + std::to_string(bundle) +
                         "; they count from 0 to " + std::to_string(splitting.bundle_count() - 1));
    }
    if (n < splitting.window().first || n > last) {
        throw InputError("the time " + std::to_string(n) + " lies outside the window, " +
                         std::to_string(splitting.window().first) + " to " + std::to_string(last));
    }
}

template <Real T>
std::vector<T> window_exponents(const BundleTables<T>& tables, const Window& window) {
    const RunningProducts<T>& run = tables.main_growth;
    std::vector<T> exponents;
    for (Index i = 0; i < tables.main.shape.kept(); ++i) {
        exponents.push_back(run.mean(i, run.sample_at(window.first), run.sample_at(window.last())));
    }
    return exponents;
}

/// Calls the job with the bases in double.
template <Real T>
void with_rounded_bases(const BundleSeries<T>& series,
                        const std::function<void(const Matrix<double>&)>& job) {
    if constexpr (std::same_as<T, double>) {
        job(series.bases);
    } else {
        job(in_double(series).bases);
    }
}

template <Real T>
Measurements<T> measure(const BundleTables<T>& tables, const Window& window, RateRange rates,
                        const BundleErrors& errors) {
    Measurements<T> measured{tables.main_growth,
                             tables.probe_growth,
                             window,
                             rates,
                             window_exponents(tables, window),
                             {},
                             errors,
                             {}};
    for (Index i = 0; i < tables.main.shape.kept(); ++i) {
        measured.steps.push_back(
            bohl_interval(tables.main_growth, i, {{window.first, window.last()}, 1}));
    }
    with_rounded_bases(tables.main, [&](const Matrix<double>& bases) {
        constexpr Index block = 1024;
        for (Index n = 0; n <= window.steps; n += block) {
            measured.closeness.include(closeness_of(
                {bases, tables.main.shape.bundles, n, std::min(block, window.steps + 1 - n)},
                window.first + n));
        }
    });
    return measured;
}

/// The two runs over a window, for one grouping.
template <Real T>
struct Passes {
    const Cocycle<T>& cocycle;
    PassShape shape;
    double tilt;
    /// The least gap that the buffers must bridge.
    std::optional<double> gap;
    /// If the passes start from the flags of the system's tail.
    const Outlook<T>* exact;
    const Progress& progress;

    /// Only beyond the transient do the tail's flags hold. Without a buffer the faster bundles are
    /// not unique, and are left to the rule for that.
    [[nodiscard]] static bool has_flags(const Outlook<T>& outlook, const Window& window,
                                        bool periodic) {
        const TimeRange transient = outlook.tail->transient;
        return periodic ||
               (window.buffer_before > 0 &&
                (transient.size() == 0 || (window.first - window.buffer_before <= transient.begin &&
                                           window.last() + window.buffer_after >= transient.end)));
    }

    /// `done` is the main run's forward pass, if there is one already.
    [[nodiscard]] BundleTables<T> over(const Window& window,
                                       std::optional<ForwardPass<T>> done) const {
        const Handicap handicap = handicap_of(tilt, exact ? std::nullopt : gap, window);
        BundleTables<T> tables;
        parallel_for(2, [&](Index index) {
            const Run run = index == 0 ? Run::main : Run::probe;
            const auto flags = [&](Time time) {
                return exact ? flags_at(*exact->tail, time, shape.bundles, run) : Flags<T>();
            };
            ForwardPass<T> pass =
                run == Run::main && done
                    ? std::move(*done)
                    : forward_pass(cocycle, shape, window, run, handicap, progress,
                                   flags(window.first - window.buffer_before).fast);
            Matrix<T> coordinates = final_coordinates<T>(shape, run, handicap);
            if (exact) {
                Matrix<T> frame(shape.dimension, shape.columns);
                std::copy_n(&pass.frames(0, window.steps + window.buffer_after), frame.size(),
                            frame.data());
                set_exact_coordinates(coordinates, frame,
                                      flags(window.last() + window.buffer_after), shape.bundles,
                                      exact->multipliers);
            }
            (run == Run::main ? tables.main : tables.probe) =
                backward_pass(pass, shape, window, std::move(coordinates));
            (run == Run::main ? tables.main_growth : tables.probe_growth) = std::move(pass.growth);
        });
        return tables;
    }
};

template <Real T>
Splitting<T> splitting_for(const Cocycle<T>& cocycle, const WindowOptions& options,
                           const Progress& progress, PassShape shape, const Outlook<T>& outlook,
                           Grouping grouping, ForwardPass<T> nominal_pass, bool may_regroup) {
    const Index d = cocycle.dimension();
    const double eps = to_double(epsilon<T>());
    const Window nominal = nominal_window(cocycle.range(), options);
    std::optional<ForwardPass<T>> first_pass = std::move(nominal_pass);
    shape.bundles = grouping.bundles;
    Passes<T> passes{cocycle, shape,   bundle_tilt(*first_pass, shape, nominal), grouping.least_gap,
                     nullptr, progress};

    const Index limit = buffer_limit(d, shape.columns, decimal_digits<T>);
    Index wanted = forgetting_time(passes.gap, eps / passes.tilt, limit);
    if (grouping.fits_eigenvalues && grouping.open_gap != grouping.least_gap &&
        wanted > std::min(nominal.buffer_before, nominal.buffer_after) &&
        passes.has_flags(outlook, nominal, cocycle.period().has_value())) {
        // A limit's flags are right to the eight digits that define it, and buffers add the rest.
        passes.exact = &outlook;
        if (outlook.tail->transient.size() == 0) {
            passes.gap = grouping.open_gap;
            wanted = forgetting_time(passes.gap, eps / passes.tilt, limit);
        }
    }
    Window window = lengthened(nominal, wanted, cocycle.range(), options);
    if (!same_buffers(window, nominal) || passes.exact) {
        first_pass.reset();
    }
    auto tables = std::make_shared<BundleTables<T>>(passes.over(window, std::move(first_pass)));
    BundleErrors errors = bundle_errors(tables->main, tables->probe, window.steps);
    // The gap can be smaller near the ends of the window than on average.
    for (int attempt = 0; attempt < 3; ++attempt) {
        wanted = std::min(limit, 2 * std::max({wanted, window.buffer_before, window.buffer_after}));
        const Window longer = lengthened(window, wanted, cocycle.range(), options);
        const bool helps =
            (errors.is_truncation(errors.start, eps) &&
             longer.buffer_before > window.buffer_before) ||
            (errors.is_truncation(errors.end, eps) && longer.buffer_after > window.buffer_after);
        if (!helps || !passes.gap || grouping.is_cut_short) {
            break;
        }
        window = longer;
        *tables = {};
        *tables = passes.over(window, std::nullopt);
        errors = bundle_errors(tables->main, tables->probe, window.steps);
    }
    Measurements<T> measured = measure(*tables, window, rate_range(window, nominal), errors);
    measured.exact = passes.exact ? &outlook.multipliers : nullptr;
    if (grouping.undecided && !same_buffers(window, nominal)) {
        // The longer buffers are evidence too.
        const Grouping better = group_directions(
            evidence_of(tables->main_growth, rate_range(window, window), cocycle, outlook), nominal,
            options);
        if (better.bundles != grouping.bundles && may_regroup) {
            *tables = {};
            return splitting_for(cocycle, options, progress, shape, outlook, better,
                                 forward_pass(cocycle, shape, nominal, Run::main, {}, progress),
                                 false);
        }
        if (better.bundles == grouping.bundles) {
            grouping.warnings = better.warnings;
        }
    }
    Growth<T> growth = growth_of(cocycle, outlook, grouping, measured);
    return {std::move(growth), std::move(tables)};
}

}  // namespace detail

template <Real T>
Subspace<T> Splitting<T>::bundle(Index k, Time n) const {
    detail::require_in_splitting(*this, k, n, window().last());
    return Subspace<T>::from_orthonormal(tables_->main.bundle_at(n - window().first, k));
}

template <Real T>
Matrix<T> Splitting<T>::transition(Index k, Time n) const {
    detail::require_in_splitting(*this, k, n, window().last() - 1);
    const detail::BundleSeries<T>& series = tables_->main;
    const Index size = series.shape.bundles[to_size(k)];
    Matrix<T> result(size, size);
    std::copy_n(&series.transitions(series.transition_offset(k), n - window().first), size * size,
                result.data());
    return result;
}

template <Real T>
Splitting<T> Splitting<T>::head(Index steps) const {
    if (steps < 1 || steps > window().steps) {
        throw InputError("a window of " + std::to_string(window().steps) + " steps has no first " +
                         std::to_string(steps));
    }
    Growth<T> growth = growth_;
    growth.window.buffer_after += growth.window.steps - steps;
    growth.window.steps = steps;
    detail::set_exponents(growth, detail::window_exponents(*tables_, growth.window),
                          tables_->main_growth, tables_->probe_growth);
    return {std::move(growth), tables_};
}

template <Real T>
Splitting<T> spectral_splitting(const Cocycle<T>& cocycle, const WindowOptions& options,
                                const Progress& progress) {
    using namespace detail;
    const Index d = cocycle.dimension();
    const Window nominal = nominal_window(cocycle.range(), options);
    PassShape shape{.dimension = d,
                    .columns = pass_columns(d, options),
                    .bundles = {},
                    .needed = options.leading.value_or(d)};

    ForwardPass<T> first_pass = forward_pass(cocycle, shape, nominal, Run::main, {}, progress);
    const Outlook<T> outlook = outlook_of(cocycle, nominal, shape.columns);
    const Grouping grouping = group_directions(
        evidence_of(first_pass.growth, rate_range(nominal, nominal), cocycle, outlook), nominal,
        options);
    return splitting_for(cocycle, options, progress, shape, outlook, grouping,
                         std::move(first_pass), true);
}

template <Real T>
Matrix<double> bundle_angles(const Splitting<T>& splitting) {
    const detail::BundleSeries<T>& series = splitting.tables().main;
    Matrix<double> angles;
    detail::with_rounded_bases(series, [&](const Matrix<double>& bases) {
        angles = detail::neighbour_angles(
            {bases, series.shape.bundles, 0, splitting.window().steps + 1});
    });
    return angles;
}

template <Real T>
Matrix<T> fiber_projector(const Splitting<T>& splitting, Index k, Time n) {
    detail::require_in_splitting(splitting, k, n, splitting.window().last());
    const detail::BundleSeries<T>& series = splitting.tables().main;
    const Index d = splitting.dimension();
    if (series.shape.kept() < d) {
        throw InputError("a fiber projector needs all bundles, not only the leading ones");
    }
    const Index time = n - splitting.window().first;
    const Matrix<T> basis = series.bundle_at(time, k);
    const Matrix<T> dual = inverse(series.vectors_at(time, 0, d));
    return product<T>(basis, dual.middleRows(series.offset(k), basis.cols()));
}

}  // namespace angspec
