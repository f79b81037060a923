// The searches for the ends of a range: their threads, their growth with N, and their times to a
// gap.

#include "angspec/scalar/parallel.hpp"
#include "angspec/systems/catalogue.hpp"
#include "reference/benchmarks/comparison.hpp"
#include "reference/systems/planted.hpp"

#include <fmt/format.h>

namespace angspec::benchmarks {
namespace ranges {

Splitting<double> built_in(const std::string& name, Index steps) {
    return spectral_splitting(systems::make_system<double>(name, {}, steps).cocycle,
                              {.steps = steps});
}

Splitting<double> planted(const systems::Recipe& recipe) {
    const systems::Planted system = systems::plant(recipe);
    return spectral_splitting(in_memory(system.matrices), system.window);
}

Splitting<double> rotating_plane(Index steps) { return built_in("henon3-homoclinic", steps); }

Splitting<double> normal_form(Index steps) { return built_in("normal-form", steps); }

Splitting<double> attracting_plane(Index steps) {
    return planted({.bundles = {2}, .steps = steps, .turns = false, .attraction = 1.3});
}

Splitting<double> random_planes(Index steps) {
    return planted({.bundles = {2, 2}, .steps = steps, .wobble = 0.02});
}

/// The hardest for two free lines: the mean is level to O(1 / N), so no cell closes early.
Splitting<double> steady_planes(Index steps) {
    Matrix<double> a = Matrix<double>::Zero(4, 4);
    for (const auto& [first, angle] : {std::pair(0, 1.0), std::pair(2, 1.3)}) {
        a.block(first, first, 2, 2) =
            (first == 0 ? 2.0 : 1.0) *
            Matrix<double>{{std::cos(angle), -std::sin(angle)}, {std::sin(angle), std::cos(angle)}};
    }
    const Matrix<double> skew =
        identity<double>(4) + 0.2 * detail::RandomStream(0).matrix<double>(4, 4);
    return spectral_splitting(autonomous_cocycle(product(skew, a, inverse(skew))),
                              {.steps = steps});
}

Splitting<double> random_space(Index steps) {
    return planted({.bundles = {3}, .steps = steps, .wobble = 0.3});
}

using Source = Splitting<double> (*)(Index steps);

Comparison longer_search(const std::string& name, Source plane, Index steps,
                         SpectrumKind kind = SpectrumKind::outer) {
    const auto job = [=](Index length) {
        return Job{"N = " + std::to_string(length), [kind, splitting = plane(length)] {
                       const auto spectrum = angular_spectrum(splitting, 1, {.kind = kind});
                       require_close(spectrum.components.back().gap.value(), 0, 1e-6);
                   }};
    };
    return {fmt::format("ten times N, {}, from {}", name, steps),
            kind == SpectrumKind::outer ? "near 10" : "at most 15", [=] {
                return std::array{job(10 * steps), job(steps)};
            }};
}

/// On two threads. The row says which gap was reached, and whether that falls short.
Comparison time_to_gap(const std::string& name, Source source, Index s, Index steps, double gap,
                       double seconds) {
    const auto prepare = [=] {
        const auto search = [=, splitting = source(steps)] {
            double widest = 0;
            for (const Component<double>& part :
                 angular_spectrum(splitting, s, {.gap = gap}).components) {
                widest = std::max(widest, part.gap.value_or(0));
            }
            return widest;
        };
        const double reached = search();
        return std::array{
            Job{fmt::format("{} {:.1e} in", reached <= gap ? "reaches" : "FALLS SHORT at", reached),
                search, 1, 2},
            Job{.name = "allowed", .run = {}, .given_seconds = seconds}};
    };
    return {fmt::format("gap 1e{:.0f}, {}, N = {}", std::log10(gap), name, steps), "at most 1",
            prepare};
}

}  // namespace ranges

std::vector<Comparison> searches() {
    using namespace ranges;
    std::vector<Comparison> rows{
        {"threads, search in a plane, N = 20000", "at least 1.7",
         [] {
             return two_threads([splitting = rotating_plane(20'000)] {
                 return analyse(splitting, {.dimensions = {1}});
             });
         }},
        {"threads, search in a bundle of dimension 3, N = 2000", "at least 1.7",
         [] {
             return two_threads(
                 [splitting = planted({.bundles = {3}, .steps = 2000, .wobble = 0.05})] {
                     return analyse(splitting, {.dimensions = {1}, .spectrum = {.gap = 1e-3}});
                 });
         }},
        time_to_gap("two free lines, random", random_planes, 2, 200, 1e-6, 10),
        time_to_gap("two free lines, autonomous", steady_planes, 2, 200, 1e-6, 10),
        time_to_gap("two free lines, random", random_planes, 2, 2000, 1e-3, 10),
        time_to_gap("two free lines, autonomous", steady_planes, 2, 2000, 1e-3, 10),
        time_to_gap("lines in a bundle of dimension 3", random_space, 1, 200, 1e-3, 30),
        time_to_gap("planes in a bundle of dimension 3", random_space, 2, 200, 1e-3, 30)};
    for (const Index steps : {2000, 20'000}) {
        rows.push_back(longer_search("rotating plane", rotating_plane, steps));
        rows.push_back(longer_search("attracting line", attracting_plane, steps));
        rows.push_back(
            longer_search("union, normal form", normal_form, steps, SpectrumKind::united));
        rows.push_back(
            longer_search("uniform, normal form", normal_form, steps, SpectrumKind::uniform));
    }
    return rows;
}

}  // namespace angspec::benchmarks
