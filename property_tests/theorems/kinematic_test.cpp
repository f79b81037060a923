// Section 3.1: changes of coordinates that keep the angular spectrum.

#include "property_tests/theorems/generators.hpp"

namespace angspec::test::kinematic_theorems {

/// The spectra of a system and of its transform lie within a bound of each other, type by type.
template <Real T>
void check_spectra(Findings& found, const char* claim, const Cocycle<T>& cocycle,
                   const MatrixSequence<T>& q, const WindowOptions& window, Index s, const T& bound,
                   const T& condition) {
    const auto before = angular_spectrum(spectral_splitting(cocycle, window), s);
    const auto after =
        angular_spectrum(spectral_splitting(kinematic_transform(cocycle, q), window), s);
    found.theorem<T>().spectra_agree(claim, before, after, bound,
                                     rounding(cocycle.dimension(), condition));
    found.at_most<T>("the gap that was asked for", std::max(stated_gap(before), stated_gap(after)),
                     SpectrumOptions{}.gap, 0);
}

constexpr gen::Shape searchable{
    .max_dimension = 4, .at_most_one_plane = true, .wide_gaps = true, .max_steps = 24};

THEOREM(Kinematic, SolutionOperatorsAreConjugate) {
    const auto system = gen::known_system<T>(found, {.max_steps = 4});
    const Index d = system.dimension();
    std::vector<Matrix<T>> table(to_size(system.ced.times.size()));
    std::generate(table.begin(), table.end(), [&] { return draw::conditioned<T>(d, 4); });
    const MatrixSequence<T> q = tabulated(system.first(), table);
    const Time n = system.draw_time();
    const Time m = system.draw_time();
    found.cover("backwards in time", n < m);
    const Matrix<T> right = product(q(n), solution_operator(system.cocycle, n, m));
    const Matrix<T> left =
        product(solution_operator(kinematic_transform(system.cocycle, q), n, m), q(m));
    // Each step has the condition of A_n and of two Q_n.
    found.vanishes<T>("conjugate solution operators",
                      gap_between(left, right) / spectral_norm(right),
                      rounding<T>(d, 16 * system.condition() * T(system.steps())));
}

THEOREM(Kinematic, ScalarFactorsKeepTheSpectrum) {
    const auto system = gen::known_system<T>(found, searchable);
    const Index d = system.dimension();
    const std::array<T, 3> factors{draw::between<T>(1, 1000), -draw::between<T>(1, 2),
                                   1 / draw::between<T>(1, 1000)};
    const MatrixSequence<T> q = [=](Time n) {
        return added<T>(Matrix<T>::Zero(d, d), factors[to_size(std::abs(n) % 3)], identity<T>(d));
    };
    check_spectra<T>(found, "scalar factors", system.cocycle, q, system.window(),
                     draw::integer(1, d), 0, system.condition());
}

THEOREM(Kinematic, AnOrthogonalLimitKeepsTheSpectrum) {
    const auto system = gen::known_system<T>(found, searchable);
    const Index d = system.dimension();
    const Matrix<T> limit = draw::orthogonal<T>(d);
    const auto offsets = gen::perturbation<T>(found, d, system.ced.times, gen::ratio<T>(found) / 2);
    const MatrixSequence<T> q = [=](Time n) { return added(limit, 1, offsets(n)); };
    const T bound = drift_bound(q, limit, system.ced.times);
    found.cover("a bound below 0.01", 100 * bound < 1);
    check_spectra<T>(found, "an orthogonal limit", system.cocycle, q, system.window(),
                     draw::integer(1, d), bound, 9 * system.condition());
}

THEOREM(Kinematic, ATransformedMatrixApproachesItsClosedForm) {
    const auto system = gen::solved_system<T>(found, 12);
    const Index steps = system.draw_steps();
    const TimeRange times{0, steps + 1};
    const Matrix<T> limit = draw::orthogonal<T>(3);
    const auto offsets = gen::perturbation<T>(found, 3, times, gen::ratio<T>(found) / 2);
    const MatrixSequence<T> q = [=](Time n) { return added(limit, 1, offsets(n)); };
    // Both kinds of transform at once: scalar factors add nothing to the bound.
    const T factor = -draw::between<T>(1, 100);
    const MatrixSequence<T> scaled = [=](Time n) {
        return added(q(n), n % 3 == 0 ? T(factor - 1) : T(0), q(n));
    };
    const Splitting<T> run = spectral_splitting(
        kinematic_transform(autonomous_cocycle(system.a), scaled), system.window(steps));
    system.check_spectrum(found, "transformed spectrum", run, draw::integer(1, 2),
                          drift_bound(q, limit, times), 9 * system.condition());
}

THEOREM(Kinematic, AnOrthogonalLimitKeepsEachMean) {
    const auto system = gen::known_system<T>(found, {.max_steps = 6});
    const Index d = system.dimension();
    const Matrix<T> limit = draw::orthogonal<T>(d);
    const auto offsets = gen::perturbation<T>(found, d, system.ced.times, gen::ratio<T>(found) / 2);
    const MatrixSequence<T> q = [=](Time n) { return added(limit, 1, offsets(n)); };
    const Subspace<T> v = gen::subspace<T>(d, draw::integer(1, d));
    const Time first = system.first();
    // V is pushed forward plainly, so errors may grow at the ratio of the extreme rates.
    const T growth = pow(system.ced.rates.front() / system.ced.rates.back(), system.steps());
    found.at_most<T>("mean of one subspace",
                     abs(mean_angle(kinematic_transform(system.cocycle, q), image(q(first), v),
                                    first, system.steps()) -
                         mean_angle(system.cocycle, v, first, system.steps())),
                     drift_bound(q, limit, system.ced.times),
                     rounding<T>(d, growth * system.condition()));
}

THEOREM(Kinematic, TheAdjointSystemTurnsComplementsAlike) {
    const auto system = gen::known_system<T>(found, {.min_bundles = 2, .max_steps = 4});
    const Index d = system.dimension();
    const Subspace<T> v = gen::subspace<T>(d, draw::integer(1, d - 1));
    const auto adjoint = generated_cocycle<T>(
        d, {}, [&](Time n) { return inverse<T>(system.cocycle(n).transpose()); });
    found.cover("V is no line", v.dimension() > 1);
    const T growth = pow(system.ced.rates.front() / system.ced.rates.back(), system.steps());
    found.vanishes<T>("duality",
                      mean_angle(system.cocycle, v, 0, system.steps()) -
                          mean_angle(adjoint, orthogonal_complement(v), 0, system.steps()),
                      rounding<T>(d, growth * system.condition()));
}

GENERIC_TEST(Kinematic, FailsForALimitThatIsNotOrthogonal) {
    const Matrix<T> limit{{T(1), T(0)}, {T(0), T(1) / 5}};
    const MatrixSequence<T> q = [&](Time) { return Matrix<T>(limit); };
    Findings found;
    check_spectra<T>(found, "spectra",
                     autonomous_cocycle(closed_forms::normal_form<T>(1, T(5) / 4)), q,
                     {.first = 0, .steps = 50, .buffer = 10, .bundles = {2}}, 1,
                     drift_bound(q, limit, {0, 51}), 25);
    EXPECT_TRUE(found.violated("spectra"));
}

}  // namespace angspec::test::kinematic_theorems
