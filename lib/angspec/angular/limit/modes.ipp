#pragma once

// The eigenvalues of one cluster: which are equal, and their Jordan blocks.

#include "angspec/angular/limit/blocks.ipp"
#include "angspec/angular/limit/floquet.hpp"
#include "angspec/angular/limit/messages.hpp"
#include "angspec/dichotomy/multipliers.ipp"
#include "angspec/scalar/order.hpp"

#include <span>

namespace angspec::detail::limit {

/// Writes a block into a matrix.
template <Real T>
void set_block(Matrix<T>& a, Index row, Index column, const Matrix<T>& block) {
    for (Index j = 0; j < block.cols() && block.rows() > 0; ++j) {
        std::copy_n(&block(0, j), block.rows(), &a(row, column + j));
    }
}

template <Real T>
Matrix<T> side_by_side(const Matrix<T>& left, const Matrix<T>& right) {
    Matrix<T> both(right.rows(), left.cols() + right.cols());
    std::copy_n(right.data(), right.size(), std::copy_n(left.data(), left.size(), both.data()));
    return both;
}

template <Real T>
Matrix<T> times(const T& factor, const Matrix<T>& a) {
    return plus<T>(Matrix<T>::Zero(a.rows(), a.cols()), factor, a);
}

/// What so many periods do to rigid coordinates, Jordan blocks aside.
template <Real T>
Matrix<T> rigid_turn(const std::vector<FloquetMode<T>>& modes, int periods) {
    Index size = 0;
    for (const FloquetMode<T>& mode : modes) {
        size += mode.dimension;
    }
    Matrix<T> a = Matrix<T>::Zero(size, size);
    Index k = 0;
    for (const FloquetMode<T>& mode : modes) {
        for (Index i = 0; i < mode.dimension; ++i, ++k) {
            a(k, k) = cos(periods * mode.rotation);
            if (mode.turns && i % 2 == 1) {
                a(k, k - 1) = sin(periods * mode.rotation);
                a(k - 1, k) = -a(k, k - 1);
            }
        }
    }
    return a;
}

/// So many independent vectors in the range of an orthogonal projector: the longest that is left of
/// its columns, each followed by its image under `partner` if there is one.
template <Real T>
Matrix<T> paired_basis(Matrix<T> projector, const Matrix<T>& partner, Index count) {
    const Index size = projector.rows();
    Matrix<T> basis(size, 0);
    while (basis.cols() < count) {
        Index longest = 0;
        for (Index k = 1; k < size; ++k) {
            longest = projector(k, k) > projector(longest, longest) ? k : longest;
        }
        Matrix<T> more = thin_qr(submatrix(projector, 0, longest, size, 1)).q;
        if (partner.size() > 0) {
            more = side_by_side(more, product(partner, more));
        }
        basis = side_by_side(basis, more);
        const Matrix<T> q = thin_qr(product(projector, more)).q;
        projector = plus<T>(projector, -1, product(q, transposed_product(q, projector)));
    }
    return basis;
}

/// Computed eigenvalues that are taken to be one real eigenvalue, or one pair.
template <Real T>
struct ModeGroup {
    /// Their numbers among those of the Schur form.
    std::vector<std::size_t> members;
    bool turns = false;
    /// Their mean, which rounding moves far less than it scatters them, and their distance from it.
    T real;
    T imaginary;
    T spread = 0;
    /// The norm of their projector.
    T condition = 1;
    /// Rigid coordinates of their invariant subspace, and the matrix in those if they are several.
    Matrix<T> basis = {};
    Matrix<T> action = {};

