#pragma once

// Seeded families of systems whose bundles and dichotomy intervals are known.

#include "angspec/dichotomy/splitting.hpp"
#include "angspec/systems/catalogue.hpp"
#include "angspec/systems/linear_examples.hpp"
#include "property_tests/support/recipes.hpp"

namespace angspec::test::families {

using detail::RandomStream;

struct Known {
    Cocycle<double> cocycle;
    std::vector<Index> bundles;
    /// The logarithms of the true intervals, if they are known.
    std::vector<Interval<double>> rates = {};
    WindowOptions window = {};
};

inline RandomStream seeded() { return RandomStream(rc::detail::configuration().testParams.seed); }

/// Uniform on a logarithmic scale.
inline double spread(RandomStream& random, double least, double most) {
    return least * std::pow(most / least, random.uniform());
}

inline Matrix<double> near_identity(RandomStream& random, Index d, double distance) {
    const Matrix<double> change = random.matrix<double>(d, d);
    return identity<double>(d) + change * (distance / spectral_norm(change));
}

/// Lines and rotating planes on the diagonal, each slower than the last by the gap.
struct Blocks {
    std::vector<Index> bundles;
    std::vector<Interval<double>> rates;
    Matrix<double> matrix;

    Blocks(RandomStream& random, double gap, double slowest_turn, double most_skew,
           bool with_plane) {
        bundles.resize(to_size(2 + random.below(2)));
        std::ranges::generate(bundles, [&] { return 1 + random.below(2); });
        bundles[to_size(random.below(std::ssize(bundles)))] = with_plane ? 2 : 1;
        for (const Index size : bundles) {
            const Index at = matrix.rows();
            matrix.conservativeResizeLike(Matrix<double>::Zero(at + size, at + size));
            rates.emplace_back(-gap * static_cast<double>(rates.size()));
            matrix.block(at, at, size, size) =
                std::exp(rates.back().lower()) *
                (size == 1 ? Matrix<double>{{random.below(2) == 0 ? 1.0 : -1.0}}
                           : systems::normal_form(1 / spread(random, 1, most_skew),
                                                  spread(random, slowest_turn, 1.5)));
        }
    }
};

/// S_{n+1} D_n S_n^-1, with new coordinates S_n at every step, or again after a period.
inline Cocycle<double> disguised(RandomStream& random, Index steps, double skew, bool periodic,
                                 const std::function<Matrix<double>()>& next) {
    std::vector<Matrix<double>> matrices{next()};
    const Matrix<double> first = near_identity(random, matrices[0].rows(), skew);
    Matrix<double> now = first;
    for (Index n = 0; n < steps; ++n) {
        const Matrix<double> back = inverse(now);
        now = periodic && n + 1 == steps ? first : near_identity(random, first.rows(), skew);
        matrices.push_back(product(now, next(), back));
    }
    const Cocycle<double> cocycle = finite_cocycle<double>({matrices.begin() + 1, matrices.end()});
    return periodic ? periodic_cocycle(cocycle) : cocycle;
}

inline Known narrow_periodic(RandomStream& random) {
    const Blocks blocks(random, spread(random, 1e-8, 0.1), 0.01, 5, false);
    return {disguised(random, 1 + random.below(2) * random.below(9), 0.7, true,
                      [&] { return blocks.matrix; }),
            blocks.bundles, blocks.rates};
}

inline Known narrow_gap(RandomStream& random) {
    const Blocks blocks(random, spread(random, 0.005, 0.1), 0.1, 2, false);
    return {disguised(random, 3000, 0.3, false, [&] { return blocks.matrix; }), blocks.bundles,
            blocks.rates};
}

inline Known slow_skew_rotation(RandomStream& random) {
    const Blocks blocks(random, spread(random, 0.1, 1), 1e-4, 1000, true);
    return {disguised(random, 3000, 0.3 * random.uniform(), false, [&] { return blocks.matrix; }),
            blocks.bundles, blocks.rates};
}

/// Each bundle grows by a factor of its own, drawn anew in every step from two values or from all
/// between them.
inline Known random_rates(RandomStream& random) {
    const Blocks blocks(random, spread(random, 0.1, 1), 0.1, 2, false);
    const double width = spread(random, 0.02, 0.4);
    const bool two_values = random.below(2) == 0;
    Known known{disguised(random, 3000, 0.3 * static_cast<double>(random.below(2)), false,
                          [&] {
                              Matrix<double> a = blocks.matrix;
                              Index at = 0;
                              for (const Index size : blocks.bundles) {
                                  const double share = two_values
                                                           ? static_cast<double>(random.below(2))
                                                           : random.uniform();
                                  a.middleRows(std::exchange(at, at + size), size) *=
                                      std::exp(width * (2 * share - 1));
                              }
                              return a;
                          }),
                blocks.bundles};
    for (const Interval<double>& rate : blocks.rates) {
        known.rates.emplace_back(rate.lower() - width, rate.upper() + width);
    }
    return known;
}

/// Independent normal entries; all exponents differ (Furstenberg; Guivarc'h and Raugi).
inline Known random_product(RandomStream& random) {
    const Index d = 2 + random.below(3);
    std::vector<Matrix<double>> matrices(3000);
    const double shift = 2 * random.uniform();
    std::ranges::generate(matrices, [&] {
        return Matrix<double>(random.matrix<double>(d, d) + shift * identity<double>(d));
    });
    return {finite_cocycle(std::move(matrices)), std::vector<Index>(to_size(d), 1)};
}

/// The same time of 100 at steps from 0.01 to 0.5.
inline Known lorenz_flow(RandomStream& random) {
    const double h = spread(random, 0.01, 0.5);
    const System<double> system = systems::make_system<double>(
        "lorenz", {{"h", std::to_string(h)}, {"x", std::to_string(5 + 10 * random.uniform())}});
    return {system.cocycle, {1, 1, 1}, {}, {.steps = std::lround(100 / h), .movable = true}};
}

/// With factors that jump, or wander over hundreds of powers of ten.
inline Cocycle<double> rescaled(RandomStream& random, const Cocycle<double>& cocycle) {
    const bool jumps = random.below(2) == 0;
    const double size = spread(random, 0.1, 30);
    const Time jump = 500 + random.below(2000);
    return generated_cocycle<double>(cocycle.dimension(), cocycle.range(), [=](Time n) {
        return Matrix<double>(
            cocycle(n) *
            std::exp(size * (jumps ? n > jump : RandomStream(to_size(n + jump)).bell())));
    });
}

}  // namespace angspec::test::families
