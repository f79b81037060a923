#pragma once

#include "angspec/angular/limit/blocks.ipp"
#include "angspec/angular/limit/floquet.hpp"
#include "angspec/angular/limit/messages.hpp"
#include "angspec/cocycle/regularity.hpp"
#include "angspec/geometry/subspace.hpp"

namespace angspec {
namespace detail::limit {

/// Whether a repeated eigenvalue has a second eigenvector, or a repeated pair a second plane.
template <Real T>
bool has_enough_eigenvectors(const Matrix<T>& t, const T& real, const T& imaginary) {
    const Matrix<T> unit = identity<T>(t.rows());
    Matrix<T> shifted = plus<T>(t, -real, unit);
    Index needed = 2;
    if (imaginary > 0) {
        shifted = plus<T>(product(shifted, shifted), imaginary * imaginary, unit);
        needed = 4;
    }
    // Half the digits lie between rounding noise and the coupling in a Jordan block.
    return singular_values(shifted)(t.rows() - needed) <= sqrt(epsilon<T>()) * max_norm(t);
}

/// Throws unless the moduli stay distinct when each eigenvalue moves by its own uncertainty.
template <Real T>
void require_simple(const Matrix<T>& t, const std::vector<Eigenvalue<T>>& values,
                    const std::vector<T>& uncertainty, const T& log_scale, Time period) {
    const auto refuse = [&](const Eigenvalue<T>& value, bool semisimple) {
        const double rate = to_double<T>(exp((log(value.modulus()) + log_scale) / T(period)));
        throw InputError(hypothesis_failure(semisimple, rate, period, decimal_digits<T>));
    };
    for (std::size_t j = 0; j < values.size(); ++j) {
        const Eigenvalue<T>& a = values[j];
        if (a.size == 2 && a.imaginary <= uncertainty[j]) {
            refuse(a, has_enough_eigenvectors<T>(t, a.real, 0));
        }
        for (std::size_t k = 0; k < j; ++k) {
            const Eigenvalue<T>& b = values[k];
            const T reach = uncertainty[j] + uncertainty[k];
            if (hypot(a.real - b.real, a.imaginary - b.imaginary) <= reach) {
                refuse(a, has_enough_eigenvectors<T>(t, (a.real + b.real) / 2,
                                                     std::min(a.imaginary, b.imaginary)));
            }
        }
    }
    for (std::size_t j = 1; j < values.size(); ++j) {
        if (values[j - 1].modulus() - values[j].modulus() <= uncertainty[j - 1] + uncertainty[j]) {
            refuse(values[j], true);
        }
    }
}

/// The eigenvector of a real eigenvalue, or a basis in which a pair acts as a scaled rotation.
template <Real T>
Matrix<T> eigenbasis(const SchurFactors<T>& schur, const Eigenvalue<T>& value) {
    const Matrix<T>& t = schur.t;
    const Index above = value.first;
    const Index size = value.size;
    // The Sylvester equation t11 x - x t22 = -t12, with the columns of x stacked.
    Matrix<T> system = Matrix<T>::Zero(above * size, above * size);
    Matrix<T> right(above * size, 1);
    for (Index j = 0; j < size; ++j) {
        for (Index i = 0; i < above; ++i) {
            right(j * above + i) = -t(i, above + j);
            for (Index k = 0; k < above; ++k) {
                system(j * above + i, j * above + k) += t(i, k);
            }
            for (Index k = 0; k < size; ++k) {
                system(j * above + i, k * above + i) -= t(above + k, above + j);
            }
        }
    }
    const Matrix<T> stacked = solve(system, right);
    Matrix<T> x(above, size);
    std::copy_n(stacked.data(), x.size(), x.data());
    Matrix<T> basis = lifted(schur.u, x);
    if (size == 2) {
        Matrix<T> turn = identity<T>(2);
        turn(0, 1) = (t(above, above) - value.real) / value.imaginary;
        turn(1, 1) = t(above + 1, above) / value.imaginary;
        basis = product(basis, turn);
    }
    rescale(basis);
    return basis;
}

template <Real T>
Matrix<T> plane_rotation(const T& angle) {
    Matrix<T> a(2, 2);
    a(0, 0) = a(1, 1) = cos(angle);
    a(1, 0) = sin(angle);
    a(0, 1) = -a(1, 0);
    return a;
}

/// Carries an eigenbasis around the period inside its cluster.
template <Real T>
void follow(FloquetBundle<T>& bundle, const Matrix<T>& start, const std::vector<Matrix<T>>& cluster,
            const std::vector<Matrix<T>>& steps) {
    auto inner = thin_qr(start);
    for (std::size_t n = 0; n < steps.size(); ++n) {
        const auto outer = pivoted_qr(product(cluster[n], inner.q));
        bundle.bases.push_back(outer.q);
        if (start.cols() == 2) {
            bundle.shapes.push_back(product(outer.r, inner.r));
            rescale(bundle.shapes.back());
        }
        const auto next = thin_qr(product(steps[n], inner.q));
        inner = {next.q, product(next.r, inner.r)};
        rescale(inner.r);
    }
    bundle.bases.push_back(bundle.bases.front());
    if (start.cols() == 2) {
        bundle.shapes.push_back(product(bundle.shapes.front(), plane_rotation(bundle.rotation)));
    }
}

/// What one run of the decomposition needs besides its block form.
struct Run {
    /// The binary exponents of the balancing, and of the factor taken out of the period's product.
    std::vector<int> units;
    Index binary_scale = 0;
    int max_sweeps = 0;
    /// Whether this run is one of those that show the errors.
    bool nudged = false;
};

template <Real T>
void split_cluster(const BlockForm<T>& form, Index first, Index size, const Run& run,
                   RandomStream& random, std::vector<FloquetBundle<T>>& bundles) {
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
    const SchurFactors<T> schur = real_schur(run.nudged ? blurred(whole, random) : whole);
    const std::vector<Eigenvalue<T>> values = eigenvalues_of(schur.t);

    // The rounding errors of the steps add up like a random walk. An eigenvalue moves by at most
    // their sum times the norm of its projector.
    const T noise = 8 * T(size) * sqrt(T(period)) * epsilon<T>();
    std::vector<T> uncertainty(values.size(), noise);
    require_simple(schur.t, values, uncertainty, log_scale, period);
    std::vector<Matrix<T>> starts;
    Matrix<T> all(size, size);
    for (const Eigenvalue<T>& value : values) {
        starts.push_back(eigenbasis(schur, value));
        std::copy_n(starts.back().data(), starts.back().size(), all.data() + value.first * size);
    }
    const Matrix<T> dual = inverse(all);
    for (std::size_t k = 0; k < values.size(); ++k) {
        uncertainty[k] *=
            std::max<T>(1, max_norm(submatrix(dual, values[k].first, 0, values[k].size, size)));
    }
    require_simple(schur.t, values, uncertainty, log_scale, period);

    std::vector<Matrix<T>> cluster = cluster_bases(form, first, size, run.max_sweeps);
    for (Matrix<T>& basis : cluster) {
        basis = unbalanced(basis, run.units);
    }
    for (std::size_t k = 0; k < values.size(); ++k) {
        const T modulus = values[k].modulus();
        const double relative = to_double<T>(uncertainty[k] / modulus);
        const T exponent = (log(modulus) + log_scale) / T(period);
        bundles.push_back({exponent,
                           atan2(values[k].imaginary, values[k].real),
                           relative / static_cast<double>(period) +
                               to_double<T>(2 * abs(exponent) * epsilon<T>()),
                           values[k].size == 2 ? relative : 0,
                           {},
                           {}});
        follow(bundles.back(), starts[k], cluster, steps);
    }
}

template <Real T>
std::vector<FloquetBundle<T>> bundles_of(const BlockForm<T>& form, const Run& run,
                                         RandomStream& random) {
    std::vector<FloquetBundle<T>> bundles;
    for (std::size_t k = 1; k < form.cuts.size(); ++k) {
        split_cluster(form, form.cuts[k - 1], form.cuts[k] - form.cuts[k - 1], run, random,
                      bundles);
    }
    return bundles;
}

/// Turns the coordinates of a plane, which are fixed only up to a rotation, to match another's.
template <Real T>
void align(FloquetBundle<T>& plane, const FloquetBundle<T>& model) {
    const Matrix<T> map =
        solve(plane.shapes[0],
              transposed_product(plane.bases[0], product(model.bases[0], model.shapes[0])));
    const Matrix<T> turn = plane_rotation<T>(atan2(map(1, 0) - map(0, 1), map(0, 0) + map(1, 1)));
    for (Matrix<T>& shape : plane.shapes) {
        shape = product(shape, turn);
    }
}

/// Repeats the decomposition for nudged matrices, and adds the changes to the bundles' errors.
template <Real T>
std::vector<FloquetBundle<T>> nudged_bundles(const std::vector<Matrix<T>>& matrices, Run run,
                                             std::vector<FloquetBundle<T>>& bundles,
                                             RandomStream& random) {
    run.nudged = true;
    // An iteration that has not converged must not stop at the same place again.
    run.max_sweeps /= 2;
    std::vector<FloquetBundle<T>> nudged =
        bundles_of(block_form(matrices, run.max_sweeps, random), run, random);
    for (std::size_t k = 0; k < bundles.size(); ++k) {
        FloquetBundle<T>& bundle = bundles[k];
        if (k >= nudged.size() || nudged[k].dimension() != bundle.dimension()) {
            throw PrecisionError(unresolved("the eigenvalues", 2 * decimal_digits<T>),
                                 2 * decimal_digits<T>);
        }
        bundle.exponent_error += 4 * to_double<T>(abs(bundle.exponent - nudged[k].exponent));
        bundle.rotation_error += 4 * to_double<T>(abs(bundle.rotation - nudged[k].rotation));
        if (bundle.dimension() == 2) {
            align(nudged[k], bundle);
        }
        // Nearly parallel bundles span a space that their last bits decide.
        for (Matrix<T>& basis : nudged[k].bases) {
            basis = blurred(basis, random);
        }
    }
    return nudged;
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
Floquet<T> floquet_decomposition(const Cocycle<T>& cocycle) {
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
    limit::Run run{.units = limit::balance(matrices), .max_sweeps = 8 * decimal_digits<T>};
    for (Matrix<T>& a : matrices) {
        run.binary_scale += limit::rescale(a);
    }
    detail::RandomStream random(1);
    const limit::BlockForm<T> form = limit::block_form(matrices, run.max_sweeps, random);
    Floquet<T> result{d, period, limit::bundles_of(form, run, random), {}};
    for (int repeat = 0; repeat < 3; ++repeat) {
        result.nudged.push_back(limit::nudged_bundles(
            limit::nudged_matrices(matrices, form, random), run, result.bundles, random));
    }
    limit::require_resolved(result);
    result.matrix_error = cocycle.source() == nullptr ? 0 : cocycle.source()->error_before(period);
    return result;
}

}  // namespace angspec