    [[nodiscard]] T modulus() const { return hypot(real, imaginary); }
    [[nodiscard]] T rotation() const { return atan2(imaginary, real); }
};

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

/// The same for several eigenvalues. Those of a pair are the real and imaginary parts of
/// real + imaginary J, where J^2 = -I comes from Newton's iteration for the sign of a matrix.
template <Real T>
void set_basis(ModeGroup<T>& group, const Matrix<T>& whole, const SchurFactors<T>& schur,
               const std::vector<Eigenvalue<T>>& values) {
    std::vector<Index> ranks;
    for (std::size_t k = 0; k < values.size(); ++k) {
        ranks.resize(ranks.size() + to_size(values[k].size),
                     std::ranges::count(group.members, k) > 0 ? 0 : 1);
    }
    const Index size = std::ranges::count(ranks, 0);
    group.basis =
        submatrix(clusters::ordered_vectors(schur, ranks.data(), false), 0, 0, whole.rows(), size);
    group.action = transposed_product(group.basis, product(whole, group.basis));
    if (group.turns) {
        Matrix<T> j =
            times<T>(1 / group.imaginary, plus<T>(group.action, -group.real, identity<T>(size)));
        // Each round doubles the digits, and the length of the Jordan chains that are gone.
        for (int round = 0; round < 10; ++round) {
            j = times<T>(T(1) / 2, plus<T>(j, -1, inverse(j)));
        }
        const Matrix<T> pairs = paired_basis(identity<T>(size), j, size);
        group.basis = product(group.basis, pairs);
        // Only then does its dual show how near the two halves of the pair are to meeting.
        rescale(group.basis);
        group.action = solve(pairs, product(group.action, pairs));
    }
}

/// Joins the nearest two groups that a change of this size can make meet, or a pair's two halves.
template <Real T>
bool join_nearest(std::vector<ModeGroup<T>>& groups, const std::vector<Eigenvalue<T>>& values,
                  const T& level) {
    std::optional<std::pair<std::size_t, std::size_t>> nearest;
    T least = 0;
    for (std::size_t j = 0; j < groups.size(); ++j) {
        const ModeGroup<T>& a = groups[j];
        for (std::size_t k = 0; k < j + (a.turns ? 1 : 0); ++k) {
            const ModeGroup<T>& b = groups[k];
            const T distance =
                j == k ? T(2 * a.imaginary) : T(hypot(a.real - b.real, a.imaginary - b.imaginary));
            if (distance <= level * (a.condition + b.condition) && (!nearest || distance < least)) {
                nearest = {j, k};
                least = distance;
            }
        }
    }
    if (!nearest) {
        return false;
    }
    const auto [j, k] = *nearest;
    ModeGroup<T> both{groups[k].members, j != k && groups[j].turns && groups[k].turns, T(0), T(0)};
    if (j != k) {
        both.members.insert(both.members.end(), groups[j].members.begin(), groups[j].members.end());
        groups.erase(groups.begin() + static_cast<Index>(j));
    }
    Index size = 0;
    for (const std::size_t member : both.members) {
        size += values[member].size;
        both.real += T(values[member].size) * values[member].real;
        both.imaginary += both.turns ? T(2 * values[member].imaginary) : T(0);
    }
    both.real /= T(size);
    both.imaginary /= T(size);
    for (const std::size_t member : both.members) {
        both.spread = std::max<T>(both.spread, hypot(values[member].real - both.real,
                                                     values[member].imaginary - both.imaginary));
    }
    groups[k] = std::move(both);
    // The projectors of a Jordan block's scattered eigenvalues are huge, and say nothing once
    // joined.
    for (ModeGroup<T>& group : groups) {
        group.condition = 1;
    }
    return true;
}

/// Sets the bases that are missing, and all conditions. Throws ComputationError if they are
/// infinite.
template <Real T>
void set_conditions(std::vector<ModeGroup<T>>& groups, const Matrix<T>& whole,
                    const SchurFactors<T>& schur, const std::vector<Eigenvalue<T>>& values) {
    Matrix<T> all;
    for (ModeGroup<T>& group : groups) {
        const Eigenvalue<T>& value = values[group.members[0]];
        if (group.basis.size() > 0) {
            // It is as in the round before.
        } else if (group.members.size() == 1 && group.turns == (value.size == 2)) {
            group.basis = eigenbasis(schur, value);
        } else {
            set_basis(group, whole, schur, values);
        }
        all = side_by_side(all, group.basis);
    }
    const Matrix<T> dual = inverse(all);
    Index first = 0;
    for (ModeGroup<T>& group : groups) {
        group.condition =
            std::max<T>(1, max_norm(submatrix(dual, first, 0, group.basis.cols(), all.cols())));
        first += group.basis.cols();
    }
}

/// By descending modulus. No change of the matrix by `level` makes two of them meet.
template <Real T>
std::vector<ModeGroup<T>> mode_groups(const Matrix<T>& whole, const T& level) {
    const SchurFactors<T> schur = real_schur(whole);
    const std::vector<Eigenvalue<T>> values = eigenvalues_of(schur.t);
    std::vector<ModeGroup<T>> groups;
    for (std::size_t k = 0; k < values.size(); ++k) {
        groups.push_back({{k}, values[k].size == 2, values[k].real, values[k].imaginary});
    }
    do {
        while (join_nearest(groups, values, level)) {
        }
        try {
            set_conditions(groups, whole, schur, values);
        } catch (const ComputationError&) {
            // Some cannot be parted at all, so the nearest two are joined.
            for (ModeGroup<T>& group : groups) {
                group.condition = 1 / epsilon<T>();
                group.basis.resize(0, 0);
            }
        }
    } while (join_nearest(groups, values, level));
    sort_stably(groups, [](const auto& a, const auto& b) { return a.modulus() > b.modulus(); });
    return groups;
}

/// What is left of a group's matrix beside its rotation: nilpotent, if its eigenvalues are equal.
template <Real T>
Matrix<T> remainder_of(const ModeGroup<T>& group) {
    const Index size = group.basis.cols();
    const Matrix<T> back = rigid_turn<T>({{group.rotation(), 0, size, group.turns}}, -1);
    return plus<T>(times<T>(1 / group.modulus(), product(back, group.action)), -1,
                   identity<T>(size));
}

/// Whether groups that may share a modulus are known well enough to assume so. A very skew plane
/// looks like a Jordan block, whose eigenvalues scatter by the root of the error times its
/// coupling.
template <Real T>
bool can_be_equal(std::span<const ModeGroup<T>> groups, const T& level) {
    return std::ranges::all_of(groups, [&](const ModeGroup<T>& group) {
        const T error = level * group.condition / group.modulus();
        if (group.action.size() == 0) {
            return groups.size() == 1 || 1000 * error < 1;
        }
        return 100 * group.spread < group.modulus() &&
               10'000 * error * std::max<T>(1, max_norm(remainder_of(group))) < 1;
    });
}

/// Orders the groups of one modulus as the bundle's modes, and returns their bases.
template <Real T>
Matrix<T> set_modes(FloquetBundle<T>& bundle, std::span<ModeGroup<T>> groups, const T& noise) {
    sort_stably(groups, [](const auto& a, const auto& b) { return a.rotation() < b.rotation(); });
    Matrix<T> start;
    for (const ModeGroup<T>& group : groups) {
        const double error = to_double<T>(noise * group.condition / group.modulus());
        bundle.modes.push_back(
            {group.rotation(), group.turns ? error : 0, group.basis.cols(), group.turns});
        // With equal norms, the rigid coordinates of an orthogonal matrix are orthonormal.
        start = side_by_side(start, groups.size() == 1
                                        ? group.basis
                                        : times<T>(1 / spectral_norm(group.basis), group.basis));
    }
    bundle.rotation = bundle.modes.front().rotation;
    return start;
}

/// The staircase: each kernel is that of the matrix with the kernel before it projected out.
/// Singular values up to the threshold count as zero. Returns false if the matrix is not nilpotent
/// then.
template <Real T>
bool set_kernels(FloquetBundle<T>& bundle, const T& threshold) {
    const Index size = bundle.nilpotent.rows();
    bundle.kernels.clear();
    bundle.kernel_error = 0;
    for (Matrix<T> kernel(size, 0); kernel.cols() < size; bundle.kernels.push_back(kernel)) {
        const SvdFactors<T> factors = svd(plus<T>(
            bundle.nilpotent, -1, product(kernel, transposed_product(kernel, bundle.nilpotent))));
        Index rank = 0;
        while (rank < size && factors.values(rank) > threshold) {
            ++rank;
        }
        if (size - rank <= kernel.cols()) {
            return false;
        }
        bundle.kernel_error += rank > 0 ? to_double<T>(threshold / factors.values(rank - 1)) : 0;
        kernel = submatrix(factors.v, 0, rank, size, size - rank);
    }
    return true;
}

template <Real T>
void set_jordan_blocks(FloquetBundle<T>& bundle, std::span<const ModeGroup<T>> groups,
                       const T& level) {
    Matrix<T> nilpotent = rigid_turn(bundle.modes, 0);
    nilpotent.setZero();
    T threshold = 0;
    Index first = 0;
    for (const ModeGroup<T>& group : groups) {
        if (group.action.size() > 0) {
            set_block(nilpotent, first, first, remainder_of(group));
            threshold = std::max<T>(threshold, 4 * level * group.condition / group.modulus() *
                                                   spectral_norm(group.basis));
        }
        first += group.basis.cols();
    }
    if (max_norm(nilpotent) <= threshold) {
        return;
    }
    bundle.nilpotent = std::move(nilpotent);
    // Each stair magnifies the errors of those before it.
    while (!set_kernels(bundle, threshold)) {
        threshold *= 4;
    }
    if (bundle.kernel_error > 1e-2 || (bundle.kernels.size() == 1 && 1000 * threshold > 1)) {
        throw PrecisionError(unresolved("the Jordan blocks", 2 * decimal_digits<T>),
                             2 * decimal_digits<T>);
    }
    if (bundle.kernels.size() == 1) {
        bundle.kernels.clear();
        bundle.nilpotent.resize(0, 0);
    }
}

}  // namespace angspec::detail::limit
