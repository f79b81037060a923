#pragma once

// Finite systems whose bundles are known because they were put there: A_n = S_{n+1} D_n S_n^{-1}
// with D_n block diagonal, so that the bundles are spanned by the columns of S_n.

#include "angspec/cocycle/system.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/random.hpp"

namespace angspec::systems {

struct Recipe {
    std::vector<Index> bundles;
    Index buffer = 60;
    Index steps = 40;
    /// The ratio of one bundle's growth to the next one's.
    double ratio = 4;
    /// How far S_n is from the identity.
    double skew = 0.3;
    /// How far a block is from a multiple of the identity or, if it turns, of a rotation.
    double wobble = 0.15;
    bool turns = true;
    /// How far a further change of coordinates, the same at all times, squeezes one direction. The
    /// bundles then stay about this much closer together.
    double squeeze = 1;
    /// The ratio of neighbouring rates inside a bundle; above 1 it has an attracting line.
    double attraction = 1;
    std::uint64_t seed = 0;
};

struct Planted {
    std::vector<Matrix<double>> matrices;
    std::vector<Matrix<double>> coordinates;
    WindowOptions window;

    /// The same numbers in any scalar.
    template <Real T>
    [[nodiscard]] Cocycle<T> cocycle() const {
        std::vector<Matrix<T>> list;
        for (const Matrix<double>& a : matrices) {
            std::copy_n(a.data(), a.size(), list.emplace_back(a.rows(), a.cols()).data());
        }
        return finite_cocycle(std::move(list));
    }
};

inline Planted plant(const Recipe& recipe) {
    angspec::detail::RandomStream random(recipe.seed);
    Index d = 0;
    for (const Index size : recipe.bundles) {
        d += size;
    }
    const auto near_identity = [&](Index size, double distance) {
        const Matrix<double> change = random.matrix<double>(size, size);
        return Matrix<double>(identity<double>(size) + change * (distance / spectral_norm(change)));
    };
    Matrix<double> squeeze = identity<double>(d);
    if (recipe.squeeze != 1) {
        squeeze(0, 0) = 1 / recipe.squeeze;
        squeeze = product(squeeze, qr(random.matrix<double>(d, d)).q);
    }
    Planted planted{
        .matrices = {},
        .coordinates = {product(squeeze, near_identity(d, recipe.skew))},
        .window = {.first = recipe.buffer, .steps = recipe.steps, .bundles = recipe.bundles}};
    for (Index n = 0; n < recipe.steps + 2 * recipe.buffer; ++n) {
        Matrix<double> blocks = Matrix<double>::Zero(d, d);
        Index offset = 0;
        double rate = 1;
        for (const Index size : recipe.bundles) {
            Matrix<double> block = near_identity(size, recipe.wobble);
            if (recipe.turns) {
                block = product(block, qr(random.matrix<double>(size, size)).q);
            }
            for (Index i = 0; i < size; ++i) {
                block.row(i) *= rate;
                rate /= i + 1 < size ? recipe.attraction : recipe.ratio;
            }
            blocks.block(offset, offset, size, size) = block;
            offset += size;
        }
        const Matrix<double> back = inverse(planted.coordinates.back());
        planted.coordinates.push_back(product(squeeze, near_identity(d, recipe.skew)));
        planted.matrices.push_back(product(planted.coordinates.back(), blocks, back));
    }
    return planted;
}

}  // namespace angspec::systems
