#include "property_tests/support/command.hpp"

#include <numeric>

namespace angspec::test::examples_test {

std::string example(const std::string& name) {
    return "'" ANGSPEC_SOURCE "/examples/" + name + "' ";
}

std::vector<double> exponents(const std::string& name, const std::string& flags) {
    const auto result = run_json("spectrum " + example(name) + "--dim 1 " + flags);
    return result.value("lyapunov_per_time", result["lyapunov"]);
}

// The exponents of a chaotic orbit are samples. Each tolerance is the rounding of the known value
// plus five standard deviations between 12 or more orbits of that length.

TEST(Examples, Henon) {
    EXPECT_THAT(exponents("henon.toml", "--steps 1000000"),
                testing::Pointwise(testing::DoubleNear(5e-5 + 5 * 3e-4), {0.4192, -1.6232}));
}

TEST(Examples, Lorenz) {
    EXPECT_THAT(exponents("lorenz.toml", "--steps 100000"),
                testing::Pointwise(testing::DoubleNear(5e-4 + 5 * 1.9e-3), {0.906, 0.0, -14.572}));
}

TEST(Examples, Roessler) {
    EXPECT_THAT(exponents("roessler.toml", "--steps 100000"),
                testing::Pointwise(testing::DoubleNear(5e-4 + 5 * 9e-4), {0.071, 0.0, -5.394}));
}

TEST(Examples, TheStandardMapPreservesAreaAndMeetsChirikovsEstimate) {
    const std::vector<double> found = exponents("standard-map.toml", "--set k=1000 --steps 100000");
    // Each step's determinant is the difference of two terms of size k.
    EXPECT_NEAR(found.at(0) + found.at(1), 0, 1000 * 1e-15);
    // log|cos| has the deviation pi / sqrt(12), and the phases are nearly independent.
    EXPECT_NEAR(found.at(0), std::log(500.0), 5 * 0.91 / std::sqrt(1e5));
}

TEST(Examples, Lorenz96) {
    const std::vector<double> found = exponents("lorenz96.toml", "--buffer 100");
    // The trace is -40, and each of 40 directions is integrated to 1e-9 over h = 0.05.
    EXPECT_NEAR(std::accumulate(found.begin(), found.end(), 0.0), -40, 40 * 1e-9 / 0.05);
    EXPECT_NEAR(found.at(0), 1.7, 0.05 + 5 * 0.082);
}

TEST(Examples, VanDerPolHasItsKnownPeriod) {
    const auto result = run_json("limit " + example("van-der-pol.toml"));
    // 65 maps, each integrated to 1e-9.
    EXPECT_NEAR(result["time_step"].get<double>() * result["period"].get<double>(), 6.6632868593,
                65e-9);
}

TEST(Examples, ThePageOfAPlaneShowsItsLines) {
    const Scratch scratch;
    ASSERT_EQ(run_command("spectrum henon3-homoclinic --steps 50 --history --out " +
                          scratch.path().string())
                  .status,
              0);
    for (const char* name : {"spectra.svg", "history.svg", "profile-1.svg", "profile-2.svg"}) {
        EXPECT_THAT(content_of(scratch.path() / "index.html"),
                    testing::HasSubstr(std::string("src=\"") + name));
    }
}

}  // namespace angspec::test::examples_test
