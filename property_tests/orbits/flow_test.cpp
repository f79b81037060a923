// Flows against closed forms.

#include "angspec/angular/analysis.hpp"
#include "angspec/angular/limit.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/systems/catalogue.hpp"
#include "property_tests/orbits/models.hpp"
#include "property_tests/support/draw.hpp"

namespace angspec::test::flow_test {

using testing::HasSubstr;

std::string flow(const std::string& variables, const std::string& field, const std::string& start,
                 const std::string& more) {
    return model_text(variables, "flow", field, start, more);
}

std::string plane(const std::string& field, const std::string& start, const std::string& more) {
    return flow("'x', 'y'", field, start, more);
}

double stated_error(const System<double>& system, Time end) {
    return system.cocycle.source()->error_before(end);
}

TEST(ErrorControl, FollowsACycleThatIsReachedLate) {
    const auto system = system_of(plane("'g*x - w*y', 'g*y + w*x'", "1e-6, 0",
                                        "h = 0.5\ntransient = 6000\n[definitions]\n"
                                        "g = '(1 - x^2 - y^2)/100'\nw = '0.2 + 3*(x^2 + y^2)'"));
    expect_exponents(system, {.steps = 500, .buffer = 3000, .bundles = {1, 1}}, {0, -0.02});
}

TEST(ErrorControl, FollowsARotationThatSpeedsUpLate) {
    const std::string text =
        plane("'-0.1*x + w*y', '-w*x - 0.1*y'", "1, 0",
              "h = 0.5\n[definitions]\nw = '0.2 + 2*(1 + tanh((t - 600)/10))'");
    expect_exponents(system_of(text), {}, {-0.1, -0.1});
    // A step that is given stays, and its error is that of the whole orbit.
    const auto coarse = system_of(text, {{"step", "0.5"}});
    expect_exponents(coarse, {}, {-0.1, -0.1}, 0.1);
    EXPECT_THAT(said_by(coarse), testing::AllOf(HasSubstr("step 0.5;"), HasSubstr("too long")));
    const auto fine = system_of(text, {{"step", "0.05"}});
    expect_exponents(fine, {}, {-0.1, -0.1});
    EXPECT_THAT(said_by(fine), testing::Not(HasSubstr("too long")));
}

PROPERTY(ErrorControl, TheStatedErrorCoversTheTrueOne, 60) {
    const double rate = static_cast<double>(draw::integer(-30, 10));
    const double omega = static_cast<double>(draw::integer(1, 60));
    const double h = static_cast<double>(draw::integer(1, 20)) / 16;
    Settings settings{
        {"a", std::to_string(rate)}, {"w", std::to_string(omega)}, {"h", std::to_string(h)}};
    if (draw::integer(0, 1) == 1) {
        settings["step"] = std::to_string(static_cast<double>(draw::integer(1, 10)) / 200);
    }
    const auto system = system_of(
        flow("'x'", "'(a + 3*cos(w*t))*x'", "1", "h = 1\n[parameters]\na = 0\nw = 1"), settings);
    for (Time n = 0; n < 8; ++n) {
        const double t = static_cast<double>(n) * h;
        const double truth =
            rate * h + 3 * (std::sin(omega * (t + h)) - std::sin(omega * t)) / omega;
        // The second term is the rounding of the closed form.
        RC_ASSERT(std::abs(std::log(system.cocycle(n)(0)) - truth) <=
                  stated_error(system, 8) + 64 * epsilon<double>());
    }
}

TEST(ErrorControl, SeesAForcingThatTheJacobianFeelsOnlyThroughThePoint) {
    // x = sin(40 t), so y grows by the integral of x^2.
    const auto system = system_of(plane("'40*cos(40*t)', '(x^2 - 1)*y'", "0, 1", "h = 1"));
    EXPECT_NEAR(std::log(system.cocycle(0)(1, 1)), -0.5 - std::sin(80.0) / 160, 1e-9);
}

TEST(ErrorControl, ALimitStatesItToo) {
    const auto system = system_of(plane("'3*y', '-3*x'", "0, 0", "h = 0.4"));
    const Component<double> turning = limit_spectrum(system.cocycle, 1).spectrum.components.at(0);
    EXPECT_NEAR(turning.range.lower(), 1.2, turning.error);
    EXPECT_LE(turning.error, 1e-8);
}

TEST(ErrorControl, ALinearEquationDoesNotDiverge) {
    const auto mathieu = system_of(plane("'y', '-(1 - cos(2*t))*x'", "1, 0", "h = 'pi/4'"));
    const Growth<double> growth = spectral_splitting(mathieu.cocycle, {.steps = 4000}).growth();
    EXPECT_NEAR(growth.lyapunov[0] / *mathieu.time_step, 0.24314576, 1e-8);
    // The same holds for a linear part that something else drives.
    expect_exponents(system_of(plane("'x*(1 - x)', '3*y + x'", "0.5, 1", "h = 1")), {}, {3, -1});
    EXPECT_FAILS(system_of(flow("'x'", "'x^2'", "1", "h = 0.3")).cocycle(9), "diverged at step 4");
    EXPECT_FAILS(system_of(flow("'x'", "'x + log(1 - t)'", "1", "h = 0.3")).cocycle(9), "step 4");
}

GENERIC_TEST(Factors, AStiffDirectionCostsNoDigits) {
    // The slowest direction loses e^-900 in one step, far beyond the range of a double.
    const auto system = system_of<T>(
        flow("'x', 'y', 'z'", "'-x', '-300*y + 299*x', '-900*z + 600*y'", "0, 0, 0", "h = 1"));
    const WindowOptions window{.steps = 2, .buffer = 1, .bundles = {1, 1, 1}};
    expect_exponents(system, window, {-1, -300, -900});
    const Splitting<T> splitting = spectral_splitting(system.cocycle, window);
    Matrix<T> lines(3, 3);
    lines << 1, 0, 0, 1, 1, 0, T(600) / 899, 1, 1;
    for (Index k = 0; k < 3; ++k) {
        EXPECT_LE(largest_angle(splitting.bundle(k, 2), Subspace<T>(lines.col(k))), 1e-9) << k;
    }
}

TEST(Factors, APlaneKeepsItsRotationBesideAStiffDirection) {
    const auto system =
        system_of(flow("'x', 'y', 'z'", "'-y', 'x', '-2000*z'", "1, 0, 1", "h = 0.25"));
    const auto analysis =
        analyse(system.cocycle, {.window = {.steps = 10, .buffer = 10}, .dimensions = {1}});
    ASSERT_EQ(analysis.growth.dimensions(), (std::vector<Index>{2, 1}));
    const Component<double>& turning = analysis.spectra[0].components[0];
    EXPECT_NEAR(turning.range.lower(), 0.25, turning.error);
    EXPECT_NEAR(turning.range.upper(), 0.25, turning.error);
}

TEST(Factors, LorenzOverALongStepMeetsLiouvillesFormulaInDouble) {
    const auto system = systems::make_system<double>("lorenz", {{"h", "8"}});
    const Growth<double> growth =
        spectral_splitting(system.cocycle, {.steps = 40, .buffer = 10}).growth();
    EXPECT_NEAR(growth.lyapunov[0] + growth.lyapunov[1] + growth.lyapunov[2], -41.0 / 3 * 8,
                3 * growth.matrix_error);
    EXPECT_LE(growth.matrix_error, 1e-8);
}

TEST(Factors, AStreamedRunTakesThemTooOnAnyNumberOfThreads) {
    const std::string text = plane("'cos(t)*x + y', '-12*y'", "1, 1", "h = 1");
    const AnalysisOptions options{.window = {.steps = 21000, .buffer = 50}, .dimensions = {1}};
    std::vector<Analysis<double>> runs;
    for (const int threads : {1, 2}) {
        with_threads(threads, [&] { runs.push_back(analyse(system_of(text).cocycle, options)); });
    }
    EXPECT_EQ(runs[0].growth.lyapunov, runs[1].growth.lyapunov);
    EXPECT_NEAR(runs[0].growth.lyapunov[1], -12, runs[0].growth.lyapunov_error[1]);
    const auto stored =
        analyse(spectral_splitting(system_of(text).cocycle, options.window), options);
    EXPECT_NEAR(runs[0].spectra[0].components[1].range.lower(),
                stored.spectra[0].components[1].range.lower(), 1e-12);
}

TEST(Factors, OneMatrixNeverAsksForDigitsThatDoNotExist) {
    const auto system = system_of(plane("'-x', '-3000*y'", "0, 0", "h = 1"));
    try {
        static_cast<void>(system.cocycle(0));
        ADD_FAILURE();
    } catch (const PrecisionError& error) {
        EXPECT_THAT(error.what(),
                    testing::AllOf(HasSubstr("smaller h"), testing::Not(HasSubstr("‹digits"))));
    }
}

GENERIC_TEST(Switching, TheRelayOscillatorHasItsSaltation) {
    // Each half turn is linear, and takes pi / sqrt(0.99).
    const std::string relay = "'y', '-x - 0.2*y + sign(y)'";
    const auto cycle =
        system_of<T>(plane(relay, "6, 1", "h = 1.6\norbit = 'periodic'\nperiod = 6.3"));
    EXPECT_NEAR(to_double(*cycle.time_step) * 4, 2 * pi<double>() / std::sqrt(0.99), 4e-9);
    expect_exponents(cycle, {.steps = 4, .buffer = 200, .bundles = {1, 1}}, {0, -0.1});
}

TEST(Switching, AllWaysToWriteAJumpAgree) {
    for (const char* jump :
         {"sign(y)", "(y > 0 ? 1 : -1)", "y/abs(y)", "y/sqrt(y^2)", "(y >= 0) - (3*y < 0)",
          "2*floor(y/100) + 1", "(y - mod(y, 100))/50 + 1", "2*(max(y, 0) > 0) - 1",
          "(atan2(y, -9) + atan(y/9))/pi"}) {
        SCOPED_TRACE(jump);
        const auto system = system_of(plane(std::string("'y', '-x - 0.2*y + ") + jump + "'", "1, 1",
                                            "h = 'pi/sqrt(0.99)/2'\ntransient = 200"));
        expect_exponents(system, {.steps = 40, .buffer = 200, .bundles = {1, 1}}, {0, -0.1});
    }
}

TEST(Switching, AKinkIsCrossedWithoutAJump) {
    // Half a turn at the frequency 1 and half a turn at 2 bring every point back.
    for (const char* spring : {"-x - 3*max(x, 0)", "-2.5*x - 1.5*abs(x)", "min(-x, -4*x)"}) {
        const auto system =
            system_of(plane(std::string("'y', '") + spring + "'", "-1, 0", "h = '3*pi/2'"));
        EXPECT_LE(max_norm<double>(system.cocycle(7) - identity<double>(2)),
                  stated_error(system, 8));
        EXPECT_LE(stated_error(system, 8), 2e-9);
    }
    // Beyond its surface this force is undefined. The flow keeps areas.
    const auto ball = system_of(plane("'y', '-1 + 100*max(-x, 0)^1.5'", "1, 0", "h = 2"));
    EXPECT_NEAR(determinant(ball.cocycle(0)), 1, 1e-8);
}

TEST(Switching, NoSwitchInTimeIsSteppedOver) {
    for (const auto& [rate, mean] : {std::pair{"(cos(2*pi*t) > 0 ? 1 : -3)", -1.0},
                                     {"(mod(t, 1) < 0.01 ? 100 : -2)", -0.98},
                                     {"(sin(50*pi*t) > cos(pi/100))", 0.01},
                                     {"(mod(floor(t), 2) <= 0 ? 1 : -2)", -0.5},
                                     {"-abs(sin(pi*t))", -2 / pi<double>()}}) {
        SCOPED_TRACE(rate);
        const std::string text = flow("'x'", std::string("'") + rate + "*x'", "1", "h = 2");
        const auto controlled = system_of(text);
        const auto fixed = system_of(text, {{"step", "0.01"}});
        for (Time n = 0; n < 30; ++n) {
            EXPECT_NEAR(std::log(controlled.cocycle(5 * n)(0)), 2 * mean,
                        stated_error(controlled, 5 * n + 1));
            EXPECT_NEAR(std::log(fixed.cocycle(n)(0)), 2 * mean, stated_error(fixed, n + 1));
        }
        EXPECT_LE(stated_error(controlled, 150), 2e-9);
    }
}

TEST(Switching, ANarrowStripIsNotSteppedOver) {
    // Inside the strip the speed halves; the derivative is the ratio of the speeds at the two ends.
    const auto system = system_of(flow("'x'", "'(x - 0.5)^2 < 1e-6 ? 1 : 2'", "0", "h = 0.25"));
    EXPECT_NEAR(system.cocycle(0)(0), 0.5, 1e-12);
    EXPECT_NEAR(system.cocycle(1)(0), 2, 1e-12);
}

TEST(Switching, SlidingIsRefusedByName) {
    // Dry friction takes 1 from the amplitude in each half turn.
    EXPECT_FAILS(system_of(plane("'y', '-x - sign(y)/2'", "5, 0", "h = 1")).cocycle(20),
                 "sliding motion begins at t = 15.708");
    EXPECT_FAILS(system_of(flow("'x'", "'0.5 - sign(x)'", "0", "h = 1")).cocycle(0), "sliding");
    EXPECT_FAILS(system_of(plane("'y', '-sign(x) - 2*y'", "1, 0", "h = 1")).cocycle(99), "sliding");
}

/// With few columns no matrix is formed, and the result must be that of the matrices.
void expect_same_leading(const std::string& text) {
    const WindowOptions few{.steps = 12, .buffer = 4, .bundles = {1, 1}, .leading = 2};
    const auto system = system_of(text);
    ASSERT_FALSE(system.cocycle.source()->forms_matrices(3));
    const Splitting<double> free = spectral_splitting(system.cocycle, few);
    const Cocycle<double> plain(
        20, system.cocycle.range(),
        [&](Time first, Index count, double* out) { system.cocycle.read(first, count, out); });
    const Splitting<double> dense = spectral_splitting(plain, few);
    for (Index k = 0; k < 2; ++k) {
        EXPECT_NEAR(free.growth().lyapunov[to_size(k)], dense.growth().lyapunov[to_size(k)], 1e-11);
        EXPECT_LE(largest_angle(free.bundle(k, 6), dense.bundle(k, 6)), 1e-10);
    }
}

TEST(Leading, VectorsMoveAsTheMatricesWouldMoveThem) {
    const std::string mean = "\n[definitions]\nm = 'sum(j=1..20, sin(x[j]))/20'";
    expect_same_leading(flow("'x[i=1..20]'", "'(x[i+1] - x[i-2])*x[i-1] - x[i] + 8 + m'",
                             "'8*sin(i^2)'", "h = 0.4" + mean));
    expect_same_leading(flow("'x[i=1..20]'", "'2 + sign(sin(x[i]))/2 + sin(x[i+1] - x[i]) + m/4'",
                             "'i^2/7'", "h = 0.4" + mean));
    expect_same_leading(
        model_text("'x[i=1..20]'", "map", "'x[i] + 2*sin(x[i-1]) + m'", "'i^2/7'", mean));
}

TEST(Leading, TenThousandVariablesWithAMeanFieldNeedNoMatrix) {
    // The mean grows at the rate 1, and all else decays at the rate 2.
    const auto system =
        system_of(flow("'x[i=1..N]'", "'3*m - 2*x[i]'", "'i'",
                       "h = 1\n[parameters]\nN = 10000\n[definitions]\nm = 'sum(j=1..N, x[j])/N'"));
    expect_exponents(system, {.steps = 2, .buffer = 6, .leading = 1}, {1}, 1e-4);
    EXPECT_REFUSED(system.cocycle(0), "‹leading›");
}

}  // namespace angspec::test::flow_test
