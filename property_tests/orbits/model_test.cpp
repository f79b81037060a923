#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/text.hpp"
#include "property_tests/orbits/models.hpp"

namespace angspec::test::model_test {

std::string henon(const std::string& more = "", const std::string& start = "0.1, 0.1") {
    return "variables = ['x', 'y']\nmap = ['1 - a*x^2 + y', 'b*x']\nstart = [" + start + "]\n" +
           more + "\n[parameters]\na = 1.4\nb = 0.3\n";
}

GENERIC_TEST(Model, NumbersKeepTheirDigits) {
    EXPECT_EQ(system_of<T>(henon()).cocycle(5)(1, 0), T(3) / 10);
    EXPECT_EQ(system_of<T>(henon(), {{"b", "a/7"}}).cocycle(5)(1, 0), T(14) / 10 / 7);
    const Matrix<T> a =
        system_of<T>("matrix = [[1, -1_0.000000000000000000000000000001e-1], [0, +0.1]] # \xC3\xA9")
            .cocycle(0);
    EXPECT_EQ(a(0, 1), from_text<T>("-1.0000000000000000000000000000001"));
    EXPECT_EQ(a(1, 1), T(1) / 10);
}

GENERIC_TEST(Model, MatricesMayDependOnTheTime) {
    const auto a =
        system_of<T>("matrix = [['c', '1'], ['0', '2']]\n[definitions]\nc = 'cos(n)'").cocycle;
    EXPECT_EQ(a(7)(0, 0), cos(T(7)));
    EXPECT_EQ(a(7)(0, 1), 1);
    EXPECT_FALSE(a.period());
    EXPECT_EQ(system_of<T>("matrix = [['2 + cos(pi*n/2)']]\nperiod = 4").cocycle.period(), 4);
    EXPECT_REFUSED(system_of<T>("matrix = [['2 + cos(n)']]\nperiod = 4"),
                   "one period later differ");
    EXPECT_REFUSED(system_of<T>("matrix = [['n - 3']]").cocycle(3), "at n = 3 is singular");
}

GENERIC_TEST(Model, FixedPointsAndPeriodicOrbitsComeFromRoughGuesses) {
    const T a = T(14) / 10;
    const T b = T(3) / 10;
    // Both solutions are well conditioned, and a handful of operations stand behind each formula.
    const T tolerance = 64 * epsilon<T>();
    const auto fixed = system_of<T>(henon("orbit = 'fixed'", "1, 0")).cocycle;
    EXPECT_EQ(fixed.period(), 1);
    EXPECT_LE(abs(fixed(0)(0, 0) - (1 - b - sqrt((1 - b) * (1 - b) + 4 * a))), tolerance);
    const auto two = system_of<T>(henon("orbit = 'periodic'\nperiod = 2", "1, -0.1")).cocycle;
    EXPECT_EQ(two.period(), 2);
    EXPECT_LE(abs(two(0)(0, 0) + 1 - b + sqrt(4 * a - 3 * (1 - b) * (1 - b))), tolerance);
    const auto shorter =
        system_of<T>(henon("orbit = 'periodic'\nguess = [[0.6, 0.2], [0.65, 0.2]]"));
    EXPECT_NE(shorter.warnings.at(0).find("shorter period 1"), std::string::npos);
}

TEST(Model, AHomoclinicOrbitIsCentredInTheWindow) {
    // Without y, the logistic map sends ..., 0.06, 0.28 to 1 and that to the fixed point 0.
    const std::string text =
        "variables = ['x', 'y']\nmap = ['5*x*(1 - x) + y', 'x/100']\norbit = 'homoclinic'\n"
        "start = [0.01, 0]\nsteps = 100\n";
    const auto a = system_of(text + "guess = [[0.06, 0], [0.28, 0], [1, 0], [0, 0.01]]").cocycle;
    // The first entry is 5 - 10 x.
    EXPECT_NEAR(a(50)(0, 0), -5, 0.1);
    EXPECT_NEAR(a(-100000)(0, 0), 5, 16 * epsilon<double>());
    EXPECT_FAILS(system_of(text + "guess = [[0.01, 0]]"), "fell back to the fixed point");
}

GENERIC_TEST(Model, TheHopfCycleHasItsPeriodAndItsMultipliers) {
    const auto system = system_of<T>(
        "variables = ['x', 'y']\nflow = ['g*x - y', 'x + g*y']\nh = 0.5\nstart = [1.2, 0]\n"
        "orbit = 'periodic'\nperiod = 6\n[definitions]\ng = '(1 - x^2 - y^2)/4'");
    ASSERT_EQ(system.cocycle.period(), 12);
    // Twelve maps, each integrated to 1e-9.
    EXPECT_NEAR(to_double(*system.time_step * 12), 2 * pi<double>(), 1.2e-8);
    EXPECT_NEAR(to_double(determinant(system.cocycle(3))), std::exp(-pi<double>() / 12), 1.2e-8);
}

GENERIC_TEST(Model, AStartAtAnUnstableEquilibriumStaysThere) {
    const auto system =
        system_of<T>("variables = ['x']\nflow = ['x^2 - 2']\nh = 0.1\nstart = ['sqrt(2)']");
    EXPECT_EQ(system.cocycle.period(), 1);
    EXPECT_NEAR(to_double(system.cocycle(5000)(0, 0)), std::exp(std::sqrt(8.0) / 10), 1e-9);
}

TEST(Model, ADecoupledFlowOverALongStepAsksForDigitsToo) {
    const std::string text =
        "variables = ['x', 'y']\nflow = ['-x', '-30*y']\nh = 2\nstart = [0, 0]";
    EXPECT_TRUE(
        throws_with<PrecisionError>([&] { (void)system_of(text).cocycle(0); }, "apart by 1e25"));
    EXPECT_NEAR(to_double(log(system_of<Float50>(text).cocycle(0)(1, 1))), -60, 2e-9);
}

TEST(Model, FlowsSeeTheTimeAndMapsTheStep) {
    const auto flow =
        system_of("variables = ['x']\nflow = ['cos(t)*x']\nh = 1\nstart = [1]", {{"h", "0.5"}});
    EXPECT_NEAR(flow.cocycle(4)(0, 0), std::exp(std::sin(2.5) - std::sin(2.0)), 1e-9);
    EXPECT_FALSE(flow.window.movable);
    const auto map =
        system_of("variables = ['x']\nmap = ['x/(n + 1)']\nstart = [1]\ntransient = 3");
    EXPECT_EQ(map.cocycle.range().begin, 3);
    EXPECT_EQ(map.cocycle(3)(0, 0), 0.25);
}

GENERIC_TEST(Model, ADivergingOrbitNamesItsStep) {
    // 2^(2^n) passes 2^500 at n = 9.
    const auto a = system_of<T>("variables = ['x']\nmap = ['x^2']\nstart = [2]").cocycle;
    EXPECT_EQ(a(2)(0, 0), 32);
    EXPECT_FAILS(a(1000), "diverged at step 9");
    EXPECT_FAILS(system_of<T>("variables = ['x']\nmap = ['x^2 + 1']\nstart = [2]\norbit = 'fixed'"),
                 "did not converge");
}

TEST(Model, FaultsAreRefusedWithTheirPlace) {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {henon("transiant = 5"), "line 4: unknown key 'transiant'; did you mean 'transient'?"},
             {henon("h = 0.1"), "line 4: 'h' has no meaning"},
             {henon("orbit = 'fixd'"), "did you mean 'fixed'?"},
             {henon("flow = ['x', 'y']"), "exactly one"},
             {henon("", "1"), "line 3: 'start' has 1 entries, and needs 2"},
             {henon("", "nan, 1"), "finite"},
             {henon("", "'y', 1"), "must not depend"},
             {henon("steps = 0"), "whole number"},
             {henon("format = 2"), "format 1"},
             {henon() + "x = 1", "'x' is already in use"},
             {henon() + "bundles = [1, 1]", "move it above"},
             {henon() + "[definitions]\np = 'q'\nq = 'p + 1'", "'p' is defined in terms of itself"},
             {henon() + "c = 8/3", "line 8"},
             {"variables = ['x']\nflow = ['x']\nstart = [1]\n[parameters]\nh = 1", "move it above"},
             {"variables = ['x']\nflow = ['x']\nstart = [1]\nh = -1", "must be positive"},
             {"matrix = [['1 + alpah']]\n[parameters]\nalpha = 1",
              "line 1, entry 1 of row 1 of 'matrix', column 5: unknown name 'alpah'; did you mean "
              "'alpha'?"},
             {"matrix = [[1, 2], [3]]", "row 2"},
             {"", "exactly one"}}) {
        EXPECT_REFUSED(system_of(text), message) << text;
    }
    EXPECT_REFUSED(system_of(henon(), {{"c", "1"}}), "no parameter 'c'; it has 'a', 'b'");
    EXPECT_REFUSED(system_of(henon(), {{"b", "0"}}).cocycle(3), "Jacobian at step 3 is singular");
}

}  // namespace angspec::test::model_test
