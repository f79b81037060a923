#include "angspec/run/bundles.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/cocycle/limits.hpp"
#include "angspec/dichotomy/bundle_tables.hpp"

namespace angspec::detail {

template <Real T>
Index KeptRun<T>::piece_steps() const {
    const Growth<T>& growth = analysis.growth;
    const Index lines = std::ssize(growth.lyapunov);
    if (!std::same_as<T, double> || splitting || std::ssize(growth.dichotomy) < lines) {
        return growth.window.steps;
    }
    // About 30 MB, and long enough for the buffers to cost little.
    const Index fitting = 500'000 / (growth.dimension * lines + 8);
    return std::min(growth.window.steps, std::max({fitting, 4 * growth.window.buffer_before,
                                                   4 * growth.window.buffer_after, Index{64}}));
}

template <Real T>
Splitting<T> KeptRun<T>::piece(Index offset) const {
    const Window& whole = analysis.growth.window;
    const Index steps = piece_steps();
    if (steps == whole.steps) {
        return splitting ? *splitting : spectral_splitting(system.cocycle, window);
    }
    // The buffers of a piece grow as they need, but not beyond those of the whole window.
    const Cocycle<T>& own = system.cocycle;
    const Cocycle<T> cut(own.dimension(),
                         {whole.first - whole.buffer_before, whole.last() + whole.buffer_after},
                         [&own](Time first, Index count, T* out) { own.read(first, count, out); },
                         {}, {std::shared_ptr<void>(), own.source()});
    return spectral_splitting(cut, {.first = whole.first + offset,
                                    .steps = std::min(steps, whole.steps - offset),
                                    .bundles = analysis.growth.dimensions(),
                                    .leading = window.leading});
}

template <Real T>
void KeptRun<T>::walk(const std::function<void(const Splitting<T>&)>& on_piece,
                      const std::function<void(Index, const T&, const T&)>& on_mean) const {
    if (on_piece) {
        on_piece(piece(0));
    }
    const Index first_steps = piece_steps();
    const bool follows = subspace && on_mean;
    T lead(0);
    CompensatedSum<T> sum;
    if (follows) {
        for (Index n = 0; n < first_steps; ++n) {
            on_mean(n + 1, subspace->means[to_size(n)], subspace->trace_means[to_size(n)]);
        }
        // A piece outlasts the buffers, so by its end the subspace has become its trace space.
        lead = (subspace->means.back() - subspace->trace_means.back()) * T(first_steps);
        sum.add(subspace->trace_means.back() * T(first_steps));
    }
    for (Index offset = first_steps; offset < analysis.growth.window.steps; offset += first_steps) {
        const Splitting<T> part = piece(offset);
        if (on_piece) {
            on_piece(part);
        }
        if (!follows) {
            continue;
        }
        const AnchoredSpace<T> trace{
            part.window().first,
            whole_bundles<T>(analysis.growth.dimensions(), subspace->trace.type)};
        Index n = offset;
        for (const T& angle : step_angles(part, trace)) {
            sum.add(angle);
            ++n;
            on_mean(n, (sum.value() + lead) / T(n), sum.value() / T(n));
        }
    }
}

#define ANGSPEC_INSTANTIATE(T) template struct KeptRun<T>;
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

run::BundleArrays arrays_of(std::monostate /*none*/) { return {}; }

template <Real T>
run::BundleArrays arrays_of(const KeptRun<T>& kept) {
    const Growth<T>& growth = kept.analysis.growth;
    const Index steps = growth.window.steps;
    run::BundleArrays arrays{steps + 1, growth.dimension, std::ssize(growth.lyapunov),
                             std::ssize(growth.dichotomy) - 1};
    require_table_fits(static_cast<double>(arrays.times),
                       to_size(arrays.dimension * arrays.vectors + arrays.pairs) * sizeof(double),
                       "the bundles");
    arrays.bases.reserve(to_size(arrays.times * arrays.dimension * arrays.vectors));
    Index done = 0;
    kept.walk([&](const Splitting<T>& piece) {
        done += piece.window().steps;
        const Index times = piece.window().steps + (done == steps ? 1 : 0);
        append_bases(piece.tables().main, times, arrays.bases);
        if (arrays.pairs > 0) {
            const Matrix<double> angles = bundle_angles(piece).transpose();
            arrays.angles.insert(arrays.angles.end(), angles.data(),
                                 angles.data() + times * arrays.pairs);
        }
    });
    return arrays;
}

}  // namespace angspec::detail

angspec::run::BundleArrays angspec::run::Bundles::arrays() const {
    return std::visit([](const auto& kept) { return detail::arrays_of(kept); }, kept_);
}
