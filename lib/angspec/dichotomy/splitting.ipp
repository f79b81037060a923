#pragma once

#include "angspec/dichotomy/splitting.hpp"
#include "angspec/dichotomy/sweep.hpp"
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
void set_window_exponents(Growth<T>& growth, const BundleTables<T>& tables) {
    const RunningProducts<T>& run = tables.main_growth;
    std::vector<T> exponents;
    for (Index i = 0; i < tables.main.shape.kept(); ++i) {
        exponents.push_back(
            run.mean(i, run.sample_at(growth.window.first), run.sample_at(growth.window.last())));
    }
    set_exponents(growth, std::move(exponents), run, tables.probe_growth);
}

/// Both runs over one window. `done` is the main run's forward sweep, if there is one already.
template <Real T>
BundleTables<T> sweep_twice(const Cocycle<T>& cocycle, const SweepShape& shape,
                            const Window& window, const Handicap& handicap,
                            std::optional<ForwardSweep<T>> done, const Progress& progress) {
    BundleTables<T> tables;
    parallel_for(2, [&](Index index) {
        const Run run = index == 0 ? Run::main : Run::probe;
        ForwardSweep<T> sweep = run == Run::main && done ? std::move(*done)
                                                         : forward_sweep(cocycle, shape, window,
                                                                         run, handicap, progress);
        (run == Run::main ? tables.main : tables.probe) =
            backward_sweep(sweep, shape, window, run, handicap);
        (run == Run::main ? tables.main_growth : tables.probe_growth) = std::move(sweep.growth);
    });
    return tables;
}

inline bool same_buffers(const Window& a, const Window& b) {
    return a.buffer_before == b.buffer_before && a.buffer_after == b.buffer_after;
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
    detail::set_window_exponents(growth, *tables_);
    return {std::move(growth), tables_};
}

template <Real T>
Splitting<T> spectral_splitting(const Cocycle<T>& cocycle, const WindowOptions& options,
                                const Progress& progress) {
    using namespace detail;
    const Index d = cocycle.dimension();
    const double eps = to_double(epsilon<T>());
    const Window nominal = nominal_window(cocycle.range(), options);
    SweepShape shape{.dimension = d,
                     .columns = sweep_columns(d, options),
                     .bundles = {},
                     .needed = options.leading.value_or(d)};

    std::optional<ForwardSweep<T>> first_sweep =
        forward_sweep(cocycle, shape, nominal, Run::main, {}, progress);
    Grouping grouping =
        group_rates(log_rates(first_sweep->growth, rate_range(nominal, nominal)), nominal, options);
    shape.bundles = grouping.bundles;
    const double tilt = bundle_tilt(*first_sweep, shape, nominal);

    const Index limit = buffer_limit(d, shape.columns, decimal_digits<T>);
    Index wanted = forgetting_time(grouping, eps / tilt, limit);
    Window window = lengthened(nominal, wanted, cocycle.range(), options);
    if (!same_buffers(window, nominal)) {
        first_sweep.reset();
    }
    auto tables = std::make_shared<BundleTables<T>>(sweep_twice(cocycle, shape, window,
                                                                handicap_of(tilt, grouping, window),
                                                                std::move(first_sweep), progress));
    BundleErrors errors = bundle_errors(tables->main, tables->probe, window.steps);
    // The gap can be smaller near the ends of the window than on average.
    for (int attempt = 0; attempt < 3; ++attempt) {
        wanted = std::min(limit, 2 * std::max({wanted, window.buffer_before, window.buffer_after}));
        const Window longer = lengthened(window, wanted, cocycle.range(), options);
        const bool helps =
            (errors.is_truncation(errors.start, eps) &&
             longer.buffer_before > window.buffer_before) ||
            (errors.is_truncation(errors.end, eps) && longer.buffer_after > window.buffer_after);
        if (!helps || !grouping.least_gap) {
            break;
        }
        window = longer;
        *tables = {};
        *tables = sweep_twice<T>(cocycle, shape, window, handicap_of(tilt, grouping, window),
                                 std::nullopt, progress);
        errors = bundle_errors(tables->main, tables->probe, window.steps);
    }

    Growth<T> growth{
        .dimension = d,
        .window = window,
        .dichotomy = spectral_intervals(tables->main_growth, tables->probe_growth,
                                        rate_range(window, nominal), shape.bundles, errors),
        .lyapunov = {},
        .lyapunov_error = {},
        .warnings = std::move(grouping.warnings)};
    add_matrix_error(growth, cocycle);
    set_window_exponents(growth, *tables);
    for (std::string& warning : buffer_warnings(errors, window, eps)) {
        growth.warnings.push_back(std::move(warning));
    }
    return {std::move(growth), std::move(tables)};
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
