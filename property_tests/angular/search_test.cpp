#include "angspec/angular/mean_angle.hpp"
#include "angspec/angular/plane/family.hpp"
#include "angspec/angular/series/statistic.hpp"
#include "angspec/geometry/angles.hpp"
#include "property_tests/angular/built_in.hpp"
#include "property_tests/support/recipes.hpp"

#include <numeric>

namespace angspec::test::search_test {

AnchoredSpace<double> random_trace_space(const Splitting<double>& splitting, const TraceType& type,
                                         detail::RandomStream& random) {
    AnchoredSpace<double> space{
        splitting.window().first + random.below(splitting.window().steps + 1),
        Matrix<double>::Zero(splitting.dimension(),
                             std::accumulate(type.begin(), type.end(), Index{0}))};
    Index row = 0;
    Index column = 0;
    for (std::size_t k = 0; k < type.size(); ++k) {
        const Index size = splitting.growth().dichotomy[k].dimension;
        space.coordinates.block(row, column, size, type[k]) = random.matrix<double>(size, type[k]);
        row += size;
        column += type[k];
    }
    return space;
}

/// A plane among lines, and a type with its free line: a line, a hyperplane or one between.
std::pair<Planted, TraceType> plane_among_lines() {
    std::vector<Index> bundles = draw::bundle_sizes(3, 1);
    TraceType type;
    for (std::size_t k = 0; k < bundles.size(); ++k) {
        type.push_back(draw::integer(0, 1));
    }
    const auto plane = to_size(draw::integer(0, std::ssize(bundles) - 1));
    bundles[plane] = 2;
    type[plane] = 1;
    Recipe recipe = draw::recipe(bundles);
    recipe.skew = draw::between<double>(0, 0.9);
    return {plant(recipe), type};
}

/// How far a line's angles move in all if each step turns it by one more epsilon. Near a repelling
/// line that is far more than the steps times epsilon.
double rounding_of(const detail::PlaneFamily& family, const detail::Line& line) {
    constexpr double turn = 1e-10;
    const Index steps = family.steps();
    Matrix<double> path(detail::padded_rows(steps), 2);
    family.trace(line, 0, steps, {&path(0, 0), &path(0, 1)});
    const Vector<double> angles = family.angles(line);
    auto sum = static_cast<double>(steps);
    for (Index n = 0; n <= steps; ++n) {
        const Vector<double> changes =
            family.angles({n, path(n, 0) - turn * path(n, 1), path(n, 1) + turn * path(n, 0)}) -
            angles;
        // The line is moved away from its own time, so an error shows only further out.
        sum += changes.head(n <= line.time ? n : 0).cwiseAbs().sum() / turn;
        sum += changes.segment(n, n >= line.time ? steps - n : 0).cwiseAbs().sum() / turn;
    }
    return sum * epsilon<double>();
}

PROPERTY(Search, BoundsOfAnArcHoldForItsLines, 400) {
    using namespace detail;
    const auto [planted, type] = plane_among_lines();
    const auto splitting = spectral_splitting(planted.cocycle<double>(), planted.window);
    const Index steps = splitting.window().steps;
    const PlaneFamily family(splitting.tables().main, steps,
                             *free_line(planted.window.bundles, type));
    const Index time = draw::integer(0, steps);
    const double centre = draw::between<double>(0, 3.2);
    const double half = std::pow(10.0, -draw::between<double>(0, 4));
    const auto line = [&](double t) {
        return Line{time, std::cos(centre + t * half), std::sin(centre + t * half)};
    };
    Matrix<double> work(padded_rows(steps), 16);
    std::array<Path, 3> paths{};
    for (Index k = 0; k < 3; ++k) {
        paths[to_size(k)] = {&work(0, 2 * k), &work(0, 2 * k + 1)};
        family.trace(line(static_cast<double>(k - 1)), 0, steps, paths[to_size(k)]);
    }
    family.bounds(paths[0], paths[1], paths[2], 0, steps,
                  {&work(0, 6), {&work(0, 7), &work(0, 8)}, {&work(0, 9), &work(0, 10)}},
                  {{&work(0, 11), &work(0, 12), &work(0, 13)}, &work(0, 14), &work(0, 15)});
    const Index from = draw::integer(0, steps - 1);
    const Index count = draw::integer(0, 1) == 0 ? 1 : draw::integer(1, steps - from);
    const auto sum = [&](Index column) { return series_sum(&work(from, column), count); };
    // The bounds rest on three traced lines.
    const double in_bounds =
        rounding_of(family, line(-1)) + rounding_of(family, line(0)) + rounding_of(family, line(1));
    for (int k = -20; k <= 20; ++k) {
        const double rounding = in_bounds + rounding_of(family, line(k / 20.0));
        const double value = series_sum(family.angles(line(k / 20.0)).data() + from, count);
        RC_ASSERT(value <= std::max(sum(7), sum(8)) + rounding);
        RC_ASSERT(value >= std::min(sum(9), sum(10)) - rounding);
    }
}

PROPERTY(Search, NoLineBeatsABoundedRangeAndItsWitnessesAttainIt, 100) {
    using namespace detail;
    const auto [planted, type] = plane_among_lines();
    const auto splitting = spectral_splitting(planted.cocycle<double>(), planted.window);
    const Index steps = splitting.window().steps;
    const std::array kinds{SpectrumKind::outer, SpectrumKind::united, SpectrumKind::uniform};
    const Statistic statistic{kinds[to_size(draw::integer(0, 2))], draw::integer(1, steps)};
    const auto spectrum =
        angular_spectrum(splitting, std::accumulate(type.begin(), type.end(), Index{0}),
                         {.kind = statistic.kind, .length = statistic.length});
    const Component<double>& found = *std::find_if(
        spectrum.components.begin(), spectrum.components.end(),
        [&wanted = type](const Component<double>& part) { return part.type == wanted; });
    RC_ASSERT(found.status == Status::bounded);
    RC_ASSERT(*found.gap <= 1e-6);
    RandomStream random(1);
    for (int k = 0; k < 500; ++k) {
        const auto angles = step_angles(splitting, random_trace_space(splitting, type, random));
        RC_ASSERT(extreme_mean(statistic, End::upper, angles.data(), steps).value <=
                  found.range.upper() + *found.gap + found.error);
        RC_ASSERT(extreme_mean(statistic, End::lower, angles.data(), steps).value >=
                  found.range.lower() - *found.gap - found.error);
    }
    for (const auto& [witness, end] : {std::pair(found.lower_witness, found.range.lower()),
                                       std::pair(found.upper_witness, found.range.upper())}) {
        const auto angles = step_angles(splitting, witness.space);
        const double sum = series_sum(
            &angles[to_size(witness.steps.begin - splitting.window().first)], witness.steps.size());
        RC_ASSERT(std::abs(sum / static_cast<double>(witness.steps.size()) - end) <= found.error);
        RC_ASSERT(
            trace_projection(splitting, Subspace<double>(witness.basis), witness.space.time).type ==
            type);
    }
}

PROPERTY(Search, AProfileHoldsTheMeansOfItsLines, 50) {
    const auto [planted, type] = plane_among_lines();
    const auto splitting = spectral_splitting(planted.cocycle<double>(), planted.window);
    const Time time = draw::integer(splitting.window().first, splitting.window().last());
    std::vector<double> directions(to_size(draw::integer(1, 70)));
    std::iota(directions.begin(), directions.end(), 0.5);
    const auto profile = line_profile(splitting, type, time, directions);
    const auto choice = *detail::free_line(planted.window.bundles, type);
    const detail::PlaneFamily family(splitting.tables().main, splitting.window().steps, choice);
    for (std::size_t k = 0; k < directions.size(); ++k) {
        const auto line = choice.coordinates(splitting.dimension(), std::cos(directions[k]),
                                             std::sin(directions[k]));
        // The two are moved in different bases. The skew of the planted system keeps the condition
        // of that change below 19.
        const double rounding =
            19 * rounding_of(family,
                             family.from_bundle(time - splitting.window().first,
                                                std::cos(directions[k]), std::sin(directions[k])));
        RC_ASSERT(std::abs(profile[k] - mean_angle(splitting, AnchoredSpace<double>{time, line})) <=
                  rounding / static_cast<double>(family.steps()));
    }
}

TEST(Search, ASmallBudgetReportsTheGapThatItReached) {
    constexpr Index steps = 200'000;
    const Settings skew{{"rho", "1/20"}};
    const auto exact = analyse_built_in("normal-form", skew, steps).spectra[0];
    for (const SpectrumKind kind : {SpectrumKind::outer, SpectrumKind::uniform}) {
        const auto cut =
            analyse_built_in("normal-form", skew, steps,
                             {.kind = kind, .length = steps, .gap = 1e-12, .effort = 0.005})
                .spectra[0];
        EXPECT_GT(cut.components[0].gap.value(), 1e-12);
        EXPECT_GE(cut.components[0].range.upper() + *cut.components[0].gap,
                  exact.components[0].range.upper());
        ASSERT_EQ(cut.warnings.size(), 1U);
        EXPECT_NE(cut.warnings[0].find("‹effort›"), std::string::npos);
    }
}

void expect_unbeaten(const Recipe& recipe, Index s) {
    const Planted planted = plant(recipe);
    const auto splitting = spectral_splitting(planted.cocycle<double>(), planted.window);
    detail::RandomStream random(12'345);
    for (const Component<double>& found :
         angular_spectrum(splitting, s, {.effort = 0.1}).components) {
        if (found.status == Status::point) {
            continue;
        }
        Interval<double> seen = found.range;
        for (int k = 0; k < 100'000; ++k) {
            seen = seen.including(
                mean_angle(splitting, random_trace_space(splitting, found.type, random)));
        }
        expect_range(found, seen.lower(), seen.upper(), found.error);
    }
}

TEST(Search, ManyStartsAreNotBeatenByRandomTraceSpacesInThreeDimensions) {
    for (int seed = 0; seed < case_multiplier(); ++seed) {
        expect_unbeaten({.bundles = {3}, .steps = 20, .wobble = 0.4, .seed = to_size(seed)}, 1);
        expect_unbeaten({.bundles = {1, 3},
                         .steps = 20,
                         .turns = false,
                         .attraction = 1.5,
                         .seed = to_size(seed)},
                        2);
    }
}

TEST(Search, ManyStartsAreNotBeatenByRandomTraceSpacesInFourDimensions) {
    for (int seed = 0; seed < case_multiplier(); ++seed) {
        expect_unbeaten({.bundles = {4}, .steps = 20, .wobble = 0.4, .seed = to_size(seed)}, 2);
        expect_unbeaten(
            {.bundles = {4}, .steps = 20, .turns = false, .attraction = 1.5, .seed = to_size(seed)},
            1);
    }
}

PROPERTY(TraceTypes, AreAllSplitsOfTheDimensionInDescendingOrder, 100) {
    const std::vector<Index> bundles = draw::bundle_sizes(5, 3);
    const Index s = draw::integer(1, std::accumulate(bundles.begin(), bundles.end(), Index{0}));
    std::vector<TraceType> expected;
    for (Index code = (Index{1} << (2 * bundles.size())) - 1; code >= 0; --code) {
        TraceType type;
        for (std::size_t k = bundles.size(); k-- > 0;) {
            type.push_back((code >> (2 * k)) & 3);
        }
        if (std::equal(type.begin(), type.end(), bundles.begin(), std::less_equal<>{}) &&
            std::accumulate(type.begin(), type.end(), Index{0}) == s) {
            expected.push_back(type);
        }
    }
    RC_ASSERT(trace_types(bundles, s) == expected);
}

TEST(TraceTypes, TooManyAreRefused) {
    EXPECT_THROW(static_cast<void>(trace_types(std::vector<Index>(4000, 1), 2000)), InputError);
}

}  // namespace angspec::test::search_test
