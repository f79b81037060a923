#pragma once

// Orthogonal iteration over a period. It separates eigenvalues whose moduli lie far apart and
// leaves clusters of close ones, whose products can be formed without loss.

#include "angspec/angular/limit/scaling.ipp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/random.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace angspec::detail::limit {

/// a + factor b.
template <Real T>
Matrix<T> plus(Matrix<T> a, const T& factor, const Matrix<T>& b) {
    for (Index k = 0; k < a.size(); ++k) {
        a(k) += factor * b(k);
    }
    return a;
}

/// a with each entry moved at random by about a last bit of the largest one.
template <Real T>
Matrix<T> blurred(const Matrix<T>& a, RandomStream& random) {
    return plus<T>(a, epsilon<T>() * max_norm(a), random.matrix<T>(a.rows(), a.cols()));
}

/// frames times the matrix with the blocks x, I and 0, one above the other.
template <Real T>
Matrix<T> lifted(const Matrix<T>& frames, const Matrix<T>& x) {
    return plus<T>(submatrix(frames, 0, x.rows(), frames.rows(), x.cols()), 1,
                   product(submatrix(frames, 0, 0, frames.rows(), x.rows()), x));
}

/// A_n frames[n] = frames[n + 1] blocks[n] around the period, with orthogonal frames and blocks
/// that are upper triangular by clusters.
template <Real T>
struct BlockForm {
    std::vector<Matrix<T>> frames;
    std::vector<Matrix<T>> blocks;
    /// 0, the columns at which a cluster ends, and d.
    std::vector<Index> cuts;
};

/// Not the passes of dichotomy/: this QR pivots its rows, which keeps the digits of graded
/// matrices, and it goes round one period until the frames close to the last bit. A long run can
/// afford neither.
template <Real T>
BlockForm<T> block_form(const std::vector<Matrix<T>>& matrices, int max_passes,
                        RandomStream& random) {
    const Index d = matrices.front().rows();
    BlockForm<T> form{matrices, matrices, {0}};
    Matrix<T> frame = qr(random.matrix<T>(d, d)).q;
    std::vector<double> growth(to_size(d), 0);
    // The logarithmic growth of each direction in the last pass, and in the one before it.
    std::vector<double> last = growth;
    std::vector<double> before = growth;
    Matrix<T> closing;
    const auto pass = [&] {
        before = std::exchange(last, std::vector<double>(to_size(d), 0));
        for (std::size_t n = 0; n < matrices.size(); ++n) {
            auto factors = pivoted_qr(product(matrices[n], frame));
            for (Index k = 0; k < d; ++k) {
                last[to_size(k)] += to_double<T>(log(factors.r(k, k)));
            }
            form.frames[n] = std::exchange(frame, std::move(factors.q));
            form.blocks[n] = std::move(factors.r);
        }
        closing = transposed_product(form.frames.front(), frame);
        std::transform(growth.begin(), growth.end(), last.begin(), growth.begin(), std::plus<>());
    };
    const auto leak = [&](Index cut) { return max_norm(submatrix(closing, cut, 0, d - cut, cut)); };

    // Moduli that differ by a factor of about 3 come apart to half the digits in so many passes.
    int passes = 0;
    for (; passes < decimal_digits<T>; ++passes) {
        pass();
    }
    for (Index cut = 1; cut < d; ++cut) {
        const double gap = *std::min_element(growth.begin(), growth.begin() + cut) -
                           *std::max_element(growth.begin() + cut, growth.end());
        if (gap >= passes * std::log(2.0) && leak(cut) <= sqrt(epsilon<T>())) {
            form.cuts.push_back(cut);
        }
    }
    // A line in a very skew plane hardly moves, and so seems invariant, but its growth keeps
    // changing.
    const auto drifts = [&](Index cut) {
        const double change = std::transform_reduce(
            last.begin(), last.begin() + cut, before.begin(), 0.0, std::plus<>(), std::minus<>());
        return !(std::abs(change) <= 1e-6);
    };
    // A leak below the last bit still matters where a large entry multiplies it, so the passes go
    // on while it shrinks.
    std::vector<T> leaked(to_size(d), T(1));
    for (; passes < max_passes; ++passes) {
        bool settled = true;
        for (std::size_t k = 1; k < form.cuts.size(); ++k) {
            const T now = leak(form.cuts[k]);
            const bool shrinks = now < leaked[k] && now > epsilon<T>() * epsilon<T>();
            settled = settled && now <= 2 * epsilon<T>() && !shrinks && !drifts(form.cuts[k]);
            leaked[k] = std::min(leaked[k], now);
        }
        if (settled) {
            break;
        }
        pass();
    }
    form.cuts.erase(std::remove_if(form.cuts.begin() + 1, form.cuts.end(), drifts),
                    form.cuts.end());
    for (const Index cut : form.cuts) {
        for (Index j = 0; j < cut; ++j) {
            for (Index i = cut; i < d; ++i) {
                closing(i, j) = 0;
                closing(j, i) = 0;
            }
        }
    }
    form.cuts.push_back(d);
    form.blocks.back() = product(closing, form.blocks.back());
    return form;
}

/// The matrices with other last bits, and moved at random by as much as `form` misses them. The
/// last bits alone would not do: where the iteration loses a small entry, it does so in every run.
template <Real T>
std::vector<Matrix<T>> probe_matrices(std::vector<Matrix<T>> matrices, const BlockForm<T>& form,
                                      RandomStream& random) {
    for (std::size_t n = 0; n < matrices.size(); ++n) {
        Matrix<T>& a = matrices[n];
        const Matrix<T> residual =
            plus<T>(product(a, form.frames[n]), -1,
                    product(form.frames[(n + 1) % matrices.size()], form.blocks[n]));
        Matrix<T> change = random.matrix<T>(a.rows(), a.cols());
        for (Index k = 0; k < a.size(); ++k) {
            change(k) *= residual(k);
            a(k) -= a(k) * epsilon<T>() * T(random.below(3));
        }
        a = plus<T>(a, 2,
                    product(change, transposed_product(form.frames[n], identity<T>(a.rows()))));
    }
    return matrices;
}

/// Bases of a cluster's invariant subspaces at all phases, in which A_n acts by its diagonal block.
/// Their components along the faster clusters solve a recursion that contracts backwards in time.
template <Real T>
std::vector<Matrix<T>> cluster_bases(const BlockForm<T>& form, Index first, Index size,
                                     int max_passes) {
    std::vector<Matrix<T>> bases(form.frames.size());
    Matrix<T> x = Matrix<T>::Zero(first, size);
    for (int pass = 0; pass < max_passes; ++pass) {
        const Matrix<T> previous = x;
        for (std::size_t n = bases.size(); n-- > 0;) {
            const Matrix<T>& block = form.blocks[n];
            x = solve(submatrix(block, 0, 0, first, first),
                      plus<T>(product(x, submatrix(block, first, first, size, size)), -1,
                              submatrix(block, 0, first, first, size)));
            bases[n] = lifted(form.frames[n], x);
        }
        if (max_norm(plus<T>(x, -1, previous)) <= epsilon<T>() * (1 + max_norm(x))) {
            break;
        }
    }
    return bases;
}

}  // namespace angspec::detail::limit
