// Sections 3.2, 3.4 and 3.5 and the appendix: summable perturbations.

#include "property_tests/theorems/generators.hpp"

namespace angspec::test::roughness_theorems {

THEOREM(Roughness, AGedKeepsItsRatesUnderASmallPerturbation) {
    const auto system = gen::known_system<T>(found);
    const Ged<T> ged = gen::ged(found, system);
    const T q = gen::ratio<T>(found);
    const T rate = ged.slow_rate > 0 ? ged.slow_rate : *ged.fast_rate;
    const auto errors =
        gen::perturbation<T>(found, system.dimension(), ged.times, q * rate / ged.constant);
    // The paper takes the perturbed matrices to be invertible.
    RC_PRE(greatest_condition<T>(perturbed_cocycle(system.cocycle, errors), ged.times) < 1e6);
    const Ged<T> moved = perturbed_ged(system.cocycle, ged, errors);
    found.vanishes<T>("the paper's constant", ged.constant / moved.constant - (1 - q),
                      rounding<T>(system.dimension(), 1));
    found.theorem<T>().ged_persists(system.cocycle, ged, errors, moved, q);
}

THEOREM(Roughness, TheInhomogeneousSystemHasABoundedSolution) {
    const auto system = gen::known_system<T>(found);
    const Ged<T> ged = gen::ged(found, system);
    const auto forcing =
        gen::perturbation<T>(found, system.dimension(), ged.times, draw::between<T>(1, 9));
    const Time m = system.draw_time();
    const MatrixSequence<T> u = green_solution(system.cocycle, ged, forcing, m);
    // The weights are the plain powers here, since the paper's zero for a missing rate would hide
    // some of the forcing from the right-hand side.
    const T slow = ged.slow_rate > 0 ? ged.slow_rate : *ged.fast_rate;
    const auto weight = [&](Time n) {
        return T(pow(n >= m ? slow : ged.fast_rate.value_or(slow), m - n));
    };
    T weighted_forcing = 0;
    T weighted_solution = 0;
    T size = 1;
    for (Time n = ged.times.begin; n < ged.times.end; ++n) {
        weighted_forcing += weight(n) * spectral_norm(forcing(n));
        weighted_solution = std::max<T>(weighted_solution, weight(n) * spectral_norm(u(n)));
        size = std::max<T>(size, spectral_norm(u(n)) * (1 + spectral_norm(system.cocycle(n))));
        if (n >= m ? ged.slow_rate > 0 : ged.fast_rate.has_value()) {
            found.vanishes<T>("weights", green_weight(ged, n, m) / weight(n) - 1,
                              rounding<T>(1, 1));
        }
    }
    const T allowed = rounding<T>(system.dimension(), system.condition() * ged.constant);
    for (Time n = ged.times.begin; n + 1 < ged.times.end; ++n) {
        found.vanishes(
            "the inhomogeneous equation",
            gap_between(u(n + 1), added(product(system.cocycle(n), u(n)), 1, forcing(n))),
            allowed * size);
    }
    if (m > system.first()) {
        const MatrixSequence<T> green = green_function(system.cocycle, ged, m);
        const Matrix<T> jump = added(green(m), -1, product(system.cocycle(m - 1), green(m - 1)));
        found.vanishes("the jump of Green's function",
                       gap_between(jump, identity<T>(system.dimension())), allowed);
    }
    const T bound =
        ged.constant * (critical_factor(ged) * weighted_forcing + (m == system.first() ? 1 : 0));
    found.at_most("estimate of the appendix", weighted_solution, bound, allowed * bound);
}

THEOREM(Roughness, ALargePerturbationFadesFromTheProjectors) {
    const auto system =
        gen::known_system<T>(found, {.min_bundles = 2, .max_dimension = 6, .max_steps = 12});
    Ged<T> ged = ged_of(system.ced, draw::integer(1, system.bundle_count() - 1));
    const T k = ged.constant = least_constant(system.cocycle, ged);
    const T total = draw::between<T>(T(1) / 4, 3);
    const auto errors =
        gen::perturbation<T>(found, system.dimension(), ged.times, total * ged.slow_rate / k);
    const Cocycle<T> perturbed = perturbed_cocycle(system.cocycle, errors);
    const Time start = small_tail_start(ged, errors);
    // Each step back from there conjugates the projectors, and their errors too.
    const T condition =
        pow(greatest_condition<T>(perturbed, ged.times), 1 + start - system.first());
    RC_PRE(condition < 1e8);
    found.cover("q > 1", total > 1);
    const Ged<T> moved = summably_perturbed_ged(system.cocycle, ged, errors);
    const T allowed =
        rounding<T>(system.dimension(), (condition + system.condition()) * moved.constant * k);
    found.vanishes("perturbed projectors are invariant",
                   invariance_defect(perturbed, moved.slow, ged.times), allowed);

    const auto shift_from = [&](Time n) {
        const T q = roughness_ratio(ged, errors, n);
        return T(q * k / (1 - q));
    };
    const T q = roughness_ratio(ged, errors, start);
    found.at_most<T>("q on the tail", q, T(1) / 2, allowed);
    if (start > system.first()) {
        // Or the empty tail would do.
        found.at_most<T>("the tail is the longest", T(1) / 2,
                         roughness_ratio(ged, errors, start - 1), allowed);
    }
    found.at_most("shift on the tail, with K^2",
                  greatest_gap(ged.slow, moved.slow, {start, ged.times.end}), shift_from(start),
                  allowed);
    const Time late = draw::integer(start, ged.times.end - 1);
    const Time n = draw::integer(late, ged.times.end - 1);
    const T forgotten = pow(k / (1 - q), 2) * pow(ged.slow_rate / *ged.fast_rate, n - late);
    found.at_most("decay of the shift", gap_between(ged.slow(n), moved.slow(n)),
                  shift_from(late) + forgotten * (shift_from(start) + shift_from(late)), allowed);
}

THEOREM(Roughness, ACedPersistsAndTheSystemsAreSimilar) {
    const auto system = gen::known_system<T>(found, {.max_steps = 6});
    Ced<T> ced = system.ced;
    ced.constant = least_constant(system.cocycle, ced);
    const Index count = system.bundle_count();
    // At most this q for each of the GEDs, whose constant is k.
    const T q = gen::ratio<T>(found) / 2;
    const T k = T(count) * ced.constant;
    const auto errors =
        gen::perturbation<T>(found, system.dimension(), ced.times, q * ced.rates.back() / k);
    const Ced<T> moved = perturbed_ced(system.cocycle, ced, errors);
    const T allowed = rounding<T>(system.dimension(), system.condition() * k * moved.constant);
    const Cocycle<T> perturbed = perturbed_cocycle(system.cocycle, errors);
    // For the old rates, whatever the library has put in their place.
    const T constant = least_constant(perturbed, Ced<T>{1, ced.rates, ced.times, moved.projectors});
    found.at_most("constant of the perturbed CED", constant, pow(k / (1 - q), count + 1), allowed);
    for (Index j = 0; j < count; ++j) {
        const MatrixSequence<T>& fiber = moved.projectors[to_size(j)];
        found.vanishes("perturbed fibers are invariant",
                       invariance_defect(perturbed, fiber, ced.times), allowed);
        // A telescoping sum over the factors of the product formula, the identity left out.
        found.at_most("shift of the fiber projectors",
                      greatest_gap(ced.projectors[to_size(j)], fiber, ced.times),
                      T(j + 1) * q * pow(k / (1 - q), j + 1), allowed);
    }
    const Time late = system.draw_time();
    found.theorem<T>().similarity(system.cocycle, ced, errors, moved,
                                  draw::integer(system.first(), late), late);
}

THEOREM(Roughness, BothSpectraOfAPerturbedMatrixApproachItsClosedForm) {
    const auto system = gen::solved_system<T>(found, 12);
    const Index steps = system.draw_steps();
    const TimeRange times{0, steps + 1};
    const Cocycle<T> cocycle = autonomous_cocycle(system.a);
    const Ced<T> ced = semisimple_ced(system.a, times);
    const T size = gen::ratio<T>(found) * ced.rates.back() / (4 * ced.constant);
    const auto errors = gen::perturbation(found, 3, times, size);
    const Cocycle<T> perturbed = perturbed_cocycle(cocycle, errors);
    const Ced<T> moved = perturbed_ced(cocycle, ced, errors);
    // The drift below is that of this Q, so Q must first keep the theorem's estimates.
    const MatrixSequence<T> q =
        found.theorem<T>().similarity(cocycle, ced, errors, moved, draw::integer(0, steps), steps);

    const Splitting<T> splitting = spectral_splitting(perturbed, system.window(steps));
    const T condition = system.condition() * system.condition();
    const T allowed = rounding<T>(3, condition);
    found.vanishes(
        "the library finds the theorem's fibers",
        gap_between(fiber_projector(splitting, 0, steps / 2), moved.projectors[0](steps / 2)),
        allowed * moved.constant);
    found.theorem<T>().exponents_persist(splitting.growth(), moved, allowed);
    const auto miss = [&](std::size_t k, const Interval<T>& rates) {
        return T(log(std::max<T>(rates.upper() / ced.rates[k], ced.rates[k] / rates.lower())));
    };
    const std::vector<SpectralInterval<T>>& intervals = splitting.growth().dichotomy;
    for (std::size_t k = 0; k < 2; ++k) {
        found.vanishes("perturbed dichotomy spectrum", miss(k, intervals.at(k).rates), allowed);
    }
    // Over half the run a bundle's growth misses its rate by the run's constant at most. That costs
    // the square of the length, so it is left to the short runs.
    if (const Index buffer = splitting.window().buffer_after; steps + 2 * buffer < 250) {
        const Ced<T> whole = semisimple_ced(system.a, {-buffer, steps + buffer + 1});
        const Index half = steps / 2 + buffer;
        const T spread = log(perturbed_ced(cocycle, whole, errors).constant) / T(half);
        for (std::size_t k = 0; k < 2; ++k) {
            found.at_most("its estimate from half the run", miss(k, intervals[k].half_run_rates),
                          spread, allowed);
        }
    }
    system.check_spectrum(found, "perturbed angular spectrum", splitting, draw::integer(1, 2),
                          drift_bound(q, identity<T>(3), times), system.condition());
}

GENERIC_TEST(Roughness, FailsForAHarmonicPerturbation) {
    // The constants that the first steps allow do not last, as they would for a summable one.
    const Cocycle<T> cocycle = autonomous_cocycle(identity<T>(1));
    const MatrixSequence<T> errors = [](Time n) { return Matrix<T>{{1 / T(4 * n + 4)}}; };
    const MatrixSequence<T> unit = [](Time) { return identity<T>(1); };
    const T q = roughness_ratio<T>({1, 1, {}, {0, 5}, unit}, errors, 0);
    const Ged<T> ged{1, 1, {}, {0, 100}, unit};
    EXPECT_THROW(static_cast<void>(perturbed_ged(cocycle, ged, errors)), InputError);
    Findings found;
    found.theorem<T>().ged_persists(cocycle, ged, errors, ged, q);
    EXPECT_TRUE(found.violated("new constant"));

    const Ced<T> ced{1, {T(1)}, ged.times, {unit}};
    found.theorem<T>().similarity(cocycle, ced, errors, {1 / (1 - q), {T(1)}, ged.times, {unit}}, 0,
                                  0);
    EXPECT_TRUE(found.violated("size of Q"));
    EXPECT_FALSE(found.violated("defect of Q's conjugacy"));
}

}  // namespace angspec::test::roughness_theorems
