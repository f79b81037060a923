#include "angspec/run/certify.hpp"
#include "angspec/enclosures/nature.hpp"
#include "angspec/run/limit.hpp"
#include "angspec/systems/exact_system.hpp"
#include "proofs_checks/enclosures/expectations.hpp"
#include "property_tests/support/draw.hpp"
#include "property_tests/support/scratch.hpp"

namespace angspec::test::enclosure::certify_test {

#ifdef ANGSPEC_FEW_SCALARS
constexpr Index limit_digits = 50;
#else
constexpr Index limit_digits = 100;
#endif

run::SystemRequest model(const std::string& text) { return {.name = "model", .model = text}; }

void expect_holds(const CertifiedComponent& part, const Ball& lower, const Ball& upper) {
    EXPECT_EQ(part.status, Certainty::proven);
    for (const Ball& room :
         {lower - Ball::decimal(part.lower), Ball::decimal(part.upper) - upper}) {
        EXPECT_TRUE(-1e-45 < room && room < 1e-25)
            << part.lower << " " << part.upper << " " << room;
    }
}

TEST(Certify, TheHomoclinicExampleFromEndToEnd) {
    const auto result = run::certify({.system = {"henon3-homoclinic"}});
    EXPECT_TRUE(std::ranges::all_of(result.steps, &ProofStep::proven));
    const SaddleFocus linear =
        saddle_focus(henon_periodic_orbit({{0.5674, 0.4639, 0.5674}}, 1e-3).points[0]);
    for (std::size_t k = 0; k < 2; ++k) {
        const Ball value = irrational_branch(linear.rho[k], linear.phi).value;
        expect_holds(result.spectra[k].components[1 - k], value, value);
    }
}

TEST(Certify, ProvesResonancesAndRefusesNearMisses) {
    for (const auto& [p, q] : {std::pair{1, 3}, {2, 5}}) {
        const std::string phi = std::to_string(p) + "*pi/" + std::to_string(q);
        const auto result = run::certify({{"normal-form", {{"phi", phi}}}, {1}});
        const auto [lower, upper] = resonant_branch(Ball(1) / 5, p, q);
        expect_holds(result.spectra[0].components[0], lower, upper);
    }
    const auto near = run::certify({model("matrix = [['1 + 1e-200', -5], ['1/5', 0]]")});
    EXPECT_EQ(near.dichotomy[0].arithmetic, "irrational");
    const auto open = run::certify({{"normal-form", {{"phi", "pi/3"}, {"rho", "1/pi^2"}}}});
    EXPECT_EQ(open.dichotomy[0].arithmetic, "undecided");
    EXPECT_EQ(open.status(), Certainty::enclosed);
}

/// Each enclosure is proven, and holds the ends that `limit` finds with nearly as many digits.
void expect_holds_limit(const run::SystemRequest& system, const std::vector<Index>& dimensions,
                        Index digits = 25) {
    SCOPED_TRACE(system.model.value_or(system.name));
    const auto proven = run::certify({system, dimensions, {.digits = digits}});
    const auto limit = run::limit({system, dimensions, {}, {.digits = limit_digits}});
    EXPECT_EQ(proven.status(), Certainty::proven);
    const detail::balls::WorkingBits bits(512);
    const Ball slack = Ball::decimal("1e-" + std::to_string(limit_digits - 5));
    for (std::size_t s = 0; s < dimensions.size(); ++s) {
        ASSERT_EQ(proven.spectra[s].components.size(), limit.spectra[s].components.size());
        for (std::size_t k = 0; k < limit.spectra[s].components.size(); ++k) {
            const CertifiedComponent& part = proven.spectra[s].components[k];
            const auto& found = limit.spectra[s].components[k];
            for (const Ball& room :
                 {Ball::decimal(found.lower.decimal()) - Ball::decimal(part.lower),
                  Ball::decimal(part.upper) - Ball::decimal(found.upper.decimal())}) {
                EXPECT_TRUE(-slack < room && room < Ball::decimal("1e-" + std::to_string(digits)))
                    << "s = " << dimensions[s] << ": " << part.lower << " " << part.upper << " "
                    << room;
            }
        }
    }
}

TEST(Certify, HoldsTheLimitToItsLastDigits) {
    expect_holds_limit({"henon3-fixed"}, {1, 2}, limit_digits - 10);
    expect_holds_limit({"normal-form", {{"phi", "2*pi/5"}}}, {1}, limit_digits - 10);
}

TEST(Certify, HoldsTheLimitOfPlanesInFourDimensions) {
    expect_holds_limit(model("matrix = [[3, 1, 'mod(n,2)', 1], [0, 0.5, -2, 'mod(n,2)'], "
                             "['mod(n,2)/3', 0.7, 0.2, 1], "
                             "[0.1, 0, 0, 0.1]]\nperiod = 2"),
                       {1, 2, 3});
}

// certify has its own exact formulas for the built-ins.
TEST(Certify, HoldsTheLimitOfEachBuiltInMatrix) {
    expect_holds_limit({"rotation", {{"phi", "0.7"}, {"stretch", "1/3"}}}, {1, 2});
    expect_holds_limit({"mixed", {{"w", "0.7"}, {"w2", "-2"}, {"lambda", "-3"}}}, {1, 2});
}

TEST(Certify, HoldsTheLimitAlongAUsersOrbits) {
    const std::string plane = "variables = ['x', 'y']\n";
    expect_holds_limit(
        model(plane + "map = ['1.9*x*(1-y)', 'x']\nstart = [0.5, 0.5]\norbit = 'fixed'"), {1});
    expect_holds_limit(model(plane + "map = ['1 - 1.4*x^2 + y', '0.3*x']\nstart = [0.97, -0.14]\n"
                                     "orbit = 'periodic'\nperiod = 2"),
                       {1});
    expect_holds_limit(model(plane + "map = ['y', '-x/2 + 0.3*y^2 + cos(2*pi*n/3)/2']\n"
                                     "start = [0, 0]\norbit = 'periodic'\nperiod = 3"),
                       {1});
    expect_holds_limit(model(R"(
        variables = ['x', 'y', 'z', 'w']
        map = ['y', '-x + 3*y - 2*y^3 + z/10', '0.3*z - 0.6*w + x^2/5', '0.2*z + 0.3*w']
        start = [0, 0, 0, 0]
        orbit = 'homoclinic'
        guess = [[0.15, 0.4, 0, 0], [0.4, 0.9, 0, 0], [0.9, 0.9, 0, 0], [0.9, 0.4, 0, 0], [0.4, 0.15, 0, 0]])"),
                       {1});
}

PROPERTY(Certify, HoldsTheLimitOfDrawnMatrices, 10) {
    std::string rows;
    for (int k = 0; k < 9; ++k) {
        rows += (k % 3 == 0 ? "['" : "'") + std::to_string(draw::integer(-9, 9)) + "/7 + " +
                std::to_string(k * k) + (k % 3 == 2 ? "/101']," : "/101',");
    }
    expect_holds_limit(model("matrix = [" + rows + "]"), {1, 2});
}

TEST(Certify, OrthogonalMatricesHaveTheirRangesByHand) {
    const auto check = [](const run::SystemRequest& system, Index s, const Ball& lower,
                          const Ball& upper) {
        SCOPED_TRACE(system.model.value_or(system.name));
        const auto result = run::certify({system, {s}});
        ASSERT_EQ(result.dichotomy.size(), 1U);
        expect_holds(result.spectra[0].components[0], lower, upper);
    };
    const Ball pi = Ball::pi();
    check({"rotation", {{"stretch", "1"}}}, 1, 0, 1);
    check({"rotation", {{"stretch", "1"}, {"phi", "2"}}}, 2, 0, pi / 2);
    check({"rotation", {{"stretch", "-1"}, {"phi", "2*pi/3"}}}, 1, 0, pi / 3);
    check(
        model("matrix = [['2/3', '-1/3', '2/3'], ['2/3', '2/3', '-1/3'], ['-1/3', '2/3', '2/3']]"),
        2, 0, pi / 3);
    check(
        model(
            "matrix = [['1/sqrt(2)', '-sqrt(2)/2', 0], ['sqrt(1/2)', '1/sqrt(2)', 0], [0, 0, 1]]"),
        1, 0, pi / 4);
    const auto two = model(
        "matrix = [['cos(0.5)', '-sin(0.5)', 0, 0], ['sin(0.5)', 'cos(0.5)', 0, 0], "
        "[0, 0, 'cos(1.25)', '-sin(1.25)'], [0, 0, 'sin(1.25)', 'cos(1.25)']]");
    check(two, 2, 0, 1.25);
    check(two, 3, 0.5, 1.25);
}

TEST(Certify, JordanBlocksAndFlips) {
    expect_holds(run::certify({{"jordan"}, {1}}).spectra[0].components[0], 0, 0);
    const auto turning = run::certify(
        {model(
             "matrix = [[0.6, -0.8, 1, 0], [0.8, 0.6, 0, 1], [0, 0, 0.6, -0.8], [0, 0, 0.8, 0.6]]"),
         {1, 2, 3}});
    const Ball angle = Ball::of(arb_acos, Ball(3) / 5);
    expect_holds(turning.spectra[0].components[0], angle, angle);
    EXPECT_EQ(turning.spectra[1].components[0].status, Certainty::open);
    expect_holds(turning.spectra[2].components[0], angle, angle);
    expect_holds_limit(
        model("matrix = [[2, 1, 1, 0], [0, 2, 1, 1], [0, 0, 0.3, -1], [0, 0, 0.4, 0.5]]"), {2});
    // The product is a Jordan block whose eigenvector (1, 0) goes to (1, 1) and back.
    const auto sheared = run::certify({model("matrix = [['mod(n,2) ? 0 : 1', 'mod(n,2) ? 1 : 0'], "
                                             "['mod(n,2) ? -1 : 1', 1]]\nperiod = 2"),
                                       {1}});
    expect_holds(sheared.spectra[0].components[0], Ball::pi() / 4, Ball::pi() / 4);
    expect_holds(run::certify({model("matrix = [[1, 5], [0, -1]]"), {1}}).spectra[0].components[0],
                 0, Ball::pi() / 2);
}

TEST(Certify, KnowsOneNumberInSeveralSpellings) {
    const auto expect_turn = [](const std::string& rows, const Ball& angle) {
        const auto result = run::certify({model("matrix = [" + rows + ", [0, 0, 1]]"), {1}});
        expect_holds(result.spectra[0].components.at(0), 0, angle);
    };
    expect_turn("['cos(1)', 'sin(-1)', 0], ['sin(1)', 'cos(-2/2)', 0]", 1);
    expect_turn("['cos(pi/4)', '-1/sqrt(2)', 0], ['sin(3*pi/4)', 'sqrt(8)/4', 0]", Ball::pi() / 4);
    expect_turn("['sqrt(3/4)', 'cos(2*pi/3)', 0], [0.5, 'sin(pi/3)', 0]", Ball::pi() / 6);
    // The eigenvalues 0.9 and -0.9 at the origin, which the guess misses.
    const auto flip =
        run::certify({model("variables = ['x', 'y']\nstart = [0.01, 0.01]\norbit = 'fixed'\n"
                            "map = ['0.9*x + x*y', '-0.9*y + x*x']"),
                      {1}});
    expect_holds(flip.spectra[0].components.at(0), 0, Ball::pi() / 2);
}

TEST(Certify, NearlyEqualIsNotEqual) {
    const auto bundles = [](const std::string& matrix) {
        return run::certify({model("matrix = " + matrix), {1}}).dichotomy.size();
    };
    // Each hides its difference beyond the first bits, so that equality is tried and must fail.
    EXPECT_EQ(bundles("[[1, 0], [0, '-1 - 1e-300']]"), 2U);
    EXPECT_EQ(bundles("[[1, 1], ['1e-600', 1]]"), 2U);
    EXPECT_EQ(bundles("[['sqrt(2)', 0], [0, '-sqrt(2 + 1e-300)']]"), 2U);
    EXPECT_EQ(bundles("[['cos(1)', '-sin(1)', 0], ['sin(1 + 1e-300)', 'cos(1)', 0], [0, 0, 1]]"),
              2U);
    // The fixed point is 2e-300 off the origin, where the moduli would be equal.
    EXPECT_EQ(run::certify({model("variables = ['x', 'y']\nstart = [0, 0]\norbit = 'fixed'\n"
                                  "map = ['x/2 + x*x + 1e-300', '-y/2']"),
                            {1}})
                  .dichotomy.size(),
              2U);
    const auto skew = model("matrix = [[0.6, -0.8, '1e-300'], [0.8, 0.6, 0], [0, 0, 1]]");
    EXPECT_EQ(run::certify({skew, {1}}).status(), Certainty::open);
}

TEST(Certify, ARootThatChangesAlongTheOrbitAddsToTheDegreeAtEachPoint) {
    const auto degree_bits = [](const std::string& radicand) {
        const auto cycle =
            model("variables = ['x', 'y']\nmap = ['3 - 4*(x - 3)^3', 'y*sqrt(" + radicand +
                  ")']\norbit = 'periodic'\nguess = [[2.5, 0], [3.5, 0]]");
        return detail::balls::Natures(systems::detail::exact_system(cycle, 2)).degree_bits(1);
    };
    // The matrices hold sqrt(2) and sqrt(3), which doubles the degree of their field.
    EXPECT_EQ(degree_bits("floor(x)"), degree_bits("2") + 1);
}

TEST(Certify, NamesTheStepThatFails) {
    EXPECT_FAILS(run::certify({model("matrix = [['exp(log(2))', 0], [0, -2]]")}),
                 "step 'splitting'");
    const std::string line = "variables = ['x']\nstart = [0]\norbit = 'fixed'\n";
    EXPECT_FAILS(run::certify({model(line + "map = ['x/2 + abs(x)/4']")}), "step 'orbit'");
    // In double this map has a fixed point at 1. It has none.
    EXPECT_FAILS(run::certify({model(line + "map = ['(x+1)/2 + (x < 1 ? 1e-30 : -1e-30)']")}),
                 "step 'orbit'");
    // This guess falls into the fixed point.
    EXPECT_ANY_THROW(static_cast<void>(
        run::certify({model("variables = ['x', 'y']\nmap = ['2*x + y^2', 'y/2']\nstart = [0, 0]\n"
                            "orbit = 'homoclinic'\nguess = [[0.1, 0.2], [0.2, 0.1]]")})));
    EXPECT_REFUSED(run::certify({{"lorenz"}}), "not known to repeat");
}

}  // namespace angspec::test::enclosure::certify_test
