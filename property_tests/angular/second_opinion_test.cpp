// The same spectra by other routes: the textbook, other SIMD targets, threads, MPFR and streaming.

#include "angspec/angular/mean_angle.hpp"
#include "angspec/angular/stream/streaming.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/simd.hpp"
#include "property_tests/angular/built_in.hpp"
#include "property_tests/support/recipes.hpp"
#include "reference/textbook/textbook.hpp"

#include <numeric>

namespace angspec::test::second_opinion_test {

/// By how much two results differ beyond what their errors and gaps allow.
template <Real T>
double excess(const Analysis<double>& a, const Analysis<T>& b) {
    double largest = -1;
    for (std::size_t s = 0; s < a.spectra.size(); ++s) {
        for (std::size_t k = 0; k < a.spectra[s].components.size(); ++k) {
            const Component<double>& x = a.spectra[s].components[k];
            const Component<T>& y = b.spectra.at(s).components.at(k);
            const double distance =
                std::max(std::abs(x.range.lower() - to_double(y.range.lower())),
                         std::abs(x.range.upper() - to_double(y.range.upper())));
            largest = std::max(
                largest, distance - x.error - y.error - x.gap.value_or(0) - y.gap.value_or(0));
        }
    }
    return largest;
}

/// Lines, and at most one plane among them.
std::vector<Index> lines_and_a_plane() {
    std::vector<Index> bundles = draw::bundle_sizes(4, 1);
    bundles[to_size(draw::integer(0, std::ssize(bundles) - 1))] = draw::integer(1, 2);
    return bundles;
}

std::vector<Index> all_dimensions(const Planted& planted) {
    std::vector<Index> dimensions(to_size(planted.matrices[0].rows()));
    std::iota(dimensions.begin(), dimensions.end(), 1);
    return dimensions;
}

PROPERTY(SecondOpinion, RangesContainTheTextbooksAndPointsEqualThem, 60) {
    const Recipe recipe = draw::recipe(draw::bundle_sizes(3, 2));
    const Planted planted = plant(recipe);
    const auto analysis = analyse(planted.cocycle<double>(),
                                  {.window = planted.window, .spectrum = {.effort = 0.05}});
    const auto plain =
        textbook::splitting(planted.matrices, recipe.buffer, recipe.steps, recipe.bundles);
    // An arccosine keeps only half the digits of a small angle.
    const double tolerance = 4 * std::sqrt(epsilon<double>());
    for (const AngularSpectrum<double>& spectrum : analysis.spectra) {
        const auto expected = textbook::spectrum(plain, spectrum.s);
        RC_ASSERT(expected.size() == spectrum.components.size());
        for (std::size_t k = 0; k < expected.size(); ++k) {
            const Component<double>& found = spectrum.components[k];
            RC_ASSERT(found.type == expected[k].type);
            if (found.status != Status::searched) {
                RC_ASSERT(found.range.lower() <=
                          expected[k].lower + tolerance + found.gap.value_or(0));
                RC_ASSERT(found.range.upper() >=
                          expected[k].upper - tolerance - found.gap.value_or(0));
            }
        }
    }
}

// The angles are those of geometry/, which uses singular values and no SIMD.
GENERIC_PROPERTY(SecondOpinion, StepAnglesAreTheLargestPrincipalAngles) {
    const Index d = draw::integer(1, 7);
    const Index s = draw::integer(1, d);
    const T closeness = pow(T(10), -draw::integer(0, decimal_digits<T>));
    // Near a permutation, the angles are near 0 or pi/2 for a coordinate subspace.
    Matrix<T> a = draw::matrix<T>(d, d) * (closeness / T(2 * d));
    const Index shift = draw::integer(0, d - 1);
    for (Index i = 0; i < d; ++i) {
        a((i + shift) % d, i) += 1;
    }
    Subspace<T> v(draw::integer(0, 1) == 0 ? Matrix<T>(identity<T>(d).leftCols(s))
                                           : Matrix<T>(draw::orthogonal<T>(d).leftCols(s)));
    const T found = step_angles(autonomous_cocycle(a), v, 0, 1)[0];
    RC_ASSERT(abs(found - largest_angle(v, image(a, v))) <= 8 * T(d) * epsilon<T>());
}

PROPERTY(SecondOpinion, EverySimdTargetAgreesWithTheScalarOne, 25) {
    const Planted planted = plant(draw::recipe(lines_and_a_plane()));
    const AnalysisOptions options{.window = planted.window, .dimensions = all_dimensions(planted)};
    const std::vector<std::string> targets = simd_targets();
    std::vector<Analysis<double>> results;
    for (auto target = targets.rbegin(); target != targets.rend(); ++target) {
        use_simd_target(*target);
        results.push_back(analyse(planted.cocycle<double>(), options));
    }
    for (const Analysis<double>& result : results) {
        RC_ASSERT(excess(result, results.front()) <= 0);
    }
}

PROPERTY(SecondOpinion, DoubleAgreesWithMpfr, 15) {
    const Planted planted = plant(draw::recipe(lines_and_a_plane()));
    const AnalysisOptions options{.window = planted.window, .dimensions = all_dimensions(planted)};
    RC_ASSERT(excess(analyse(planted.cocycle<double>(), options),
                     analyse(planted.cocycle<Float50>(), options)) <= 0);
}

TEST(SecondOpinion, ResultsDoNotDependOnTheThreads) {
    for (const Recipe& recipe : {Recipe{.bundles = {2, 1, 2}, .attraction = 1.2},
                                 Recipe{.bundles = {1, 1, 1}, .steps = 30'000}}) {
        const Planted planted = plant(recipe);
        std::vector<std::vector<double>> results;
        for (const int threads : {1, 2, 5}) {
            with_threads(threads, [&] {
                const auto analysis =
                    analyse(planted.cocycle<double>(),
                            {.window = planted.window, .spectrum = {.effort = 0.05}});
                auto& numbers = results.emplace_back(analysis.growth.lyapunov);
                for (const AngularSpectrum<double>& spectrum : analysis.spectra) {
                    for (const Component<double>& part : spectrum.components) {
                        numbers.insert(numbers.end(),
                                       {part.range.lower(), part.range.upper(), part.error,
                                        part.gap.value_or(0), part.upper_witness.basis(0)});
                    }
                }
            });
            EXPECT_EQ(results.back(), results.front());
        }
    }
}

TEST(SecondOpinion, StreamingAgreesWithStoredBundlesOnEverySimdTarget) {
    for (const Index d : {1, 2, 3, 5}) {
        // Neither the window nor the buffers end where a chunk does.
        Planted planted = plant({.bundles = std::vector<Index>(to_size(d), 1),
                                 .buffer = d == 2 ? 0 : 70,
                                 .steps = 20'777});
        planted.matrices[12'345] *= 1e200;
        if (d == 5) {
            planted.window.bundles.pop_back();
            planted.window.leading = 4;
        }
        const AnalysisOptions options{.window = planted.window};
        const auto stored =
            analyse(spectral_splitting(planted.cocycle<double>(), planted.window), options);
        for (const std::string& target : simd_targets()) {
            SCOPED_TRACE(target + ", d = " + std::to_string(d));
            use_simd_target(target);
            const auto streamed = detail::stream_lines(planted.cocycle<double>(), options);
            ASSERT_TRUE(streamed);
            EXPECT_LE(excess(*streamed, stored), 0);
            const Component<double>& first = streamed->spectra[0].components[0];
            EXPECT_LE(first.error, 4 * stored.spectra[0].components[0].error);
            EXPECT_NEAR(first.range.lower(), stored.spectra[0].components[0].range.lower(),
                        8 * epsilon<double>());
            for (std::size_t k = 0; k < stored.growth.lyapunov.size(); ++k) {
                EXPECT_NEAR(streamed->growth.lyapunov[k], stored.growth.lyapunov[k],
                            32 * epsilon<double>());
            }
        }
        use_simd_target(simd_targets().front());
    }
}

// The gap closes for 3000 steps, so no overlap that the chunks can afford is enough.
TEST(SecondOpinion, StreamingYieldsIfItsSeamsDoNotClose) {
    const Planted wide = plant({.bundles = {1, 1}, .steps = 50'000});
    const auto cocycle = generated_cocycle<double>(2, {0, std::ssize(wide.matrices)}, [&](Time n) {
        return n > 20'000 && n < 23'000 ? Matrix<double>{{0.6, -0.8}, {0.8, 0.6}}
                                        : wide.matrices[to_size(n)];
    });
    EXPECT_LE(analyse(cocycle, {.window = wide.window}).spectra[0].components[0].error, 1e-11);
}

TEST(SecondOpinion, StreamingYieldsIfTheRatesMeetAfterItsPilot) {
    const auto cocycle = generated_cocycle<double>(2, {}, [](Time n) {
        return n < 10'000 ? Matrix<double>{{2, 0}, {0, 1}} : Matrix<double>{{0, -1}, {1, 0}};
    });
    EXPECT_TRUE(detail::stream_lines(cocycle, {.window = {.first = -30'000, .steps = 30'000}}));
    EXPECT_FALSE(detail::stream_lines(cocycle, {.window = {.steps = 30'000}}));
}

}  // namespace angspec::test::second_opinion_test
