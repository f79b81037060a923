#include "angspec/angular/limit.hpp"
#include "angspec/cocycle/transforms.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/systems/catalogue.hpp"
#include "angspec/systems/henon.hpp"
#include "proofs_checks/enclosures/expectations.hpp"
#include "reference/textbook/textbook.hpp"

namespace angspec::test::enclosure::humps_test {

std::vector<std::array<double, 3>> computed_orbit(Index period) {
    const Matrix<double> orbit = systems::henon_humps<double>(period);
    std::vector<std::array<double, 3>> points;
    for (Index n = 0; n < period; ++n) {
        points.push_back({orbit(0, n), orbit(1, n), orbit(2, n)});
    }
    return points;
}

ThreeLines proven_spectra(Index period) {
    // The slowest line is pushed forward through the whole period, which costs about five bits a
    // step.
    const WorkingBits bits(400 + 8 * period);
    return three_lines(henon_periodic_orbit(computed_orbit(period), 1e-11).points);
}

template <Real T>
void expect_library_within(Index period, const ThreeLines& truth) {
    const Cocycle<T> cocycle =
        systems::make_system<T>("henon3-humps", {{"period", std::to_string(period)}}).cocycle;
    const Floquet<T> floquet = floquet_decomposition(cocycle);
    const Splitting<T> splitting =
        spectral_splitting(cocycle, {.first = 0, .steps = period, .bundles = {1, 1, 1}});
    const Growth<T> longer =
        spectral_splitting(cocycle, {.first = 0, .steps = 4000, .bundles = {1, 1, 1}}).growth();
    for (const Index s : {1, 2}) {
        for (const auto& spectrum :
             {limit_spectrum(floquet, s).spectrum, angular_spectrum(splitting, s)}) {
            for (std::size_t k = 0; k < 3; ++k) {
                const Ball& value = (s == 1 ? truth.lines : truth.planes)[k];
                expect_within(spectrum.components.at(k), value, value);
            }
        }
    }
    for (std::size_t k = 0; k < 3; ++k) {
        const Ball exponent = Ball::of(arb_log, truth.rates[k]);
        expect_within(floquet.bundles[k].exponent, floquet.bundles[k].exponent_error, exponent);
        expect_within(splitting.growth().lyapunov[k], splitting.growth().lyapunov_error[k],
                      exponent);
        // In a long window the probe's changes cancel, and the error of the orbit does not.
        expect_within(longer.lyapunov[k], longer.lyapunov_error[k], exponent);
        for (const Growth<T>& growth : {splitting.growth(), longer}) {
            EXPECT_LE(growth.lyapunov_error[k], 10'000 * epsilon<T>());
        }
    }
}

/// The three rates, the three lines and the three planes.
ThreeLines check(Index period, const std::array<const char*, 9>& decimals) {
    ThreeLines truth = proven_spectra(period);
    for (std::size_t k = 0; k < 3; ++k) {
        expect_proven(truth.rates[k], decimals[k]);
        expect_proven(truth.lines[k], decimals[3 + k]);
        expect_proven(truth.planes[k], decimals[6 + k]);
    }
    expect_library_within<double>(period, truth);
    expect_library_within<Float50>(period, truth);
    return truth;
}

TEST(Humps, Period50) {
    check(50, {"1.499597", "0.829768", "0.723288", "0.35336143", "1.13459895", "1.25961809",
               "1.26375840", "1.24768788", "0.47954230"});
}

TEST(Humps, Period100) {
    check(100, {"1.487178", "0.807819", "0.749144", "0.17658087", "1.22871702", "1.29976059",
                "1.29482282", "1.29618115", "0.23917267"});
}

TEST(Humps, Period200) {
    check(200, {"1.480373", "0.794980", "0.764742", "0.08829051", "1.28048478", "1.31783869",
                "1.31193702", "1.31312262", "0.11958639"});
}

TEST(Humps, Period400LiesOutsideThePrintedIntervals) {
    const ThreeLines truth =
        check(400, {"1.476982", "0.787313", "0.773963", "0.04414526", "1.31070351", "1.32615116",
                    "1.32016186", "1.31804491", "0.05979319"});
    // The paper merges the two slow lines into a plane, and prints [1.311, 1.314] and
    // [1.320, 1.321].
    EXPECT_TRUE(Ball::decimal("1.315") < truth.lines[2]);
    EXPECT_TRUE(truth.planes[1] < Ball::decimal("1.319"));
}

TEST(Humps, ADisturbedOrbitIsRefused) {
    auto points = computed_orbit(50);
    points[25][1] += 1e-9;
    EXPECT_THROW(static_cast<void>(henon_periodic_orbit(points, 1e-11)), NotProven);
}

TEST(Homoclinic, AWitnessLiesOutsideThePrintedInterval) {
    // No enclosure: the paper's own algorithm, in 50 digits, evaluates the library's witness.
    using T = Float50;
    constexpr Index steps = 49;
    constexpr Index buffer = 200;
    const Cocycle<T> cocycle =
        systems::make_system<T>("henon3-homoclinic", {{"peak", "27"}}, steps).cocycle;
    const Splitting<T> splitting =
        spectral_splitting(cocycle, {.first = 0, .steps = steps, .bundles = {1, 2}});
    const Component<T> plane = angular_spectrum(splitting, 1).components.at(1);
    std::vector<Matrix<T>> matrices;
    for (Time n = -buffer; n < steps + buffer; ++n) {
        matrices.push_back(cocycle(n));
    }
    const auto plain = textbook::splitting(matrices, buffer, steps, {1, 2});
    const Matrix<T> line = product(solution_operator(cocycle, 0, plane.upper_witness.space.time),
                                   plane.upper_witness.basis);
    const T mean = textbook::mean_angle<T>(
        plain, {Matrix<T>(1, 0), transposed_product(plain.bundles[1].fibers[0], line)});
    // arccos keeps half of the digits. The paper prints 1.264 as the upper end.
    EXPECT_LE(abs(mean - plane.range.upper()), sqrt(epsilon<T>()));
    EXPECT_NEAR(to_double(mean), 1.32294354, 1e-8);
}

}  // namespace angspec::test::enclosure::humps_test
