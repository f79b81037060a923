// Long and wide runs of lines, which store no bundles and probe only a part of the window.

#include "angspec/report/save.hpp"
#include "angspec/run/spectrum.hpp"
#include "property_tests/support/recipes.hpp"
#include "property_tests/support/scratch.hpp"
#include "property_tests/support/simd_targets.hpp"

namespace angspec::test::partial_probe_test {

/// The truth is the planted lines, whose angles need no pass.
void expect_planted_angles(const Planted& planted, int& values, int& missed) {
    const Analysis<double> found = analyse(planted.cocycle<double>(), {planted.window, {1}});
    const Window& window = found.growth.window;
    for (Index j = 0; j < found.growth.dimension; ++j) {
        long double sum = 0;
        for (Time n = window.first; n < window.last(); ++n) {
            const Vector<double> u = planted.coordinates[to_size(n)].col(j).normalized();
            const Vector<double> v = planted.coordinates[to_size(n + 1)].col(j);
            sum += std::atan2((v - u.dot(v) * u).norm(), std::abs(u.dot(v)));
        }
        const Component<double>& part = found.spectra[0].components[to_size(j)];
        ++values;
        // Planting a matrix takes two products and an inverse, and the estimate allows for two
        // roundings.
        missed +=
            std::abs(part.range.lower() - static_cast<double>(sum / window.steps)) > 4 * part.error
                ? 1
                : 0;
        EXPECT_LE(part.error, 1e-6);
    }
}

TEST(PartialProbe, CoversTheErrorOfLongAndOfWideRuns) {
    detail::RandomStream random(rc::detail::configuration().testParams.seed);
    int values = 0;
    int missed = 0;
    for (int trial = 0; trial < 10 * case_multiplier(); ++trial) {
        const bool wide = trial % 5 > 0;
        const Index d = wide ? 8 + random.below(23) : 2 + random.below(4);
        expect_planted_angles(plant({.bundles = std::vector<Index>(to_size(d), 1),
                                     .buffer = 150,
                                     .steps = (wide ? 80 : 60'000) + random.below(300),
                                     .ratio = 1.4,
                                     .skew = 0.95 * random.uniform(),
                                     .seed = to_size(random.below(1'000'000))}),
                              values, missed);
    }
    std::cout << missed << " of " << values << " estimates are too small\n";
    EXPECT_LE(1000 * missed, values);
}

TEST(PartialProbe, AgreesWithStoredBundlesOnEveryTarget) {
    const Planted planted =
        plant({.bundles = std::vector<Index>(21, 1), .buffer = 120, .steps = 203, .ratio = 1.5});
    const Analysis<Float50> truth =
        analyse(planted.cocycle<Float50>(),
                {{.first = 120, .steps = 3, .bundles = planted.window.bundles}, {0}});
    on_every_simd_target([&] {
        const Splitting<double> splitting =
            spectral_splitting(planted.cocycle<double>(), planted.window);
        const Analysis<double> stored = analyse(splitting);
        const Analysis<double> found = analyse(planted.cocycle<double>(), {planted.window});
        const Growth<double> head = splitting.head(3).growth();
        for (std::size_t k = 0; k < 21; ++k) {
            EXPECT_NEAR(head.lyapunov[k], to_double(truth.growth.lyapunov[k]),
                        head.lyapunov_error[k]);
            EXPECT_NEAR(found.growth.lyapunov[k], stored.growth.lyapunov[k],
                        found.growth.lyapunov_error[k]);
            EXPECT_EQ(found.growth.dichotomy[k].least_angle_time,
                      stored.growth.dichotomy[k].least_angle_time);
        }
        for (std::size_t k = 0; k < stored.spectra[1].components.size(); ++k) {
            const Component<double>& part = found.spectra[1].components[k];
            EXPECT_NEAR(part.range.lower(), stored.spectra[1].components[k].range.lower(),
                        part.error);
        }
    });
}

TEST(PartialProbe, FindsAMatrixThatIsSingularOnlyToRounding) {
    for (const Index steps : {100, 30'000}) {
        Planted planted = plant({.bundles = {1, 1, 1, 1}, .steps = steps});
        Matrix<double>& a = planted.matrices[77];
        a.col(3) = a.col(0) / 3 + a.col(1) / 7;
        a *= 1000;
        EXPECT_REFUSED(analyse(planted.cocycle<double>(), {planted.window}),
                       "matrix 77 is singular");
    }
}

TEST(PartialProbe, ASubspaceAndTheSavedBundlesComeInPieces) {
    constexpr Index steps = 130'000;
    const Planted planted = plant({.bundles = {1, 1, 1}, .steps = steps});
    const Matrix<double> plane{{1, 0}, {2, 1}, {3, 1}};
    run::SpectrumResult result = run::spectrum(
        {.system = {.name = "planted",
                    .given = System<double>{planted.cocycle<double>(), planted.window}},
         .subspace = run::Columns{"plane", plane}});
    const Splitting<double> whole = spectral_splitting(planted.cocycle<double>(), planted.window);
    const SubspaceMeans<double> means = follow_subspace(whole, Subspace<double>(plane));
    ASSERT_EQ(result.subspace->means.size(), 18U);
    for (const run::SubspaceMean& mean : result.subspace->means) {
        EXPECT_NEAR(mean.alpha, means.means[to_size(mean.steps - 1)], mean.error) << mean.steps;
        EXPECT_NEAR(mean.trace_alpha, means.trace_means[to_size(mean.steps - 1)], mean.trace_error);
    }
    const Scratch scratch;
    OutputFolder folder(scratch.path());
    report::save(folder, result);
    const std::string bytes = content_of(scratch.path() / "bundles.npy");
    ASSERT_EQ(bytes.size(), 128 + (steps + 1) * 9 * sizeof(double));
    for (const Index n : {Index{0}, steps / 2, steps}) {
        Matrix<double> rows(3, 3);
        std::memcpy(rows.data(), &bytes[128 + to_size(n) * 9 * sizeof(double)], 9 * sizeof(double));
        EXPECT_NEAR(
            std::abs(rows.row(2).dot(whole.bundle(2, whole.window().first + n).basis().col(0))), 1,
            1e-14);
    }
    EXPECT_EQ(std::ranges::count(content_of(scratch.path() / "subspace.csv"), '\n'), steps + 1);
}

}  // namespace angspec::test::partial_probe_test
