#include "angspec/angular/limit.hpp"

#include "angspec/cocycle/transforms.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/random.hpp"
#include "property_tests/references/known_values.hpp"
#include "property_tests/support/draw.hpp"
#include "reference/closed_forms/closed_forms.hpp"

namespace angspec::test::limit_test {

namespace cf = closed_forms;

template <Real T>
Matrix<T> block_diagonal(const std::vector<Matrix<T>>& blocks) {
    Index size = 0;
    for (const Matrix<T>& block : blocks) {
        size += block.rows();
    }
    Matrix<T> a = Matrix<T>::Zero(size, size);
    Index first = 0;
    for (const Matrix<T>& block : blocks) {
        for (Index k = 0; k < block.size(); ++k) {
            a(first + k % block.rows(), first + k / block.rows()) = block(k);
        }
        first += block.rows();
    }
    return a;
}

template <Real T>
Matrix<T> spiral(const T& rate, const T& rho, const T& phi) {
    return product(Matrix<T>{{rate, T(0)}, {T(0), rate}}, cf::normal_form(rho, phi));
}

template <Real T>
Cocycle<T> repeated(const std::vector<Matrix<T>>& period) {
    return periodic_cocycle(finite_cocycle(period));
}

std::string refusal(const Cocycle<double>& cocycle) {
    try {
        static_cast<void>(limit_spectrum(cocycle, 1));
    } catch (const InputError& error) {
        return error.what();
    }
    return "";
}

bool mentions(const std::string& text, const char* words) {
    return text.find(words) != std::string::npos;
}

GENERIC_PROPERTY(Limit, AgreesWithTheClosedFormsWithinItsError) {
    const T rho = pow(T(10), -draw::between<T>(0, 2));
    const cf::Tilt<T> w{draw::between<T>(0, 2), draw::between<T>(0, 2)};
    const T lambda =
        std::array{T(3), T(-21) / 20, T(1) / 1000, T(-1) / 2}[to_size(draw::integer(0, 3))];
    const Index q = draw::integer(2, 9);
    const cf::Resonance resonance(draw::integer(1, q - 1), q);
    const bool resonant = draw::integer(0, 1) == 1;
    RC_CLASSIFY(resonant);
    const T phi = resonant ? resonance.angle<T>() : draw::between<T>(T(1) / 10, 3);
    const Matrix<T> turn = draw::orthogonal<T>(3);
    const auto floquet = floquet_decomposition(
        autonomous_cocycle(product(turn, cf::mixed_form(rho, phi, w, lambda), inverse(turn))));
    for (const Index s : {1, 2}) {
        const auto result = limit_spectrum(floquet, s, {.max_denominator = 20, .gap = 1e-3});
        const auto& found = result.spectrum.components[(abs(lambda) > 1) == (s == 1) ? 1 : 0];
        const T ratio = s == 1 ? rho : cf::mixed_rho(rho, w);
        const T value = cf::normal_form_value(ratio, phi);
        const auto expected =
            resonant ? cf::normal_form_range(ratio, resonance) : cf::Range<T>{value, value};
        RC_ASSERT(result.resonances.size() == (resonant ? 1U : 0U));
        RC_ASSERT(found.status == (resonant ? Status::bounded : Status::point));
        // The closed form has rounding errors too.
        const T allowed = found.error + 16 * epsilon<T>();
        RC_ASSERT(abs(found.range.lower() - expected.lower) <= allowed);
        RC_ASSERT(abs(found.range.upper() - expected.upper) <= allowed);
    }
}

PROPERTY(Limit, ErrorInDoubleCoversTheDistanceToMpfr, 30) {
    // Unstructured matrices: real eigenvalues and pairs, far apart or close, with any skewness.
    const Index d = draw::integer(2, 6);
    const double condition = std::pow(10.0, static_cast<double>(draw::integer(1, 4)));
    std::vector<Matrix<double>> matrices(to_size(draw::integer(1, 6)));
    std::vector<Matrix<Float50>> precise;
    for (Matrix<double>& a : matrices) {
        a = draw::conditioned(d, condition);
        std::copy_n(a.data(), a.size(), precise.emplace_back(d, d).data());
    }
    RC_PRE(refusal(repeated(matrices)).empty());
    const auto rough = limit_spectrum(repeated(matrices), 1).spectrum.components;
    const auto fine = limit_spectrum(repeated(precise), 1).spectrum.components;
    RC_ASSERT(rough.size() == fine.size());
    RC_CLASSIFY(std::ssize(rough) < d, "a plane");
    for (std::size_t k = 0; k < rough.size(); ++k) {
        RC_ASSERT(abs(rough[k].range.lower() - fine[k].range.lower()) <= rough[k].error);
        RC_ASSERT(rough[k].error <= std::sqrt(epsilon<double>()));
    }
}

PROPERTY(Limit, ErrorCoversTheDistanceToMpfrForBadlyScaledMatrices, 40) {
    enum Kind : Index { units, rows, columns, triangular };
    const Index kind = draw::integer(units, triangular);
    const Index d = draw::integer(2, 4);
    std::vector<double> scales(to_size(d));
    for (double& scale : scales) {
        scale = std::pow(10.0, draw::between<double>(-5, 5));
    }
    std::vector<Matrix<double>> matrices(to_size(draw::integer(1, 3)));
    std::vector<Matrix<Float50>> precise;
    for (Matrix<double>& a : matrices) {
        a = draw::conditioned(d, 10.0);
        for (Index k = 0; k < a.size(); ++k) {
            const double left = scales[to_size(k % d)];
            const double right = scales[to_size(k / d)];
            a(k) *= std::array{left / right, left, right,
                               k % d > k / d ? 0 : left / right}[to_size(kind)];
        }
        std::copy_n(a.data(), a.size(), precise.emplace_back(d, d).data());
    }
    RC_PRE(refusal(repeated(matrices)).empty());
    const auto rough = floquet_decomposition(repeated(matrices));
    const auto fine = floquet_decomposition(repeated(precise));
    RC_ASSERT(rough.bundles.size() == fine.bundles.size());
    for (std::size_t k = 0; k < rough.bundles.size(); ++k) {
        RC_ASSERT(abs(rough.bundles[k].exponent - fine.bundles[k].exponent) <=
                  rough.bundles[k].exponent_error);
    }
    // The reference would take long to integrate over a skew plane.
    if (std::ssize(rough.bundles) == d) {
        for (const Index s : {1, 2}) {
            const auto found = limit_spectrum(rough, s).spectrum.components;
            const auto expected = limit_spectrum(fine, s).spectrum.components;
            for (std::size_t k = 0; k < found.size(); ++k) {
                RC_ASSERT(abs(found[k].range.lower() - expected[k].range.lower()) <=
                          found[k].error);
            }
        }
    }
}

GENERIC_TEST(Limit, ALargeCouplingLeavesTheEigenvaluesOfATriangularMatrix) {
    for (const int power : {6, 12, 30}) {
        for (const int second : {1, -1}) {
            const auto bundles =
                floquet_decomposition(
                    autonomous_cocycle(Matrix<T>{{T(2), pow(T(10), power)}, {T(0), T(second)}}))
                    .bundles;
            EXPECT_LE(abs(bundles.at(0).exponent - log(T(2))), bundles[0].exponent_error);
            EXPECT_LE(abs(bundles.at(1).exponent), bundles[1].exponent_error);
            // Balanced, the matrix is well conditioned.
            EXPECT_LE(bundles[0].exponent_error + bundles[1].exponent_error, 1000 * epsilon<T>());
        }
    }
}

TEST(Limit, RowsOfVeryDifferentSizesKeepTheirDigits) {
    const auto floquet = floquet_decomposition(
        repeated<double>({Matrix<double>{{5, -7, -3}, {-5e6, 7e6, 1e6}, {9e12, -9e12, -3e12}},
                          Matrix<double>{{-8, 3, 9}, {6e6, -3e6, 1e6}, {-4e12, -7e12, 3e12}}}));
    const auto middle = limit_spectrum(floquet, 1).spectrum.components.at(1);
    // By mpmath, from the eigenvectors of the product at 120 digits.
    EXPECT_NEAR(middle.range.lower(), 0.72663102302542225, middle.error);
    EXPECT_NEAR(floquet.bundles.at(2).exponent, std::log(28.354716546045948),
                floquet.bundles[2].exponent_error);
    EXPECT_LE(middle.error + floquet.bundles[2].exponent_error, 1e4 * epsilon<double>());
}

TEST(Limit, ARotationInUnequalUnitsIsNoJordanBlock) {
    const auto bundles =
        floquet_decomposition(autonomous_cocycle(Matrix<double>{{0.6, -0.8e8}, {0.8e-8, 0.6}}))
            .bundles;
    ASSERT_EQ(bundles.size(), 1U);
    EXPECT_NEAR(bundles[0].rotation, std::atan2(0.8, 0.6), bundles[0].rotation_error);
    EXPECT_LE(bundles[0].rotation_error, 1000 * epsilon<double>());
    // The eigenvalues 1 +- 1e-20 i are simple, but double cannot see that.
    const auto close =
        floquet_decomposition(autonomous_cocycle(Matrix<double>{{1, -1}, {1e-40, 1}}));
    EXPECT_PRED2(mentions, close.assumptions.at(0), "Jordan");
}

GENERIC_TEST(Limit, APeriodThatRepeatsOneMatrixChangesNothing) {
    // Over 1200 steps the two moduli grow apart by 1e330, beyond the range of double.
    const Index period = std::same_as<T, double> ? 1200 : 7;
    const auto floquet =
        floquet_decomposition(repeated(std::vector(to_size(period), known::henon_jacobian<T>())));
    const auto lines = limit_spectrum(floquet, 1).spectrum.components[1];
    const auto planes = limit_spectrum(floquet, 2).spectrum.components[0];
    EXPECT_LE(known::excess(lines.range.lower(), known::henon_sigma1), lines.error);
    EXPECT_LE(known::excess(planes.range.lower(), known::henon_sigma2), planes.error);
    EXPECT_LE(lines.error + planes.error, 1e4 * epsilon<T>());
    EXPECT_LE(known::excess<T>(exp(floquet.bundles[1].exponent), known::henon_stable),
              32 * epsilon<T>());
}

GENERIC_TEST(Limit, ReachesFullPrecisionWhereTwoPrincipalAnglesCross) {
    // The free line turns by t(theta), and a line orthogonal to its plane by 1, to and fro. So the
    // step is max(t, 1), with kinks that are not known beforehand.
    const Matrix<T> first = spiral<T>(1, T(1) / 2, 1);
    const Matrix<T> stretch{{T(3), T(0)}, {T(0), T(5)}};
    const Matrix<T> turn = cf::normal_form<T>(1, 1);
    const auto result =
        limit_spectrum(repeated<T>({block_diagonal<T>({first, product(turn, stretch)}),
                                    block_diagonal<T>({first, product(stretch, inverse(turn))})}),
                       2);
    const auto& components = result.spectrum.components;
    const auto found = std::find_if(components.begin(), components.end(), [](const auto& each) {
        return each.type == TraceType{1, 0, 1};
    });
    ASSERT_NE(found, components.end());
    // By mpmath, with the integral split at the kinks.
    EXPECT_LE(known::excess(found->range.lower(),
                            "1.1643580578333335560981612975871055737858573276110975582"),
              found->error);
    EXPECT_LE(found->error, 1000 * epsilon<T>());
}

/// Two orthogonal planes that turn like normal forms, seen through the type with a line in each.
LimitSpectrum<double> two_planes(double phi, double psi) {
    const Matrix<double> a = block_diagonal<double>({spiral(2.0, 0.3, phi), spiral(1.0, 0.5, psi)});
    return limit_spectrum(autonomous_cocycle(a), 2, {.gap = 1e-3});
}

/// The mean of a witness over a long run, with each line moved in its own plane.
double long_mean(double phi, double psi, const Matrix<double>& basis, Index steps) {
    const Matrix<double> a = block_diagonal<double>({spiral(1.0, 0.3, phi), spiral(1.0, 0.5, psi)});
    Subspace<double> v(basis);
    double sum = 0;
    for (Index n = 0; n < steps; ++n) {
        const Subspace<double> next = image(a, v);
        sum += largest_angle(v, next);
        v = next;
    }
    return sum / static_cast<double>(steps);
}

TEST(Limit, TwoFreeLinesGiveTheTorusAverage) {
    const double psi = std::sqrt(0.9);
    const auto result = two_planes(1.25, psi);
    const auto& found = result.spectrum.components[1];
    EXPECT_EQ(result.methods[1], LimitMethod::cubature);
    EXPECT_TRUE(result.resonances.empty());
    // By nested quadrature in SciPy.
    EXPECT_NEAR(found.range.lower(), 1.1004140145, 5e-11);
    EXPECT_LT(found.error, 1e-12);
}

TEST(Limit, JointResonancesGiveIntervalsWhoseWitnessesAttainThem) {
    struct Case {
        double phi;
        double psi;
        std::vector<Index> relation;
    };
    // The golden rotation, with a Fibonacci number of steps, converges as fast as any can.
    const double golden = pi<double>() * (3 - std::sqrt(5.0)) / 2;
    constexpr Index steps = 46368;
    for (const auto& [phi, psi, relation] :
         std::vector<Case>{{golden, golden, {1, -1}},
                           {golden, pi<double>() - 2 * golden, {2, 1}},
                           {golden, pi<double>() / 3, {0, 3}},
                           {pi<double>() / 2, pi<double>() / 3, {2, 0}}}) {
        const auto result = two_planes(phi, psi);
        const auto& found = result.spectrum.components[1];
        EXPECT_EQ(found.status, Status::bounded);
        EXPECT_EQ(result.resonances.at(0).coefficients, relation);
        EXPECT_GT(found.range.width(), 1e-3);
        // Denjoy and Koksma's bound, on up to three circles along which the two lines travel 3 pi.
        const double allowed = found.error + 18 * pi<double>() / steps;
        EXPECT_NEAR(long_mean(phi, psi, found.lower_witness.basis, steps), found.range.lower(),
                    allowed);
        EXPECT_NEAR(long_mean(phi, psi, found.upper_witness.basis, steps), found.range.upper(),
                    allowed);
        for (int k = 0; k < 6; ++k) {
            const Matrix<double> basis{
                {1, 0}, {0.7, 0}, {0, std::cos(k / 2.0)}, {0, std::sin(k / 2.0)}};
            const double mean = long_mean(phi, psi, basis, steps);
            EXPECT_GE(mean, found.range.lower() - allowed);
            EXPECT_LE(mean, found.range.upper() + allowed);
        }
    }
}

TEST(Limit, RefusesByNamingTheHypothesis) {
    const auto of = [](const Matrix<double>& a) { return refusal(autonomous_cocycle(a)); };
    const Matrix<double> skew{{1, 2, 0}, {0.5, 3, 1}, {1, 0, 1}};
    // Rounding scatters the eigenvalues of so long a Jordan block by a tenth.
    Matrix<double> chain = identity<double>(16);
    chain.diagonal(1).setOnes();
    const Matrix<double> turn = qr(detail::RandomStream(1).matrix<double>(16, 16)).q;
    EXPECT_PRED2(mentions, of(product(turn, chain, inverse(turn))), "cannot tell");
    EXPECT_PRED2(mentions, of(Matrix<double>{{1, 2}, {2, 4}}), "invertible");
    EXPECT_PRED2(mentions, of(Matrix<double>{{1, 2}, {2, std::nan("")}}), "not finite");
    EXPECT_PRED2(mentions, refusal(finite_cocycle<double>({skew})), "‹periodic›");
    const auto cocycle = autonomous_cocycle(known::henon_jacobian<double>());
    EXPECT_THROW(static_cast<void>(limit_spectrum(cocycle, 1, {.max_denominator = 0})), InputError);
}

TEST(Limit, ResolvesAPlaneThatIsSkewByItsUnitsAlone) {
    for (const double rho : {1e-6, 1e-7, 1e-8, 1e-9, 1e-12}) {
        for (const double phi : {1.25, 2.0}) {
            const auto found = limit_spectrum(autonomous_cocycle(cf::normal_form(rho, phi)), 1)
                                   .spectrum.components.at(0);
            EXPECT_LE(abs(found.range.lower() - cf::normal_form_value<Float50>(rho, phi)),
                      found.error)
                << rho << " " << phi;
            EXPECT_LE(found.error, 1000 * epsilon<double>());
        }
        const auto found =
            limit_spectrum(autonomous_cocycle(cf::normal_form(rho, pi<double>() / 3)), 1)
                .spectrum.components.at(0);
        const auto expected = cf::normal_form_range<Float50>(rho, cf::Resonance(1, 3));
        EXPECT_LE(abs(found.range.lower() - expected.lower), found.error) << rho;
        EXPECT_LE(abs(found.range.upper() - expected.upper), found.error) << rho;
    }
}

// Off the axes, and with a period that changes the plane's shape from step to step.
PROPERTY(Limit, BoundsTheLinesOfAResonantPlaneHoweverSkew, 12) {
    using T = Float50;
    const T rho = pow(T(10), -draw::between<T>(0, 16));
    const Index q = draw::integer(2, 12);
    const cf::Resonance resonance(draw::integer(1, q - 1), q);
    const Matrix<T> a = cf::normal_form(rho, resonance.angle<T>());
    const Matrix<T> turn = draw::orthogonal<T>(2);
    const auto range = [](const std::vector<Matrix<T>>& period) {
        return limit_spectrum(repeated(period), 1, {.max_denominator = 20})
            .spectrum.components.at(0);
    };
    const auto expected = cf::normal_form_range(rho, resonance);
    // A step that turns nothing halves every mean.
    const std::array found{range({product(turn, a, inverse(turn))}), range({a, identity<T>(2)})};
    for (int k = 0; k < 2; ++k) {
        const Component<T>& part = found[to_size(k)];
        RC_ASSERT(part.status == Status::bounded && part.gap.value() <= 1e-6);
        RC_ASSERT(abs(part.range.lower() - expected.lower / (k + 1)) <= *part.gap + part.error);
        RC_ASSERT(abs(part.range.upper() - expected.upper / (k + 1)) <= *part.gap + part.error);
    }
}

TEST(Limit, NeverPassesOffAVerySkewPlaneAsResolved) {
    // Off the axes, no balancing undoes the skewness.
    const Matrix<double> turn = cf::normal_form(1.0, 0.7);
    for (const double rho : {1e-6, 1e-7, 1e-8, 1e-9, 1e-12}) {
        for (const double phi : {1.25, pi<double>() / 3, 2.0}) {
            try {
                const auto result = limit_spectrum(
                    autonomous_cocycle(product(turn, cf::normal_form(rho, phi), inverse(turn))), 1);
                EXPECT_EQ(result.spectrum.components.size(), 1U) << rho << " " << phi;
                EXPECT_FALSE(result.spectrum.warnings.empty()) << rho << " " << phi;
            } catch (const std::exception& error) {
                EXPECT_PRED2(mentions, error.what(), "‹digits");
            }
        }
    }
    const Float50 rho = Float50(1) / 1'000'000'000;
    const auto fine = limit_spectrum(autonomous_cocycle(cf::normal_form<Float50>(rho, 2)), 1)
                          .spectrum.components.at(0);
    EXPECT_LE(abs(fine.range.lower() - cf::normal_form_value<Float50>(rho, 2)),
              fine.error + 32 * epsilon<Float50>());
}

TEST(Limit, IgnoresScaleAndThreads) {
    const auto cocycle = autonomous_cocycle(known::henon_jacobian<double>());
    const auto value = [](const Cocycle<double>& system) {
        return limit_spectrum(system, 2).spectrum.components[0].range.lower();
    };
    with_threads(1, [&, expected = value(cocycle)] { EXPECT_EQ(value(cocycle), expected); });
    for (const double scale : {1e-200, 1e200}) {
        EXPECT_NEAR(value(scaled_cocycle(cocycle, scale)), value(cocycle), 32 * epsilon<double>());
    }
    const Matrix<double> graded{{1e-150, 0, 0}, {0, 1e150, 0}, {0, 0, -1}};
    EXPECT_LE(limit_spectrum(autonomous_cocycle(graded), 1).spectrum.set().hull().upper(),
              8 * epsilon<double>());
    EXPECT_EQ(
        limit_spectrum(autonomous_cocycle(Matrix<double>{{-3.0}}), 1).spectrum.set().hull().upper(),
        0);
}

TEST(Limit, WarnsOfANearResonanceAndAcceptsItOnRequest) {
    const auto cocycle = autonomous_cocycle(cf::normal_form(0.2, 1.25663706));
    const auto strict = limit_spectrum(cocycle, 1);
    ASSERT_EQ(strict.spectrum.warnings.size(), 1U);
    EXPECT_PRED2(mentions, strict.spectrum.warnings[0], "2 pi / 5");
    EXPECT_EQ(strict.spectrum.components[0].status, Status::point);
    const auto loose = limit_spectrum(cocycle, 1, {.tolerance = 1e-8});
    ASSERT_EQ(loose.resonances.size(), 1U);
    EXPECT_EQ(loose.resonances[0].coefficients, std::vector<Index>{5});
    EXPECT_NEAR(loose.spectrum.components[0].range.upper(), 0.843314879144, 1e-7);
}

}  // namespace angspec::test::limit_test
