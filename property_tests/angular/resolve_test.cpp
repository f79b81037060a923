#include "angspec/angular/plane/resolve.hpp"

#include "angspec/angular/plane/stretches.hpp"
#include "property_tests/angular/built_in.hpp"
#include "property_tests/support/draw.hpp"
#include "property_tests/support/recipes.hpp"
#include "property_tests/support/simd_targets.hpp"

namespace angspec::test::resolve_test {

using detail::StepQuadratics;

double angle_sum(const std::vector<StepQuadratics>& steps, long double t) {
    long double sum = 0;
    for (const StepQuadratics& q : steps) {
        const auto entry = [&](std::size_t i) { return q[i] + t * (q[4 + i] + t * q[8 + i]); };
        sum += std::atan2(std::hypot(entry(1), entry(2), entry(3)), std::abs(entry(0)));
    }
    return static_cast<double>(sum);
}

/// Steps with ridges, with valleys that are sharp or slightly rounded, and with neither.
std::vector<StepQuadratics> any_steps() {
    detail::RandomStream random(to_size(draw::integer(0, 1'000'000)));
    std::vector<StepQuadratics> steps(
        to_size(draw::integer(0, 1) == 0 ? draw::integer(1, 3) : draw::integer(4, 300)));
    for (StepQuadratics& step : steps) {
        const double outside =
            random.below(3) == 0 ? 0 : std::pow(1e-6, std::pow(random.uniform(), 2));
        const double speed = std::pow(1e-2, random.uniform());
        for (std::size_t e = 0; e < step.size(); ++e) {
            step[e] = random.bell() * (e % 4 < 2 ? 1 : outside) *
                      std::pow(speed, e < 4   ? 0
                                      : e < 8 ? 1
                                              : 2);
        }
    }
    return steps;
}

PROPERTY(Resolve, BoundsHoldAndMeetTheSumsFoundOnEverySimdTarget, 150) {
    const std::vector<StepQuadratics> steps = any_steps();
    const auto count = static_cast<double>(steps.size());
    const double step_error = std::pow(10.0, -draw::between<double>(4, 11));
    const double gap = 10 * step_error * count;
    std::vector<double> sums;
    for (int k = -200; k <= 200; ++k) {
        sums.push_back(angle_sum(steps, k / 200.0L));
    }
    on_every_simd_target([&] {
        const auto found =
            detail::resolve_arc(steps, {.gap = gap, .finest = gap, .step_error = step_error});
        RC_ASSERT(found.upper - found.greatest.sum <= gap);
        RC_ASSERT(found.least.sum - found.lower <= gap);
        for (const detail::SectionSum& end : {found.least, found.greatest}) {
            RC_ASSERT(std::abs(angle_sum(steps, end.section.centre) - end.sum) <=
                      step_error * count);
        }
        RC_ASSERT(*std::max_element(sums.begin(), sums.end()) <= found.upper + step_error * count);
        RC_ASSERT(*std::min_element(sums.begin(), sums.end()) >= found.lower - step_error * count);
    });
}

PROPERTY(Resolve, BoundsHoldWhenTheBudgetRunsOut, 100) {
    const std::vector<StepQuadratics> steps = any_steps();
    const double slack = 1e-10 * static_cast<double>(steps.size());
    const auto found =
        detail::resolve_arc(steps, {.step_error = 1e-10, .budget = draw::between<double>(0, 3000)});
    for (int k = -100; k <= 100; ++k) {
        const double sum = angle_sum(steps, k / 100.0L);
        RC_ASSERT(found.lower - slack <= sum && sum <= found.upper + slack);
    }
}

PROPERTY(Resolve, BoundsOfAllStretchesHoldAndMeetTheMeansFound, 80) {
    using detail::End;
    const std::vector<StepQuadratics> steps = any_steps();
    const Index count = std::ssize(steps);
    const detail::StretchGoal goal{
        .statistic = {draw::integer(0, 1) == 0 ? SpectrumKind::united : SpectrumKind::uniform,
                      draw::integer(1, count)},
        .gap = std::pow(10.0, -draw::between<double>(2, 10)),
        .spread = draw::integer(0, 1) == 0};
    const auto mean = [&](End end, double t) {
        std::vector<double> angles;
        for (const StepQuadratics& step : steps) {
            angles.push_back(angle_sum({step}, t));
        }
        return extreme_mean(goal.statistic, end, angles.data(), count).value;
    };
    std::array seen{HUGE_VAL, -HUGE_VAL};
    for (int k = -100; k <= 100; ++k) {
        seen = {std::min(seen[0], mean(End::lower, k / 100.0)),
                std::max(seen[1], mean(End::upper, k / 100.0))};
    }
    on_every_simd_target([&] {
        const auto found = detail::resolve_stretches(steps, goal);
        const double least = mean(End::lower, found.least.section.centre);
        const double greatest = mean(End::upper, found.greatest.section.centre);
        RC_ASSERT(found.lower <= std::min(seen[0], least) && least <= found.least.sum);
        RC_ASSERT(found.upper >= std::max(seen[1], greatest) && greatest >= found.greatest.sum);
        RC_ASSERT(goal.spread || std::max(found.least.sum - found.lower,
                                          found.upper - found.greatest.sum) <= goal.gap);
    });
}

// In an autonomous plane all stretches of one length have one range. So the uniform spectrum is the
// outer one of a short window, and the union holds those of all its lengths.
TEST(Resolve, StretchesOfARotatingPlaneAgreeWithShorterWindowsOnLittleBudget) {
    constexpr Index steps = 4000;
    constexpr Index length = 400;
    for (const char* phi : {"5/4", "2*pi/5", "2"}) {
        const auto range = [&](Index count, const SpectrumOptions& options) {
            return analyse_built_in("normal-form", {{"phi", phi}}, count, options)
                .spectra[0]
                .components[0];
        };
        const Interval<double> outer = range(length, {}).range;
        // Halving alone would need several times this budget.
        const auto uniform =
            range(steps, {.kind = SpectrumKind::uniform, .length = length, .effort = 0.06});
        EXPECT_LE(uniform.gap.value(), 1e-6) << phi;
        expect_range(uniform, outer.lower(), outer.upper(), *uniform.gap + 1e-9);
        const auto united =
            range(steps, {.kind = SpectrumKind::united, .length = length, .effort = 0.06});
        EXPECT_LE(united.gap.value(), 1e-6) << phi;
        for (Index count = length; count < length + 6; ++count) {
            const Interval<double> part = range(count, {}).range;
            EXPECT_LE(part.upper(), united.range.upper() + *united.gap + united.error) << phi;
            EXPECT_GE(part.lower(), united.range.lower() - *united.gap - united.error) << phi;
        }
    }
}

// With one stretch as long as the window, the uniform spectrum is the outer one, found by another
// method. The windows are long enough for the range to be small, which is when arcs are resolved.
PROPERTY(Resolve, AgreesWithTheSearchOverStretches, 30) {
    const std::vector<std::vector<Index>> shapes{{2}, {1, 2}, {2, 1}, {1, 2, 1}};
    const Index steps = draw::integer(500, 1500);
    Planted planted = plant({.bundles = shapes[to_size(draw::integer(0, 3))],
                             .steps = steps,
                             .skew = draw::between<double>(0, 0.9),
                             .wobble = draw::between<double>(0, 0.02),
                             .seed = to_size(draw::integer(0, 1'000'000))});
    const auto splitting = spectral_splitting(planted.cocycle<double>(), planted.window);
    const Index s = draw::integer(1, splitting.dimension() - 1);
    const double gap = std::pow(10.0, -draw::between<double>(4, 11));
    const auto resolved = angular_spectrum(splitting, s, {.gap = gap});
    const auto uniform = angular_spectrum(
        splitting, s, {.kind = SpectrumKind::uniform, .length = steps, .gap = gap});
    for (std::size_t k = 0; k < resolved.components.size(); ++k) {
        const Component<double>& a = resolved.components[k];
        const Component<double>& b = uniform.components[k];
        RC_ASSERT(a.gap.value_or(0) <= gap);
        for (const auto& [one, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
            const double slack = one->gap.value_or(0) + a.error + b.error;
            RC_ASSERT(other->range.upper() <= one->range.upper() + slack);
            RC_ASSERT(other->range.lower() >= one->range.lower() - slack);
        }
    }
}

// Halving alone would need over four times this budget.
TEST(Resolve, ALongRotatingPlaneNeedsLittleOfTheBudget) {
    const auto analysis = analyse_built_in("henon3-homoclinic", {}, 50'000, {.effort = 0.015});
    for (const AngularSpectrum<double>& spectrum : analysis.spectra) {
        EXPECT_LE(spectrum.components[spectrum.s == 1 ? 1 : 0].gap.value(), 1e-6);
    }
}

}  // namespace angspec::test::resolve_test
