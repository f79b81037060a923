#pragma once

#include "angspec/cocycle/tail.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/progress.hpp"

namespace angspec::detail {
namespace tails {

/// The same at every precision, so that all find the same tail.
inline constexpr double agreement = 1e-8;
inline constexpr Index longest_period = 1000;

struct Mismatch {
    /// Relative distances: of the directions of two matrices, and of their sizes.
    double shape = 0;
    double scale = 0;
};

template <Real T>
Mismatch mismatch(const Matrix<T>& a, const Matrix<T>& model) {
    if (a == model) {
        return {};
    }
    Index pivot = 0;
    for (Index e = 1; e < a.size(); ++e) {
        pivot = abs(model(e)) > abs(model(pivot)) ? e : pivot;
    }
    const T factor = a(pivot) / model(pivot);
    Mismatch result{0, std::abs(to_double<T>(factor - 1))};
    for (Index e = 0; e < a.size() && result.shape <= agreement; ++e) {
        // Entry by entry, as far as rounding allows, since a small entry may decide a slow rate.
        const T size = abs(a(e)) + abs(a(pivot)) / 1'000'000;
        const double distance = to_double<T>(abs(a(e) - factor * model(e)) / size);
        result.shape = distance <= result.shape ? result.shape : distance;
    }
    result.shape = std::isfinite(result.shape) ? result.shape : 1;
    return result;
}

inline void note_compared(Index done, Index all) {
    if (done % 65536 == 0 && AmbientProgress::current() != nullptr) {
        notify(*AmbientProgress::current(), "comparing the periods",
               static_cast<double>(done) / static_cast<double>(all));
    }
}

/// How far the period before `end` is from the one so many steps earlier.
template <Real T>
double drift(const Cocycle<T>& cocycle, Time end, Index period, Index shift) {
    double worst = 0;
    for (Time n = end - period; n < end && worst <= agreement; ++n) {
        note_compared(n - end + period + 1, period);
        worst = std::max(worst, mismatch(cocycle(n - shift), cocycle(n)).shape);
    }
    return worst;
}

/// Whether that holds for the determinants too, as far as the sizes of the matrices leave them.
/// Entries that shrink for ever soon seem to agree, but may tend to a singular matrix.
template <Real T>
bool keeps_volume(const Cocycle<T>& cocycle, Time end, Index period, Index shift) {
    for (Time n = end - period; n < end; ++n) {
        const Matrix<T> early = cocycle(n - shift);
        const Matrix<T> late = cocycle(n);
        Matrix<T> change = solve(early, late);
        change *= T(max_norm(early) / max_norm(late));
        if (!(abs(abs(determinant(change)) - 1) < sqrt(agreement))) {
            return false;
        }
    }
    return true;
}

template <Real T>
std::optional<Index> final_period(const Cocycle<T>& cocycle, TimeRange times) {
    const Matrix<T> last = cocycle(times.end - 1);
    for (Index period = 1; period <= std::min(longest_period, times.size() / 8); ++period) {
        // A few steps more than the period, lest two equal neighbours pass for a constant.
        if (mismatch(cocycle(times.end - 1 - period), last).shape <= agreement &&
            drift(cocycle, times.end, std::max(period, times.size() / 16), period) <= agreement) {
            return period;
        }
    }
    return std::nullopt;
}

template <Real T>
std::optional<Tail<T>> search(const Cocycle<T>& cocycle, TimeRange times) {
    const bool goes_on = cocycle.range().end >= endless;
    const auto* const source = cocycle.source();
    Matrix<T> whole(cocycle.dimension(), cocycle.dimension());
    // The product of a step's factors has lost the slow directions.
    const bool formed =
        source == nullptr || source->read_whole(times.end - 1, 1, whole.data()) == 1;
    const std::optional<Index> period = formed ? final_period(cocycle, times) : std::nullopt;
    if (!period) {
        return std::nullopt;
    }
    const Index stride = times.size() / 8 / *period * *period;
    times.end += goes_on ? times.size() : 0;
    // An endless system is followed until its matrices have converged to the working precision.
    Time end = times.end;
    double error = drift(cocycle, end, *period, stride);
    for (int more = 0;
         goes_on && more < 16 && error > 1024 * to_double(epsilon<T>()) && error <= agreement;
         ++more) {
        end += times.size();
        const double before = std::exchange(error, drift(cocycle, end, *period, stride));
        if (error > before / 2) {
            break;
        }
    }
    if (error > agreement || !keeps_volume(cocycle, end, *period, stride)) {
        return std::nullopt;
    }
    std::vector<Matrix<T>> matrices(to_size(*period));
    for (Time n = end - *period; n < end; ++n) {
        matrices[to_size((n % *period + *period) % *period)] = cocycle(n);
    }
    Tail<T> tail{.limit = periodic_cocycle(finite_cocycle(std::move(matrices))),
                 .error = error + (source == nullptr ? 0 : source->error_before(end))};
    for (Time n = times.end - 1; n >= times.begin; --n) {
        note_compared(times.end - n, times.size());
        const Mismatch found = mismatch(cocycle(n), tail.limit(n));
        if (found.shape > agreement) {
            tail.transient = {n, tail.transient.size() > 0 ? tail.transient.end : n + 1};
        }
        // The sizes may take a little longer to agree than the directions.
        tail.same_scale =
            tail.same_scale && (tail.transient.size() > 0 || found.scale <= 100 * agreement);
        if (3 * tail.transient.size() > times.size()) {
            return std::nullopt;
        }
    }
    return tail;
}

}  // namespace tails

template <Real T>
std::optional<Tail<T>> tail_of(const Cocycle<T>& cocycle, TimeRange times) {
    if (cocycle.period()) {
        return Tail<T>{cocycle};
    }
    try {
        return tails::search(cocycle, times);
    } catch (const InputError&) {
        // A matrix that cannot be formed is judged by the pass, if that needs it.
        return std::nullopt;
    } catch (const ComputationError&) {
        return std::nullopt;
    }
}

}  // namespace angspec::detail
