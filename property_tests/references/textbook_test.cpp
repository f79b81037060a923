#include "reference/textbook/textbook.hpp"

#include "angspec/scalar/error.hpp"
#include "property_tests/references/known_values.hpp"
#include "property_tests/support/property.hpp"
#include "reference/textbook/local_search.hpp"

namespace angspec::test::textbook_test {

GENERIC_TEST(Textbook, ReproducesTheAutonomousHenonTable) {
    const std::vector<Matrix<T>> matrices(250, known::henon_jacobian<T>());
    const auto splitting = textbook::splitting(matrices, 100, 50, {1, 2});
    EXPECT_LE(known::excess<T>(-exp(splitting.lyapunov[0]), "-1.4735989933"), 0);
    const auto lines = textbook::spectrum(splitting, 1, 1e-7);
    const auto planes = textbook::spectrum(splitting, 2, 1e-7);
    ASSERT_EQ(lines.size(), 2U);
    ASSERT_EQ(planes[0].type, (std::vector<Index>{1, 1}));
    // arccos keeps half of the digits of a zero angle.
    EXPECT_LE(lines[0].upper, 1e-7);
    EXPECT_LE(planes[1].upper, 1e-7);
    // The true ranges. Which peak a local search finds depends on the basis of the plane.
    EXPECT_GE(lines[1].lower, 1.327627810);
    EXPECT_LE(lines[1].upper, 1.343627489);
    EXPECT_GE(planes[0].lower, 1.319870921);
    EXPECT_LE(planes[0].upper, 1.336286595);
    EXPECT_LT(lines[1].lower, lines[1].upper);

    // A scan of all lines meets the published ends.
    std::vector<T> means;
    for (int k = 0; k < 200; ++k) {
        const Matrix<T> line{{cos(pi<T>() * k / 200)}, {sin(pi<T>() * k / 200)}};
        means.push_back(textbook::mean_angle<T>(splitting, {Matrix<T>(1, 0), line}));
    }
    EXPECT_LE(known::excess(*std::min_element(means.begin(), means.end()), "1.328"), 0);
    EXPECT_LE(known::excess(*std::max_element(means.begin(), means.end()), "1.344"), 0);
}

TEST(Textbook, SortsRatesAndSearchesOverTwoLines) {
    const double c = std::cos(0.5);
    const double s = std::sin(0.5);
    // The slow plane comes first, and its lines turn by at most what those of the fast one do.
    const Matrix<double> a{{c, -s / 2, 0, 0}, {2 * s, c, 0, 0}, {0, 0, 0, -3}, {0, 0, 3, 0}};
    const auto splitting = textbook::splitting(std::vector(201, a), 100, 1, {2, 2});
    EXPECT_NEAR(splitting.bundles[0].lower, 3, 0.1);
    const auto planes = textbook::spectrum(splitting, 2);
    ASSERT_EQ(planes.size(), 3U);
    EXPECT_NEAR(planes[1].lower, pi<double>() / 2, 1e-14);
    EXPECT_NEAR(planes[1].upper, pi<double>() / 2, 1e-14);
    EXPECT_THROW(static_cast<void>(textbook::splitting(std::vector(5, a), 3, 3)), InputError);
}

TEST(Textbook, NelderMeadFindsTheBottomOfAValley) {
    const auto valley = [](double x, double y) {
        return 100 * (y - x * x) * (y - x * x) + (1 - x) * (1 - x);
    };
    EXPECT_LE(textbook::minimise_from<double>(valley, -1.2, 1, 1e-8), 1e-14);
}

TEST(Textbook, ArccosLosesASmallAngle) {
    const Matrix<double> line{{1}, {0}};
    EXPECT_NEAR(textbook::step(Matrix<double>{{1, 0}, {1, 1}}, line).angle, pi<double>() / 4,
                1e-15);
    EXPECT_EQ(textbook::step(Matrix<double>{{1, 0}, {1e-9, 1}}, line).angle, 0);
}

}  // namespace angspec::test::textbook_test
