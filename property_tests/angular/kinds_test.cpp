// The union, inner and uniform spectra, the angular values and the evidence of convergence.

#include "angspec/angular/angular_values.hpp"
#include "angspec/angular/convergence.hpp"
#include "angspec/angular/mean_angle.hpp"
#include "property_tests/angular/built_in.hpp"
#include "reference/closed_forms/closed_forms.hpp"

namespace angspec::test::kinds_test {

const Settings switching{{"phi0", "1/5"}, {"phi1", "7/5"}};

History<double> history_of(const std::string& name, const Settings& settings, Index steps) {
    System<double> system = systems::make_system<double>(name, settings, steps);
    system.window.steps = steps;
    const AnalysisOptions options{.window = system.window};
    return spectrum_history(system.cocycle, options, analyse(system.cocycle, options));
}

GENERIC_TEST(Kinds, SwitchingRotationsFillTheUnionAndTheUniformSpectrum) {
    const T low = T(1) / 5;
    const T high = T(7) / 5;
    constexpr Index steps = 1000;
    const auto limit = closed_forms::switching_rotation_spectrum(low, high);
    const auto united =
        analyse_built_in<T>("switching-rotation", switching, steps, {.kind = SpectrumKind::united})
            .spectra[0];
    // At a power of two the sum of the angles is within one step's difference of its limit.
    const T reach = 4 * (high - low) / steps;
    EXPECT_TRUE(abs(united.components[0].range.lower() - limit.lower) <= reach);
    EXPECT_TRUE(abs(united.components[0].range.upper() - limit.upper) <= reach);
    const T at_512 = closed_forms::switching_rotation_mean(low, high, 512);
    EXPECT_LE(to_double<T>(abs(united.components[0].range.upper() - at_512)),
              united.components[0].error);

    // The tail is sampled every fourth step.
    const AngularValues<T> values = outer_values(united);
    EXPECT_TRUE(abs(values.inf_liminf - limit.lower) <= 3 * reach &&
                abs(values.sup_liminf - limit.lower) <= 3 * reach);
    EXPECT_TRUE(abs(values.inf_limsup - limit.upper) <= 3 * reach &&
                abs(values.sup_limsup - limit.upper) <= 3 * reach);

    const Component<T> uniform = analyse_built_in<T>("switching-rotation", switching, steps,
                                                     {.kind = SpectrumKind::uniform, .length = 100})
                                     .spectra[0]
                                     .components[0];
    EXPECT_LE(to_double<T>(abs(uniform.range.lower() - low)), uniform.error);
    EXPECT_LE(to_double<T>(abs(uniform.range.upper() - high)), uniform.error);
}

GENERIC_TEST(Kinds, TheInnerSpectrumOfARotationWithAStretchFillsTheGap) {
    const T phi = T(7) / 10;
    const auto analysis = analyse_built_in<T>("rotation", {{"phi", "7/10"}}, 60,
                                              {.kind = SpectrumKind::inner, .gap = 1e-3});
    for (const AngularSpectrum<T>& spectrum : analysis.spectra) {
        ASSERT_EQ(spectrum.components.size(), 1U);
        const Component<T>& all = spectrum.components[0];
        EXPECT_EQ(all.status, Status::bounded);
        EXPECT_TRUE(all.range.lower() <= 4 * epsilon<T>());
        // A line with the slope t over the plane turns by an angle with the cosine
        // (cos phi + 2 t^2) / sqrt((1 + t^2) (1 + 4 t^2)) >= (cos phi + 2 t^2) / (1 + 5 t^2 / 2),
        // which is at least cos phi if cos phi <= 4/5, as here. The normal of a plane obeys the
        // same formula backwards in time. So no step exceeds phi, and t = 0 attains it.
        EXPECT_LE(to_double<T>(abs(all.range.upper() - phi)), all.error);
        EXPECT_TRUE(all.error <= 1000 * epsilon<T>());
    }
}

TEST(Kinds, InnerSpectraOfTheCounterexamples) {
    const auto reflecting =
        analyse_built_in("reflect-contract", {}, 300, {.kind = SpectrumKind::inner});
    const Component<double>& all = reflecting.spectra[0].components[0];
    EXPECT_LE(all.range.lower(), all.error);
    EXPECT_GE(all.range.upper(), pi<double>() / 12);

    System<double> system = systems::make_system<double>("switching-rotation", switching);
    system.window.steps = 1500;
    const auto values = inner_values(spectral_splitting(system.cocycle, system.window), 1, 300);
    const auto limit = closed_forms::switching_rotation_spectrum(0.2, 1.4);
    const double reach = 1.2 / 300;
    EXPECT_NEAR(values.inf_liminf, limit.lower, reach);
    EXPECT_NEAR(values.sup_liminf, limit.lower, reach);
    EXPECT_NEAR(values.inf_limsup, limit.upper, reach);
    EXPECT_NEAR(values.sup_limsup, limit.upper, reach);
}

// A line that starts 2^-N from the slow axis of diag(2, 1/2) crosses to the fast one in mid-window.
TEST(Kinds, TheInnerSpectrumFindsLinesExponentiallyCloseToASlowBundle) {
    constexpr Index steps = 400;
    for (const Matrix<double>& a : {Matrix<double>{{2, 0}, {0, 0.5}},
                                    Matrix<double>{{2, 0, 0}, {0, 0.5, 0}, {0, 0, 0.125}}}) {
        const auto analysis =
            analyse(autonomous_cocycle(a),
                    {.window = {.steps = steps},
                     .dimensions = {1},
                     .spectrum = {.kind = SpectrumKind::inner, .gap = 1e-2, .effort = 0.2}});
        const Component<double>& all = analysis.spectra[0].components[0];
        EXPECT_TRUE(all.gap.has_value());
        EXPECT_GE(all.range.upper(), pi<double>() / 2 / steps - 1e-12);
        EXPECT_LE(all.range.upper(),
                  static_cast<double>(a.rows() - 1) * pi<double>() / 2 / steps + 1e-12);
    }
}

TEST(Kinds, TheHistorySaysWhetherSpectraSettle) {
    for (const Index steps : {1024, 1536, 2000}) {
        EXPECT_EQ(history_of("switching-rotation", switching, steps).trend, Trend::does_not_settle);
    }
    EXPECT_EQ(history_of("reflect-contract", {}, 1000).trend, Trend::does_not_settle);
    EXPECT_EQ(history_of("rotation", {}, 1000).trend, Trend::settles);
    EXPECT_EQ(history_of("henon3-fixed", {}, 2000).trend, Trend::settles);
    EXPECT_EQ(history_of("lorenz", {}, 10'000).trend, Trend::settles);
    EXPECT_EQ(history_of("rotation", {}, 100).trend, Trend::unknown);
}

TEST(Kinds, UntilDoublesTheWindowToItsToleranceOrItsLimit) {
    const auto form = systems::make_system<double>("normal-form");
    const auto settled = lengthen_until(form.cocycle, {.window = {.steps = 100}, .dimensions = {1}},
                                        {.tolerance = 5e-3});
    EXPECT_EQ(settled.trend, Trend::settles);
    EXPECT_FALSE(settled.splitting);
    const double limit = closed_forms::normal_form_value(0.2, 1.25);
    expect_range(settled.stages.back().analysis.spectra[0].components[0], limit, limit, 5e-3);

    System<double> never = systems::make_system<double>("switching-rotation", switching);
    never.window.steps = 100;
    const auto stopped = lengthen_until(never.cocycle, {.window = never.window},
                                        {.most_steps = 2000, .keep_splitting = true});
    EXPECT_EQ(stopped.trend, Trend::does_not_settle);
    EXPECT_EQ(stopped.stages.back().analysis.growth.window.steps, 1600);
    EXPECT_EQ(stopped.splitting.value().window().steps, 1600);
}

// The deviations are those of 24 orbits in an independent implementation.
TEST(Kinds, BatchErrorsMatchTheScatterOfLorenzOrbits) {
    const std::map<std::string, std::array<double, 6>> deviations{
        {"0.05", {.0023, .0011, .0023, .0008, .0029, .0013}},
        {"0.1", {.0038, .0017, .0029, .0011, .0043, .0019}},
        {"0.2", {.0042, .0019, .0034, .0014, .0034, .0019}}};
    double misfit = 0;
    for (const auto& [h, expected] : deviations) {
        const auto analysis = analyse_built_in("lorenz", {{"h", h}}, 10'000);
        for (std::size_t k = 0; k < 6; ++k) {
            misfit +=
                std::abs(std::log(analysis.spectra[k / 3].components[k % 3].standard_error.value() /
                                  expected[k])) /
                18;
        }
    }
    std::cout << "mean factor " << std::exp(misfit) << '\n';
    EXPECT_LE(std::exp(misfit), 2);
}

GENERIC_TEST(Kinds, AUsersSubspaceApproachesItsTraceSpaceAndASlowOneStaysSlow) {
    const auto system = systems::make_system<T>("mixed", {{"phi", "1/4"}, {"rho", "1"}});
    const auto splitting = spectral_splitting(system.cocycle, {.steps = 400});
    Matrix<T> column = Matrix<T>::Zero(3, 1);
    column(0) = 1;
    const auto slow = follow_subspace(splitting, Subspace<T>(column));
    EXPECT_EQ(slow.trace.type, (TraceType{0, 1}));
    EXPECT_LE(to_double<T>(abs(slow.means.back() - T(1) / 4)), slow.errors.back());

    column(2) = T(1) / 1000;
    const Subspace<T> v(column);
    const auto fast = follow_subspace(splitting, v);
    EXPECT_EQ(fast.trace.type, (TraceType{1, 0}));
    EXPECT_LE(to_double(fast.trace_means.back()), fast.trace_errors.back());
    EXPECT_LE(to_double<T>(abs(fast.means.back() - mean_angle(system.cocycle, v, 0, 400))),
              fast.errors.back());
}

}  // namespace angspec::test::kinds_test
