#pragma once

#include "angspec/angular/limit/floquet.hpp"
#include "angspec/angular/limit/messages.hpp"
#include "angspec/angular/limit/modes.ipp"
#include "angspec/cocycle/regularity.hpp"
#include "angspec/cocycle/step_source.hpp"
#include "angspec/geometry/subspace.hpp"

namespace angspec {
namespace detail::limit {

/// Carries an eigenbasis around the period inside its cluster.
template <Real T>
void follow(FloquetBundle<T>& bundle, const Matrix<T>& start, const std::vector<Matrix<T>>& cluster,
            const std::vector<Matrix<T>>& steps) {
    auto inner = thin_qr(start);
    for (std::size_t n = 0; n < steps.size(); ++n) {
        const auto outer = pivoted_qr(product(cluster[n], inner.q));
        bundle.bases.push_back(outer.q);
        if (start.cols() > 1) {
            bundle.shapes.push_back(product(outer.r, inner.r));
            rescale(bundle.shapes.back());
        }
        const auto next = thin_qr(product(steps[n], inner.q));
        inner = {next.q, product(next.r, inner.r)};
        rescale(inner.r);
    }
    bundle.bases.push_back(bundle.bases.front());
    if (start.cols() > 1) {
        bundle.shapes.push_back(product(bundle.shapes.front(), rigid_turn(bundle.modes, 1)));
    }
}

/// What one run of the decomposition needs besides its block form.
struct Run {
    /// The binary exponents of the balancing, and of the factor taken out of the period's product.
    std::vector<int> units;
    Index binary_scale = 0;
    int max_passes = 0;
    FloquetOptions options = {};
    /// Whether this run is one of those that show the errors.
    bool probe = false;
    /// Scales the distance within which eigenvalues are taken to be equal.
    double lenience = 1;
};

/// What a bundle's equalities rest on.
template <Real T>
Equalities equalities_of(const FloquetBundle<T>& bundle, std::span<const ModeGroup<T>> groups) {
    Equalities result{.eigenvalues = bundle.dimension()};
    for (const ModeGroup<T>& group : groups) {
        result.repeats = result.repeats || group.basis.cols() > (group.turns ? 2 : 1);
        result.scatter = std::max(result.scatter, to_double<T>(group.spread / group.modulus()));
        result.spread = std::max(result.spread,
                                 to_double<T>(abs(1 - group.modulus() / groups.front().modulus())));
    }
    result.moduli = groups.size() > 1;
    for (const Matrix<T>& kernel : bundle.kernels) {
        result.kernels.push_back(kernel.cols());
    }
    return result;
}

/// The bundles of one run, and what was taken to be equal in each.
template <Real T>
struct Decomposition {
    std::vector<FloquetBundle<T>> bundles;
    std::vector<Equalities> equalities;
};

template <Real T>
void split_cluster(const BlockForm<T>& form, Index first, Index size, const Run& run,
                   RandomStream& random, Decomposition<T>& found) {
    const Time period = std::ssize(form.blocks);
    std::vector<Matrix<T>> steps;
    Matrix<T> whole = identity<T>(size);
    Index binary_scale = run.binary_scale;
    for (const Matrix<T>& block : form.blocks) {
        steps.push_back(submatrix(block, first, first, size, size));
        whole = product(steps.back(), whole);
        binary_scale += rescale(whole);
    }
    const T log_scale = T(binary_scale) * log(T(2));
    if (run.probe) {
        whole = blurred(whole, random);
    }
    // The rounding errors of the steps add up like a random walk. An eigenvalue moves by at most
    // their sum times the norm of its projector.
    const T noise =
        8 * T(size) * sqrt(T(period)) * epsilon<T>() + T(period) * T(run.options.matrix_error);
    const T level = T(run.lenience) * (noise + T(run.options.tolerance));
    std::vector<ModeGroup<T>> groups = mode_groups(whole, level);

    std::vector<Matrix<T>> cluster = cluster_bases(form, first, size, run.max_passes);
    for (Matrix<T>& basis : cluster) {
        basis = unbalanced(basis, run.units);
    }
    for (auto begin = groups.begin(); begin != groups.end();) {
        auto end = begin + 1;
        while (end != groups.end() && (end - 1)->modulus() - end->modulus() <=
                                          level * ((end - 1)->condition + end->condition)) {
            ++end;
        }
        const std::span<ModeGroup<T>> own(std::exchange(begin, end), end);
        const ModeGroup<T>& surest = *std::ranges::min_element(own, {}, &ModeGroup<T>::condition);
        const T exponent = (log(surest.modulus()) + log_scale) / T(period);
        FloquetBundle<T> bundle{
            .exponent = exponent,
            .rotation = 0,
            .exponent_error = to_double<T>(noise * surest.condition / surest.modulus() / T(period) +
                                           2 * abs(exponent) * epsilon<T>()),
            .bases = {},
            .shapes = {}};
        if (!can_be_equal<T>(own, level)) {
            throw InputError(
                hypothesis_failure(to_double<T>(exp(exponent)), period, decimal_digits<T>));
        }
        const Matrix<T> start = set_modes(bundle, own, noise);
        if (!run.probe) {
            set_jordan_blocks<T>(bundle, own, level);
        }
        follow(bundle, start, cluster, steps);
        found.equalities.push_back(equalities_of<T>(bundle, own));
        found.bundles.push_back(std::move(bundle));
    }
}

template <Real T>
Decomposition<T> decomposition_of(const BlockForm<T>& form, const Run& run, RandomStream& random) {
    Decomposition<T> found;
    for (std::size_t k = 1; k < form.cuts.size(); ++k) {
        split_cluster(form, form.cuts[k - 1], form.cuts[k] - form.cuts[k - 1], run, random, found);
    }
    return found;
}

/// Rigid coordinates are fixed only up to a map that commutes with the rotations. This takes the
/// one that matches another bundle's.
template <Real T>
void align(FloquetBundle<T>& bundle, const FloquetBundle<T>& model) {
    const Matrix<T> map =
        solve(bundle.shapes[0],
              transposed_product(bundle.bases[0], product(model.bases[0], model.shapes[0])));
    Matrix<T> change = Matrix<T>::Zero(map.rows(), map.cols());
    Index first = 0;
    for (const FloquetMode<T>& mode : bundle.modes) {
        for (Index j = 0; j < mode.dimension; ++j) {
            for (Index i = 0; i < mode.dimension; ++i) {
                const T& entry = map(first + i, first + j);
                change(first + i, first + j) =
                    mode.turns ? T((entry + ((i + j) % 2 == 0 ? 1 : -1) *
                                                map(first + (i ^ 1), first + (j ^ 1))) /
                                   2)
                               : entry;
            }
        }
        first += mode.dimension;
    }
    for (Matrix<T>& shape : bundle.shapes) {
        shape = product(shape, change);
    }
}

/// Repeats the decomposition for changed matrices, and adds the differences to the bundles' errors.
template <Real T>
std::vector<FloquetBundle<T>> probe_bundles(const std::vector<Matrix<T>>& matrices, Run run,
                                            std::vector<FloquetBundle<T>>& bundles,
                                            RandomStream& random) {
    run.probe = true;
    // An iteration that has not converged must not stop at the same place again.
    run.max_passes /= 2;
    std::vector<FloquetBundle<T>> probe =
        decomposition_of(block_form(matrices, run.max_passes, random), run, random).bundles;
    const auto alike = [](const FloquetMode<T>& a, const FloquetMode<T>& b) {
        return a.dimension == b.dimension && a.turns == b.turns;
    };
    for (std::size_t k = 0; k < bundles.size(); ++k) {
        FloquetBundle<T>& bundle = bundles[k];
        if (k >= probe.size() || !std::ranges::equal(probe[k].modes, bundle.modes, alike)) {
            throw PrecisionError(unresolved("the eigenvalues", 2 * decimal_digits<T>),
                                 2 * decimal_digits<T>);
        }
        bundle.exponent_error += 4 * to_double<T>(abs(bundle.exponent - probe[k].exponent));
        for (std::size_t j = 0; j < bundle.modes.size(); ++j) {
            FloquetMode<T>& mode = bundle.modes[j];
            mode.rotation_error +=
                4 * to_double<T>(abs(mode.rotation - probe[k].modes[j].rotation));
            bundle.rotation_error = std::max(bundle.rotation_error, mode.rotation_error);
        }
        if (bundle.dimension() > 1) {
            align(probe[k], bundle);
        }
        // Nearly parallel bundles span a space that their last bits decide.
        for (Matrix<T>& basis : probe[k].bases) {
            basis = blurred(basis, random);
        }
    }
    return probe;
}

/// Rounding can split a very skew plane into two lines, whose moduli then change from run to run.
template <Real T>
void require_resolved(const Floquet<T>& floquet) {
    for (const FloquetBundle<T>& bundle : floquet.bundles) {
        const double modulus_error = bundle.exponent_error * static_cast<double>(floquet.period);
        if (!(modulus_error + bundle.rotation_error < 1e-2)) {
            throw PrecisionError(unresolved("the eigenvalues", 2 * decimal_digits<T>),
                                 2 * decimal_digits<T>);
        }
    }
}

}  // namespace detail::limit

template <Real T>
Floquet<T> floquet_decomposition(const Cocycle<T>& cocycle, const FloquetOptions& options) {
    if (!cocycle.period()) {
        throw InputError(
            "the limit needs an autonomous or periodic system, and this one is not known to "
            "repeat; add ‹periodic› if the file holds one period, or use ‹spectrum()›");
    }
    const Time period = *cocycle.period();
    const Index d = cocycle.dimension();
    detail::require_table_fits(15.0 * static_cast<double>(period) * static_cast<double>(d * d),
                               sizeof(T), "the frames of one period");
    std::vector<Matrix<T>> matrices;
    for (Time n = 0; n < period; ++n) {
        matrices.push_back(cocycle(n));
        const T* const a = matrices.back().data();
        if (detail::first_irregular(a, d, 1, detail::singular_condition<T>(d)) == 0) {
            throw InputError("matrix " + std::to_string(n) + " " + detail::irregularity(a, d));
        }
    }
    namespace limit = detail::limit;
    limit::Run run{
        .units = limit::balance(matrices), .max_passes = 8 * decimal_digits<T>, .options = options};
    if (cocycle.source() != nullptr) {
        run.options.matrix_error += cocycle.source()->error_before(period);
    }
    for (Matrix<T>& a : matrices) {
        run.binary_scale += limit::rescale(a);
    }
    detail::RandomStream random(1);
    const limit::BlockForm<T> form = limit::block_form(matrices, run.max_passes, random);
    limit::Decomposition<T> found = limit::decomposition_of(form, run, random);
    Floquet<T> result{d, period, std::move(found.bundles), {}, run.options.matrix_error};
    for (std::size_t k = 0; k < result.bundles.size(); ++k) {
        limit::describe(found.equalities[k], k, to_double(epsilon<T>()), result.assumptions,
                        result.warnings);
        if (k > 0) {
            const T distance = result.bundles[k - 1].exponent - result.bundles[k].exponent;
            limit::warn_of_close_moduli(to_double<T>(distance * T(period)), k, result.warnings);
        }
    }
    // A probe is further from the exact matrices, and must still find the same equalities.
    run.lenience = result.assumptions.empty() ? 1 : 2;
    for (int repeat = 0; repeat < 3; ++repeat) {
        result.nudged.push_back(limit::probe_bundles(limit::probe_matrices(matrices, form, random),
                                                     run, result.bundles, random));
    }
    limit::require_resolved(result);
    // A probe's changes cancel like a random walk. The roundings of an orbit that rests near one
    // point are the same at each step, and do not.
    const double uncancelled = 4 * (std::sqrt(static_cast<double>(period)) - 1);
    for (const std::vector<FloquetBundle<T>>& probe : result.probes()) {
        for (std::size_t k = 0; k < result.bundles.size(); ++k) {
            FloquetBundle<T>& bundle = result.bundles[k];
            bundle.exponent_error +=
                uncancelled * to_double<T>(abs(bundle.exponent - probe[k].exponent));
        }
    }
    return result;
}

}  // namespace angspec
