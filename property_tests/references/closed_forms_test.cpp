#include "reference/closed_forms/closed_forms.hpp"

#include "angspec/scalar/error.hpp"
#include "property_tests/references/known_values.hpp"
#include "property_tests/support/draw.hpp"

namespace angspec::test::closed_forms_test {

namespace cf = closed_forms;

/// The formulas add a few terms of the size of 2 pi, each from a few rounded functions.
template <Real T>
void expect_digits(const T& value, std::string_view decimal) {
    EXPECT_LE(known::excess(value, decimal), 32 * epsilon<T>()) << to_text(value) << " " << decimal;
}

GENERIC_TEST(ClosedForms, NormalFormInAllThreeBranches) {
    const T rho = T(1) / 5;
    EXPECT_EQ(cf::normal_form_value<T>(rho, T(1) / 4), T(1) / 4);
    expect_digits(cf::normal_form_value<T>(rho, T(5) / 4), known::normal_form_sigma1);
    expect_digits(cf::normal_form_value<T>(rho, pi<T>() - T(5) / 4), known::normal_form_sigma1);
    for (const cf::Resonance& phi : {cf::Resonance(2, 5), cf::Resonance(6, 10)}) {
        expect_digits(cf::normal_form_range(rho, phi).lower, "0.556851081626");
        expect_digits(cf::normal_form_range(rho, phi).upper, "0.843314879144");
    }
    expect_digits(cf::normal_form_range(rho, {1, 3}).lower, "0.444630896336");
    EXPECT_LE(abs(cf::normal_form_range(rho, {1, 3}).upper - pi<T>() / 3), 32 * epsilon<T>());
}

GENERIC_TEST(ClosedForms, MixedForm) {
    const T rho = T(1) / 5;
    const cf::Tilt<T> w = cf::tilt_at_angle<T>(pi<T>() / 4);
    expect_digits(cf::mixed_value<T>(rho, T(5) / 4, w), "0.8103922234");
    expect_digits(cf::mixed_range(rho, {2, 5}, w).lower, "0.735161276651");
    expect_digits(cf::mixed_range(rho, {2, 5}, w).upper, "0.925826679082");
}

GENERIC_TEST(ClosedForms, HenonFixedPoint) {
    const auto form = cf::reduce_to_mixed_form(known::henon_jacobian<T>());
    expect_digits(form.scale, known::henon_stable);
    expect_digits<T>(form.scale * form.lambda, known::henon_unstable);
    expect_digits(cf::normal_form_value(form.rho, form.phi), known::henon_sigma1);
    expect_digits(cf::mixed_value(form.rho, form.phi, form.w), known::henon_sigma2);
}

GENERIC_PROPERTY(ClosedForms, ReductionRestoresTheMatrix) {
    const T rho = draw::between<T>(T(1) / 4, 1);
    const T phi = draw::between<T>(T(1) / 2, T(5) / 2);
    const cf::Tilt<T> w{draw::between<T>(-1, 1), draw::between<T>(-1, 1)};
    const T lambda = std::array{T(3), T(-2), T(1) / 3}[to_size(draw::integer(0, 2))];
    const Matrix<T> turn = draw::orthogonal<T>(3);
    const Matrix<T> a =
        product<T>(turn, cf::mixed_form(rho, phi, w, lambda), turn.transpose().eval());
    const auto form = cf::reduce_to_mixed_form(a);
    const Matrix<T> back =
        product(form.frame, cf::mixed_form(form.rho, form.phi, form.w, form.lambda));
    // The eigenvectors have a condition of at most |a| (1 + |w|^2) / gap.
    const T allowed = 256 * max_norm(a) * epsilon<T>();
    RC_ASSERT(max_norm<T>(back - product(a, form.frame)) <= allowed * max_norm(a));
    RC_ASSERT(abs(form.scale - 1) <= allowed);
    RC_ASSERT(abs(form.rho - rho) <= allowed);
    RC_ASSERT(abs(cf::mixed_rho(form.rho, form.w) - cf::mixed_rho(rho, w)) <= allowed);
}

GENERIC_PROPERTY(ClosedForms, ResonantRangeHoldsEveryLineAndTheMeanOverAllLines) {
    const T rho = pow(T(10), -draw::between<T>(0, 2));
    const Index q = draw::integer(2, 12);
    const cf::Resonance phi(draw::integer(1, q - 1), q);
    RC_CLASSIFY(cf::skewness(rho, phi.angle<T>()) > 1, "an interval");
    const auto range = cf::normal_form_range(rho, phi);
    // Psi has a slope of up to 1 / rho.
    const T allowed = 32 * epsilon<T>() / rho;
    std::vector<T> values{cf::normal_form_value(rho, phi.angle<T>())};
    for (int k = 0; k < 20; ++k) {
        values.push_back(cf::resonant_mean(rho, phi, draw::between<T>(0, pi<T>())));
    }
    for (const T& value : values) {
        RC_ASSERT(range.lower - allowed <= value);
        RC_ASSERT(value <= range.upper + allowed);
    }
}

TEST(ClosedForms, SwitchingRotationCountsItsSteps) {
    // The first eight matrices turn by phi0, phi1, twice phi0 and four times phi1.
    EXPECT_EQ(cf::switching_rotation_mean(0.0, 1.0, 1), 0);
    EXPECT_EQ(cf::switching_rotation_mean(0.0, 1.0, 4), 0.25);
    EXPECT_EQ(cf::switching_rotation_mean(0.0, 1.0, 5), 0.4);
    EXPECT_EQ(cf::switching_rotation_mean(0.0, 1.0, 8), 0.625);
}

TEST(ClosedForms, RefuseWhatTheyDoNotCover) {
    EXPECT_THROW(cf::Resonance(3, 3), InputError);
    EXPECT_THROW(static_cast<void>(cf::normal_form_value(2.0, 1.0)), InputError);
    EXPECT_THROW(static_cast<void>(cf::rotation_spectrum(2.0)), InputError);
    EXPECT_THROW(static_cast<void>(cf::reduce_to_normal_form(identity<double>(2))), InputError);
    EXPECT_THROW(static_cast<void>(cf::reduce_to_mixed_form(identity<double>(3))), InputError);
    const Matrix<double> turn{{0, -1, 0}, {1, 0, 0}, {0, 0, 1}};
    EXPECT_THROW(static_cast<void>(cf::reduce_to_mixed_form(turn)), InputError);
}

}  // namespace angspec::test::closed_forms_test
