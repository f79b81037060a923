// Sections 2.2 to 2.4: angular values, trace spaces and the reduction to them.

#include "property_tests/theorems/examples.hpp"
#include "property_tests/theorems/generators.hpp"

#include <numeric>

namespace angspec::test::reduction_theorems {

constexpr gen::Shape any_bundles{.wide_gaps = true, .max_steps = 40};
constexpr gen::Shape bounded_ranges{
    .max_dimension = 5, .at_most_one_plane = true, .wide_gaps = true, .max_steps = 30};

/// V and its trace space at a time, from the construction of the system and not from its matrices.
template <Real T>
std::array<Subspace<T>, 2> known_images(const gen::KnownSystem<T>& system,
                                        const gen::TracedSpace<T>& space, Time n) {
    Matrix<T> trace = space.trace;
    Matrix<T> lag = space.lag;
    for (Time j = system.first(); j < n; ++j) {
        trace = product(system.turns(j), trace);
        lag = product(system.turns(j), lag);
    }
    std::vector<T> row_rates;
    std::vector<T> column_rates;
    for (std::size_t k = 0; k < space.type.size(); ++k) {
        const T growth = pow(system.ced.rates[k], n - system.first());
        row_rates.insert(row_rates.end(), to_size(system.dimensions[k]), growth);
        column_rates.insert(column_rates.end(), to_size(space.type[k]), growth);
    }
    for (Index k = 0; k < lag.size(); ++k) {
        lag(k) *= row_rates[to_size(k % lag.rows())] / column_rates[to_size(k / lag.rows())];
    }
    return {Subspace<T>(product(system.frames(n), added(trace, 1, lag))),
            Subspace<T>(product(system.frames(n), trace))};
}

using detail::bounds::reduction_bound;

/// The offset and the decay of reduction_bound.
template <Real T>
std::array<T, 2> approach(const gen::KnownSystem<T>& system, const gen::TracedSpace<T>& space) {
    const std::vector<T>& rates = system.ced.rates;
    return {system.ced.constant * sqrt(T(space.lag.cols())) * spectral_norm(space.lag),
            rates.size() > 1 ? T(rates[1] / rates[0]) : T(0)};
}

/// A subspace far from a trace space has an ill-conditioned basis in the bundles.
template <Real T>
T allowance(const gen::KnownSystem<T>& system, const gen::TracedSpace<T>& space) {
    return rounding<T>(system.dimension(), system.condition() * system.ced.constant *
                                               spectral_norm(added(space.trace, 1, space.lag)));
}

THEOREM(Reduction, MeansMoveInSmallSteps) {
    const auto system = gen::known_system<T>(found, {.max_steps = 40});
    const Subspace<T> v =
        gen::subspace<T>(system.dimension(), draw::integer(1, system.dimension()));
    const std::vector<T> angles =
        step_angles(system.cocycle, v, system.first(), system.steps() + 1);
    const std::vector<T> means = prefix_means(angles);
    RC_ASSERT(std::ssize(means) == system.steps() + 1);
    const T allowed = rounding<T>(system.steps(), 1);
    found.vanishes<T>("the first angle",
                      means.front() - largest_angle(v, image(system.cocycle(system.first()), v)),
                      rounding(system.dimension(), system.condition()));
    found.vanishes<T>(
        "the last mean",
        means.back() - std::accumulate(angles.begin(), angles.end(), T(0)) / T(angles.size()),
        allowed);
    for (std::size_t n = 1; n < means.size(); ++n) {
        found.at_most<T>("step between means", abs(means[n] - means[n - 1]), pi<T>() / T(n + 1),
                         allowed);
    }
}

THEOREM(Reduction, TraceProjectorIsAnInvariantProjection) {
    const auto system = gen::known_system<T>(found, {.wide_gaps = true, .max_steps = 3});
    const auto space = gen::traced_space(found, system);
    const Splitting<T> splitting = spectral_splitting(system.cocycle, system.window());
    const T allowed = allowance(system, space);
    // The known images are exact, so this is also the law Phi T_m(V) = T_n(Phi V).
    for (const Time n : {system.first(), system.first() + system.steps()}) {
        const auto [v, trace] = known_images(system, space, n);
        const TraceSpace<T> projected = trace_projection(splitting, v, n);
        RC_ASSERT(projected.type == space.type);
        const Subspace<T> result = subspace_of(splitting, projected.space);
        found.vanishes("trace projection", largest_angle(result, trace), allowed);
        const TraceSpace<T> again = trace_projection(splitting, result, n);
        RC_ASSERT(again.type == space.type);
        found.vanishes("trace spaces are fixed",
                       largest_angle(subspace_of(splitting, again.space), result), allowed);
    }
    const auto types = trace_types(system.dimensions, space.trace.cols());
    RC_ASSERT(std::count(types.begin(), types.end(), space.type) == 1);
}

THEOREM(Reduction, ASubspaceHasTheMeansOfItsTraceSpace) {
    const auto system = gen::known_system<T>(found, any_bundles);
    const auto space = gen::traced_space(found, system);
    const Splitting<T> splitting = spectral_splitting(system.cocycle, system.window());
    const Time first = system.first();
    const Subspace<T> v = known_images(system, space, first)[0];
    const std::array<AnchoredSpace<T>, 2> both{anchor(splitting, v, first),
                                               trace_projection(splitting, v, first).space};
    const T allowed = allowance(system, space) * T(system.steps());
    const Index step = draw::integer(0, system.steps() - 1);
    const auto from = known_images(system, space, first + step);
    const auto to = known_images(system, space, first + step + 1);
    for (std::size_t k = 0; k < 2; ++k) {
        found.vanishes<T>(
            "step angles",
            step_angles(splitting, both[k])[to_size(step)] - largest_angle(from[k], to[k]),
            allowed);
    }
    const auto [offset, decay] = approach(system, space);
    static_cast<void>(found.theorem<T>().reduction(
        splitting, v, known_images(system, space, first)[1], offset, decay, allowed));
}

THEOREM(Reduction, TraceSpacesGiveTheWholeSpectrum) {
    const auto system = gen::known_system<T>(found, bounded_ranges);
    const auto space = gen::traced_space(found, system);
    const Splitting<T> splitting = spectral_splitting(system.cocycle, system.window());
    const AngularSpectrum<T> spectrum = angular_spectrum(splitting, space.trace.cols());
    const T allowed = allowance(system, space) * T(system.steps()) + stated_error(spectrum);
    std::array<T, 2> means{T(0), T(0)};
    auto from = known_images(system, space, system.first());
    for (Index n = 1; n <= system.steps(); ++n) {
        const auto to = known_images(system, space, system.first() + n);
        means[0] += largest_angle(from[0], to[0]) / T(system.steps());
        means[1] += largest_angle(from[1], to[1]) / T(system.steps());
        from = to;
    }
    const auto own =
        std::find_if(spectrum.components.begin(), spectrum.components.end(),
                     [&](const Component<T>& each) { return each.type == space.type; });
    RC_ASSERT(own != spectrum.components.end());
    const T gap = own->gap.value_or(0);
    found.vanishes("a trace space lies in its component",
                   distance(means[1], IntervalUnion<T>({own->range})), allowed + gap);
    const auto [offset, decay] = approach(system, space);
    found.at_most("reduction of the spectrum", distance(means[0], spectrum.set()),
                  reduction_bound(offset, decay, system.steps()), allowed + gap);
    found.vanishes<T>("ends are attained",
                      mean_angle(splitting, own->lower_witness.space) - own->range.lower(),
                      allowed);
    found.vanishes<T>("ends are attained",
                      mean_angle(splitting, own->upper_witness.space) - own->range.upper(),
                      allowed);
}

THEOREM(Reduction, NoLineOfAPlaneLiesOutsideItsRange) {
    // Unrelated matrices give the mean many peaks, each of ordinary width only at its own time.
    std::vector<Matrix<T>> matrices(to_size(draw::integer(10, 40)));
    std::generate(matrices.begin(), matrices.end(), [] { return draw::conditioned<T>(2, 6); });
    const Index steps = std::ssize(matrices);
    const Splitting<T> splitting = spectral_splitting(
        finite_cocycle(matrices), {.first = 0, .steps = steps, .buffer = 0, .bundles = {2}});
    const AngularSpectrum<T> spectrum = angular_spectrum(splitting, 1);
    const T allowed = rounding<T>(2, T(36 * steps)) + stated_error(spectrum) + stated_gap(spectrum);
    std::vector<T> directions;
    for (int k = 0; k < 32; ++k) {
        directions.push_back(pi<T>() * k / 32);
    }
    for (Time n = 0; n <= steps; n += 4) {
        for (const T& mean : line_profile(splitting, {1}, n, directions)) {
            found.vanishes("every line lies in the range", distance(mean, spectrum.set()), allowed);
        }
    }
    found.at_most<T>("the gap that was asked for", stated_gap(spectrum), SpectrumOptions{}.gap, 0);
}

THEOREM(Reduction, AngularValuesBoundTheSpectrumAndBelongToIt) {
    // The limits inferior and superior are cut to the least and greatest mean of a tail.
    const auto system = gen::known_system<T>(found, bounded_ranges);
    const auto space = gen::traced_space(found, system);
    const Splitting<T> splitting = spectral_splitting(system.cocycle, system.window());
    const Index from = draw::integer(1, system.steps());
    const auto spectrum = angular_spectrum(splitting, space.trace.cols(),
                                           {.kind = SpectrumKind::united, .length = from});
    const T allowed = allowance(system, space) * T(system.steps()) + stated_error(spectrum);
    const auto tail = [&](const AnchoredSpace<T>& v) {
        const std::vector<T> means = prefix_means(step_angles(splitting, v));
        const auto [least, greatest] = std::minmax_element(means.begin() + from - 1, means.end());
        return Interval<T>(*least, *greatest);
    };
    const Interval<T> any = tail(
        trace_projection(splitting, known_images(system, space, system.first())[1], system.first())
            .space);
    found.vanishes("the tail of a space lies in the spectrum",
                   semidistance(IntervalUnion<T>({any}), spectrum.set()),
                   allowed + stated_gap(spectrum));
    for (const Component<T>& component : spectrum.components) {
        found.vanishes<T>("angular values are attained",
                          tail(component.lower_witness.space).lower() - component.range.lower(),
                          allowed + stated_gap(spectrum));
        found.vanishes<T>("angular values are attained",
                          tail(component.upper_witness.space).upper() - component.range.upper(),
                          allowed + stated_gap(spectrum));
    }
}

GENERIC_TEST(Reduction, FailsWithoutASpectralGap) {
    // On average the second axis contracts by sqrt(2) against the first, but the long stretches of
    // reflections leave no dichotomy. This is one of them.
    const Time first = 60;
    const Index steps = 32;
    const auto mean = [&](const T& slope) {
        return mean_angle(examples::reflect_contract<T>(), Subspace<T>(Matrix<T>{{T(1)}, {slope}}),
                          first, steps);
    };
    Findings found;
    found.at_most<T>("reduction of a mean", abs(mean(1) - mean(0)),
                     reduction_bound<T>(1, sqrt(T(1) / 2), steps), rounding<T>(2, 1));
    EXPECT_TRUE(found.violated("reduction of a mean"));
}

}  // namespace angspec::test::reduction_theorems
