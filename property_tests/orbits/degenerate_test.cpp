// Orbits that collapse, and steps that are singular.

#include "angspec/angular/analysis.hpp"
#include "property_tests/orbits/models.hpp"

namespace angspec::test::degenerate_test {

using testing::HasSubstr;

template <Real T = double>
System<T> line_map(const std::string& formula, const std::string& start,
                   const std::string& more = "") {
    return system_of<T>(model_text("'x'", "map", "'" + formula + "'", start, more));
}

System<double> plane_map(const std::string& formulas, const std::string& start) {
    return system_of(model_text("'x', 'y'", "map", formulas, start));
}

template <Real T>
std::string said_after_a_run(const System<T>& system) {
    static_cast<void>(spectral_splitting(system.cocycle, {.steps = 300, .buffer = 100}));
    return said_by(system);
}

GENERIC_TEST(Collapse, AnOrbitThatRunsOutOfBitsIsNamed) {
    EXPECT_THAT(
        said_after_a_run(system_of<T>(model_text(
            "'x', 'y'", "map", "'mod(2*x, 1)', 'x < 1/2 ? 0.2*y : 0.4*y + 0.6'", "'pi/10', 0.3"))),
        testing::ContainsRegex("collapsed: by step [0-9]+, x rests at 0"));
    EXPECT_THAT(said_after_a_run(line_map<T>("1 - 2*abs(x)", "'pi/10'")), HasSubstr("rests at -1"));
}

TEST(Collapse, OneVariableOrOneDifferenceIsEnough) {
    EXPECT_THAT(said_after_a_run(plane_map("'3.9*x*(1 - x)', '1 - abs(2*y - 1)'", "0.3, 0.123")),
                HasSubstr("y rests at 0"));
    // The difference doubles modulo 1, so it too runs out of bits.
    const std::string maps =
        "'mod(x + 12345/2^16, 1)', 'x + y < 9 ? mod(2*y - x + 12345/2^16, 1) : 0'";
    EXPECT_THAT(said_after_a_run(plane_map(maps, "0.125, 0.3")),
                HasSubstr("y equals x to the last bit"));
}

TEST(Collapse, StableCyclesAndChosenStartsAreLeftAlone) {
    for (const char* formula : {"2.8*x*(1 - x)", "3.5*x*(1 - x)", "3.9*x*(1 - x)", "x/2 + x^3",
                                "1.999999*min(x, 1 - x)"}) {
        EXPECT_EQ(said_after_a_run(line_map(formula, "0.3")), "") << formula;
    }
    EXPECT_EQ(said_after_a_run(plane_map("'3.9*x*(1 - x)', '3*sin(y)'", "0.3, 0")), "");
    const auto pausing =
        plane_map("'x + 1', 'x < 600 ? y/2 - y^3*(x > 9999) + 1 : 3*sin(y)'", "0, 0.3");
    EXPECT_EQ(said_after_a_run(pausing), "");
    // These matrices are right on any orbit.
    EXPECT_EQ(said_after_a_run(line_map("mod(2*x, 1)", "0.3")), "");
}

GENERIC_TEST(Superstable, IsNamedWhetherOrNotRoundingHitsTheCriticalPoint) {
    for (const char* start : {"0.3", "0.5", "0.11"}) {
        EXPECT_REFUSED(spectral_splitting(line_map<T>("2*x*(1 - x)", start).cocycle),
                       "superstable");
    }
    EXPECT_REFUSED(spectral_splitting(line_map<T>("(1 + sqrt(5))*x*(1 - x)", "0.3").cocycle),
                   "returns there every 2 steps");
    EXPECT_REFUSED(
        line_map<T>("(1 + sqrt(5))*x*(1 - x)", "0.49", "orbit = 'periodic'\nperiod = 2").cocycle(0),
        "superstable");
}

TEST(Superstable, ACriticalPointAtZeroIsSeenToo) {
    EXPECT_REFUSED(spectral_splitting(line_map("1 - 1.7548776662466927*x^2", "0.01").cocycle),
                   "every 3 steps");
    EXPECT_REFUSED(spectral_splitting(line_map("x^2", "0.5").cocycle), "superstable");
}

TEST(Superstable, AStrongContractionIsNot) {
    expect_exponents(line_map("1e-20*sin(x) + 1", "0.3"), {}, {std::log(1e-20 * std::cos(1.0))});
    expect_exponents(line_map("2.0009765625*x*(1 - x)", "0.3"), {}, {-10 * std::log(2.0)});
}

TEST(SingularSteps, AreBridgedInEitherBuffer) {
    // The same orbit, without its singular first step.
    const auto late =
        analyse(line_map("3.9*x*(1 - x)", "0.975").cocycle, {.window = {.first = 499}});
    expect_exponents(line_map("3.9*x*(1 - x)", "0.5"), {}, late.growth.lyapunov);
    const auto a = system_of("matrix = [['n == 18 || n == 32 ? 0 : 2', 1], [0, 0.5]]");
    const WindowOptions window{.first = 20, .steps = 10, .buffer = 20, .bundles = {1, 1}};
    const Splitting<double> splitting = spectral_splitting(a.cocycle, window);
    // The range of A_18 is the fast line from then on, and the kernel of A_32 is the slow one.
    const Matrix<double> fast = splitting.bundle(0, 20).basis();
    EXPECT_NEAR(fast(1) / fast(0), 0.25 / 2.5, 1e-14);
    EXPECT_NEAR(splitting.bundle(1, 30).basis()(1), 0, 1e-14);
    EXPECT_REFUSED(spectral_splitting(a.cocycle, {.first = 20, .steps = 13}), "n = 32 is singular");
}

TEST(SingularSteps, DoNotMatterInDirectionsThatAreLeftOut) {
    const std::string logistic = "'3.9*x*(1 - x)'";
    for (const Index steps : {2000, 30000}) {
        const auto alone = analyse(line_map("3.9*x*(1 - x)", "0.3").cocycle,
                                   {.window = {.first = 500, .steps = steps}});
        const auto slaved = analyse(plane_map(logistic + ", 'x'", "0.3, 0.2").cocycle,
                                    {.window = {.first = 500, .steps = steps, .leading = 1}});
        // The two lengths of the vector differ by a factor that depends on the ends alone.
        EXPECT_NEAR(slaved.growth.lyapunov.at(0), alone.growth.lyapunov[0],
                    5.0 / static_cast<double>(steps));
        EXPECT_THAT(slaved.growth.warnings, testing::IsEmpty());
    }
    EXPECT_REFUSED(spectral_splitting(plane_map(logistic + ", 'x'", "0.3, 0.2").cocycle),
                   "‹leading›");
    const auto rank_one = system_of("matrix = [[1, 2, 3], [0.1, 0.2, 0.3], [0.7, 1.4, 2.1]]");
    expect_exponents(rank_one, {.leading = 1}, {std::log(3.3)});
    EXPECT_REFUSED(spectral_splitting(rank_one.cocycle, {.leading = 2}), "singular");
}

}  // namespace angspec::test::degenerate_test
