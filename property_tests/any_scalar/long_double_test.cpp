#include "angspec/any_scalar.ipp"

#include <gtest/gtest.h>

namespace angspec::test::long_double_test {

using Wide = long double;

/// The error estimate must cover the truth, and be of the size of this scalar's rounding.
void expect_ends(const Component<Wide>& found, Wide lower, Wide upper) {
    EXPECT_LE(abs(found.range.lower() - lower), found.error);
    EXPECT_LE(abs(found.range.upper() - upper), found.error);
    EXPECT_LE(found.error, 100 * epsilon<Wide>());
}

TEST(LongDouble, FindsARotationBesideAStretch) {
    const Matrix<Wide> a{{0.6L, -0.8L, 1}, {0.8L, 0.6L, 0}, {0, 0, 2}};
    const auto lines =
        angular_spectrum(spectral_splitting(autonomous_cocycle(a), {.steps = 100}), 1).components;
    ASSERT_EQ(lines.size(), 2U);
    expect_ends(lines[0], 0, 0);
    expect_ends(lines[1], atan(Wide(4) / 3), atan(Wide(4) / 3));
}

// Over N steps, the line through (-N/2, 1) turns the most.
TEST(LongDouble, PolishesTheEndsOfAJordanBlock) {
    const Matrix<Wide> a{{1, 1}, {0, 1}};
    const auto analysis = analyse(autonomous_cocycle(a),
                                  {.window = {.steps = 30, .bundles = {2}}, .dimensions = {1}});
    expect_ends(analysis.spectra[0].components.at(0), 0, 2 * atan(Wide(15)) / 30);
}

}  // namespace angspec::test::long_double_test
