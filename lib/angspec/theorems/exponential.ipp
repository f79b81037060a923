#pragma once

#include "angspec/cocycle/transforms.ipp"
#include "angspec/theorems/bounds.hpp"
#include "angspec/theorems/exponential.hpp"

#include <numeric>
#include <utility>

namespace angspec {
namespace detail::exponential {

using sequences::difference, sequences::sum;

inline void require_time(TimeRange times, Time m) {
    sequences::require_finite(times);
    if (m < times.begin || m >= times.end) {
        throw InputError("the time " + std::to_string(m) + " lies outside the dichotomy's window");
    }
}

template <Field T>
MatrixSequence<T> stored(const MatrixSequence<T>& sequence, TimeRange times) {
    sequences::require_finite(times);
    return bounds::stored(sequence, times);
}

/// The greatest |steps[n - 1] ... steps[m] starts[m]| over n >= m, where no start is a contraction.
template <Real T>
T greatest_product(const std::vector<Matrix<T>>& starts, const std::vector<Matrix<T>>& steps) {
    T greatest = 0;
    if (std::ranges::all_of(starts, [](const Matrix<T>& a) { return a.size() == 1; })) {
        T best = 0;
        for (std::size_t n = 0; n < starts.size(); ++n) {
            best = std::max<T>(starts[n](0), n > 0 ? T(best * abs(steps[n - 1](0))) : T(0));
            greatest = std::max(greatest, best);
        }
        return greatest;
    }
    for (std::size_t m = 0; m < starts.size(); ++m) {
        Matrix<T> x = starts[m];
        for (std::size_t n = m;; x = product(steps[n++], x)) {
            // At first only a bound, unless the norm has a formula.
            T norm = sqrt(std::inner_product(x.data(), x.data() + x.size(), x.data(), T(0)));
            if (!isfinite(norm)) {
                return std::numeric_limits<T>::infinity();
            }
            if (x.rows() == 2 && x.cols() == 2) {
                const auto length = [](const T& a, const T& b) { return T(sqrt(a * a + b * b)); };
                norm = (length(x(0) + x(3), x(1) - x(2)) + length(x(0) - x(3), x(1) + x(2))) / 2;
            } else if (norm > greatest) {
                norm = spectral_norm(x);
            }
            greatest = std::max(greatest, norm);
            // What follows a contraction is no more than what follows the start at its time.
            if (n == steps.size() || (n > m && norm <= 1)) {
                break;
            }
        }
    }
    return greatest;
}

/// The greatest |Phi(n, m) P_m| / rate^(n - m) over n >= m, or over n <= m. It works in orthonormal
/// bases of the projectors' ranges, in which P_m has the norms of its singular values.
template <Real T>
T greatest_excess(const Cocycle<T>& cocycle, const MatrixSequence<T>& projectors, TimeRange times,
                  const T& rate, bool forwards) {
    sequences::require_finite(times);
    const Cocycle<T> scaled = scaled_cocycle(cocycle, rate);
    const Index d = cocycle.dimension();
    std::vector<Matrix<T>> starts;
    std::vector<Matrix<T>> steps;
    Matrix<T> basis;
    for (Index k = 0; k < times.size(); ++k) {
        const Time n = forwards ? times.begin + k : times.end - 1 - k;
        const Matrix<T> p = projectors(n);
        if (!std::all_of(p.data(), p.data() + p.size(), [](const T& x) { return isfinite(x); })) {
            return std::numeric_limits<T>::infinity();
        }
        const SvdFactors<T> factors = svd(p);
        const Index rank = std::count_if(factors.values.data(), factors.values.data() + d,
                                         [](const T& value) { return 2 * value > 1; });
        if (rank == 0) {
            return 0;
        }
        const Matrix<T> before = std::exchange(basis, submatrix(factors.u, 0, 0, d, rank));
        if (k > 0) {
            const Matrix<T> moved =
                forwards ? product(scaled(n - 1), before) : solve(scaled(n), before);
            steps.push_back(transposed_product(basis, product(p, moved)));
        }
        Matrix<T>& start = starts.emplace_back(identity<T>(rank));
        for (Index j = 0; j < rank; ++j) {
            start(j, j) = factors.values(j);
        }
    }
    return greatest_product(starts, steps);
}

/// A real eigenvalue or a conjugate pair, with the dimension of its invariant subspace.
template <Real T>
struct Root {
    T real;
    T imaginary;
    Index dimension;
};

/// By descending modulus, with those that agree to the tolerance taken as one.
template <Real T>
std::vector<Root<T>> distinct_roots(const Matrix<T>& a, const T& tolerance) {
    std::vector<Root<T>> roots;
    for (const Eigenvalue<T>& value : eigenvalues_of(real_schur(a).t)) {
        const Root<T> root{value.real, value.imaginary > tolerance ? value.imaginary : T(0),
                           value.size};
        const auto same = std::find_if(roots.begin(), roots.end(), [&](const Root<T>& other) {
            return hypot(other.real - root.real, other.imaginary - root.imaginary) <= tolerance;
        });
        if (same == roots.end()) {
            roots.push_back(root);
        } else {
            same->dimension += root.dimension;
        }
    }
    return roots;
}

/// The spectral projector of a root of a matrix with norm 1, from its right and left eigenvectors.
template <Real T>
Matrix<T> root_projector(const Matrix<T>& a, const Root<T>& root, const T& tolerance) {
    const Index d = a.rows();
    Matrix<T> vanishing = difference(a, sequences::times(root.real, identity<T>(d)));
    if (root.imaginary > 0) {
        vanishing = sum(product(vanishing, vanishing),
                        sequences::times<T>(root.imaginary * root.imaginary, identity<T>(d)));
    }
    const SvdFactors<T> factors = svd(vanishing);
    const Index rank = d - root.dimension;
    Matrix<T> right(d, root.dimension);
    Matrix<T> left(d, root.dimension);
    std::copy_n(factors.v.data() + rank * d, right.size(), right.data());
    std::copy_n(factors.u.data() + rank * d, left.size(), left.data());
    const Matrix<T> overlap = transposed_product(left, right);
    if (factors.values(rank) > 4 * tolerance ||
        singular_values(overlap)(root.dimension - 1) < pow(epsilon<T>(), T(1) / 3)) {
        throw InputError(
            "the matrix has no complete exponential dichotomy: it is not semisimple, as far as the "
            "working precision can tell");
    }
    return product(right, solve(overlap, transposed_product(left, identity<T>(d))));
}

}  // namespace detail::exponential

template <Field T>
MatrixSequence<T> fast_projectors(const Ged<T>& ged) {
    return [slow = ged.slow](Time n) { return detail::sequences::complement(slow(n)); };
}

template <Field T>
MatrixSequence<T> projected_solutions(const Cocycle<T>& cocycle,
                                      const MatrixSequence<T>& projectors, TimeRange times,
                                      Time m) {
    detail::exponential::require_time(times, m);
    std::vector<Matrix<T>> table(to_size(times.size()));
    const auto at = [&](Time n) -> Matrix<T>& { return table[to_size(n - times.begin)]; };
    at(m) = projectors(m);
    for (Time n = m + 1; n < times.end; ++n) {
        at(n) = product(projectors(n), cocycle(n - 1), at(n - 1));
    }
    for (Time n = m - 1; n >= times.begin; --n) {
        at(n) = product(projectors(n), solve(cocycle(n), at(n + 1)));
    }
    return tabulated(times.begin, std::move(table));
}

template <Field T>
T invariance_defect(const Cocycle<T>& cocycle, const MatrixSequence<T>& projectors,
                    TimeRange times) {
    using detail::sequences::difference;
    detail::sequences::require_finite(times);
    T defect(0);
    for (Time n = times.begin; n < times.end; ++n) {
        const Matrix<T> p = projectors(n);
        defect = std::max(defect, max_norm(difference(product(p, p), p)));
        if (n + 1 < times.end) {
            const Matrix<T> a = cocycle(n);
            const T slip = max_norm(difference(product(projectors(n + 1), a), product(a, p)));
            defect = std::max<T>(defect, slip / max_norm(a));
        }
    }
    return defect;
}

template <Real T>
T least_constant(const Cocycle<T>& cocycle, const Ged<T>& ged) {
    using detail::exponential::greatest_excess;
    T constant = 0;
    if (ged.slow_rate > 0) {
        constant = greatest_excess(cocycle, ged.slow, ged.times, ged.slow_rate, true);
    }
    if (ged.fast_rate) {
        constant = std::max(constant, greatest_excess(cocycle, fast_projectors(ged), ged.times,
                                                      *ged.fast_rate, false));
    }
    return constant;
}

template <Real T>
T least_constant(const Cocycle<T>& cocycle, const Ced<T>& ced) {
    T constant = 0;
    for (std::size_t k = 0; k < ced.rates.size(); ++k) {
        for (const bool forwards : {true, false}) {
            constant = std::max(
                constant, detail::exponential::greatest_excess(cocycle, ced.projectors.at(k),
                                                               ced.times, ced.rates[k], forwards));
        }
    }
    return constant;
}

template <Field T>
Ged<T> scaled_ged(const Ged<T>& ged, const T& rate) {
    if (!(rate > 0)) {
        throw InputError("a dichotomy can only be scaled by a positive rate");
    }
    Ged<T> scaled = ged;
    scaled.slow_rate /= rate;
    if (scaled.fast_rate) {
        *scaled.fast_rate /= rate;
    }
    return scaled;
}

template <Field T>
Ged<T> ged_of(const Ced<T>& ced, Index fast) {
    const Index count = std::ssize(ced.rates);
    if (count < 1 || std::ssize(ced.projectors) != count || fast < 0 || fast > count) {
        throw InputError("a dichotomy with " + std::to_string(count) + " rates and " +
                         std::to_string(ced.projectors.size()) + " projectors cannot have " +
                         std::to_string(fast) + " fast bundles");
    }
    const MatrixSequence<T> slow = [&](Time n) {
        const Index d = ced.projectors.front()(n).rows();
        Matrix<T> sum = detail::sequences::times(T(fast == 0 ? 1 : 0), identity<T>(d));
        for (Index k = fast; 0 < k && k < count; ++k) {
            sum = detail::sequences::sum(sum, ced.projectors[to_size(k)](n));
        }
        return sum;
    };
    return {T(count) * ced.constant, fast < count ? ced.rates[to_size(fast)] : T(0),
            fast > 0 ? std::optional<T>(ced.rates[to_size(fast - 1)]) : std::nullopt, ced.times,
            detail::exponential::stored(slow, ced.times)};
}

template <Field T>
Ced<T> ced_of(const std::vector<Ged<T>>& geds) {
    if (geds.size() < 2 || geds.front().fast_rate || geds.back().slow_rate != 0) {
        throw InputError("the first dichotomy must have nothing fast, and the last nothing slow");
    }
    Ced<T> ced{T(1), {}, geds.front().times, {}};
    T greatest = geds.front().constant;
    MatrixSequence<T> rest = geds.front().slow;
    for (std::size_t k = 1; k < geds.size(); ++k) {
        const Ged<T>& ged = geds[k];
        if (ged.fast_rate != geds[k - 1].slow_rate || ged.times != ced.times) {
            throw InputError("dichotomy " + std::to_string(k) +
                             " must have the times and the slow rate of the one before it, the "
                             "latter as its fast rate");
        }
        const MatrixSequence<T> fast = fast_projectors(ged);
        ced.rates.push_back(*ged.fast_rate);
        ced.projectors.push_back(detail::exponential::stored<T>(
            [&](Time n) { return product(fast(n), rest(n)); }, ced.times));
        rest = detail::exponential::stored<T>([&](Time n) { return product(ged.slow(n), rest(n)); },
                                              ced.times);
        greatest = std::max(greatest, ged.constant);
    }
    for (std::size_t k = 0; k < geds.size(); ++k) {
        ced.constant *= greatest;
    }
    return ced;
}

template <Real T>
Ced<T> semisimple_ced(const Matrix<T>& a, TimeRange times) {
    namespace seq = detail::sequences;
    if (!std::all_of(a.data(), a.data() + a.size(), [](const T& x) { return isfinite(x); }) ||
        max_norm(a) == 0) {
        throw InputError("a dichotomy needs a finite and invertible matrix");
    }
    const T norm = spectral_norm(a);
    const Matrix<T> unit = seq::times<T>(1 / norm, a);
    const T tolerance = sqrt(epsilon<T>());
    Ced<T> ced{0, {}, times, {}};
    std::vector<Matrix<T>> projectors;
    T constant = 0;
    for (const auto& root : detail::exponential::distinct_roots(unit, tolerance)) {
        const T modulus = hypot(root.real, root.imaginary);
        if (modulus <= tolerance) {
            throw InputError(
                "a dichotomy needs an invertible matrix, and this one is singular to "
                "half the digits of the working precision");
        }
        const Matrix<T> p = detail::exponential::root_projector(unit, root, tolerance);
        if (ced.rates.empty() || ced.rates.back() / norm - modulus > tolerance) {
            ced.rates.push_back(modulus * norm);
            projectors.push_back(p);
            constant = 0;
        } else {
            projectors.back() = seq::sum(projectors.back(), p);
        }
        // A^n P = modulus^n (cos(n phi) P + sin(n phi) J), with J = (A - real) P / imaginary.
        const T quarter_turn =
            root.imaginary > 0
                ? spectral_norm(seq::difference(product(unit, p), seq::times(root.real, p))) /
                      root.imaginary
                : T(0);
        constant += hypot(spectral_norm(p), quarter_turn);
        ced.constant = std::max(ced.constant, constant);
    }
    for (const Matrix<T>& p : projectors) {
        ced.projectors.emplace_back([p](Time) { return p; });
    }
    return ced;
}

}  // namespace angspec
