#include "angspec/dichotomy/splitting.hpp"

#include "angspec/geometry/angles.hpp"
#include "property_tests/support/recipes.hpp"

#include <gmock/gmock.h>

namespace angspec::test::splitting_test {

using testing::Contains;
using testing::HasSubstr;

Matrix<double> diagonal(const std::vector<double>& entries) {
    Matrix<double> a = identity<double>(std::ssize(entries));
    for (Index i = 0; i < a.rows(); ++i) {
        a(i, i) = entries[to_size(i)];
    }
    return a;
}

std::string refusal(const Cocycle<double>& cocycle, const WindowOptions& options) {
    try {
        static_cast<void>(spectral_splitting(cocycle, options));
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

PROPERTY(Splitting, FindsPlantedBundlesAndTheirProjectors, 100) {
    Recipe recipe = draw::recipe(draw::bundle_sizes(3, 3));
    recipe.attraction = 1;
    Planted planted = plant(recipe);
    planted.window.bundles.clear();
    const auto splitting = spectral_splitting(planted.cocycle<double>(), planted.window);
    RC_ASSERT(splitting.growth().dimensions() == recipe.bundles);
    const Time n = draw::integer(splitting.window().first, splitting.window().last());
    const Matrix<double>& s = planted.coordinates[to_size(n)];
    // Rounding the matrices moves a slow bundle by epsilon times the spread of the rates.
    const double tolerance =
        64 * epsilon<double>() * std::pow(recipe.ratio, splitting.bundle_count() - 1);
    Index offset = 0;
    for (Index k = 0; k < splitting.bundle_count(); ++k) {
        const Index size = recipe.bundles[to_size(k)];
        const Matrix<double> basis = s.middleCols(offset, size);
        RC_ASSERT(largest_angle(splitting.bundle(k, n), Subspace<double>(basis)) <= tolerance);
        const Matrix<double> projector =
            product<double>(basis, inverse(s).middleRows(offset, size));
        RC_ASSERT(max_norm<double>(fiber_projector(splitting, k, n) - projector) <= 4 * tolerance);
        offset += size;
    }
}

GENERIC_TEST(Splitting, SortsTheRatesOfADiagonalSystem) {
    Matrix<T> a = identity<T>(3);
    a(0, 0) = T(1) / 2;
    a(1, 1) = -3;
    const auto splitting = spectral_splitting(autonomous_cocycle(a), {.steps = 50});
    ASSERT_EQ(splitting.bundle_count(), 3);
    const std::array<Index, 3> axes{1, 2, 0};
    for (Index k = 0; k < 3; ++k) {
        const Index axis = axes[to_size(k)];
        const T rate = abs(a(axis, axis));
        const Interval<T>& rates = splitting.growth().dichotomy[to_size(k)].rates;
        EXPECT_TRUE(std::max<T>(abs(rates.lower() - rate), abs(rates.upper() - rate)) <=
                    8 * rate * epsilon<T>());
        EXPECT_TRUE(abs(splitting.growth().lyapunov[to_size(k)] - log(rate)) <= 64 * epsilon<T>());
        EXPECT_TRUE(abs(splitting.bundle(k, 0).basis()(axis, 0)) >= 1 - 2 * epsilon<T>());
    }
}

TEST(Splitting, LengthensTheBuffersOfAnEndlessSystemUnlessTheyAreGiven) {
    // New coordinates at every time but the first ten, so that the matrices do not repeat.
    const auto shift = [](Time n) {
        return Matrix<double>{{1, n < 0 || n > 10 ? std::sin(n) / 64 : 0}, {0, 1}};
    };
    const auto cocycle = generated_cocycle<double>(2, {}, [&](Time n) {
        return product(shift(n + 1), Matrix<double>{{1, 1}, {0, 1.03}}, inverse(shift(n)));
    });
    const auto free = spectral_splitting(cocycle, {.steps = 10});
    EXPECT_GT(free.window().buffer_before, -std::log(epsilon<double>()) / std::log(1.03));
    // The eigenvectors are (1, 0.03) and (1, 0); the gap of 0.03 amplifies rounding.
    const Subspace<double> fast(Matrix<double>{{1}, {1.03 - 1}});
    EXPECT_LE(largest_angle(free.bundle(0, 0), fast), epsilon<double>() / 0.03);
    const auto fixed = spectral_splitting(cocycle, {.steps = 10, .buffer = 400});
    EXPECT_EQ(fixed.window().buffer_before, 400);
    EXPECT_GE(fixed.growth().dichotomy[0].bundle_error, largest_angle(fixed.bundle(0, 5), fast));
    EXPECT_THAT(fixed.growth().warnings, Contains(HasSubstr("buffer of 400 steps")));
}

TEST(Splitting, WithoutABufferTheFastBundleIsOrthogonalToTheSlowOne) {
    const std::vector<Matrix<double>> matrices(200, Matrix<double>{{0.5, 1}, {0, 2}});
    const auto splitting = spectral_splitting(finite_cocycle(matrices), {.first = 0, .steps = 100});
    EXPECT_NEAR(largest_angle(splitting.bundle(0, 0), splitting.bundle(1, 0)), pi<double>() / 2,
                4 * epsilon<double>());
    EXPECT_THAT(splitting.growth().warnings, Contains(HasSubstr("not unique")));
}

TEST(Splitting, LeadingDirectionsAreThoseOfTheWholeSystem) {
    Planted planted = plant({.bundles = {1, 2, 1, 2}, .wobble = 0});
    planted.window.bundles.clear();
    const auto whole = spectral_splitting(planted.cocycle<double>(), planted.window);
    planted.window.leading = 3;
    const auto leading = spectral_splitting(planted.cocycle<double>(), planted.window);
    ASSERT_EQ(leading.growth().dimensions(), (std::vector<Index>{1, 2}));
    EXPECT_TRUE(leading.growth().warnings.empty());
    EXPECT_LE(largest_angle(leading.bundle(1, 70), whole.bundle(1, 70)), 64 * epsilon<double>());
    EXPECT_THROW(static_cast<void>(fiber_projector(leading, 0, 70)), InputError);
    planted.window.leading = 2;
    EXPECT_THAT(spectral_splitting(planted.cocycle<double>(), planted.window).growth().warnings,
                Contains(HasSubstr("cuts through a bundle")));
}

TEST(Splitting, NoBufferIsSpentOrAdvisedForAPartOfABundle) {
    const Growth<double> growth =
        spectral_splitting(autonomous_cocycle(diagonal({2, 1, 1, 1})), {.leading = 2}).growth();
    EXPECT_EQ(growth.window.buffer_before, 500);
    EXPECT_THAT(growth.warnings, testing::ElementsAre(HasSubstr("cuts through a bundle")));
    EXPECT_GT(growth.dichotomy[1].bundle_error, 0.01);
}

TEST(Splitting, RefusesWhatDoesNotFitAndNamesIt) {
    std::vector<Matrix<double>> matrices(100, diagonal({2, 1}));
    const auto cocycle = finite_cocycle(matrices);
    EXPECT_THAT(refusal(cocycle, {.first = 50, .steps = 51}), HasSubstr("A_50 .. A_100 is longer"));
    EXPECT_THAT(refusal(cocycle, {.first = -1}), HasSubstr("begin with A_0"));
    EXPECT_THAT(refusal(cocycle, {.buffer = 50}), HasSubstr("no step is left"));
    EXPECT_THAT(refusal(cocycle, {.steps = 0}), HasSubstr("‹steps› is 0"));
    EXPECT_THAT(refusal(cocycle, {.bundles = {1, 2}}), HasSubstr("adds up to 3"));
    EXPECT_THAT(refusal(autonomous_cocycle(matrices[0]), {.steps = max_steps}), HasSubstr("GiB"));
    matrices[37] = diagonal({0, 0});
    EXPECT_THAT(refusal(finite_cocycle(matrices), {}), HasSubstr("matrix 37 is singular"));
    matrices[37] = diagonal({1, std::nan("")});
    EXPECT_THAT(refusal(finite_cocycle(matrices), {}), HasSubstr("matrix 37 is not finite"));
}

}  // namespace angspec::test::splitting_test
