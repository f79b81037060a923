// What a finite run says about the long run.

#include "angspec/run/spectrum.hpp"
#include "property_tests/dichotomy/families.hpp"

#include <gmock/gmock.h>

namespace angspec::test::sampling_test {

using namespace families;

/// The exponents and the mean angles of the lines, each with its sampling error.
std::vector<std::pair<double, double>> values_of(const run::SpectrumResult& result) {
    std::vector<std::pair<double, double>> values;
    for (std::size_t k = 0; k < result.lyapunov.size(); ++k) {
        values.emplace_back(result.lyapunov[k], result.lyapunov_standard_error->at(k));
    }
    for (const run::ComponentResult& part : result.spectra.at(0).components) {
        values.emplace_back(part.lower, *part.standard_error);
    }
    return values;
}

run::SystemRequest henon(RandomStream& random) {
    return {.name = "henon",
            .settings = {{"x0", std::to_string(0.2 * random.uniform())}},
            .model =
                "variables = ['x', 'y']\nmap = ['1 - 1.4*x^2 + y', '0.3*x']\nstart = ['x0', "
                "0.1]\n[parameters]\nx0 = 0"};
}

run::SystemRequest lorenz(RandomStream& random) {
    return {"lorenz", {{"h", "0.1"}, {"x", std::to_string(5 + 10 * random.uniform())}}};
}

run::SystemRequest products(RandomStream& random) {
    const auto reader = [seed = to_size(random.below(Index{1} << 40))](Time first, Index count,
                                                                       double* out) {
        for (Time n = first; n < first + count; ++n) {
            RandomStream entries(seed + to_size(n));
            out = std::generate_n(out, 9, [&] { return entries.bell(); });
        }
    };
    return {.name = "products", .given = System<double>{Cocycle<double>(3, {0, endless}, reader)}};
}

using Source = std::pair<const char*, run::SystemRequest (*)(RandomStream&)>;

class SamplingErrors : public testing::TestWithParam<Source> {};

// The long run has a tenth of the error of the short ones, or less.
TEST_P(SamplingErrors, TwiceOverCoverTheLongRunValue) {
    RandomStream random = seeded();
    const auto run_for = [&](Index steps) {
        return values_of(
            run::spectrum({GetParam().second(random),
                           {.dimensions = {1}, .window = {.steps = steps}, .lines = true}}));
    };
    const auto truth = run_for(Index{200'000} * std::min(10, case_multiplier()));
    std::vector<int> covered(truth.size());
    std::vector<double> scatter(truth.size());
    const int cases = 20 * case_multiplier();
    for (int trial = 0; trial < cases; ++trial) {
        const auto found = run_for(2000);
        for (std::size_t k = 0; k < truth.size(); ++k) {
            const double deviations = std::abs(found[k].first - truth[k].first) / found[k].second;
            covered[k] += deviations <= 2 ? 1 : 0;
            scatter[k] += deviations * deviations / cases;
        }
    }
    std::cout << GetParam().first << ": the scatter is " << scatter[0] << "; of " << cases
              << " runs, " << testing::PrintToString(covered) << " are covered\n";
    // 90%, less three deviations of a count among so few.
    EXPECT_GE(std::ranges::min(covered),
              0.9 * cases - (cases < 500 ? 3 * std::sqrt(0.09 * cases) : 0));
    // Nor is the error of the first exponent twice too large, again with three deviations of a mean
    // of so few squares. For Lorenz the mean is near 0.3: each batch adds the swing of its ends.
    EXPECT_GE(scatter[0], 0.25 * std::exp(-3 * std::sqrt(2.0 / cases)));
}

INSTANTIATE_TEST_SUITE_P(Chaos, SamplingErrors,
                         testing::Values(Source{"Henon", henon}, Source{"Lorenz", lorenz},
                                         Source{"RandomProducts", products}),
                         [](const auto& source) { return std::string(source.param.first); });

TEST(Sampling, LongCorrelationsAreCoveredOrNamed) {
    RandomStream random = seeded();
    int misled = 0;
    const int cases = 40 * case_multiplier();
    for (int trial = 0; trial < cases; ++trial) {
        // An autoregression with the mean 0, which remembers from ten steps to the whole run.
        const double kept = 1 - 1 / spread(random, 10, 3000);
        double rate = 0.1 * random.bell();
        std::vector<Matrix<double>> matrices(3000);
        for (Matrix<double>& a : matrices) {
            rate = kept * rate + 0.1 * std::sqrt(1 - kept * kept) * random.bell();
            a = Matrix<double>{{std::exp(rate)}};
        }
        const auto result =
            run::spectrum({{.name = "memory", .given = System<double>{finite_cocycle(matrices)}},
                           {.dimensions = {0}}});
        misled += result.warnings.empty() &&
                          std::abs(result.lyapunov[0]) > 2 * result.lyapunov_standard_error->at(0)
                      ? 1
                      : 0;
    }
    std::cout << misled << " of " << cases << " are neither\n";
    EXPECT_LE(10 * misled, cases);
}

TEST(Sampling, AHistoryPointsToTheLimit) {
    const std::vector<std::pair<run::SystemRequest, double>> limits{
        {{"henon3-homoclinic"}, 1.335663419080265},
        {{"henon3-fixed"}, 1.335663419080265},
        {{"normal-form"}, 0.657324306074923},
        {{"jordan"}, 0}};
    for (const auto& [system, limit] : limits) {
        SCOPED_TRACE(system.name);
        const run::HistoryResult history =
            *run::spectrum({.system = system, .analysis = {.dimensions = {1}}, .history = true})
                 .history;
        ASSERT_EQ(history.trend, Trend::settles);
        EXPECT_NEAR(*history.order, 1, 0.25);
        const Extrapolation::Range& last = history.limit->components.back();
        EXPECT_NEAR(last.lower, limit, last.error);
        EXPECT_NEAR(last.upper, limit, last.error);
        EXPECT_LE(last.error, 10.0 / 2000);
    }
    for (const char* name : {"switching-rotation", "reflect-contract"}) {
        for (const Index steps : {700, 2000, 2048, 5000}) {
            const auto result =
                run::spectrum({.system = {name},
                               .analysis = {.dimensions = {1}, .window = {.steps = steps}},
                               .history = true});
            EXPECT_EQ(result.history->trend, Trend::does_not_settle) << name << ' ' << steps;
            EXPECT_FALSE(result.history->limit);
        }
    }
}

}  // namespace angspec::test::sampling_test
