#include "angspec/angular/mean_angle.hpp"
#include "property_tests/angular/built_in.hpp"
#include "property_tests/support/recipes.hpp"

namespace angspec::test::error_estimate_test {

/// From benign to nearly singular: the rates spread by up to 1e12, bundles come as close as 1e-3,
/// and gaps can be too small for the buffers.
Recipe any_recipe(detail::RandomStream& random) {
    std::vector<Index> bundles(to_size(2 + random.below(3)), 1);
    bundles[to_size(random.below(std::ssize(bundles)))] += random.below(2);
    const double squeeze = random.below(2) == 0 ? 1 : std::pow(1e3, random.uniform());
    const double spread = 3 * std::pow(1e12 / (squeeze * squeeze), std::pow(random.uniform(), 2));
    return {.bundles = bundles,
            .buffer = 30,
            .steps = 5 + random.below(40),
            .ratio = std::pow(spread, 1 / static_cast<double>(bundles.size() - 1)),
            .skew = random.below(2) == 0 ? 0.9 * random.uniform()
                                         : 1 - std::pow(1e-4, random.uniform()),
            .turns = random.below(2) == 0,
            .squeeze = squeeze,
            .seed = to_size(random.below(1'000'000))};
}

/// Lines whose buffers leave errors from 1e-14 to 1e-2, in windows too short to average them out.
Recipe short_buffers(detail::RandomStream& random) {
    const Index buffer = 10 + random.below(50);
    return {
        .bundles = std::vector<Index>(to_size(2 + random.below(3)), 1),
        .buffer = buffer,
        .steps = 1 + random.below(10),
        .ratio = std::pow(1e2 * std::pow(1e12, random.uniform()), 1 / static_cast<double>(buffer)),
        .skew = 0.99 * random.uniform(),
        .wobble = 0.5 * random.uniform(),
        .seed = to_size(random.below(1'000'000))};
}

// The truth is the same computation at 50 digits, with buffers three times as long, on matrices
// that round to those given to double.
void compare_with_truth(Recipe (*draw)(detail::RandomStream&)) {
    detail::RandomStream random(rc::detail::configuration().testParams.seed);
    std::vector<double> ratios;
    for (int trial = 0; trial < 120 * case_multiplier(); ++trial) {
        Recipe recipe = draw(random);
        const Index buffer = std::exchange(recipe.buffer, 3 * recipe.buffer);
        const Planted planted = plant(recipe);
        // A few draws are singular in double. They are refused, and so get no estimate.
        if (std::any_of(planted.matrices.begin(), planted.matrices.end(),
                        [](const Matrix<double>& a) {
                            const Vector<double> values = singular_values(a);
                            return values(values.size() - 1) < 4 * epsilon<double>() * values(0);
                        })) {
            continue;
        }
        const Cocycle<Float50> rounded = planted.cocycle<Float50>();
        std::vector<Matrix<Float50>> exact;
        for (Time n = 0; n < rounded.range().end; ++n) {
            Matrix<Float50>& a = exact.emplace_back(rounded(n));
            for (Index e = 0; e < a.size(); ++e) {
                a(e) *= 1 + Float50((random.uniform() - 0.5) * epsilon<double>() / 2);
            }
        }
        AnalysisOptions options{.window = planted.window};
        const auto truth = analyse(finite_cocycle(std::move(exact)), options);
        options.window.buffer = buffer;
        const auto found = analyse(planted.cocycle<double>(), options);
        for (std::size_t s = 0; s < 2; ++s) {
            for (std::size_t k = 0; k < found.spectra[s].components.size(); ++k) {
                const Component<double>& part = found.spectra[s].components[k];
                const Component<Float50>& right = truth.spectra[s].components[k];
                const Float50 error = std::max(abs(part.range.lower() - right.range.lower()),
                                               abs(part.range.upper() - right.range.upper()));
                if (error > 0) {
                    // Two searches may stop at different peaks within their gaps.
                    const double gaps = part.gap.value_or(0) + right.gap.value_or(0);
                    const bool other_peak = error > part.error && error <= gaps;
                    ratios.push_back((other_peak ? gaps : part.error) / to_double(error));
                }
            }
        }
    }
    std::sort(ratios.begin(), ratios.end());
    const auto missed = std::lower_bound(ratios.begin(), ratios.end(), 1.0) - ratios.begin();
    std::cout << missed << " of " << ratios.size()
              << " estimates are too small; estimate / error is " << ratios.front()
              << " at least and " << ratios[ratios.size() / 2] << " in the median\n";
    // One in a thousand, and one more for so small a sample.
    EXPECT_LE(missed, 1 + std::ssize(ratios) / 1000);
    EXPECT_LE(ratios[ratios.size() / 2], 1000);
}

TEST(ErrorEstimates, CoverTheTrueErrorAndAreNotFarAboveIt) { compare_with_truth(any_recipe); }

TEST(ErrorEstimates, CoverWhatShortBuffersLeave) { compare_with_truth(short_buffers); }

// These buffers leave errors between the rounding of double and that of 50 digits.
TEST(ErrorEstimates, OfGrowthRatesSeeWhatIsBelowTheRoundingOfDouble) {
    for (const Index buffer : {40, 50, 60, 70, 200}) {
        SCOPED_TRACE(buffer);
        const Planted planted = plant({.bundles = {1, 1, 1}, .buffer = 300, .steps = 20});
        WindowOptions window = planted.window;
        const auto truth = spectral_splitting(planted.cocycle<Float50>(), window).growth();
        window.buffer = buffer;
        const auto found = spectral_splitting(planted.cocycle<Float50>(), window).growth();
        // A pass forgets its start by the ratio of the rates, which is 4, in each step.
        const double left = std::max(std::pow(4.0, -buffer), to_double(epsilon<Float50>()));
        for (std::size_t k = 0; k < 3; ++k) {
            EXPECT_LE(abs(found.lyapunov[k] - truth.lyapunov[k]),
                      found.lyapunov_error[k] + truth.lyapunov_error[k]);
            EXPECT_LE(found.lyapunov_error[k], 1000 * left);
        }
    }
}

}  // namespace angspec::test::error_estimate_test
