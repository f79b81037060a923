// The paper's examples, and the places where its text needs a correction.

#include "proofs_checks/exact/rational.hpp"

#include "property_tests/theorems/examples.hpp"

namespace angspec::test::exact::examples_test {

Mat quarter_turn() { return Mat{{0, -1}, {1, 0}}; }

/// The switching rotations with the angles 0 and pi/2.
Cocycle<Rational> switching() { return examples::switching(identity<Rational>(2), quarter_turn()); }

PROPERTY(Examples, ProjectorsOfACedAreNotUnique, 100) {
    const Rational slow = Rational(draw::integer(1, 19)) / 20;
    const std::vector<Rational> rates{1 + Rational(draw::integer(1, 20)) / 4, 1, slow};
    const Cocycle<Rational> cocycle = autonomous_cocycle(diagonal(rates));
    const std::vector<Sequence> projectors{
        [](Time) {
            return diagonal({1, 0, 0});
        },
        [&](Time n) {
            return Mat{{0, 0, 0}, {0, 1, 0}, {0, power(slow, n), 0}};
        },
        [&](Time n) {
            return Mat{{0, 0, 0}, {0, 0, 0}, {0, -power(slow, n), 1}};
        }};
    const Time n = draw::integer(0, 8);
    const Time m = draw::integer(0, 8);
    const std::vector<Rational> squares{1, 1 + power(slow, 2 * n), 1 + power(slow, 2 * m)};
    for (std::size_t k = 0; k < 3; ++k) {
        RC_ASSERT(invariance_defect(cocycle, projectors[k], {0, 9}) == 0);
        RC_ASSERT(squared_norm(product(projectors[k](n), projectors[(k + 1) % 3](n))) == 0);
        RC_ASSERT(squared_norm(product(solution_operator(cocycle, n, m), projectors[k](m))) ==
                  power(rates[k], 2 * (n - m)) * squares[k]);
    }
    RC_ASSERT(equal(add(add(projectors[0](n), projectors[1](n)), projectors[2](n)),
                    identity<Rational>(3)));
}

PROPERTY(Examples, HarmonicPerturbationNeedsAnUnboundedTransform, 100) {
    const Rational a = Rational(draw::integer(1, 20)) / 7;
    const Cocycle<Rational> plain = autonomous_cocycle(diagonal({a}));
    const auto perturbed =
        perturbed_cocycle<Rational>(plain, [&](Time n) { return diagonal({a / n}); });
    const Time n = draw::integer(1, 60);
    // Every transform has Q_n = Phi~(n, 1) Q_1 Phi(1, n).
    RC_ASSERT(product(solution_operator(perturbed, n, 1), solution_operator(plain, 1, n))(0, 0) ==
              n);
}

TEST(Examples, SwitchingRotationsSwingBetweenOneThirdAndTwoThirds) {
    const auto angles = step_right_angles(switching(), column({2, 3}), 2048);
    for (Index n = 1; n <= 1024; n *= 4) {
        EXPECT_EQ(mean(angles, n), Rational(n - 1) / (3 * n));
        EXPECT_EQ(mean(angles, 2 * n), Rational(4 * n - 1) / (6 * n));
        // Later means lie between the first of those and the last.
        EXPECT_EQ(uniform_cauchy_defect<Rational>({angles}, n),
                  mean(angles, 2048) - mean(angles, n));
    }
    EXPECT_EQ(shifted_cauchy_defect(angles, 256), 1 - mean(angles, 256));
}

TEST(Examples, AShearDestroysTheCauchyProperty) {
    const Cocycle<Rational> plain = examples::swapped_planes<Rational>();
    const auto sheared = kinematic_transform<Rational>(
        plain, [](Time) { return examples::second_plane_shear<Rational>(); });
    const Mat turn = plain(0);
    EXPECT_TRUE(equal(add(transposed_product(turn, identity<Rational>(4)), turn), zero(4)));
    // So each line turns by a right angle, except perhaps at the few swaps.
    EXPECT_EQ(mean(step_right_angles(plain, column({1, 0, 0, 0}), 2100), 2100), 1);
    const auto angles = step_right_angles(sheared, column({1, 0, 0, 0}), 2100);
    Index steps = 0;
    Index halves = 0;
    for (Index stretch = 1; stretch <= 10; ++stretch) {
        EXPECT_EQ(plain(steps + (Index{1} << stretch))(2, 0), 1);
        steps += (Index{1} << stretch) + 1;
        halves += stretch % 2 == 0 ? Index{1} << stretch : 0;
        EXPECT_EQ(mean(angles, steps), 1 - Rational(halves) / (2 * steps));
    }
    // The means swing between about 2/3 and 5/6 of a right angle.
    EXPECT_GT(uniform_cauchy_defect<Rational>({angles}, 1000), Rational(1) / 7);
}

PROPERTY(Examples, JordanBlockTurnsALineAtAnyChosenTime, 100) {
    const Cocycle<Rational> jordan = autonomous_cocycle(examples::jordan_block<Rational>());
    const Time n = draw::integer(1, 40);
    const Time p = draw::integer(1, 40);
    const auto at = [&](Time k) {
        return product(solution_operator(jordan, k, 0), column({1 - n, 1}));
    };
    RC_ASSERT(2 * right_angles(at(n - 1), at(n)) == 1);
    const Mat v = at(n + p - 1);
    const Mat w = at(n + p);
    const Rational tangent = (w(0) * v(1) - w(1) * v(0)) / transposed_product(v, w)(0);
    RC_ASSERT(tangent * (p * p + p + 1) == 1);
}

TEST(Errata, BoundedTransformsDoNotKeepAlmostPeriodicity) {
    const auto turned = kinematic_transform<Rational>(autonomous_cocycle(identity<Rational>(2)),
                                                      examples::switched_frame<Rational>);
    for (Time n = 0; n < 600; ++n) {
        const Mat q = examples::switched_frame<Rational>(n);
        ASSERT_TRUE(equal(transposed_product(q, q), identity<Rational>(2)));
        ASSERT_TRUE(equal(turned(n), switching()(n)));
    }
    const auto angles = step_right_angles(turned, column({1, 0}), 600);
    for (const Index start : {1, 8, 32}) {
        EXPECT_EQ(
            almost_periodicity_defect(
                angles, {.slack = 4 * start, .shifts = 300, .first = start, .count = 2 * start}),
            1);
    }
}

TEST(Errata, ConvergentTransformsKeepOnlyTheAsymptoticForm) {
    const auto turned = kinematic_transform<Rational>(
        autonomous_cocycle(identity<Rational>(2)),
        [](Time n) { return n == 0 ? quarter_turn() : identity<Rational>(2); });
    const auto angles = step_right_angles(turned, column({1, 0}), 50);
    EXPECT_EQ(
        almost_periodicity_defect(angles, {.slack = 20, .shifts = 10, .first = 0, .count = 10}), 1);
    EXPECT_EQ(
        almost_periodicity_defect(angles, {.slack = 0, .shifts = 10, .first = 1, .count = 10}), 0);
}

PROPERTY(Errata, TheEigenvectorOfTheMixedFormNeedsTheCotangent, 100) {
    const Rational t = Rational(draw::integer(1, 99)) / 100;
    const Rational cosine = (1 - t * t) / (1 + t * t);
    const Rational sine = 2 * t / (1 + t * t);
    const auto squared_cosine = [](const Rational& squared_w) {
        return squared_w / (squared_w + 1);
    };
    const Rational wanted = cosine * cosine;
    RC_ASSERT(squared_cosine(wanted / (1 + wanted)) != wanted);
    RC_ASSERT(squared_cosine(wanted / (sine * sine)) == wanted);
}

TEST(Errata, TheCorollaryNeedsTheSquareOfTheConstant) {
    // Both projectors have rank one and the norm 41/9, which is therefore the constant.
    const Mat slow{{0, Rational(40) / 9}, {0, 1}};
    const Mat fast = subtract(identity<Rational>(2), slow);
    const Ged<Rational> ged{Rational(41) / 9, 1, 2, {0, 2}, [&](Time) { return Mat(slow); }};
    ASSERT_EQ(squared_norm(slow), power(ged.constant, 2));
    ASSERT_EQ(squared_norm(fast), power(ged.constant, 2));
    const Rational size = Rational(1) / 100;
    const Mat error = times(size / (41 * 41), product(column({9, -40}), Mat{{40, 9}}));
    ASSERT_EQ(squared_norm(error), size * size);

    const Sequence moved = perturbed_projectors<Rational>(
        autonomous_cocycle(add(slow, times(2, fast))), ged, [&](Time) { return Mat(error); });
    const Rational q = ged.constant * critical_factor(ged) * size;
    const Rational printed = q / (1 - q);
    const Mat change = subtract(moved(0), slow);
    ASSERT_EQ(determinant(change), 0);
    EXPECT_GT(squared_norm(change), power(printed, 2));
    EXPECT_LE(squared_norm(change), power(ged.constant * printed, 2));
}

TEST(Errata, RoughnessNeedsInvertibilityAsAHypothesis) {
    const Ged<Rational> ged{1, 1, 2, {0, 2}, [](Time) { return diagonal({1, 0}); }};
    const Rational small = Rational(1) / 100;
    const Cocycle<Rational> cocycle = autonomous_cocycle(diagonal({small, 2}));
    EXPECT_EQ(invariance_defect(cocycle, ged.slow, ged.times), 0);
    EXPECT_LT(ged.constant * critical_factor(ged) * small, 1);
    EXPECT_EQ(determinant(add(cocycle(0), diagonal({-small, 0}))), 0);
}

PROPERTY(Errata, TheNormIdentityOfASemisimpleMatrixNeedsTheProjector, 100) {
    const Rational t = Rational(draw::integer(0, 20)) / 7;
    const Rational c = 2 * (1 - t * t) / (1 + t * t);
    const Rational s = 4 * t / (1 + t * t);
    const Mat frame = draw_invertible(3);
    const Mat back = inverse(frame);
    const auto cocycle =
        autonomous_cocycle(product(frame, Mat{{c, -s, 0}, {s, c, 0}, {0, 0, -1}}, back));
    const Mat x =
        product(frame, column({draw::integer(-5, 5), draw::integer(-5, 5), draw::integer(1, 5)}));
    const Mat part = product(frame, diagonal({1, 1, 0}), back, x);
    const auto squared_s_norm = [&](const Mat& v) { return squared_norm(product(back, v)); };
    const Time n = draw::integer(0, 8) - 4;
    const Rational left = squared_s_norm(product(solution_operator(cocycle, n, 0), part));
    RC_ASSERT(left != power(4, n) * squared_s_norm(x));
    RC_ASSERT(left == power(4, n) * squared_s_norm(part));
}

TEST(Errata, TraceSpacesSplitAlongEigenspacesOnlyForDistinctModuli) {
    // The matrix is orthogonal, so the plane is one bundle and each line is a trace space.
    const Cocycle<Rational> mirror = autonomous_cocycle(diagonal({1, -1}));
    EXPECT_EQ(mean(step_right_angles(mirror, column({1, 0}), 4), 4), 0);
    EXPECT_EQ(mean(step_right_angles(mirror, column({0, 1}), 4), 4), 0);
    EXPECT_EQ(mean(step_right_angles(mirror, column({1, 1}), 4), 4), 1);
}

TEST(Errata, TheAngleOfAStepOfTheSwitchingRotationsHasTheIndexBefore) {
    const auto g = [](Index j) {
        for (Index start = 2; start <= j; start *= 4) {
            if (j < 2 * start) {
                return 0;
            }
        }
        return j == 0 ? 0 : 1;
    };
    const auto angles = step_right_angles(switching(), column({1, 0}), 300);
    EXPECT_NE(angles[0], g(1));
    for (Index j = 1; j <= 300; ++j) {
        EXPECT_EQ(angles[to_size(j - 1)], g(j - 1));
    }
}

TEST(Errata, TheInnerSpectrumFillsItsIntervalWithoutLimits) {
    // The third axis never turns. A line in the plane turns by a right angle whenever any line
    // turns, so it attains the supremum, which has no limit.
    const auto cocycle =
        examples::switching<Rational>(identity<Rational>(3), Mat{{0, -1, 0}, {1, 0, 0}, {0, 0, 1}});
    const auto least = step_right_angles(cocycle, column({0, 0, 1}), 2049);
    const auto greatest = step_right_angles(cocycle, column({1, 0, 0}), 2049);
    EXPECT_GT(uniform_cauchy_defect<Rational>({greatest}, 1024), Rational(1) / 3);
    const auto alternating = [&](Index n) { return mean(n % 2 == 0 ? greatest : least, n); };
    for (Index n = 2; n <= 2048; n *= 4) {
        EXPECT_EQ(Rational(2) / 3 - alternating(n), Rational(1) / (3 * n));
        EXPECT_EQ(alternating(n + 1), 0);
    }
}

}  // namespace angspec::test::exact::examples_test
