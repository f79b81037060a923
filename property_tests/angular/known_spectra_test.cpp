// The Henon values come from an independent implementation in NumPy and mpmath. Points are compared
// to its last digit, and interval ends to the default gap.

#include "angspec/scalar/linear_algebra.hpp"
#include "property_tests/angular/built_in.hpp"
#include "property_tests/support/recipes.hpp"
#include "reference/closed_forms/closed_forms.hpp"

namespace angspec::test::known_spectra_test {

constexpr double point_tolerance = 1e-8;
constexpr double end_tolerance = 1e-6;

/// The point and the interval of Sigma_1, then those of Sigma_2.
void expect_henon(const Analysis<double>& analysis, const std::array<double, 6>& values) {
    ASSERT_EQ(analysis.growth.dimensions(), (std::vector<Index>{1, 2}));
    expect_range(analysis.spectra[0].components[0], values[0], values[0], point_tolerance);
    expect_range(analysis.spectra[0].components[1], values[1], values[2], end_tolerance);
    expect_range(analysis.spectra[1].components[1], values[3], values[3], point_tolerance);
    expect_range(analysis.spectra[1].components[0], values[4], values[5], end_tolerance);
    EXPECT_LE(analysis.spectra[0].components[1].gap.value(), end_tolerance);
    EXPECT_LE(analysis.spectra[1].components[0].gap.value(), end_tolerance);
}

TEST(KnownSpectra, HomoclinicOrbit) {
    expect_henon(analyse_built_in("henon3-homoclinic", {}, 2000),
                 {0.008829051, 1.330268495, 1.335251823, 0.011958639, 1.324695600, 1.327547697});
    const std::map<Index, std::array<double, 6>> table{
        {50, {0.35822281, 1.10762852, 1.32294354, 0.48710223, 1.18719118, 1.30137180}},
        {100, {0.17836241, 1.22240929, 1.32409519, 0.24158774, 1.25455265, 1.31108197}},
        {1000, {0.01767578, 1.32447194, 1.33506888, 0.02394122, 1.32136682, 1.32687374}},
        {2000, {0.00883347, 1.33011182, 1.33498866, 0.01196462, 1.32439076, 1.32728077}}};
    for (const auto& [n, values] : table) {
        SCOPED_TRACE(n);
        expect_henon(
            analyse_built_in("henon3-homoclinic", {{"peak", std::to_string(n / 2 + 2)}}, n - 1),
            values);
    }
}

TEST(KnownSpectra, FixedPoint) {
    expect_henon(analyse_built_in("henon3-fixed", {}, 50),
                 {0, 1.327627811, 1.343627488, 0, 1.319870922, 1.336286594});
    expect_henon(analyse_built_in("henon3-fixed", {}, 2000),
                 {0, 1.335339261, 1.336062949, 0, 1.327869413, 1.328589413});
}

TEST(KnownSpectra, HumpedOrbits) {
    const std::map<Index, std::array<double, 9>> table{
        {50,
         {1.499597, 0.829768, 0.723288, 0.35336143, 1.13459895, 1.25961809, 1.26375840, 1.24768788,
          0.47954230}},
        {100,
         {1.487178, 0.807819, 0.749144, 0.17658087, 1.22871702, 1.29976059, 1.29482282, 1.29618115,
          0.23917267}},
        {200,
         {1.480373, 0.794980, 0.764742, 0.08829051, 1.28048478, 1.31783869, 1.31193702, 1.31312262,
          0.11958639}},
        {400,
         {1.476982, 0.787313, 0.773963, 0.04414526, 1.31070351, 1.32615116, 1.32016186, 1.31804491,
          0.05979319}}};
    for (const auto& [period, values] : table) {
        SCOPED_TRACE(period);
        const auto analysis = analyse_built_in("henon3-humps", {{"period", std::to_string(period)}},
                                               2000, {}, {1, 1, 1});
        for (std::size_t k = 0; k < 3; ++k) {
            EXPECT_NEAR(std::exp(analysis.growth.lyapunov[k]), values[k], 1e-6);
            expect_range(analysis.spectra[0].components[k], values[3 + k], values[3 + k],
                         point_tolerance);
            expect_range(analysis.spectra[1].components[k], values[6 + k], values[6 + k],
                         point_tolerance);
        }
    }
    EXPECT_EQ(analyse_built_in("henon3-humps", {{"period", "400"}}, 2000).growth.dichotomy.size(),
              3U);
    // The paper merges two of them, and that plane contains both lines.
    const auto merged = analyse_built_in("henon3-humps", {{"period", "400"}}, 2000, {}, {1, 2});
    EXPECT_TRUE(merged.spectra[0].components[1].range.contains(1.31070351));
    EXPECT_TRUE(merged.spectra[0].components[1].range.contains(1.32615116));
}

TEST(KnownSpectra, ReflectionsAndContractions) {
    expect_range(analyse_built_in("reflect-contract", {}, 50).spectra[0].components[0], 0,
                 0.535050995, end_tolerance);
    expect_range(analyse_built_in("reflect-contract", {}, 200).spectra[0].components[0], 0,
                 0.510507586, end_tolerance);
}

GENERIC_TEST(KnownSpectra, RotationWithAStretchToTheWorkingPrecision) {
    const auto analysis = analyse_built_in<T>("rotation", {{"phi", "7/10"}}, 200);
    for (const AngularSpectrum<T>& spectrum : analysis.spectra) {
        for (const Component<T>& component : spectrum.components) {
            const T truth = component.status == Status::point ? T(0) : T(7) / 10;
            EXPECT_LE(to_double<T>(abs(component.range.lower() - truth)), component.error);
            EXPECT_LE(to_double<T>(abs(component.range.upper() - truth)), component.error);
            EXPECT_LE(component.error, 100 * to_double(epsilon<T>()));
        }
    }
}

// The Jordan block's maximum is smooth; that of the normal form at pi / 3 sits on a kink.
GENERIC_TEST(KnownSpectra, EndsArePolishedToTheWorkingPrecision) {
    const Component<T> jordan = analyse_built_in<T>("jordan", {}, 30).spectra[0].components[0];
    const T top = closed_forms::jordan_finite_spectrum<T>(30).upper;
    EXPECT_LE(to_double<T>(abs(jordan.range.upper() - top)), jordan.error);
    for (const auto& [p, q] : {std::pair<Index, Index>{1, 3}, {2, 5}}) {
        const Settings settings{{"rho", "1/5"},
                                {"phi", std::to_string(p) + "*pi/" + std::to_string(q)}};
        const Component<T> found =
            analyse_built_in<T>("normal-form", settings, 2 * q).spectra[0].components[0];
        const auto range = closed_forms::normal_form_range<T>(T(1) / 5, {p, q});
        EXPECT_LE(to_double<T>(abs(found.range.lower() - range.lower)), found.error);
        EXPECT_LE(to_double<T>(abs(found.range.upper() - range.upper)), found.error);
        EXPECT_LE(found.error, 1000 * to_double(epsilon<T>()));
    }
}

GENERIC_TEST(KnownSpectra, NothingTurnsUnderMinusTheIdentityInOneDimensionOrAsTheWholeSpace) {
    const auto greatest = [](const Cocycle<T>& cocycle, Index s) {
        return analyse(cocycle,
                       {.window = {.steps = 20}, .dimensions = {s}, .spectrum = {.effort = 0.01}})
            .spectra[0]
            .set()
            .hull()
            .upper();
    };
    for (Index d = 1; d <= 4; ++d) {
        for (Index s = 1; s <= d; ++s) {
            EXPECT_TRUE(greatest(autonomous_cocycle<T>(-identity<T>(d)), s) <= 4 * epsilon<T>());
        }
    }
    EXPECT_TRUE(greatest(plant({.bundles = {2, 1}}).cocycle<T>(), 3) == 0);
}

TEST(KnownSpectra, ScalingChangesNoAngle) {
    const Planted planted = plant({.bundles = {1, 2}});
    const auto plain = analyse(planted.cocycle<double>(), {.window = planted.window});
    for (const double factor : {1e200, 1e-200}) {
        Planted scaled = planted;
        for (Matrix<double>& a : scaled.matrices) {
            a *= factor;
        }
        const auto analysis = analyse(scaled.cocycle<double>(), {.window = planted.window});
        EXPECT_NEAR(analysis.growth.lyapunov[0] - std::log(factor), plain.growth.lyapunov[0],
                    analysis.growth.lyapunov_error[0]);
        for (std::size_t k = 0; k < 4; ++k) {
            const Component<double>& expected = plain.spectra[k / 2].components[k % 2];
            expect_range(analysis.spectra[k / 2].components[k % 2], expected.range.lower(),
                         expected.range.upper(), expected.error);
        }
    }
}

}  // namespace angspec::test::known_spectra_test
