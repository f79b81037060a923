// Systems that only seem to repeat, and those that repeat and do not show it.

#include "angspec/orbits/flow.hpp"
#include "angspec/run/limit.hpp"
#include "property_tests/orbits/models.hpp"

#include <fmt/format.h>

#include <numbers>

namespace angspec::test::settling_test {

using testing::Contains;
using testing::HasSubstr;

run::LimitResult limit_of(const std::string& text, Index digits = 16) {
    return run::limit({{.name = "model", .model = text}, {1}, {}, {.digits = digits}});
}

double greatest(const run::LimitResult& result) {
    double most = 0;
    for (const auto& part : result.spectra.at(0).components) {
        most = std::max<double>(most, part.upper);
    }
    return most;
}

/// The plane of y and z starts to turn once x has fallen to 1.
std::string late_turn(double rate) {
    return model_text("'x', 'y', 'z'", "map",
                      fmt::format("'{}*x', 'x > 1 ? y/2 : -z/2', 'x > 1 ? z/4 : y/2'", rate),
                      "10, 0, 0");
}

TEST(Settling, APlateauIsNotTheLimit) {
    for (const double rate : {0.99, 0.998, 0.999, 0.9995}) {
        EXPECT_NEAR(greatest(limit_of(late_turn(rate))), std::numbers::pi / 2, 1e-12) << rate;
    }
    EXPECT_THAT(limit_of(late_turn(0.99999)).warnings, Contains(HasSubstr("still moving")));
    // A slow escape from a saddle, to a focus.
    const std::string formulas = "'1.01*x - 0.01*x^3', '0.5*y - 0.5*x*z', '0.5*x*y + 0.25*z'";
    EXPECT_NEAR(greatest(limit_of(model_text("'x', 'y', 'z'", "map", formulas, "1e-30, 0, 0"))),
                greatest(limit_of(model_text("'x', 'y', 'z'", "map", formulas, "1, 0, 0"))), 1e-12);
}

TEST(Settling, MatricesThatTendToASingularOneHaveNoLimit) {
    for (const char* rate : {"0.95", "0.99", "0.998"}) {
        EXPECT_REFUSED(
            limit_of(model_text("'x', 'y'", "map", fmt::format("'{}*x', 'x*y'", rate), "1, 0")),
            "invertible matrices");
    }
}

TEST(Settling, AStiffFlowHasItsLimitOrTheWayToIt) {
    const auto flow = [](const std::string& last, const std::string& more) {
        return model_text("'x', 'y', 'z'", "flow", "'-x/10 + y', '-x - y/10 + z', " + last,
                          "1, 1, 1", "h = 0.5\n" + more);
    };
    for (const char* last : {"'-20*z'", "'-20*z - z^3'"}) {
        EXPECT_REFUSED(limit_of(flow(last, "")), "orbit = \"fixed\"");
        EXPECT_NEAR(greatest(limit_of(flow(last, "orbit = 'fixed'"))), 0.5, 1e-8);
    }
}

TEST(Settling, AWrongPeriodShowsInTheJacobiansAtAnEquilibrium) {
    const auto pumped = [](const std::string& more) {
        return model_text("'x', 'v'", "flow", "'v', '-(1 + 0.6*cos(2*t))*x - 0.1*v'", "0, 0",
                          "h = 0.1\n" + more);
    };
    for (const char* period : {"0.5", "3.14", "3.14159", "'pi/2'"}) {
        EXPECT_REFUSED(limit_of(pumped(fmt::format("orbit = 'periodic'\nperiod = {}", period))),
                       "do not repeat with this period");
    }
    EXPECT_EQ(limit_of(pumped("orbit = 'periodic'\nperiod = 'pi'")).period, 31);
    EXPECT_REFUSED(limit_of(pumped("")), "orbit = \"periodic\" and the period");
    EXPECT_REFUSED(limit_of(model_text("'x'", "map", "'(2 + cos(n))*x'", "0",
                                       "orbit = 'periodic'\nperiod = 2")),
                   "do not repeat with this period");
}

TEST(Settling, SeveralLapsOfACycleAreNamed) {
    const auto said = [](const std::string& period) {
        return said_by(system_of(
            model_text("'x', 'y'", "flow", "'x - 2*y - x*(x^2 + y^2)', '2*x + y - y*(x^2 + y^2)'",
                       "1, 0", "h = 0.1\norbit = 'periodic'\nperiod = " + period)));
    };
    EXPECT_THAT(said("3"), testing::Not(HasSubstr("laps")));
    EXPECT_THAT(said("6.2"), HasSubstr("2 laps of an orbit with the shorter period 3.14159265"));
    EXPECT_THAT(said("9.5"), HasSubstr("3 laps of an orbit with the shorter period 3.14159265"));
}

TEST(Settling, TheErrorCoversASlowTurnInAVerySkewPlane) {
    for (const double shear : {1.0, 0.3}) {
        for (int power = 6; power <= 13; ++power) {
            const auto part = limit_of(fmt::format("matrix = [[1, {}], [-1e-{}, 1]]", shear, power))
                                  .spectra.at(0)
                                  .components.at(0);
            EXPECT_NEAR(part.lower, std::atan(std::sqrt(shear * std::pow(10.0, -power))),
                        part.error);
        }
    }
}

TEST(Settling, TheExponentsOfAJordanBlockAreWithinTheirErrorsOfZero) {
    for (const Index buffer : {100, 500, 5000}) {
        expect_exponents(system_of("matrix = [[1, 1], [0, 1]]"), {.buffer = buffer}, {0, 0}, 0.002);
    }
}

TEST(Settling, AJumpThatNoFormulaShowsGetsAWarning) {
    for (const double push : {0.5, 0.01, 0.0}) {
        const System<double> relay = flow_system<double>(
            {2,
             [push](double /*t*/, const double* x, double* value, double* jacobian) {
                 value[0] = x[1];
                 value[1] = -x[0] - 0.2 * x[1] + (x[1] > 0 ? push : -push);
                 if (jacobian != nullptr) {
                     std::ranges::copy(std::array{0.0, -1.0, 1.0, -0.2}, jacobian);
                 }
             }},
            Vector<double>{{3, 0.1}}, 0.2);
        static_cast<void>(relay.cocycle(200));
        EXPECT_EQ(said_by(relay).find("not to be smooth") != std::string::npos, push > 0) << push;
    }
}

}  // namespace angspec::test::settling_test
