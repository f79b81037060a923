#include "angspec/angular/limit.hpp"
#include "proofs_checks/enclosures/expectations.hpp"
#include "property_tests/references/known_values.hpp"
#include "property_tests/support/property.hpp"
#include "reference/closed_forms/closed_forms.hpp"

namespace angspec::test::enclosure::spectra_test {

struct FixedPoint {
    BallVector point;
    SaddleFocus linear;
    std::array<TurnoverIntegral, 2> spectra;
};

FixedPoint henon() {
    const BallVector point = henon_periodic_orbit({{0.5674, 0.4639, 0.5674}}, 1e-3).points[0];
    const SaddleFocus linear = saddle_focus(point);
    return {point,
            linear,
            {irrational_branch(linear.rho[0], linear.phi),
             irrational_branch(linear.rho[1], linear.phi)}};
}

TEST(Henon, FixedPointAndEigenvalues) {
    const FixedPoint found = henon();
    expect_proven(found.point[0], known::henon_x1);
    expect_proven(found.point[1], known::henon_x2);
    expect_proven(found.point[2], known::henon_x1);
    expect_proven(found.linear.unstable, known::henon_unstable);
    expect_proven(found.linear.stable_modulus, known::henon_stable);
    expect_proven(skewness(found.linear.rho[0], found.linear.phi), "1.062");
}

TEST(Henon, BothSpectraAndTheMisprintedDigits) {
    const FixedPoint found = henon();
    expect_proven(found.spectra[0].value, known::henon_sigma1);
    expect_proven(found.spectra[1].value, known::henon_sigma2);
    for (const TurnoverIntegral& spectrum : found.spectra) {
        std::cout << spectrum.value << ", kinks " << spectrum.kinks[0] << " " << spectrum.kinks[1]
                  << '\n';
        EXPECT_TRUE(spectrum.kinks[0].radius() + spectrum.kinks[1].radius() < 1e-45);
        EXPECT_TRUE(0 < spectrum.kinks[0] && spectrum.kinks[0] < spectrum.kinks[1]);
    }
    expect_proven(found.spectra[0].value, "1.33566342");
    expect_proven(found.spectra[1].value, "1.32818447");
    EXPECT_TRUE(found.spectra[1].value.excludes(Ball::decimal("1.32818438 +/- 5e-8")));
}

TEST(Henon, RotationIsNoFractionWithADenominatorBelowTenToTheThirty) {
    EXPECT_TRUE(holds_no_fraction(henon().linear.phi / Ball::pi(), 30));
}

GENERIC_TEST(Henon, LimitAndClosedFormLieWithinTheirErrors) {
    const FixedPoint truth = henon();
    const Matrix<T> a = known::henon_jacobian<T>();
    const Floquet<T> floquet = floquet_decomposition(autonomous_cocycle(a));
    expect_within(floquet.bundles[1].rotation, floquet.bundles[1].rotation_error, truth.linear.phi);
    expect_within(floquet.bundles[0].exponent, floquet.bundles[0].exponent_error,
                  Ball::of(arb_log, abs(truth.linear.unstable)));
    const auto lines = limit_spectrum(floquet, 1).spectrum.components;
    const auto planes = limit_spectrum(floquet, 2).spectrum.components;
    expect_within(lines[0], 0, 0);
    expect_within(lines[1], truth.spectra[0].value, truth.spectra[0].value);
    expect_within(planes[0], truth.spectra[1].value, truth.spectra[1].value);
    expect_within(planes[1], 0, 0);

    const auto form = closed_forms::reduce_to_mixed_form(a);
    const double allowed = 32 * to_double(epsilon<T>());
    expect_within(closed_forms::normal_form_value(form.rho, form.phi), allowed,
                  truth.spectra[0].value);
    expect_within(closed_forms::mixed_value(form.rho, form.phi, form.w), allowed,
                  truth.spectra[1].value);
}

TEST(NormalForm, EachBranchAndTheMixedForm) {
    const Ball rho = Ball(1) / 5;
    EXPECT_TRUE(skewness(rho, 0.25) < 1);
    expect_proven(irrational_branch(rho, 1.25).value, known::normal_form_sigma1);
    expect_proven(resonant_branch(rho, 2, 5)[0], "0.556851081626");
    expect_proven(resonant_branch(rho, 2, 5)[1], "0.843314879144");
    expect_proven(resonant_branch(rho, 1, 3)[0], "0.444630896336");
    EXPECT_TRUE(abs(resonant_branch(rho, 1, 3)[1] - Ball::pi() / 3) < 1e-45);
    // The columns of the paper's Q diag(1, rho), for w = (1, 0).
    const Ball mixed = axis_ratio({1, 0, -1}, {0, 2 * rho, 0});
    expect_proven(irrational_branch(mixed, 1.25).value, "0.8103922234");
    expect_proven(resonant_branch(mixed, 2, 5)[0], "0.735161276651");
    expect_proven(resonant_branch(mixed, 2, 5)[1], "0.925826679082");
}

GENERIC_TEST(NormalForm, LimitAndClosedFormLieWithinTheirErrors) {
    const Ball exact_rho = Ball(1) / 5;
    const T rho = T(1) / 5;
    const auto limit = [&](const T& phi) {
        return limit_spectrum(autonomous_cocycle(closed_forms::normal_form(rho, phi)), 1)
            .spectrum.components[0];
    };
    const double allowed = 32 * to_double(epsilon<T>());
    expect_within(limit(T(1) / 4), 0.25, 0.25);
    const Ball point = irrational_branch(exact_rho, 1.25).value;
    expect_within(limit(T(5) / 4), point, point);
    expect_within(closed_forms::normal_form_value<T>(rho, T(5) / 4), allowed, point);
    for (const auto& [p, q] : {std::pair{1, 2}, {1, 3}, {2, 5}, {3, 7}}) {
        const auto [lower, upper] = resonant_branch(exact_rho, p, q);
        expect_within(limit(pi<T>() * p / q), lower, upper);
        expect_within(closed_forms::normal_form_range(rho, {p, q}).lower, allowed, lower);
        expect_within(closed_forms::normal_form_range(rho, {p, q}).upper, allowed, upper);
    }
}

TEST(Provers, RefuseFalseClaims) {
    const Ball rho = Ball(1) / 5;
    EXPECT_THROW(static_cast<void>(irrational_branch(rho, 0.25)), NotProven);
    EXPECT_THROW(static_cast<void>(resonant_branch(rho, 2, 6)), NotProven);
    EXPECT_FALSE(resonant_branch(rho, 2, 5)[1].inside(Ball::rounded("0.843314879145")));
    EXPECT_FALSE(holds_no_fraction(Ball(355) / 113, 3));
    EXPECT_FALSE(holds_no_fraction(Ball::decimal("1e29") / (Ball::decimal("7e29") + 1), 30));
    EXPECT_FALSE(holds_no_fraction(Ball::pi().widened(1e-50), 30));
    // No fixed point lies this near, and the second box holds two.
    EXPECT_THROW(static_cast<void>(henon_periodic_orbit({{0.5674, 0.4639, 0.5674}}, 1e-6)),
                 NotProven);
    EXPECT_THROW(static_cast<void>(henon_periodic_orbit({{0.5674, 0.4639, 0.5674}}, 4)), NotProven);
    EXPECT_THROW(static_cast<void>(three_lines({henon().point})), NotProven);
    EXPECT_THROW(static_cast<void>(saddle_focus({0, 0, 0})), NotProven);
}

}  // namespace angspec::test::enclosure::spectra_test
