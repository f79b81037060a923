// Sections 2.4, 3.2 and 3.3: generalized and complete exponential dichotomies.

#include "property_tests/theorems/examples.hpp"
#include "property_tests/theorems/generators.hpp"

namespace angspec::test::dichotomy_theorems {

/// The definition of a CED. `condition` magnifies the rounding errors.
template <Real T>
void check_ced(Findings& found, const char* claim, const Cocycle<T>& cocycle, const Ced<T>& ced,
               const T& condition) {
    const Index d = cocycle.dimension();
    const T allowed = rounding(d, condition);
    const Time n = ced.times.begin;
    Matrix<T> sum = Matrix<T>::Zero(d, d);
    for (std::size_t k = 0; k < ced.rates.size(); ++k) {
        sum = added(sum, 1, ced.projectors[k](n));
        found.vanishes("fiber projectors are invariant",
                       invariance_defect(cocycle, ced.projectors[k], ced.times), allowed);
        for (std::size_t l = 0; l < ced.rates.size(); ++l) {
            if (l != k) {
                found.vanishes("fiber projectors annihilate each other",
                               max_norm(product(ced.projectors[k](n), ced.projectors[l](n))),
                               allowed);
            }
        }
    }
    found.vanishes("fiber projectors add up to I", gap_between(sum, identity<T>(d)), allowed);
    found.at_most(claim, least_constant(cocycle, ced), ced.constant, allowed * T(ced.times.size()));
}

THEOREM(Dichotomy, LeastConstantIsTheGreatestOfTheEstimates) {
    const auto system = gen::known_system<T>(found, {.max_dimension = 5, .max_steps = 4});
    const Ged<T> ged = gen::ged(found, system);
    T greatest = 0;
    for (Time m = ged.times.begin; m < ged.times.end; ++m) {
        for (Time n = ged.times.begin; n < ged.times.end; ++n) {
            const Matrix<T> phi = solution_operator(system.cocycle, n, m);
            if (n >= m && ged.slow_rate > 0) {
                greatest = std::max<T>(
                    greatest, spectral_norm(product(phi, ged.slow(m))) / pow(ged.slow_rate, n - m));
            }
            if (n <= m && ged.fast_rate) {
                greatest =
                    std::max<T>(greatest, spectral_norm(product(phi, fast_projectors(ged)(m))) /
                                              pow(*ged.fast_rate, n - m));
            }
        }
    }
    // The plain product lets rounding grow at the ratio of the extreme rates.
    const T growth = pow(system.ced.rates.front() / system.ced.rates.back(), system.steps());
    found.vanishes<T>("least constant", ged.constant - greatest,
                      rounding<T>(system.dimension(), growth * system.condition() * ged.constant));
}

THEOREM(Dichotomy, ScalingTurnsAGedIntoAnEdAndBack) {
    const auto system = gen::known_system<T>(found, {.min_bundles = 2});
    Ged<T> ged = ged_of(system.ced, draw::integer(1, system.bundle_count() - 1));
    const T constant = least_constant(system.cocycle, ged);
    const T rate =
        ged.slow_rate + (*ged.fast_rate - ged.slow_rate) * draw::between<T>(T(1) / 8, T(7) / 8);
    const Cocycle<T> scaled = scaled_cocycle(system.cocycle, rate);
    ged = scaled_ged(ged, rate);
    RC_ASSERT(ged.slow_rate < 1 && 1 < *ged.fast_rate);
    const T allowed =
        rounding<T>(system.dimension(), system.condition() * constant * T(system.steps()));
    found.vanishes<T>("scaling keeps the constant", least_constant(scaled, ged) - constant,
                      allowed);
    found.vanishes<T>("scaling back keeps it",
                      least_constant(system.cocycle, scaled_ged<T>(ged, 1 / rate)) - constant,
                      allowed);
}

THEOREM(Dichotomy, RangesAreUniqueAndProjectorsConverge) {
    const auto system = gen::known_system<T>(found, {.min_bundles = 2});
    Ged<T> ged = ged_of(system.ced, draw::integer(1, system.bundle_count() - 1));
    ged.constant = least_constant(system.cocycle, ged);
    const Ged<T> other = gen::tilted(system.cocycle, ged);
    const Time first = system.first();
    const Time n = system.draw_time();
    const T allowed =
        rounding<T>(system.dimension(), system.condition() * other.constant * ged.constant);
    found.vanishes("other projectors are invariant",
                   invariance_defect(system.cocycle, other.slow, ged.times), allowed);
    found.at_most("projectors converge", gap_between(ged.slow(n), other.slow(n)),
                  ged.constant * ged.constant * pow(ged.slow_rate / *ged.fast_rate, n - first) *
                      gap_between(ged.slow(first), other.slow(first)),
                  allowed);
    // So a solution that grows no faster than the slow rate has no fast part.
    const Matrix<T> x = gen::subspace<T>(system.dimension(), 1).basis();
    const T reached = spectral_norm(product(solution_operator(system.cocycle, n, first), x));
    found.at_most("a fast part makes a solution grow",
                  spectral_norm(product(fast_projectors(ged)(first), x)),
                  ged.constant * reached / pow(*ged.fast_rate, n - first), allowed);
}

THEOREM(Dichotomy, SolutionsInAFiberGrowAtTheExactRate) {
    const auto system = gen::known_system<T>(found);
    const T constant = least_constant(system.cocycle, system.ced);
    const auto k = to_size(draw::integer(0, system.bundle_count() - 1));
    const Time m = system.draw_time();
    const Time n = system.draw_time();
    const MatrixSequence<T>& fiber = system.ced.projectors[k];
    const Matrix<T> x = product(svd(fiber(m)).u.leftCols(system.dimensions[k]).eval(),
                                gen::subspace<T>(system.dimensions[k], 1).basis());
    const T growth = spectral_norm(product(
                         projected_solutions(system.cocycle, fiber, system.ced.times, m)(n), x)) /
                     pow(system.ced.rates[k], n - m);
    const T allowed =
        rounding<T>(system.dimension(), system.condition() * constant * T(system.steps()));
    found.cover("backwards in time", n < m);
    found.at_most("growth in a fiber, from above", growth, constant, allowed);
    found.at_most<T>("growth in a fiber, from below", 1 / constant, growth, allowed);
}

THEOREM(Dichotomy, ACedGivesGedsAndGedsGiveACed) {
    const auto system = gen::known_system<T>(found, {.max_steps = 4});
    Ced<T> ced = system.ced;
    ced.constant = least_constant(system.cocycle, ced);
    std::vector<Ged<T>> geds;
    T greatest = 1;
    for (Index fast = 0; fast <= system.bundle_count(); ++fast) {
        const Ged<T> ged = ged_of(ced, fast);
        found.at_most("constant of the GED of a CED", least_constant(system.cocycle, ged),
                      ged.constant,
                      rounding<T>(system.dimension(), system.condition() * ged.constant));
        geds.push_back(gen::tilted(system.cocycle, ged));
        greatest = std::max(greatest, geds.back().constant);
    }
    const Ced<T> back = ced_of(geds);
    const T size = std::max(greatest, least_constant(system.cocycle, back));
    check_ced<T>(found, "constant of the CED of GEDs", system.cocycle, back,
                 system.condition() * size * size);
    found.vanishes<T>("the paper's constant",
                      back.constant / pow(greatest, system.bundle_count() + 1) - 1,
                      rounding<T>(system.dimension(), system.condition()));
}

THEOREM(Dichotomy, ASemisimpleMatrixHasACed) {
    const auto system = gen::known_system<T>(found);
    // Frozen at time 0, with the orthogonal blocks as they come or as signs: repeated eigenvalues.
    const bool repeated = draw::integer(0, 1) == 1;
    const Matrix<T> frame = system.frames(0);
    const Index d = system.dimension();
    Matrix<T> rates = Matrix<T>::Zero(d, d);
    for (std::size_t k = 0; k < system.dimensions.size(); ++k) {
        rates = added(rates, system.ced.rates[k], system.ced.projectors[k](0));
    }
    const Matrix<T> a = repeated ? rates : product(rates, frame, system.turns(0), inverse(frame));
    found.cover("a repeated eigenvalue", repeated && system.bundle_count() < d);
    const Ced<T> ced = semisimple_ced(a, {0, 9});
    RC_ASSERT(ced.rates.size() == system.dimensions.size());
    // A pair's projector comes from a quadratic in A, which squares the effect of a small gap.
    const T gap = ced.rates.size() == 1 ? T(1) : 1 - system.ced.rates[1] / system.ced.rates[0];
    const T condition = pow(system.condition() * ced.constant / gap, 2);
    for (std::size_t k = 0; k < ced.rates.size(); ++k) {
        found.vanishes<T>("rates of a matrix", ced.rates[k] / system.ced.rates[k] - 1,
                          rounding(d, system.condition()));
        found.vanishes("projectors of a matrix",
                       gap_between(ced.projectors[k](0), system.ced.projectors[k](0)),
                       rounding(d, condition));
    }
    check_ced(found, "constant of a semisimple matrix", autonomous_cocycle(a), ced, condition);
}

THEOREM(Dichotomy, ComputedBundlesAreTheInvariantOnes) {
    const auto system = gen::known_system<T>(found, {.wide_gaps = true, .max_steps = 20});
    WindowOptions window = system.window();
    window.bundles.clear();
    const Splitting<T> splitting = spectral_splitting(system.cocycle, window);
    RC_ASSERT(splitting.growth().dimensions() == system.dimensions);
    const Index d = system.dimension();
    const T allowed = rounding<T>(d, system.condition() * system.ced.constant);
    const Time n = draw::integer(system.first(), system.first() + system.steps() - 1);
    // The generator's periods divide 6.
    const Growth<T> repeated =
        spectral_splitting(periodic_cocycle(generated_cocycle<T>(d, {0, 6}, system.cocycle)),
                           window)
            .growth();
    std::size_t direction = 0;
    for (Index k = 0; k < system.bundle_count(); ++k) {
        found.vanishes(
            "fiber projector",
            gap_between(fiber_projector(splitting, k, n), system.ced.projectors[to_size(k)](n)),
            allowed * system.ced.constant);
        const Subspace<T> fiber = splitting.bundle(k, n);
        const Subspace<T> next = splitting.bundle(k, n + 1);
        // The image of a slow fiber loses digits to the fast ones.
        found.vanishes("bundles are invariant",
                       largest_angle(image(system.cocycle(n), fiber), next),
                       allowed * system.condition());
        const Matrix<T> inside =
            transposed_product(next.basis(), product(system.cocycle(n), fiber.basis()));
        const Matrix<T> transition = splitting.transition(k, n);
        found.vanishes<T>(
            "transition inside a bundle",
            max_norm(added(inside, -max_norm(inside) / max_norm(transition), transition)) /
                max_norm(inside),
            allowed * system.condition());
        for (Index j = 0; j < fiber.dimension(); ++j) {
            found.at_most<T>(
                "exponents of a CED",
                abs(splitting.growth().lyapunov[direction] - log(system.ced.rates[to_size(k)])),
                log(system.ced.constant) / T(system.steps()),
                allowed + splitting.growth().lyapunov_error[direction]);
            ++direction;
        }
        // A run must enclose the rate. Told that the system repeats, it must find the rate itself.
        found.vanishes<T>(
            "the interval holds the rate",
            distance(system.ced.rates[to_size(k)],
                     IntervalUnion<T>({splitting.growth().dichotomy[to_size(k)].rates})) /
                system.ced.rates[to_size(k)],
            allowed);
        const Interval<T>& rates = repeated.dichotomy.at(to_size(k)).rates;
        for (const T& end : {rates.lower(), rates.upper()}) {
            found.vanishes<T>("dichotomy spectrum of a CED",
                              log(end / system.ced.rates[to_size(k)]), allowed);
        }
    }
}

THEOREM(Dichotomy, TwoRegimesSpanTheSpectralInterval) {
    // Orthogonal steps at one rate before time 0 and at another from then on.
    const Index d = draw::integer(1, 4);
    const Matrix<T> turn = draw::orthogonal<T>(d);
    const std::array<T, 2> rates{draw::between<T>(T(1) / 4, 4), draw::between<T>(T(1) / 4, 4)};
    const Index half = draw::integer(1, 20);
    const auto cocycle = generated_cocycle<T>(
        d, {}, [&](Time n) { return added<T>(Matrix<T>::Zero(d, d), rates[n < 0 ? 0 : 1], turn); });
    const auto dichotomy =
        spectral_splitting(cocycle, {.first = -half, .steps = 2 * half, .buffer = 0})
            .growth()
            .dichotomy;
    RC_ASSERT(dichotomy.size() == 1U);
    const IntervalUnion<T> expected({{std::min(rates[0], rates[1]), std::max(rates[0], rates[1])}});
    found.vanishes("interval of two regimes",
                   hausdorff_distance(IntervalUnion<T>({dichotomy[0].rates}), expected),
                   rounding<T>(d, 4));
}

GENERIC_TEST(Dichotomy, FailsForAJordanBlock) {
    const Matrix<T> jordan = examples::jordan_block<T>();
    EXPECT_THROW(static_cast<void>(semisimple_ced(jordan, {0, 9})), InputError);
    const Matrix<T> skew{{T(1), T(2)}, {T(1) / 3, T(5)}};
    EXPECT_THROW(static_cast<void>(semisimple_ced(product(skew, jordan, inverse(skew)), {0, 9})),
                 InputError);
    // Whatever constant a short window allows, a longer one breaks it.
    Ced<T> ced{1, {T(1)}, {0, 20}, {[](Time) { return identity<T>(2); }}};
    ced.constant = least_constant(autonomous_cocycle(jordan), ced);
    ced.times.end *= 2;
    Findings found;
    check_ced<T>(found, "constant", autonomous_cocycle(jordan), ced, ced.constant);
    EXPECT_TRUE(found.violated("constant"));
    EXPECT_FALSE(found.violated("fiber projectors are invariant"));
}

}  // namespace angspec::test::dichotomy_theorems
