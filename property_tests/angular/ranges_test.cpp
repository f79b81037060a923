// The ranges of types with more than one free line, or with a free part of a larger bundle.

#include "angspec/angular/mean_angle.hpp"
#include "angspec/angular/search/cells.hpp"
#include "angspec/angular/search/window.hpp"
#include "angspec/angular/series/motion.hpp"
#include "angspec/scalar/parallel.hpp"
#include "property_tests/angular/built_in.hpp"
#include "property_tests/support/recipes.hpp"

#include <numeric>

namespace angspec::test::ranges_test {

using detail::End;

struct Shape {
    std::vector<Index> bundles;
    TraceType type;

    [[nodiscard]] Index s() const { return std::accumulate(type.begin(), type.end(), Index{0}); }
};

const std::vector<Shape> shapes{
    {{2, 2}, {1, 1}}, {{3}, {1}}, {{3}, {2}},       {{1, 3}, {0, 2}}, {{2, 1, 2}, {1, 1, 1}},
    {{4}, {2}},       {{4}, {3}}, {{3, 2}, {2, 1}}, {{5}, {2}}};

/// The attained ends of one type, and the bounds on it.
std::array<double, 4> range_of(const Splitting<double>& splitting, const Shape& shape,
                               const SpectrumOptions& options,
                               const detail::Statistic& statistic = {}) {
    const auto& series = splitting.tables().main;
    const Index steps = splitting.window().steps;
    const detail::WindowEnds found =
        detail::search_window(series, steps, shape.type, shape.s(), statistic, options);
    const auto value = [&](End end) {
        const AnchoredSpace<double>& space = found.spaces[end == End::upper ? 1 : 0];
        const Vector<double> angles =
            detail::moved_angles(series, steps, space.time, space.coordinates);
        return detail::extreme_mean(statistic, end, angles.data(), steps).value;
    };
    return {found.bounds[0], value(End::lower), value(End::upper), found.bounds[1]};
}

double gap_of(const std::array<double, 4>& range) {
    return std::max({0.0, range[1] - range[0], range[3] - range[2]});
}

Splitting<double> planted_splitting(const Recipe& recipe) {
    const Planted planted = plant(recipe);
    return spectral_splitting(planted.cocycle<double>(), planted.window);
}

PROPERTY(Ranges, NoSampledSpaceLiesOutsideTheBounds, 30) {
    const Shape& shape = shapes[to_size(draw::integer(0, std::ssize(shapes) - 1))];
    const auto splitting = planted_splitting(draw::recipe(shape.bundles));
    const Index steps = splitting.window().steps;
    const std::array kinds{SpectrumKind::outer, SpectrumKind::united, SpectrumKind::uniform};
    const detail::Statistic statistic{kinds[to_size(draw::integer(0, 2))], draw::integer(1, steps)};
    const auto range = range_of(splitting, shape, {.gap = 1e-4, .effort = 0.005}, statistic);
    // The ends are the hardest samples: no bound comes closer to any.
    constexpr double rounding = 1e-12;
    RC_ASSERT(range[0] <= range[1] + rounding && range[2] <= range[3] + rounding);
    detail::RandomStream random(1);
    for (int k = 0; k < 2000; ++k) {
        Matrix<double> space = Matrix<double>::Zero(splitting.dimension(), shape.s());
        Index row = 0;
        Index column = 0;
        for (std::size_t j = 0; j < shape.type.size();
             row += shape.bundles[j], column += shape.type[j++]) {
            space.block(row, column, shape.bundles[j], shape.type[j]) =
                random.matrix<double>(shape.bundles[j], shape.type[j]);
        }
        const Vector<double> angles =
            detail::moved_angles(splitting.tables().main, steps, random.below(steps + 1), space);
        RC_ASSERT(extreme_mean(statistic, End::lower, angles.data(), steps).value >=
                  range[0] - rounding);
        RC_ASSERT(extreme_mean(statistic, End::upper, angles.data(), steps).value <=
                  range[3] + rounding);
    }
}

PROPERTY(Ranges, TheBoundsOfALatticeHoldForThePartsOfItsCells, 40) {
    using namespace detail;
    const auto splitting = planted_splitting(draw::recipe({2, 2}));
    const Chain chain = window_chain(splitting.tables().main, splitting.window().steps, {1, 1}, 2);
    const CellSearch search(chain, 4, {});
    RC_PRE(search.applies());
    Cell whole;
    for (int column = 0; column < 2; ++column) {
        const auto from = draw::between<double>(0, 3.2);
        const double to = from + draw::between<double>(0.01, 0.3);
        whole.coordinates.insert(whole.coordinates.end(),
                                 {std::cos(from), std::sin(from), std::cos(to), std::sin(to)});
    }
    search.measure(whole);
    RandomStream random(1);
    for (const Cell& part : search.lattice(whole, draw::integer(2, 6))) {
        for (int k = 0; k < 20; ++k) {
            // A cell of one subspace.
            Cell point = part;
            for (std::size_t first : {0U, 4U}) {
                const double share = std::clamp(1.4 * random.uniform() - 0.2, 0.0, 1.0);
                for (std::size_t l = first; l < first + 2; ++l) {
                    point.coordinates[l] = point.coordinates[l + 2] =
                        std::lerp(part.coordinates[l], part.coordinates[l + 2], share);
                }
            }
            search.measure(point);
            RC_ASSERT(part.lower <= point.values[0] && point.values[1] <= part.upper);
        }
    }
}

TEST(Ranges, TwoVariablesReachTheGap) {
    for (std::size_t k = 0; k < 4; ++k) {
        const auto splitting =
            planted_splitting({.bundles = shapes[k].bundles, .steps = 50, .seed = k});
        EXPECT_LE(gap_of(range_of(splitting, shapes[k], {})), 1e-6) << k;
    }
}

PROPERTY(Ranges, MoreEffortNeverLosesAnEndOrWidensAGap, 8) {
    const Shape& shape = shapes[to_size(draw::integer(0, std::ssize(shapes) - 1))];
    const auto splitting = planted_splitting(draw::recipe(shape.bundles));
    const auto less = range_of(splitting, shape, {.effort = 0.005});
    std::array<double, 4> alone{};
    with_threads(1, [&] { alone = range_of(splitting, shape, {.effort = 0.005}); });
    RC_ASSERT(alone == less);
    const auto more = range_of(splitting, shape, {.effort = 0.03});
    RC_ASSERT(more[1] <= less[1] && more[2] >= less[2]);
    RC_ASSERT(gap_of(more) <= gap_of(less));
}

// Two steady rotations, whose cells all close at about the same effort.
TEST(Ranges, ASearchThatOverdrawsItsBudgetStaysInOrder) {
    const Matrix<double> a{
        {1.6, -1.2, 0.3, 0}, {1.2, 1.6, 0, 0.2}, {0, 0, 0.6, -0.9}, {0, 0, 0.7, 0.6}};
    const auto splitting = spectral_splitting(autonomous_cocycle(a), {.steps = 400});
    std::array<double, 4> less{0, HUGE_VAL, -HUGE_VAL, 0};
    std::vector<double> gaps;
    for (const double effort : {0.005, 0.01, 0.012, 0.02, 0.03, 0.05, 0.1, 0.2}) {
        const auto more = range_of(splitting, shapes[0], {.gap = 1e-4, .effort = effort});
        EXPECT_TRUE(more[1] <= less[1] && more[2] >= less[2]) << effort;
        gaps.push_back(gap_of(less = more));
    }
    EXPECT_TRUE(std::ranges::is_sorted(gaps, std::greater<>()));
    EXPECT_GT(gaps.front(), 1e-4);
    EXPECT_LE(gaps.back(), 1e-4);
}

TEST(Ranges, MoreEffortNeverLosesAnEndOfOneFreeLine) {
    std::optional<Component<double>> before;
    for (const double effort : {0.001, 0.01, 0.02}) {
        const Component<double> now =
            analyse_built_in("normal-form", {}, 20'000,
                             {.kind = SpectrumKind::united, .gap = 1e-12, .effort = effort})
                .spectra[0]
                .components[0];
        if (before) {
            EXPECT_LE(now.range.lower(), before->range.lower() + now.error);
            EXPECT_GE(now.range.upper(), before->range.upper() - now.error);
            EXPECT_LE(now.gap, before->gap);
        }
        before = now;
    }
}

// ANGSPEC_LONG_RUN sets the number of systems.
TEST(Ranges, AFarLongerSearchSeldomFindsMore) {
    const int cases = case_multiplier();
    int beaten = 0;
    for (int k = 0; k < cases; ++k) {
        const Shape& shape = shapes[to_size(5 + k % 3)];
        const auto splitting = planted_splitting(
            {.bundles = shape.bundles, .steps = 20, .wobble = 0.3, .seed = to_size(k)});
        const auto ours = range_of(splitting, shape, {.effort = 0.06});
        const auto best = range_of(splitting, shape, {.effort = 0.5});
        beaten += std::max(ours[1] - best[1], best[2] - ours[2]) > 1e-4 ? 1 : 0;
    }
    EXPECT_LE(beaten, cases / 20);
}

// Small bundles are moved by kernels of fixed sizes in double, and by the general one otherwise.
PROPERTY(Ranges, SpacesMoveAlikeInDoubleAndInManyDigits, 40) {
    const Index size = draw::integer(2, 7);
    const Index steps = draw::integer(1, 12);
    const auto splitting = planted_splitting({.bundles = {1, size},
                                              .steps = steps,
                                              .wobble = 0.3,
                                              .seed = to_size(draw::integer(0, 1000))});
    const detail::BundleSeries<double>& series = splitting.tables().main;
    const auto widened = [](const Matrix<double>& a) {
        Matrix<Float50> result(a.rows(), a.cols());
        std::copy_n(a.data(), a.size(), result.data());
        return result;
    };
    detail::BundleSeries<Float50> precise;
    precise.shape = series.shape;
    precise.bases = widened(series.bases);
    precise.transitions = widened(series.transitions);
    Matrix<double> space = Matrix<double>::Zero(size + 1, draw::integer(1, size - 1));
    space.bottomRows(size) =
        qr(detail::RandomStream(1).matrix<double>(size, size)).q.leftCols(space.cols());
    const Index time = draw::integer(0, steps);
    const Vector<double> angles = detail::moved_angles(series, steps, time, space);
    const Vector<Float50> expected = detail::moved_angles(precise, steps, time, widened(space));
    for (Index n = 0; n < steps; ++n) {
        // No step has a condition above 2 in the planted coordinates, nor those themselves.
        RC_ASSERT(std::abs(angles(n) - to_double(expected(n))) <=
                  16 * std::ldexp(epsilon<double>(), static_cast<int>(std::abs(n - time)) + 2));
    }
}

// A plane that is a line in each of the two planes of a rotating Jordan block turns as they do. The
// planes around it converge to the invariant one, and its peak narrows like 1 / N.
TEST(Ranges, FindsThePlaneThatARotatingJordanBlockTurns) {
    const Matrix<double> a{
        {0.6, -0.8, 1, 0}, {0.8, 0.6, 0, 1}, {0, 0, 0.6, -0.8}, {0, 0, 0.8, 0.6}};
    const Component<double> found =
        analyse(autonomous_cocycle(a),
                {.window = {.steps = 200}, .dimensions = {2}, .spectrum = {.effort = 0.1}})
            .spectra[0]
            .components.at(0);
    EXPECT_GE(found.range.upper(), std::acos(0.6) - 1e-6);
    EXPECT_TRUE(found.gap.has_value());
}

// The rates change their order in mid-window, so the covariant vectors become parallel.
TEST(Ranges, ABundleWhoseDirectionsSwapHasFiniteWitnesses) {
    std::vector<Matrix<double>> matrices;
    for (int n = 0; n < 1200; ++n) {
        Matrix<double>& a = matrices.emplace_back(identity<double>(4));
        a.diagonal(1).setConstant(0.1);
        for (Index k = 0; k < 4; ++k) {
            a(k, k) = std::pow(n < 200 ? 0.5 : 2.0, k);
        }
    }
    const auto splitting =
        spectral_splitting(finite_cocycle(matrices), {.first = 100, .steps = 1000, .bundles = {4}});
    const auto found =
        detail::search_window(splitting.tables().main, 1000, {2}, 2, {}, {.effort = 0.03});
    for (const AnchoredSpace<double>& space : found.spaces) {
        EXPECT_TRUE(space.coordinates.allFinite());
        // A plane can turn only while it passes from one pair of axes to the next.
        EXPECT_LE(detail::moved_angles(splitting.tables().main, 1000, space.time, space.coordinates)
                      .head(1000)
                      .mean(),
                  0.1);
    }
}

TEST(Ranges, IsometriesNeedNoCells) {
    Matrix<double> a = Matrix<double>::Zero(6, 6);
    for (const auto& [first, angle] : {std::pair(0, 0.5), std::pair(2, 0.9), std::pair(4, 1.2)}) {
        a.block(first, first, 2, 2) =
            Matrix<double>{{std::cos(angle), -std::sin(angle)}, {std::sin(angle), std::cos(angle)}};
    }
    for (const auto& spectrum :
         analyse(autonomous_cocycle(a), {.window = {.steps = 30}, .dimensions = {1, 2, 5}})
             .spectra) {
        const Component<double>& found = spectrum.components.at(0);
        expect_range(found, spectrum.s == 2 ? 0 : 0.5, 1.2, 1e-6);
        EXPECT_LE(found.gap.value(), 1e-6);
        EXPECT_EQ(found.status, Status::bounded);
    }
}

}  // namespace angspec::test::ranges_test
