#pragma once

#include "angspec/theorems/exponential.ipp"
#include "angspec/theorems/roughness.hpp"

namespace angspec {
namespace detail::roughness {

/// Matrices at the times of a window, zero at first.
template <Field T>
class Table {
public:
    Table(TimeRange times, Index rows, Index columns) : first_(times.begin) {
        exponential::require_time(times, times.begin);
        Matrix<T> zero(rows, columns);
        std::fill_n(zero.data(), zero.size(), T(0));
        matrices_.assign(to_size(times.size()), zero);
    }

    Matrix<T>& operator[](Time n) { return matrices_[to_size(n - first_)]; }
    [[nodiscard]] MatrixSequence<T> sequence() const { return tabulated(first_, matrices_); }

private:
    Time first_;
    std::vector<Matrix<T>> matrices_;
};

/// The projectors of the corollary, without its constant.
template <Real T>
Ged<T> continued_ged(const Cocycle<T>& cocycle, Ged<T> ged, const MatrixSequence<T>& errors) {
    Ged<T> tail = ged;
    tail.times.begin = small_tail_start(ged, errors);
    const MatrixSequence<T> late = perturbed_projectors(cocycle, tail, errors);
    const Cocycle<T> perturbed = perturbed_cocycle(cocycle, errors);
    const bool trivial = ged.slow_rate == 0 || !ged.fast_rate;
    Table<T> slow(ged.times, cocycle.dimension(), cocycle.dimension());
    for (Time n = ged.times.end - 1; n >= ged.times.begin; --n) {
        if (n >= tail.times.begin) {
            slow[n] = late(n);
        } else {
            slow[n] =
                trivial ? ged.slow(n) : solve(perturbed(n), product(slow[n + 1], perturbed(n)));
        }
    }
    ged.slow = slow.sequence();
    return ged;
}

}  // namespace detail::roughness

template <Field T>
MatrixSequence<T> green_function(const Cocycle<T>& cocycle, const Ged<T>& ged, Time m) {
    detail::exponential::require_time(ged.times, m);
    const auto later = projected_solutions(cocycle, ged.slow, {m, ged.times.end}, m);
    const auto earlier =
        projected_solutions(cocycle, fast_projectors(ged), {ged.times.begin, m + 1}, m);
    return [later, earlier, m](Time n) {
        return n >= m ? later(n) : detail::sequences::times(T(-1), earlier(n));
    };
}

template <Field T>
MatrixSequence<T> green_solution(const Cocycle<T>& cocycle, const Ged<T>& ged,
                                 const MatrixSequence<T>& forcing, Time m) {
    using detail::sequences::difference, detail::sequences::sum;
    detail::exponential::require_time(ged.times, m);
    const auto [begin, end] = ged.times;
    // The slow terms of the sum over Green's function obey a forward recursion, the fast ones a
    // backward one.
    detail::roughness::Table<T> slow(ged.times, cocycle.dimension(), cocycle.dimension());
    detail::roughness::Table<T> fast = slow;
    if (m == begin) {
        slow[begin] = ged.slow(begin);
    }
    for (Time n = begin; n + 1 < end; ++n) {
        slow[n + 1] = product(ged.slow(n + 1), sum(product(cocycle(n), slow[n]), forcing(n)));
    }
    for (Time n = end - 2; n >= begin; --n) {
        fast[n] = product(detail::sequences::complement(ged.slow(n)),
                          solve(cocycle(n), difference(fast[n + 1], forcing(n))));
        slow[n] = sum(slow[n], fast[n]);
    }
    return slow.sequence();
}

template <Field T>
T green_weight(const Ged<T>& ged, Time n, Time m) {
    if (n >= m ? ged.slow_rate == 0 : !ged.fast_rate) {
        return T(0);
    }
    T weight(1);
    for (; n > m; --n) {
        weight /= ged.slow_rate;
    }
    for (; n < m; ++n) {
        weight *= *ged.fast_rate;
    }
    return weight;
}

template <Field T>
T critical_factor(const Ged<T>& ged) {
    if (ged.slow_rate < 0 ||
        (ged.fast_rate ? *ged.fast_rate <= ged.slow_rate : ged.slow_rate == 0)) {
        throw InputError(
            "a dichotomy needs 0 <= slow rate < fast rate, one of them finite and not 0");
    }
    return 1 / (ged.slow_rate > 0 ? ged.slow_rate : *ged.fast_rate);
}

template <Real T>
T roughness_ratio(const Ged<T>& ged, const MatrixSequence<T>& errors, Time from) {
    detail::exponential::require_time(ged.times, from);
    return ged.constant * critical_factor(ged) * l1_norm(errors, {from, ged.times.end - 1});
}

template <Field T>
MatrixSequence<T> perturbed_projectors(const Cocycle<T>& cocycle, const Ged<T>& ged,
                                       const MatrixSequence<T>& errors) {
    using detail::sequences::complement, detail::sequences::sum;
    const auto [begin, end] = ged.times;
    const MatrixSequence<T> fast = fast_projectors(ged);
    // Both perturbed spaces are graphs over the unperturbed ones, and each is followed in the
    // direction in which it attracts. `onto` projects onto the new fast space along the old slow
    // one, and `along` onto the old fast space along the new slow one.
    detail::roughness::Table<T> onto(ged.times, cocycle.dimension(), cocycle.dimension());
    detail::roughness::Table<T> along = onto;
    onto[begin] = fast(begin);
    along[end - 1] = fast(end - 1);
    for (Time n = begin; n + 1 < end; ++n) {
        const Matrix<T> moved = product(sum(cocycle(n), errors(n)), onto[n]);
        const Matrix<T> scale = sum(product(fast(n + 1), moved), product(cocycle(n), ged.slow(n)));
        onto[n + 1] = product(moved, solve(scale, fast(n + 1)));
    }
    for (Time n = end - 2; n >= begin; --n) {
        const Matrix<T> pulled = product(along[n + 1], sum(cocycle(n), errors(n)));
        const Matrix<T> scale = sum(product(pulled, fast(n)), product(cocycle(n), ged.slow(n)));
        along[n] = product(fast(n), solve(scale, pulled));
    }
    for (Time n = begin; n < end; ++n) {
        const Matrix<T> slow = complement(along[n]);
        along[n] = product(slow, inverse(sum(slow, onto[n])));
    }
    return along.sequence();
}

template <Real T>
Ged<T> perturbed_ged(const Cocycle<T>& cocycle, const Ged<T>& ged,
                     const MatrixSequence<T>& errors) {
    const T q = roughness_ratio(ged, errors, ged.times.begin);
    if (!(q < 1)) {
        throw InputError("the roughness theorem needs q < 1, but q is " +
                         std::to_string(to_double(q)));
    }
    return {ged.constant / (1 - q), ged.slow_rate, ged.fast_rate, ged.times,
            perturbed_projectors(cocycle, ged, errors)};
}

template <Real T>
Time small_tail_start(const Ged<T>& ged, const MatrixSequence<T>& errors) {
    detail::exponential::require_time(ged.times, ged.times.begin);
    T q = 0;
    Time start = ged.times.end - 1;
    for (; start > ged.times.begin; --start) {
        q += ged.constant * critical_factor(ged) * spectral_norm(errors(start - 1));
        if (2 * q > 1) {
            break;
        }
    }
    return start;
}

template <Real T>
Ged<T> summably_perturbed_ged(const Cocycle<T>& cocycle, const Ged<T>& ged,
                              const MatrixSequence<T>& errors) {
    Ged<T> result = detail::roughness::continued_ged(cocycle, ged, errors);
    result.constant = least_constant(perturbed_cocycle(cocycle, errors), result);
    return result;
}

template <Real T>
Ced<T> perturbed_ced(const Cocycle<T>& cocycle, const Ced<T>& ced,
                     const MatrixSequence<T>& errors) {
    std::vector<Ged<T>> geds;
    for (Index fast = 0; fast <= std::ssize(ced.rates); ++fast) {
        geds.push_back(detail::roughness::continued_ged(cocycle, ged_of(ced, fast), errors));
    }
    Ced<T> result = ced_of(geds);
    result.constant = least_constant(perturbed_cocycle(cocycle, errors), result);
    return result;
}

template <Field T>
MatrixSequence<T> similarity_transform(const Cocycle<T>& cocycle, const Ced<T>& ced,
                                       const Cocycle<T>& other, const Ced<T>& other_ced,
                                       Time anchor) {
    if (ced.rates != other_ced.rates || ced.times != other_ced.times) {
        throw InputError("a similarity needs two dichotomies with the same rates and times");
    }
    detail::exponential::require_time(ced.times, anchor);
    detail::roughness::Table<T> total(ced.times, cocycle.dimension(), cocycle.dimension());
    // Bundle by bundle, the growth in one system cancels that in the other at every step.
    for (std::size_t k = 0; k < ced.rates.size(); ++k) {
        const MatrixSequence<T>& from = ced.projectors.at(k);
        const MatrixSequence<T>& to = other_ced.projectors.at(k);
        detail::roughness::Table<T> q = total;
        q[anchor] = product(to(anchor), from(anchor));
        for (Time n = anchor + 1; n < ced.times.end; ++n) {
            q[n] = product(to(n), other(n - 1), q[n - 1], solve(cocycle(n - 1), from(n)));
        }
        for (Time n = anchor - 1; n >= ced.times.begin; --n) {
            q[n] = product(to(n), solve(other(n), q[n + 1]), cocycle(n), from(n));
        }
        for (Time n = ced.times.begin; n < ced.times.end; ++n) {
            total[n] = detail::sequences::sum(total[n], q[n]);
        }
    }
    return total.sequence();
}

}  // namespace angspec
