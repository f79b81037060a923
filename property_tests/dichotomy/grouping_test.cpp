#include "angspec/geometry/angles.hpp"
#include "property_tests/dichotomy/families.hpp"

#include <gmock/gmock.h>

namespace angspec::test::grouping_test {

using namespace families;
using testing::Contains;
using testing::HasSubstr;

/// 500 with ANGSPEC_LONG_RUN=25.
int cases() { return 20 * case_multiplier(); }

bool names_a_doubt(const Growth<double>& growth) {
    return std::ranges::any_of(growth.warnings, [](const std::string& warning) {
        return warning.find("too short to decide") != std::string::npos ||
               warning.find("too sensitive") != std::string::npos;
    });
}

using Family = std::pair<const char*, Known (*)(RandomStream&)>;

class Families : public testing::TestWithParam<Family> {};

TEST_P(Families, AreGroupedRightOrWithAWarningAndHoldTheirTrueIntervals) {
    RandomStream random = seeded();
    int right = 0;
    int silent = 0;
    int warned = 0;
    int missed = 0;
    int changed = 0;
    for (int trial = 0; trial < cases(); ++trial) {
        const Known known = GetParam().second(random);
        const Growth<double> growth = spectral_splitting(known.cocycle, known.window).growth();
        warned += names_a_doubt(growth) ? 1 : 0;
        if (known.window.steps == std::nullopt) {
            changed += spectral_splitting(rescaled(random, known.cocycle)).growth().dimensions() ==
                               growth.dimensions()
                           ? 0
                           : 1;
        }
        if (growth.dimensions() != known.bundles) {
            silent += names_a_doubt(growth) ? 0 : 1;
            continue;
        }
        ++right;
        for (std::size_t k = 0; k < known.rates.size(); ++k) {
            const SpectralInterval<double>& found = growth.dichotomy[k];
            // The planted matrices are products of three, and an inverse.
            const double error = 4 * found.rate_error + 64 * epsilon<double>();
            missed += std::log(found.rates.lower()) > known.rates[k].lower() + error ||
                              std::log(found.rates.upper()) < known.rates[k].upper() - error
                          ? 1
                          : 0;
        }
    }
    std::cout << GetParam().first << ": " << right << " of " << cases() << " right, " << silent
              << " wrong in silence, " << warned << " warned, " << changed
              << " changed by scalar factors, " << missed << " intervals missed\n";
    EXPECT_GE(100 * right, 95 * cases());
    EXPECT_EQ(silent, 0);
    EXPECT_EQ(changed, 0);
    EXPECT_EQ(missed, 0);
}

INSTANTIATE_TEST_SUITE_P(Grouping, Families,
                         testing::Values(Family{"NarrowPeriodic", narrow_periodic},
                                         Family{"NarrowGap", narrow_gap},
                                         Family{"SlowSkewRotation", slow_skew_rotation},
                                         Family{"RandomRates", random_rates},
                                         Family{"RandomProduct", random_product},
                                         Family{"Lorenz", lorenz_flow}),
                         [](const auto& family) { return std::string(family.param.first); });

GENERIC_TEST(Grouping, ANarrowGapGetsItsEigenvectorsWithoutLongBuffers) {
    const T gap = T(1) / 1'000'000;
    const Matrix<T> s = systems::square<T>(3, {2, 1, 0, 1, 3, 1, 0, 1, 4});
    const Matrix<T> a = product(
        s, systems::mixed_form<T>(systems::normal_form<T>(1, 1), 0, 0, 1 + gap), inverse(s));
    const Splitting<T> splitting = spectral_splitting(autonomous_cocycle(a), {.steps = 50});
    ASSERT_EQ(splitting.growth().dimensions(), (std::vector<Index>{1, 2}));
    EXPECT_EQ(splitting.growth().kind, SplittingKind::eigenvalues);
    EXPECT_EQ(splitting.window().buffer_before, 500);
    const std::array<Subspace<T>, 2> truth{Subspace<T>(s.rightCols(1)), Subspace<T>(s.leftCols(2))};
    for (Index k = 0; k < 2; ++k) {
        const SpectralInterval<T>& interval = splitting.growth().dichotomy[to_size(k)];
        // Roundings add up over the thousand steps of the passes.
        EXPECT_LE(
            to_double<T>(largest_angle(splitting.bundle(k, 25), truth[to_size(k)]) / epsilon<T>()),
            1000);
        EXPECT_EQ(interval.rates.width(), 0);
        EXPECT_LE(to_double<T>(abs(interval.rates.lower() - (k == 0 ? T(1 + gap) : T(1)))),
                  interval.rate_error);
    }
    EXPECT_THAT(splitting.growth().warnings, Contains(HasSubstr("‹bundles=3›")));
}

PROPERTY(Grouping, NeverPartsAJordanBlockOrAnOrthogonalMatrix, 100) {
    const Index d = draw::integer(2, 4);
    Matrix<double> a = draw::orthogonal<double>(d);
    if (draw::integer(0, 1) == 1) {
        a = identity<double>(d);
        a.diagonal(1).setConstant(draw::between(0.01, 3.0));
    }
    const Matrix<double> s = draw::conditioned<double>(d, 10);
    RC_ASSERT(spectral_splitting(autonomous_cocycle(product(s, a, inverse(s)))).bundle_count() ==
              1);
}

TEST(Grouping, AHomoclinicOrbitHasTheRatesOfItsFixedPoint) {
    const Cocycle<double> orbit = systems::make_system<double>("henon3-homoclinic").cocycle;
    const Cocycle<double> file = generated_cocycle<double>(3, {-500, 2500}, orbit);
    for (const Cocycle<double>& cocycle : {orbit, file}) {
        const Growth<double> growth = spectral_splitting(cocycle).growth();
        EXPECT_EQ(growth.kind, SplittingKind::limit);
        EXPECT_NEAR(growth.dichotomy[0].rates.lower(), 1.4735989933166659,
                    2 * growth.dichotomy[0].rate_error);
        EXPECT_NEAR(growth.dichotomy[1].rates.upper(), 0.7815047043355831,
                    growth.dichotomy[1].rate_error);
        EXPECT_LE(growth.dichotomy[0].rate_error, 1e-13);
        EXPECT_GT(growth.dichotomy[0].half_run_rates.lower(), 1.474);
    }
}

GENERIC_TEST(Grouping, AFileOfManyPeriodsHasExactRatesWhateverItsBuffers) {
    // Whole shears of triangles in sixteenths: every entry is exact, and so are the rates.
    const Matrix<T> shear{{1, 0, 0}, {2, 1, 0}, {-1, 3, 1}};
    const Matrix<T> back{{1, 0, 0}, {-2, 1, 0}, {7, -3, 1}};
    RandomStream random = seeded();
    const int count = default_cases<T> * case_multiplier();
    int uncovered = 0;
    for (int k = 0; k < count; ++k) {
        const Index period = 1 + random.below(30);
        std::vector<Matrix<T>> matrices;
        std::array<T, 3> exponents{};
        for (Index n = 0; n < period; ++n) {
            Matrix<T> a = Matrix<T>::Zero(3, 3);
            for (Index i = 0; i < 3; ++i) {
                a(i, i) = T(12 + random.below(5)) / T(4 << 2 * i);
                a(0, 1 + i / 2) = T(random.below(33) - 16) / 16;
                exponents[to_size(i)] += log(a(i, i)) / T(period);
            }
            matrices.push_back(product(shear, a, back));
        }
        const Cocycle<T> file =
            generated_cocycle<T>(3, {0, 260}, periodic_cocycle(finite_cocycle(matrices)));
        const Growth<T> growth = spectral_splitting(file, {.buffer = 3}).growth();
        ASSERT_EQ(growth.dichotomy.size(), 3U);
        for (std::size_t i = 0; i < 3; ++i) {
            const SpectralInterval<T>& interval = growth.dichotomy[i];
            const T error = abs(log(interval.rates.lower()) - exponents[i]);
            EXPECT_LE(std::max(error, T(interval.rate_error)), 1e5 * epsilon<T>());
            uncovered += error > interval.rate_error ? 1 : 0;
        }
    }
    std::cout << uncovered << " of " << 3 * count << " errors exceed their estimates\n";
    EXPECT_LE(100 * uncovered, 3 * count);
}

TEST(Grouping, AnUndecidedRunNamesTheOtherGroupingAndStepsThatDecide) {
    const auto system = [](Index steps) {
        RandomStream random(1);
        return disguised(random, steps, 0.3, false, [] {
            return Matrix<double>{{1.001, 0}, {0, 1}};
        });
    };
    const Growth<double> growth = spectral_splitting(system(3000)).growth();
    ASSERT_THAT(growth.warnings, Contains(HasSubstr("the other grouping is ‹bundles=1,1›")));
    const std::string& warning = growth.warnings.front();
    const Growth<double> longer =
        spectral_splitting(system(std::stol(warning.substr(warning.find("about ") + 6)))).growth();
    EXPECT_EQ(longer.dimensions(), (std::vector<Index>{1, 1}));
    EXPECT_FALSE(names_a_doubt(longer));
}

TEST(Grouping, TheLeastAngleAndTheConstantAreThoseOfClosedForms) {
    // The eigenvectors (1, 0) and (3, -1) meet at atan(1/3), and the projectors have the norm
    // sqrt(10).
    const Splitting<double> lines =
        spectral_splitting(autonomous_cocycle(Matrix<double>{{2, 3}, {0, 1}}));
    EXPECT_NEAR(*lines.growth().dichotomy[0].least_angle, std::atan(1.0 / 3), 1e-14);
    EXPECT_NEAR(bundle_angles(lines)(77, 0), std::atan(1.0 / 3), 1e-14);
    EXPECT_NEAR(lines.growth().constant, std::sqrt(10.0), 1e-9);
    // The powers of A(rho, phi) have norms up to 1 / rho. With phi = 1, which is nearly 113 pi /
    // 355, a line comes within pi / 710 of the short axis, where its length is a parabola.
    EXPECT_NEAR(
        spectral_splitting(autonomous_cocycle(systems::normal_form(0.2, 1.0))).growth().constant, 5,
        5 * std::pow(pi<double>() / 710 / 0.2, 2) / 2);

    const Planted planted = plant({.bundles = {2, 2, 1}});
    const Splitting<double> splitting =
        spectral_splitting(planted.cocycle<double>(), planted.window);
    for (Index k = 0; k < 2; ++k) {
        std::pair<double, Time> least{2, 0};
        for (Time n = splitting.window().first; n <= splitting.window().last(); ++n) {
            least = std::min(
                least,
                {principal_angles(splitting.bundle(k, n), splitting.bundle(k + 1, n))[0], n});
        }
        EXPECT_NEAR(*splitting.growth().dichotomy[to_size(k)].least_angle, least.first, 1e-13);
        EXPECT_EQ(splitting.growth().dichotomy[to_size(k)].least_angle_time, least.second);
    }
}

}  // namespace angspec::test::grouping_test
