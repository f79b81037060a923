#pragma once

#include "angspec/dichotomy/frame_pass.hpp"
#include "angspec/dichotomy/multipliers.hpp"

namespace angspec::detail {
namespace clusters {

template <Real T>
struct Cluster {
    Index first;
    /// The product over a period in the cluster's columns of the frame, over 2^exponent.
    Matrix<T> product;
    Index exponent = 0;
};

template <Real T>
struct ClusterForm {
    Matrix<T> frame;
    std::vector<Cluster<T>> clusters;
};

/// Multiplies a cluster's product by its block of one step's R.
template <Real T>
void absorb(Cluster<T>& cluster, const Matrix<T>& r, const std::vector<T>& diagonals,
            const std::vector<int>& exponents) {
    const Index size = cluster.product.rows();
    const int base = exponents[to_size(cluster.first)];
    Matrix<T> block = identity<T>(size);
    for (Index i = 0; i < size; ++i) {
        const Index row = cluster.first + i;
        const T scale =
            ldexp(diagonals[to_size(row)] / r(row, row), exponents[to_size(row)] - base);
        for (Index j = i; j < size; ++j) {
            block(i, j) = scale * r(row, cluster.first + j);
        }
    }
    cluster.product = product(block, cluster.product);
    int shift = 0;
    static_cast<void>(frexp(max_norm(cluster.product), &shift));
    std::for_each_n(cluster.product.data(), size * size,
                    [&](T& entry) { entry = ldexp(entry, -shift); });
    cluster.exponent += base + shift;
}

/// Repeats FrameDriver's pass over one period until the frame closes up between the clusters.
template <Real T>
ClusterForm<T> cluster_form(const Cocycle<T>& cocycle, Time time, Run run) {
    const Index d = cocycle.dimension();
    const Index period = *cocycle.period();
    const PassShape shape{.dimension = d, .columns = d, .bundles = {}};
    FrameDriver<T> driver(cocycle, shape, {.run = run, .window = {0, 0}, .settled = {0, 0}});
    Matrix<T> frame = generic_frame<T>(shape, Run::main);
    Matrix<T> frames(d * d, 2);
    Matrix<T> r(d, d);
    std::vector<T> diagonals(to_size(d));
    std::vector<int> exponents(to_size(d));
    std::vector<double> growth(to_size(d), 0);
    ClusterForm<T> form;
    // Returns the matrix that takes coordinates in the last frame to those in the first.
    const auto pass = [&] {
        form.frame = frame;
        for (Time n = time; n < time + period; ++n) {
            std::copy_n(frame.data(), d * d, frames.data());
            driver.forward(n, {1, frames.data(), r.data(), diagonals.data(), exponents.data()});
            std::copy_n(&frames(0, 1), d * d, frame.data());
            for (std::size_t i = 0; i < growth.size(); ++i) {
                growth[i] += std::log(to_double(diagonals[i])) + exponents[i] * std::log(2.0);
            }
            for (Cluster<T>& cluster : form.clusters) {
                absorb(cluster, r, diagonals, exponents);
            }
        }
        return transposed_product(form.frame, frame);
    };
    // Moduli that differ by a factor of about 4 come apart in the most passes. A long period has
    // fewer, and mostly far greater factors.
    const double forgotten = -1.2 * std::log(to_double(epsilon<T>()));
    const auto are_close = [&](double fast, double slow) { return !(fast - slow > 2 * forgotten); };
    Matrix<T> closing;
    for (Index passes = std::clamp<Index>(2000 / period, 3, 2 * decimal_digits<T>); passes > 0;
         --passes) {
        const bool all_apart = std::ranges::adjacent_find(growth, are_close) == growth.end();
        closing = pass();
        if (all_apart) {
            break;
        }
    }
    for (Index first = 0, cut = 1; cut <= d; ++cut) {
        const auto at = growth.begin() + cut;
        if (cut == d ||
            (*std::min_element(growth.begin(), at) - *std::max_element(at, growth.end()) >=
                 forgotten &&
             max_norm(submatrix(closing, cut, 0, d - cut, cut)) <= sqrt(epsilon<T>()))) {
            form.clusters.push_back({first, identity<T>(cut - first)});
            first = cut;
        }
    }
    closing = pass();
    for (Cluster<T>& cluster : form.clusters) {
        const Index size = cluster.product.rows();
        cluster.product =
            product(submatrix(closing, cluster.first, cluster.first, size, size), cluster.product);
    }
    return form;
}

/// The logarithms of the eigenvalues' moduli, descending. A pair counts twice.
template <Real T>
std::vector<T> log_moduli(const Matrix<T>& a) {
    std::vector<T> moduli;
    for (const Eigenvalue<T>& value : eigenvalues_of(real_schur(a).t)) {
        moduli.insert(moduli.end(), to_size(value.size),
                      log(std::max<T>(value.modulus(), epsilon<T>() * epsilon<T>())));
    }
    return moduli;
}

/// Exchanges two neighbouring blocks of a Schur form, which start at `at` and have no eigenvalue in
/// common. The columns of (X, I) with T11 X - X T22 = -T12 span the second one's invariant space.
template <Real T>
void exchange_blocks(SchurFactors<T>& schur, Index at, Index upper, Index lower) {
    Matrix<T>& t = schur.t;
    const Index size = upper + lower;
    Matrix<T> system = Matrix<T>::Zero(upper * lower, upper * lower);
    Matrix<T> right(upper * lower, 1);
    for (Index e = 0; e < right.size(); ++e) {
        const Index i = e % upper;
        const Index j = e / upper;
        right(e) = -t(at + i, at + upper + j);
        for (Index k = 0; k < upper; ++k) {
            system(e, j * upper + k) += t(at + i, at + k);
        }
        for (Index k = 0; k < lower; ++k) {
            system(e, k * upper + i) -= t(at + upper + k, at + upper + j);
        }
    }
    const Matrix<T> x = solve(system, right);
    Matrix<T> space = Matrix<T>::Zero(size, lower);
    for (Index j = 0; j < lower; ++j) {
        std::copy_n(&x(j * upper), upper, &space(0, j));
        space(upper + j, j) = 1;
    }
    const Matrix<T> q = qr(space).q;
    const Index d = t.rows();
    const Matrix<T> rows = transposed_product(q, submatrix(t, at, 0, size, d));
    for (Index j = 0; j < d; ++j) {
        std::copy_n(&rows(0, j), size, &t(at, j));
    }
    for (Matrix<T>* const a : {&t, &schur.u}) {
        const Matrix<T> columns = product(submatrix(*a, 0, at, d, size), q);
        std::copy_n(columns.data(), columns.size(), &(*a)(0, at));
    }
}

/// Schur vectors in the order of the bundles, or in the reverse order. `bundle_of` has an entry for
/// each of the eigenvalues by descending modulus.
template <Real T>
Matrix<T> ordered_vectors(SchurFactors<T> schur, const Index* bundle_of, bool reversed) {
    struct Block {
        Index first;
        Index size;
        Index rank;
    };
    std::vector<Block> blocks;
    for (const Eigenvalue<T>& value : eigenvalues_of(schur.t)) {
        blocks.push_back({value.first, value.size, reversed ? -*bundle_of : *bundle_of});
        bundle_of += value.size;
    }
    std::ranges::sort(blocks, {}, &Block::first);
    for (std::size_t next = 1; next < blocks.size(); ++next) {
        for (std::size_t k = next; k > 0 && blocks[k - 1].rank > blocks[k].rank; --k) {
            const Index at = blocks[k - 1].first;
            exchange_blocks(schur, at, blocks[k - 1].size, blocks[k].size);
            std::swap(blocks[k - 1], blocks[k]);
            blocks[k - 1].first = at;
            blocks[k].first = at + blocks[k - 1].size;
        }
    }
    return schur.u;
}

/// The relative error of a product over one period. Roundings add up like a random walk.
template <Real T>
T product_error(const Tail<T>& tail) {
    const Index period = *tail.limit.period();
    const auto* const source = tail.limit.source();
    return 2 * sqrt(T(period * tail.limit.dimension())) * epsilon<T>() +
           T(period) * T(tail.error + (source == nullptr ? 0 : source->error_before(period)));
}

template <Real T>
Matrix<T> blurred(Matrix<T> a, const T& error, std::uint64_t seed) {
    RandomStream random(seed);
    std::for_each_n(a.data(), a.size(), [&](T& entry) { entry += error * T(random.bell()); });
    return a;
}

}  // namespace clusters

template <Real T>
std::pair<std::vector<Multiplier>, Matrix<T>> multipliers_of(const Tail<T>& tail) {
    using namespace clusters;
    const auto period = static_cast<double>(*tail.limit.period());
    const T error = product_error(tail);
    std::vector<Multiplier> multipliers;
    double last = 0;
    const ClusterForm<T> form = cluster_form(tail.limit, 0, Run::main);
    for (const Cluster<T>& cluster : form.clusters) {
        const std::vector<T> moduli = log_moduli(cluster.product);
        const double scale = static_cast<double>(cluster.exponent) * std::log(2.0);
        for (std::size_t k = 0; k < moduli.size(); ++k) {
            const double gap = k > 0 ? to_double<T>(moduli[k - 1] - moduli[k])
                                     : last - scale - to_double(moduli[0]);
            multipliers.push_back({gap / period, to_double(error) / period, cluster.first});
        }
        last = scale + to_double(moduli.back());
        // A Jordan block opens along the real axis for one sign of a change, and across it for the
        // other, so each change is tried with both.
        for (std::uint64_t trial = 0; trial < 4 && moduli.size() > 1; ++trial) {
            const std::vector<T> moved =
                log_moduli(blurred<T>(cluster.product, trial % 2 == 0 ? error : -error, trial / 2));
            for (std::size_t k = 0; k < moduli.size(); ++k) {
                double& known = multipliers[to_size(cluster.first) + k].error;
                known = std::max(known, std::abs(to_double<T>(moved[k] - moduli[k])) / period);
            }
        }
    }
    return {std::move(multipliers), form.frame};
}

template <Real T>
Flags<T> flags_at(const Tail<T>& tail, Time time, const std::vector<Index>& bundles, Run run) {
    using namespace clusters;
    const Index d = tail.limit.dimension();
    std::vector<Index> bundle_of;
    for (Index k = 0; k <= std::ssize(bundles); ++k) {
        bundle_of.resize(
            k < std::ssize(bundles) ? bundle_of.size() + to_size(bundles[to_size(k)]) : to_size(d),
            k);
    }
    const ClusterForm<T> form = cluster_form(tail.limit, time, run);
    Flags<T> flags{form.frame, form.frame};
    for (const Cluster<T>& cluster : form.clusters) {
        const Index size = cluster.product.rows();
        const SchurFactors<T> schur = real_schur(
            run == Run::main ? cluster.product : blurred(cluster.product, product_error(tail), 2));
        const Matrix<T> columns = submatrix(form.frame, 0, cluster.first, d, size);
        const Matrix<T> fast =
            product(columns, ordered_vectors(schur, &bundle_of[to_size(cluster.first)], false));
        const Matrix<T> slow =
            product(columns, ordered_vectors(schur, &bundle_of[to_size(cluster.first)], true));
        for (Index j = 0; j < size; ++j) {
            std::copy_n(&fast(0, j), d, &flags.fast(0, cluster.first + j));
            std::copy_n(&slow(0, size - 1 - j), d, &flags.adjoint(0, cluster.first + j));
        }
    }
    return flags;
}

template <Real T>
void set_exact_coordinates(Matrix<T>& coordinates, const Matrix<T>& frame, const Flags<T>& flags,
                           const std::vector<Index>& bundles,
                           const std::vector<Multiplier>& multipliers) {
    const Matrix<T> overlaps = transposed_product(flags.adjoint, frame);
    const Index kept = coordinates.rows();
    std::vector<T> triangle(to_size(kept * kept));
    Index offset = 0;
    for (const Index size : bundles) {
        // Column j is e_j plus what makes it orthogonal to the cluster's faster adjoint vectors.
        const Index first = multipliers[to_size(offset)].cluster;
        const Matrix<T> parts =
            solve(submatrix(overlaps, first, first, offset - first, offset - first),
                  submatrix(overlaps, first, offset, offset - first, size));
        for (Index j = 0; j < size; ++j) {
            for (Index i = first; i < kept; ++i) {
                coordinates(i, offset + j) =
                    i < offset ? T(-parts(i - first, j)) : T(i == offset + j ? 1 : 0);
            }
        }
        portable::orthonormalise<OneLane<T>>(&coordinates(0, offset), kept, size, triangle.data());
        offset += size;
    }
}

}  // namespace angspec::detail
