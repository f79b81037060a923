// Limits with equal moduli and Jordan blocks, and the bounds on the ranges of limits.

#include "angspec/angular/analysis.hpp"
#include "angspec/angular/limit.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/random.hpp"
#include "property_tests/support/draw.hpp"

namespace angspec::test::limit_modes_test {

using Dense = Matrix<double>;

Dense turn(double angle) {
    return Dense{{std::cos(angle), -std::sin(angle)}, {std::sin(angle), std::cos(angle)}};
}

Dense diagonal(const std::vector<Dense>& blocks) {
    Dense a;
    for (const Dense& block : blocks) {
        Dense larger = Dense::Zero(a.rows() + block.rows(), a.cols() + block.cols());
        larger.topLeftCorner(a.rows(), a.cols()) = a;
        larger.bottomRightCorner(block.rows(), block.cols()) = block;
        a = larger;
    }
    return a;
}

/// So many copies of a block, each coupled to the next.
Dense jordan(const Dense& block, Index count) {
    Dense a = diagonal(std::vector(to_size(count), block));
    a.diagonal(block.rows()).setOnes();
    return a;
}

/// The same map in other coordinates.
Dense hidden(const Dense& a, double skew, std::uint64_t seed) {
    detail::RandomStream random(seed);
    const Dense s = qr(random.matrix<double>(a.rows(), a.rows())).q *
                    (identity<double>(a.rows()) + skew * random.matrix<double>(a.rows(), a.rows()));
    return product(s, a, inverse(s));
}

Component<double> only(const Dense& a, Index s, const LimitOptions& options = {}) {
    const auto components = limit_spectrum(autonomous_cocycle(a), s, options).spectrum.components;
    EXPECT_EQ(components.size(), 1U);
    return components.at(0);
}

void expect_limit(const Dense& a, Index s, double lower, double upper, double tolerance = 1e-9) {
    const Component<double> found = only(a, s);
    EXPECT_NEAR(found.range.lower(), lower, tolerance) << "s = " << s << '\n' << a;
    EXPECT_NEAR(found.range.upper(), upper, tolerance) << "s = " << s << '\n' << a;
}

double long_mean(const Dense& a, const Dense& basis, Index steps) {
    Subspace<double> v(basis);
    double sum = 0;
    for (Index n = 0; n < steps; ++n) {
        const Subspace<double> next = image(a, v);
        sum += largest_angle(std::exchange(v, next), next);
    }
    return sum / static_cast<double>(steps);
}

const Dense one{{1.0}};
const Dense minus_one{{-1.0}};
const double right_angle = pi<double>() / 2;

TEST(LimitModes, OrthogonalMatricesInAnyFrame) {
    for (const Index s : {1, 2}) {
        expect_limit(hidden(diagonal({turn(0.7), one}), 0, 1), s, 0, 0.7);
        expect_limit(hidden(diagonal({turn(2), one}), 0, 2), s, 0, right_angle);
        expect_limit(hidden(identity<double>(3), 0.3, 2), s, 0, 0);
    }
    expect_limit(diagonal({one, minus_one}), 1, 0, right_angle);
    for (const Index s : {1, 2, 3}) {
        const Dense a = hidden(diagonal({turn(0.5), turn(1.2)}), 0, 3);
        expect_limit(a, s, s == 2 ? 0 : 0.5, 1.2);
        EXPECT_LE(only(a, s).gap.value(), 1e-6);
    }
    expect_limit(hidden(diagonal({turn(0.9), turn(0.9)}), 0, 4), 1, 0.9, 0.9);
}

TEST(LimitModes, SkewAxesAgreeWithAnIndependentQuadrature) {
    expect_limit(Dense{{1.4, -1.6, -1.8}, {0.8, -0.2, -1.6}, {0, 0, 1}}, 1, 0, 0.8555194, 5e-8);
    expect_limit(Dense{{1.4, -1.6, -2.8}, {0.8, -0.2, 0.4}, {0, 0, -1}}, 1, 0, 1.1831893, 5e-8);
}

TEST(LimitModes, JordanBlocks) {
    for (const Index size : {2, 3, 4}) {
        for (Index s = 1; s < size; ++s) {
            expect_limit(jordan(-2 * one, size), s, 0, 0);
            expect_limit(hidden(jordan(one, size), 0.2, to_size(size)), s, 0, 0);
        }
    }
    const double phi = std::acos(0.6);
    expect_limit(jordan(turn(phi), 2), 1, phi, phi);
    expect_limit(jordan(turn(phi), 2), 2, 0, phi);
    const auto result = limit_spectrum(autonomous_cocycle(diagonal({jordan(one, 2), one})), 1);
    EXPECT_NE(result.assumptions.at(0).find("Jordan blocks of the sizes 2, 1"), std::string::npos);
}

// Integer matrices with exact blocks. Several blocks of one eigenvalue can look like complex pairs.
PROPERTY(LimitModes, ExactJordanBlocksAreFoundWithoutAWarning, 1000) {
    const std::vector<std::pair<std::vector<Index>, std::string>> forms{
        {{2}, "2"}, {{4}, "4"}, {{2, 2}, "2, 2"}, {{3, 1}, "3, 1"}, {{2, 2, 2}, "2, 2, 2"}};
    const auto& [sizes, words] = forms[to_size(draw::integer(0, std::ssize(forms) - 1))];
    std::vector<Dense> blocks;
    for (const Index size : sizes) {
        blocks.push_back(jordan(one, size));
    }
    Dense a = diagonal(blocks);
    for (Index left = draw::integer(0, 4); left > 0; --left) {
        const Index i = draw::integer(0, a.rows() - 1);
        const Index j = (i + draw::integer(1, a.rows() - 1)) % a.rows();
        const auto factor = static_cast<double>(draw::integer(-2, 2));
        a.row(i) += factor * a.row(j);
        a.col(j) -= factor * a.col(i);
    }
    const Floquet<double> floquet = floquet_decomposition(autonomous_cocycle(a));
    RC_ASSERT(floquet.assumptions.at(0).find("sizes " + words + ":") != std::string::npos);
    RC_ASSERT(floquet.warnings.empty());
}

TEST(LimitModes, MoreEffortTakesAFinerGridAndKeepsTheGapTrue) {
    const Dense a{{1.4, -1.6, -1.8}, {0.8, -0.2, -1.6}, {0, 0, 1}};
    const Component<double> best = only(a, 1);
    EXPECT_LE(best.gap.value(), 1e-6);
    double before = HUGE_VAL;
    for (const double effort : {0.005, 0.03, 0.1}) {
        const Component<double> found = only(a, 1, {.effort = effort});
        EXPECT_LT(found.gap.value(), before);
        before = *found.gap;
        EXPECT_GE(found.range.upper() + *found.gap + found.error, best.range.upper());
    }
}

/// One bundle each. The rotations are golden or rational, so that long means converge like 1 / N.
std::vector<Dense> normal_forms() {
    const double golden = pi<double>() * (3 - std::sqrt(5.0)) / 2;
    return {diagonal({turn(golden), one}),
            diagonal({turn(golden), minus_one}),
            diagonal({turn(2 * pi<double>() / 5), one}),
            diagonal({one, minus_one, minus_one}),
            diagonal({turn(golden), turn(golden)}),
            diagonal({turn(golden), turn(2 * golden)}),
            jordan(turn(golden), 2),
            diagonal({jordan(one, 2), minus_one}),
            diagonal({jordan(one, 2), jordan(minus_one, 2)}),
            diagonal({jordan(minus_one, 2), turn(golden)})};
}

// With Jordan blocks a space reaches its limit like log N / N, and only if it starts near the
// spaces that count does it fill the range: so the witnesses are moved too.
TEST(LimitModes, LongRunsOfWitnessesAndOfRandomSpacesAgreeWithTheRange) {
    constexpr Index steps = 987;
    const double allowed = 4 * std::log(steps) / steps;
    detail::RandomStream random(1);
    for (const Dense& form : normal_forms()) {
        const Dense a = hidden(form, 0.2, to_size(random.below(1000)));
        for (Index s = 1; s < a.rows(); ++s) {
            SCOPED_TRACE(testing::Message() << "s = " << s << '\n' << form);
            const Component<double> found = only(a, s, {.gap = 0.1, .effort = 0.015});
            EXPECT_NEAR(long_mean(a, found.lower_witness.basis, steps), found.range.lower(),
                        allowed);
            EXPECT_NEAR(long_mean(a, found.upper_witness.basis, steps), found.range.upper(),
                        allowed);
            for (int k = 0; k < 2 * case_multiplier(); ++k) {
                const double mean = long_mean(a, random.matrix<double>(a.rows(), s), steps);
                EXPECT_GE(mean, found.range.lower() - allowed);
                EXPECT_LE(mean, found.range.upper() + allowed);
            }
        }
    }
}

TEST(LimitModes, FiniteSpectraTendToTheLimit) {
    for (const std::size_t k : {0U, 1U, 2U, 3U, 7U}) {
        const Dense a = hidden(normal_forms()[k], 0.2, k);
        const Component<double> limit = only(a, 1, {.gap = 0.1});
        for (const Index steps : {100, 1000}) {
            const Interval<double> finite =
                analyse(autonomous_cocycle(a), {.window = {.steps = steps, .bundles = {3}},
                                                .dimensions = {1},
                                                .spectrum = {.gap = 0.1, .effort = 0.015}})
                    .spectra[0]
                    .set()
                    .hull();
            const double allowed = 2 * std::log(steps) / static_cast<double>(steps);
            EXPECT_NEAR(finite.lower(), limit.range.lower(), allowed) << k;
            // With a Jordan block, a line that is near the limit only late in the window can lie
            // outside for every N.
            EXPECT_GE(finite.upper(), limit.range.upper() - allowed) << k;
            EXPECT_TRUE(k == 7 || finite.upper() <= limit.range.upper() + allowed) << k;
        }
    }
}

// Twelve periods bring every line back, so a finite mean is the limit itself.
PROPERTY(LimitModes, NoSpaceLiesOutsideTheGapOfAJointResonance, 3) {
    const Dense first = turn(pi<double>() / static_cast<double>(draw::integer(2, 4)));
    const Dense second = turn(pi<double>() / static_cast<double>(draw::integer(2, 4)));
    const auto seed = to_size(draw::integer(0, 1000));
    const Floquet<double> floquet = floquet_decomposition(
        autonomous_cocycle(hidden(diagonal({1.1 * first, second}), 0.3, seed)));
    const Component<double> found = limit_spectrum(floquet, 2).spectrum.components.at(1);
    RC_ASSERT(found.status == Status::bounded && *found.gap <= 1e-6);
    const Dense a = hidden(diagonal({first, second}), 0.3, seed);
    detail::RandomStream random(seed);
    for (int k = 0; k < 1000; ++k) {
        Dense basis(4, 2);
        basis << floquet.bundles[0].bases[0] * random.matrix<double>(2, 1),
            floquet.bundles[1].bases[0] * random.matrix<double>(2, 1);
        const double mean = long_mean(a, basis, 12);
        RC_ASSERT(mean >= found.range.lower() - *found.gap - 1e-10);
        RC_ASSERT(mean <= found.range.upper() + *found.gap + 1e-10);
    }
}

TEST(LimitModes, APeriodicProductWithEqualModuli) {
    // The two steps multiply to a rotation about an axis.
    const Dense stretch = hidden(diagonal({2 * one, one, one / 3}), 0.2, 1);
    const Dense rest = diagonal({turn(1), one}) * inverse(stretch);
    const Component<double> found =
        limit_spectrum(periodic_cocycle(finite_cocycle<double>({stretch, rest})), 1,
                       {.effort = 0.03})
            .spectrum.components.at(0);
    Subspace<double> v(found.upper_witness.basis);
    constexpr int steps = 20'000;
    double mean = 0;
    for (int n = 0; n < steps; ++n) {
        const Subspace<double> next = image(n % 2 == 0 ? stretch : rest, v);
        mean += largest_angle(std::exchange(v, next), next) / steps;
    }
    EXPECT_NEAR(mean, found.range.upper(), 20.0 / steps);
}

TEST(LimitModes, ModuliThatAreOnlyCloseAreKeptApartUnlessAskedFor) {
    const auto cocycle = autonomous_cocycle(diagonal({turn(0.7), (1 + 1e-8) * one}));
    const auto strict = limit_spectrum(cocycle, 1).spectrum;
    EXPECT_EQ(strict.components.size(), 2U);
    EXPECT_NE(strict.warnings.at(0).find("‹tolerance›"), std::string::npos);
    EXPECT_EQ(limit_spectrum(cocycle, 1, {.tolerance = 1e-7}).spectrum.components.size(), 1U);
}

TEST(LimitModes, TwoFreeLinesReachTwelveDigitsAndMoreWithMpfr) {
    const Dense a = hidden(diagonal({2 * turn(0.5), turn(std::sqrt(0.1))}), 0.1, 1);
    Matrix<Float50> precise(4, 4);
    std::copy_n(a.data(), a.size(), precise.data());
    const auto rough = limit_spectrum(autonomous_cocycle(a), 2).spectrum.components.at(1);
    const auto fine = limit_spectrum(autonomous_cocycle(precise), 2).spectrum.components.at(1);
    EXPECT_LE(rough.error, 1e-12);
    EXPECT_LE(fine.error, 1e-20);
    EXPECT_LE(abs(fine.range.lower() - rough.range.lower()), rough.error);
}

}  // namespace angspec::test::limit_modes_test
