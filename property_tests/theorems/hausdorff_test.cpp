// Sections 4.1 and 5: finite-time spectra, their limits, and the inner and uniform spectra.

#include "property_tests/theorems/examples.hpp"
#include "property_tests/theorems/generators.hpp"

#include "angspec/theorems/convergence_rate.hpp"

namespace angspec::test::hausdorff_theorems {

template <Real T>
IntervalUnion<T> set_of(const closed_forms::Range<T>& range) {
    return IntervalUnion<T>({Interval<T>(range.lower, range.upper)});
}

/// The two halves of the Hausdorff distance. Only the second depends on how far the search went.
template <Real T>
void check_distance(Findings& found, const AngularSpectrum<T>& finite,
                    const IntervalUnion<T>& limit, const T& bound, const T& rounding) {
    const T allowed = rounding + stated_error(finite);
    found.at_most("finite spectrum near the limit", semidistance(finite.set(), limit), bound,
                  allowed);
    found.at_most("limit near the finite spectrum", semidistance(limit, finite.set()), bound,
                  allowed + stated_gap(finite));
}

template <Real T>
Splitting<T> one_plane(const Cocycle<T>& cocycle, Index steps) {
    return spectral_splitting(cocycle, {.first = 0, .steps = steps, .buffer = 0, .bundles = {2}});
}

template <Real T>
Cocycle<T> switching(const T& smaller, const T& larger) {
    return examples::switching(closed_forms::normal_form<T>(1, smaller),
                               closed_forms::normal_form<T>(1, larger));
}

/// These windows are short and the spaces small, so a part of the usual search is enough.
SpectrumOptions quick_inner() { return {.kind = SpectrumKind::inner, .effort = 1.0 / 128}; }

THEOREM(Hausdorff, FiniteSpectraConvergeToTheClosedForms) {
    const auto system = gen::solved_system<T>(found, 30);
    const Index steps = system.draw_steps();
    const Index s = draw::integer(1, 2);
    found.cover("finite and infinite time agree", system.convergence_bound(s, steps) == 0);
    system.check_spectrum(found, "finite spectrum",
                          spectral_splitting(autonomous_cocycle(system.a), system.window(steps)), s,
                          0, system.condition());
}

THEOREM(Hausdorff, TheTorusAverageIsTheClosedForm) {
    const auto system = gen::solved_system<T>(found, 6);
    const Index s = draw::integer(1, 2);
    const auto limit =
        limit_spectrum(autonomous_cocycle(system.a), s, {.max_denominator = 6, .gap = 1e-3})
            .spectrum;
    found.vanishes("torus average", hausdorff_distance(limit.set(), system.spectrum(s).set()),
                   rounding<T>(3, system.condition()) + stated_error(limit));
}

THEOREM(Hausdorff, UnionsLieNearTheLimitUnderTheCauchyProperty) {
    const auto system = gen::solved_system<T>(found, 8);
    const Index from = draw::integer(1, 40);
    const Index steps = from + draw::integer(1, 20);
    const Index s = draw::integer(1, 2);
    const auto spectrum =
        angular_spectrum(spectral_splitting(autonomous_cocycle(system.a), system.window(steps)), s,
                         {.kind = SpectrumKind::united, .length = from});
    T bound = 0;
    for (Index n = from; n <= steps; ++n) {
        bound = std::max(bound, system.convergence_bound(s, n));
    }
    found.at_most("upper semicontinuity", semidistance(spectrum.set(), system.spectrum(s).set()),
                  bound, rounding<T>(3, system.condition() * T(steps)) + stated_error(spectrum));
}

THEOREM(Hausdorff, EachSpectralValueIsApproachedAtSomeLength) {
    // The means of the switching rotations cross their limit set between n and 4n steps, and move
    // by at most the difference of the angles over n in a step.
    const T smaller = draw::between<T>(T(1) / 8, 1);
    const T larger = draw::between<T>(smaller + T(1) / 8, pi<T>() / 2 - T(1) / 64);
    const Index from = draw::integer(2, 40);
    const auto limit = closed_forms::switching_rotation_spectrum(smaller, larger);
    const T theta = draw::between(limit.lower, limit.upper);
    const auto miss = [&](Index n) {
        return abs(closed_forms::switching_rotation_mean(smaller, larger, n) - theta);
    };
    Index best = from;
    for (Index n = from; n <= 4 * from; ++n) {
        best = miss(n) < miss(best) ? n : best;
    }
    const Splitting<T> splitting = one_plane(switching(smaller, larger), 4 * from);
    const T bound = (larger - smaller) / T(from);
    const T allowed = rounding<T>(2, T(from));
    found.at_most("a value is approached",
                  distance(theta, angular_spectrum(splitting.head(best), 1).set()), bound / 2,
                  allowed);
    const auto united =
        angular_spectrum(splitting, 1, {.kind = SpectrumKind::united, .length = from});
    found.at_most("lower semicontinuity", semidistance(set_of(limit), united.set()), bound / 3,
                  allowed);
    const auto uniform =
        angular_spectrum(splitting, 1, {.kind = SpectrumKind::uniform, .length = from / 2});
    found.vanishes("uniform spectrum of the switching rotations",
                   hausdorff_distance(
                       uniform.set(),
                       set_of(closed_forms::switching_rotation_uniform_spectrum(smaller, larger))),
                   allowed);
}

THEOREM(Hausdorff, LongRunsOfPeriodicSystemsApproachTheirLimit) {
    // A period of skew frames around one plane that turns by phi in all, and up to two lines.
    const Index d = draw::integer(2, 4);
    const Index period = draw::integer(1, 3);
    const auto rotation = gen::rotation<T>(found, 12);
    const Index plane = draw::integer(0, d - 2);
    const Matrix<T> turn = closed_forms::normal_form<T>(1, rotation.phi / T(period));
    Matrix<T> core = identity<T>(d);
    for (Index k = 0; k < 4; ++k) {
        core(plane + k % 2, plane + k / 2) = turn(k);
    }
    for (Index k = 0; k < d; ++k) {
        core(k, k) *= k < plane       ? pow(T(-2), plane - k)
                      : k > plane + 1 ? pow(T(-2), plane + 1 - k)
                                      : T(1);
    }
    std::vector<Matrix<T>> frames(to_size(period));
    std::generate(frames.begin(), frames.end(), [&] { return draw::conditioned<T>(d, 4); });
    frames.push_back(frames.front());
    const Cocycle<T> cocycle = periodic_cocycle(kinematic_transform(
        finite_cocycle(std::vector(to_size(period), core)), tabulated(0, frames)));
    std::vector<Index> dimensions(to_size(d - 1), 1);
    dimensions[to_size(plane)] = 2;

    const Index s = draw::integer(1, d - 1);
    const Index q = rotation.nearest.q();
    const Floquet<T> floquet = floquet_decomposition(cocycle);
    const auto limit = limit_spectrum(floquet, s, {.max_denominator = 12, .gap = 1e-3});
    const auto finite =
        angular_spectrum(spectral_splitting(cocycle, {.first = 0,
                                                      .steps = q * period,
                                                      .buffer = 6 * decimal_digits<T>,
                                                      .bundles = dimensions}),
                         s);
    RC_ASSERT(limit.spectrum.components.size() == finite.components.size());
    const T allowed = rounding<T>(d, T(64 * q));
    for (std::size_t k = 0; k < finite.components.size(); ++k) {
        const Component<T>& part = limit.spectrum.components[k];
        // Both spaces of a step travel pi as the line turns once, which bounds the variation.
        const T bound =
            rotation.resonant || part.type[to_size(plane)] != 1 ? T(0) : 2 * pi<T>() / T(q);
        const T rate = detail::convergence_rate(floquet, limit.resonances, part.type, q).value();
        found.at_most("the library's rate", rate, bound, allowed);
        found.theorem<T>().ranges_agree("limit of a periodic system", part, finite.components[k],
                                        rate, allowed);
        found.theorem<T>().limit_inside(part, finite.components[k], allowed);
    }
}

THEOREM(Hausdorff, TheOtherSpectraContainTheOuterOne) {
    const auto system = gen::known_system<T>(
        found, {.max_dimension = 3, .at_most_one_plane = true, .wide_gaps = true, .max_steps = 12});
    const Index d = system.dimension();
    const Index s = draw::integer(1, std::max<Index>(1, d - 1));
    const Splitting<T> splitting = spectral_splitting(system.cocycle, system.window());
    Index length = draw::integer(1, system.steps());
    while (system.steps() % length != 0) {
        --length;
    }
    const auto outer = angular_spectrum(splitting, s);
    const auto united =
        angular_spectrum(splitting, s, {.kind = SpectrumKind::united, .length = length});
    const auto uniform =
        angular_spectrum(splitting, s, {.kind = SpectrumKind::uniform, .length = length});
    const auto inner = angular_spectrum(splitting, s, quick_inner());
    const auto allowed = [&](const AngularSpectrum<T>& larger) {
        return rounding<T>(d, system.condition() * T(system.steps())) + stated_error(outer) +
               stated_error(larger) + stated_gap(larger);
    };
    found.vanishes("outer in union", semidistance(outer.set(), united.set()), allowed(united));
    // The window is made of whole stretches, and its mean is the mean of theirs.
    found.vanishes("outer in uniform", semidistance(outer.set(), uniform.set()), allowed(uniform));

    // The library joins the outer spectrum to the inner one, so that inclusion would test nothing.
    // The inner spectrum is one interval between two attained ends, and holds every subspace.
    RC_ASSERT(inner.components.size() == 1U);
    const Component<T>& all = inner.components.front();
    found.vanishes<T>("inner values are attained",
                      mean_angle(splitting, all.lower_witness.space) - all.range.lower(),
                      allowed(inner));
    found.vanishes<T>("inner values are attained",
                      mean_angle(splitting, all.upper_witness.space) - all.range.upper(),
                      allowed(inner));
    const T mean = mean_angle(splitting, anchor(splitting, gen::subspace<T>(d, s), system.first()));
    found.vanishes("every subspace in inner", distance(mean, inner.set()), allowed(inner));
}

THEOREM(Hausdorff, InnerSpectrumOfTheRotationFillsTheGap) {
    const T phi = draw::between<T>(T(1) / 8, T(3) / 2);
    const Index steps = draw::integer(1, 20);
    const Index s = draw::integer(1, 2);
    const Splitting<T> splitting = spectral_splitting(
        autonomous_cocycle(closed_forms::mixed_form<T>(1, phi, {0, 0}, 2)),
        {.first = 0, .steps = steps, .buffer = 6 * decimal_digits<T>, .bundles = {1, 2}});
    const T allowed = rounding<T>(3, T(steps));
    const auto points = closed_forms::rotation_spectrum(phi);
    for (const SpectrumKind kind : {SpectrumKind::outer, SpectrumKind::uniform}) {
        found.vanishes("outer and uniform spectra of the rotation",
                       hausdorff_distance(angular_spectrum(splitting, s, {.kind = kind}).set(),
                                          unite(set_of(points[0]), set_of(points[1]))),
                       allowed);
    }
    // A step turns by at most phi about the axis, and all steps tilt by at most pi/2 towards it.
    const auto inner = angular_spectrum(splitting, s, quick_inner()).set();
    const auto limit = set_of(closed_forms::rotation_inner_spectrum(phi));
    found.vanishes("the inner spectrum holds [0, phi]", semidistance(limit, inner), allowed);
    found.at_most("inner spectrum of the rotation", semidistance(inner, limit),
                  pi<T>() / T(2 * steps), allowed);
}

GENERIC_TEST(Hausdorff, FailsWithoutTheCauchyProperty) {
    // For a limit that is reached like 1/N, as in the autonomous cases, this bound would be ample.
    const Index steps = 200;
    const T bound = 4 * pi<T>() / steps;
    const T allowed = rounding<T>(2, steps);
    Findings too_small;
    check_distance(
        too_small, angular_spectrum(one_plane(switching<T>(T(1) / 4, T(3) / 2), steps), 1),
        set_of(closed_forms::switching_rotation_spectrum<T>(T(1) / 4, T(3) / 2)), bound, allowed);
    EXPECT_TRUE(too_small.violated("limit near the finite spectrum"));
    EXPECT_FALSE(too_small.violated("finite spectrum near the limit"));

    const auto spectrum = angular_spectrum(one_plane(examples::reflect_contract<T>(), steps), 1);
    Findings too_large;
    check_distance(too_large, spectrum, set_of(closed_forms::reflect_contract_spectrum<T>()), bound,
                   allowed);
    EXPECT_TRUE(too_large.violated("finite spectrum near the limit"));
    EXPECT_LE(semidistance(set_of(closed_forms::reflect_contract_inner_part<T>()), spectrum.set()),
              allowed);
    // By an independent computation. The peak is about 2^-60 wide at time 0.
    EXPECT_NEAR(to_double(spectrum.set().hull().upper()), 0.510507586, 1e-9);
}

GENERIC_TEST(Hausdorff, JordanBlockConvergesThoughItIsNotAlmostPeriodic) {
    const auto spectrum =
        angular_spectrum(one_plane(autonomous_cocycle(examples::jordan_block<T>()), 30), 1);
    Findings found;
    check_distance<T>(found, spectrum, set_of(closed_forms::jordan_finite_spectrum<T>(30)), 0,
                      rounding<T>(2, 30));
    check_distance<T>(found, spectrum, set_of(closed_forms::jordan_spectrum<T>()), pi<T>() / 30,
                      rounding<T>(2, 30));
    EXPECT_EQ(found.violations(), "");
}

}  // namespace angspec::test::hausdorff_theorems
