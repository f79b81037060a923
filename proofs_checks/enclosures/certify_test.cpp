#include "angspec/run/certify.hpp"
#include "angspec/run/limit.hpp"
#include "proofs_checks/enclosures/expectations.hpp"
#include "property_tests/support/scratch.hpp"

namespace angspec::test::enclosure::certify_test {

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

TEST(Certify, HoldsTheLimitOfPlanesInFourDimensions) {
    const auto system = model(
        "matrix = [[3, 1, 'mod(n,2)', 1], [0, 0.5, -2, 'mod(n,2)'], ['mod(n,2)/3', 0.7, 0.2, 1], "
        "[0.1, 0, 0, 0.1]]\n"
        "period = 2");
    const auto proven = run::certify({system, {1, 2, 3}});
    const auto limit = run::limit({system, {1, 2, 3}, {}, {.digits = 50}});
    ASSERT_EQ(proven.dichotomy.size(), 3U);
    for (std::size_t s = 0; s < 3; ++s) {
        for (std::size_t k = 0; k < limit.spectra[s].components.size(); ++k) {
            const Ball value = Ball::decimal(limit.spectra[s].components[k].lower.decimal());
            expect_holds(proven.spectra[s].components.at(k), value, value);
        }
    }
}

TEST(Certify, NamesTheStepThatFails) {
    EXPECT_FAILS(run::certify({{"jordan"}}), "splitting");
    EXPECT_FAILS(run::certify({model("variables = ['x']\nmap = ['x/2 + abs(x)/4']\n"
                                     "start = [0]\norbit = 'fixed'")}),
                 "orbit");
    EXPECT_REFUSED(run::certify({{"lorenz"}}), "not known to repeat");
}

}  // namespace angspec::test::enclosure::certify_test
