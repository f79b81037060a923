#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/text.hpp"
#include "angspec/systems/catalogue.hpp"
#include "angspec/systems/henon.hpp"
#include "angspec/systems/lorenz.hpp"
#include "property_tests/support/draw.hpp"
#include "property_tests/support/scratch.hpp"

namespace angspec::test::orbit_test {

using systems::make_system;

GENERIC_TEST(Henon, TheFixedPointHasItsFortyDigits) {
    const Vector<T> x = systems::henon_fixed_point<T>();
    const T tolerance = 8 * epsilon<T>() + from_text<T>("1e-40");
    EXPECT_LE(abs(x(0) - from_text<T>("0.5673990905493518187420992124243160619287")), tolerance);
    EXPECT_LE(abs(x(1) - from_text<T>("0.4639218428789612550759920048555443073316")), tolerance);
}

GENERIC_TEST(Henon, TheHomoclinicOrbitIsAnOrbitOnAllOfZ) {
    const HomoclinicOrbit<T> orbit = systems::henon_homoclinic_orbit<T>();
    const VectorFunction<T> map = systems::henon_map<T>();
    T squares(0);
    Vector<T> image(3);
    for (Time n = orbit.first - 2; n < orbit.first + orbit.points.cols() + 2; ++n) {
        map.evaluate(0, orbit(n).data(), image.data(), nullptr);
        for (Index i = 0; i < 3; ++i) {
            // The terms of the map reach 5, and the Jacobian amplifies the rounding of the point.
            ASSERT_LE(abs(image(i) - orbit(n + 1)(i)), 16 * epsilon<T>()) << n;
            squares += pow(orbit(n)(i) - orbit.fixed_point(i), 2);
        }
    }
    EXPECT_NEAR(to_double(squares), 84.4787779, 5e-8);
    EXPECT_EQ(make_system<T>("henon3-homoclinic", {}, 50).cocycle(25)(0, 0), -2 * orbit(0)(0));
    EXPECT_NEAR(to_double(orbit(0)(0)), -2.17350, 5e-6);
}

TEST(Henon, NewtonIsStableOnALongOrbit) {
    // Over 20 000 steps the orbit expands by 1e3368, which no shooting method survives.
    const Matrix<double> x = systems::henon_humps<double>(20000);
    EXPECT_NEAR(x(0, 10000), systems::henon_homoclinic_orbit<double>()(0)(0),
                64 * epsilon<double>());
    EXPECT_EQ(make_system<double>("henon3-humps", {{"period", "50"}}).cocycle.period(), 50);
}

template <Real T>
Matrix<T> lorenz_step(Index substeps, const Matrix<T>& x, Matrix<T>* jacobian = nullptr) {
    Matrix<T> image(3, 1);
    time_h_map(systems::lorenz_field<T>(10, 28, T(8) / 3), T(1) / 20, substeps)
        .evaluate(0, x.data(), image.data(), jacobian == nullptr ? nullptr : jacobian->data());
    return image;
}

TEST(Flow, HalvingTheStepGainsEightBits) {
    const Matrix<Float50> x = Matrix<Float50>::Constant(3, 1, 10);
    const Float50 fine = lorenz_step(2048, x)(0);
    const Float50 ratio = (lorenz_step(64, x)(0) - fine) / (lorenz_step(128, x)(0) - fine);
    EXPECT_NEAR(std::log2(to_double(ratio)), 8, 0.25);
}

TEST(Flow, TheJacobianIsTheDerivativeOfTheDiscreteMap) {
    const Matrix<Float50> x = Matrix<Float50>::Constant(3, 1, 10);
    Matrix<Float50> jacobian(3, 3);
    const Matrix<Float50> image = lorenz_step(2, x, &jacobian);
    EXPECT_TRUE(image == lorenz_step(2, x));
    const Float50 step("1e-25");
    for (Index k = 0; k < 9; ++k) {
        Matrix<Float50> moved = x;
        moved(k / 3) += step;
        EXPECT_LE(abs((lorenz_step(2, moved)(k % 3) - image(k % 3)) / step - jacobian(k)),
                  100 * step);
    }
}

TEST(Flow, TheDefaultStepMeetsLiouvillesFormula) {
    for (const char* h : {"0.01", "0.05", "0.5"}) {
        const System<double> system = make_system<double>("lorenz", {{"h", h}});
        for (Time n = 0; n < 200; ++n) {
            // Three directions, each integrated to 1e-9.
            ASSERT_NEAR(std::log(determinant(system.cocycle(n))), -41.0 / 3 * *system.time_step,
                        3e-9)
                << h;
        }
    }
}

TEST(Flow, ALongStepKeepsTheSlowDirectionOrAsksForDigits) {
    EXPECT_TRUE(throws_with<PrecisionError>(
        [] {
            (void)make_system<double>("lorenz", {{"h", "4"}}).cocycle(3);
        },
        "‹digits"));
    const Matrix<Float50> a = make_system<Float50>("lorenz", {{"h", "4"}}).cocycle(3);
    EXPECT_NEAR(to_double(log(determinant(a))), -41.0 / 3 * 4, 3e-9);
}

TEST(ForwardOrbit, IsTheSameInAnyOrderAndAfterTheCacheOverflows) {
    const VectorFunction<double> logistic{1, [](double, const double* x, double* y, double* a) {
                                              *y = 3.9 * *x * (1 - *x);
                                              if (a != nullptr) {
                                                  *a = 3.9 * (1 - 2 * *x);
                                              }
                                          }};
    const ForwardOrbit<double> orbit(logistic, Vector<double>::Constant(1, 0.3));
    constexpr Index run = 1000;
    constexpr Index runs = 7000;
    std::vector<double> found(to_size(run * runs));
    for (int pass = 0; pass < 2; ++pass) {
        parallel_for(runs, [&](Index k) {
            const Time first = k * 37 % runs * run;
            orbit.cocycle().read(first, run, &found[to_size(first)]);
        });
    }
    double x = 0.3;
    for (const double value : found) {
        double slope = 0;
        logistic.evaluate(0, std::array{x}.data(), &x, &slope);
        ASSERT_EQ(value, slope);
    }
    EXPECT_EQ(orbit.points(run * runs - 2, 3)(0, 2), x);
}

TEST(BuiltIns, AllGiveMatricesFromTheirDefaults) {
    for (const systems::Entry& entry : systems::catalogue()) {
        const auto system = systems::load_system<double>({.name = entry.name});
        EXPECT_EQ(system.parameters.size(), entry.parameters.size());
        EXPECT_GT(abs(determinant(system.cocycle(system.window.first.value_or(0)))), 0.1)
            << entry.name;
    }
}

/// The times below 40 at which an entry is negative, as a string of marks.
std::string negative_times(const std::string& name, const Settings& settings, Index entry) {
    const Cocycle<double> a = make_system<double>(name, settings).cocycle;
    std::string marks;
    for (Time n = 0; n < 40; ++n) {
        marks += a(n)(entry) < 0 ? 'x' : '.';
    }
    return marks;
}

TEST(BuiltIns, SwitchAtThePapersTimes) {
    EXPECT_EQ(negative_times("switching-rotation", {{"phi0", "-1"}}, 1),
              "x.xx....xxxxxxxx................xxxxxxxx");
    EXPECT_EQ(negative_times("reflect-contract", {}, 0),
              "xx..xxxx....xxxxxxxx........xxxxxxxxxxxx");
    EXPECT_EQ(negative_times("block-swap", {}, 4), "xx.xxxx.xxxxxxxx.xxxxxxxxxxxxxxxx.xxxxxx");
}

TEST(BuiltIns, TheShearIsASimilarityAndWIsAnEigenvector) {
    Matrix<double> s = identity<double>(4);
    s(2, 3) = 3;
    for (const Time n : {0, 2}) {
        EXPECT_TRUE(product(make_system<double>("block-swap", {{"shear", "3"}}).cocycle(n), s) ==
                    product(s, make_system<double>("block-swap").cocycle(n)));
    }
    const Matrix<double> a = make_system<double>("mixed", {{"w", "3"}, {"w2", "-1"}}).cocycle(0);
    EXPECT_NEAR(3 * a(0, 0) - a(0, 1) + a(0, 2), 6, 32 * epsilon<double>());
    EXPECT_NEAR(3 * a(1, 0) - a(1, 1) + a(1, 2), -2, 32 * epsilon<double>());
}

TEST(BuiltIns, FaultyRequestsAreExplained) {
    const auto load = systems::load_system<double>;
    EXPECT_REFUSED(load({.name = "lorentz"}), "did you mean 'lorenz'?");
    EXPECT_REFUSED(load({.name = "mixed", .settings = {{"q", "1"}}}), "it has 'rho', 'phi'");
    EXPECT_REFUSED(load({.name = "mixed", .settings = {{"rho", "0"}}}), "rho must be positive");
    EXPECT_REFUSED(load({.name = "lorenz", .read = {.periodic = true}}), "‹periodic›");
    const Scratch scratch;
    EXPECT_REFUSED(load({.name = scratch.file("a.csv", "1"), .settings = {{"q", "1"}}}),
                   "no parameter");
    EXPECT_EQ(load({.name = scratch.file("a.toml", "matrix = [[3]]")}).cocycle(0)(0), 3);
}

}  // namespace angspec::test::orbit_test
