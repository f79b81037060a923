// The algebraic steps of the paper's proofs, on random rational systems.

#include "proofs_checks/exact/rational.hpp"

namespace angspec::test::exact::identities_test {

constexpr int cases = 100;

SplitSystem any_system() {
    const std::vector<Index> dimensions = draw_dimensions();
    return draw_system(dimensions, draw_times());
}

/// Other invariant projectors with the same ranges.
Ged<Rational> with_tilted_kernel(const SplitSystem& system, Ged<Rational> ged) {
    const Time begin = ged.times.begin;
    const Mat tilt =
        product(ged.slow(begin), draw_matrix(system.dimension()), fast_projectors(ged)(begin));
    ged.slow = [system, begin, tilt, slow = ged.slow](Time n) {
        return add(slow(n), product(system.phi(n, begin), tilt, system.phi(begin, n)));
    };
    return ged;
}

PROPERTY(Exact, SolutionOperatorIsACocycle, cases) {
    const SplitSystem system = any_system();
    const Time n = system.draw_time();
    const Time k = system.draw_time();
    const Time m = system.draw_time();
    RC_CLASSIFY(n < k && k > m, "forwards, then backwards");
    RC_ASSERT(equal(product(system.phi(n, k), system.phi(k, m)), system.phi(n, m)));
    RC_ASSERT(equal(system.phi(n, n), identity<Rational>(system.dimension())));
    const Time begin = system.ced.times.begin;
    RC_ASSERT(equal(system.phi(begin + 1, begin), system.cocycle(begin)));
    const Rational rate = Rational(draw::integer(1, 9)) / 4;
    RC_ASSERT(equal(solution_operator(scaled_cocycle(system.cocycle, rate), n, m),
                    times(power(rate, m - n), system.phi(n, m))));
}

PROPERTY(Exact, KinematicTransformConjugatesTheSolutionOperators, cases) {
    const SplitSystem system = any_system();
    std::vector<Mat> table(to_size(system.ced.times.size()));
    std::generate(table.begin(), table.end(), [&] { return draw_invertible(system.dimension()); });
    const Sequence q = tabulated(system.ced.times.begin, table);
    const Time n = system.draw_time();
    const Time m = system.draw_time();
    RC_ASSERT(equal(product(solution_operator(kinematic_transform(system.cocycle, q), n, m), q(m)),
                    product(q(n), system.phi(n, m))));
}

PROPERTY(Exact, FiberProjectorHasFourEqualForms, cases) {
    const SplitSystem system = any_system();
    const Index k = draw::integer(0, system.count() - 1);
    const Time n = system.draw_time();
    const Ged<Rational> above = ged_of(system.ced, k);
    const Ged<Rational> below = ged_of(system.ced, k + 1);
    const Mat fiber = system.ced.projectors[to_size(k)](n);
    RC_ASSERT(equal(fiber, product(above.slow(n), fast_projectors(below)(n))));
    RC_ASSERT(equal(fiber, product(fast_projectors(below)(n), above.slow(n))));
    RC_ASSERT(equal(fiber, subtract(above.slow(n), below.slow(n))));
    RC_ASSERT(equal(fiber, subtract(fast_projectors(below)(n), fast_projectors(above)(n))));
}

PROPERTY(Exact, ProductFormulaNeedsNoNestedKernels, cases) {
    const SplitSystem system = any_system();
    const Index d = system.dimension();
    std::vector<Ged<Rational>> geds;
    for (Index k = 0; k <= system.count(); ++k) {
        geds.push_back(with_tilted_kernel(system, ged_of(system.ced, k)));
    }
    const Ced<Rational> ced = ced_of(geds);
    const Time n = system.draw_time();
    Mat sum = zero(d);
    bool all_nested = true;
    for (std::size_t k = 0; k < ced.rates.size(); ++k) {
        const Mat fiber = ced.projectors[k](n);
        sum = add(sum, fiber);
        for (std::size_t l = 0; l < ced.rates.size(); ++l) {
            RC_ASSERT(equal(product(fiber, ced.projectors[l](n)), k == l ? fiber : zero(d)));
        }
        RC_ASSERT(invariance_defect(system.cocycle, ced.projectors[k], ced.times) == 0);
        // The plain difference serves exactly if the kernels are nested.
        const Mat smaller = geds[k + 1].slow(n);
        const Mat plain = subtract(geds[k].slow(n), smaller);
        const bool nested = equal(product(smaller, geds[k].slow(n)), smaller);
        RC_ASSERT(equal(product(plain, plain), plain) == nested);
        all_nested = all_nested && nested;
    }
    RC_CLASSIFY(!all_nested, "kernels not nested");
    RC_ASSERT(equal(sum, identity<Rational>(d)));
}

PROPERTY(Exact, ProjectorsWithOneRangeDifferFromFastToSlow, cases) {
    const SplitSystem system = any_system();
    const Ged<Rational> ged = ged_of(system.ced, draw::integer(1, system.count() - 1));
    const Ged<Rational> other = with_tilted_kernel(system, ged);
    const Time n = system.draw_time();
    const Mat change = subtract(ged.slow(n), other.slow(n));
    RC_CLASSIFY(squared_norm(change) > 0, "they differ");
    RC_ASSERT(invariance_defect(system.cocycle, other.slow, ged.times) == 0);
    RC_ASSERT(equal(product(ged.slow(n), other.slow(n)), other.slow(n)));
    RC_ASSERT(equal(product(other.slow(n), ged.slow(n)), ged.slow(n)));
    RC_ASSERT(equal(product(ged.slow(n), change, fast_projectors(ged)(n)), change));
}

/// U_{n+1} = A_n U_n + R_n with the appendix's condition at the first time.
void assert_solves(const Cocycle<Rational>& cocycle, const Ged<Rational>& ged, const Sequence& u,
                   const Sequence& forcing, Time m) {
    const auto [begin, end] = ged.times;
    const Index d = cocycle.dimension();
    for (Time n = begin; n + 1 < end; ++n) {
        RC_ASSERT(equal(u(n + 1), add(product(cocycle(n), u(n)), forcing(n))));
    }
    RC_ASSERT(equal(product(ged.slow(begin), u(begin)), m == begin ? ged.slow(begin) : zero(d)));
    RC_ASSERT(equal(product(fast_projectors(ged)(end - 1), u(end - 1)), zero(d)));
}

Sequence impulse_before(Time m, Index d) {
    return [=](Time n) { return n == m - 1 ? identity<Rational>(d) : zero(d); };
}

PROPERTY(Exact, GreensFunctionSolvesItsEquations, cases) {
    const SplitSystem system = any_system();
    const Ged<Rational> ged = ged_of(system.ced, draw::integer(0, system.count()));
    const Time m = system.draw_time();
    const Time n = system.draw_time();
    const Sequence green = green_function(system.cocycle, ged, m);
    assert_solves(system.cocycle, ged, green, impulse_before(m, system.dimension()), m);
    RC_ASSERT(equal(green(n), product(system.phi(n, m),
                                      n >= m ? ged.slow(m) : times(-1, fast_projectors(ged)(m)))));
}

PROPERTY(Exact, SolutionFormulaSolvesTheInhomogeneousSystem, cases) {
    const SplitSystem system = any_system();
    const Ged<Rational> ged = ged_of(system.ced, draw::integer(0, system.count()));
    const auto [begin, end] = ged.times;
    const Sequence forcing = draw_sequence(system.dimension(), ged.times);
    const Time m = system.draw_time();
    const Sequence u = green_solution(system.cocycle, ged, forcing, m);
    assert_solves(system.cocycle, ged, u, forcing, m);
    const Time n = system.draw_time();
    Mat sum = m == begin ? green_function(system.cocycle, ged, m)(n) : zero(system.dimension());
    for (Time l = begin; l + 1 < end; ++l) {
        sum = add(sum, product(green_function(system.cocycle, ged, l + 1)(n), forcing(l)));
    }
    RC_ASSERT(equal(u(n), sum));
}

PROPERTY(Exact, PerturbedGreensFunctionIsTheFixedPoint, cases) {
    const SplitSystem system = any_system();
    const Ged<Rational> ged = ged_of(system.ced, draw::integer(1, system.count() - 1));
    const Index d = system.dimension();
    const Sequence drawn = draw_sequence(d, ged.times);
    // Modulo 7, which divides no denominator or pivot, nothing is perturbed or singular.
    const Sequence errors = [&](Time n) { return times(Rational(7) / 1000, drawn(n)); };
    const Cocycle<Rational> perturbed = perturbed_cocycle(system.cocycle, errors);
    Ged<Rational> other = ged;
    other.slow = perturbed_projectors(system.cocycle, ged, errors);
    RC_ASSERT(invariance_defect(perturbed, other.slow, ged.times) == 0);

    const Time m = system.draw_time();
    const Sequence green = green_function(perturbed, other, m);
    assert_solves(perturbed, ged, green, impulse_before(m, d), m);
    const Sequence again = green_solution<Rational>(
        system.cocycle, ged,
        [&](Time n) { return add(product(errors(n), green(n)), impulse_before(m, d)(n)); }, m);
    const Time n = system.draw_time();
    RC_ASSERT(equal(again(n), green(n)));
}

PROPERTY(Exact, SimilarityConjugatesAndTelescopes, cases) {
    const std::vector<Index> dimensions = draw_dimensions();
    const TimeRange window = draw_times();
    const SplitSystem first = draw_system(dimensions, window);
    const SplitSystem second = draw_system(dimensions, window);
    const auto transform = [&](Time anchor) {
        return similarity_transform(first.cocycle, first.ced, second.cocycle, second.ced, anchor);
    };
    const Time late = first.draw_time();
    const Time early = draw::integer(window.begin, late);
    const Time j = first.draw_time();
    const Time m = first.draw_time();
    RC_CLASSIFY(early < late, "terms in the sum");
    const Sequence q = transform(late);
    RC_ASSERT(equal(product(second.phi(j, m), q(m)), product(q(j), first.phi(j, m))));

    Mat at_anchor = zero(first.dimension());
    Mat telescope = at_anchor;
    for (std::size_t k = 0; k < dimensions.size(); ++k) {
        const Sequence& from = first.ced.projectors[k];
        const Sequence& to = second.ced.projectors[k];
        at_anchor = add(at_anchor, product(to(late), from(late)));
        for (Time l = early + 1; l <= late; ++l) {
            const Mat minus_error = subtract(first.cocycle(l - 1), second.cocycle(l - 1));
            telescope = add(telescope, product(to(early), second.phi(early, l), minus_error,
                                               first.phi(l - 1, early), from(early)));
        }
    }
    RC_ASSERT(equal(q(j), product(second.phi(j, late), at_anchor, first.phi(late, j))));
    RC_ASSERT(equal(subtract(q(j), transform(early)(j)),
                    product(second.phi(j, early), telescope, first.phi(early, j))));
}

}  // namespace angspec::test::exact::identities_test
