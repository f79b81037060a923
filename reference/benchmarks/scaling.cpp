#include "angspec/angular/analysis.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/systems/catalogue.hpp"
#include "reference/benchmarks/comparison.hpp"
#include "reference/systems/planted.hpp"

namespace angspec::benchmarks {
namespace growth {

std::array<Job, 2> two_threads(const std::function<Analysis<double>()>& job) {
    std::array<double, 2> greatest{};
    for (const int threads : {1, 2}) {
        with_threads(threads, [&] {
            greatest[to_size(threads - 1)] = job().spectra[0].set().hull().upper();
        });
    }
    require_close(greatest[0], greatest[1], 0);
    return {Job{"one thread", job}, Job{"two threads", job, 1, 2}};
}

Splitting<double> rotating_plane(Index steps) {
    return spectral_splitting(systems::make_system<double>("henon3-homoclinic", {}, steps).cocycle,
                              {.steps = steps});
}

Splitting<double> attracting_plane(Index steps) {
    const systems::Planted planted =
        systems::plant({.bundles = {2}, .steps = steps, .turns = false, .attraction = 1.3});
    return spectral_splitting(in_memory(planted.matrices), planted.window);
}

std::array<Job, 2> longer_search(Splitting<double> (*plane)(Index), Index steps) {
    const auto job = [&](Index length) {
        const auto search = [splitting = plane(length)] { return angular_spectrum(splitting, 1); };
        return Job{"N = " + std::to_string(length),
                   [search] { require_close(search().components.back().gap.value(), 0, 1e-6); }};
    };
    return {job(10 * steps), job(steps)};
}

std::array<Job, 2> longer_run() {
    const Cocycle<double> cocycle = periodic_cocycle(in_memory(random_lines(3, 9000, 1.5)));
    const auto job = [=](Index steps) { return analyse(cocycle, {.window = {.steps = steps}}); };
    // Both windows are whole periods.
    require_close(job(10'000'000).spectra[0].set().hull().upper(),
                  job(1'000'000).spectra[0].set().hull().upper(), 1e-13);
    return {Job{"N = 1e7", [=] { job(10'000'000); }}, Job{"N = 1e6", [=] { job(1'000'000); }}};
}

/// The time to reach a gap for the type that takes so much of each bundle, on two threads.
std::array<Job, 2> time_to_gap(const std::vector<Index>& bundles, Index s, Index steps, double gap,
                               double seconds) {
    const systems::Planted planted = systems::plant(
        {.bundles = bundles, .steps = steps, .wobble = bundles[0] == 2 ? 0.02 : 0.3});
    const auto search = [=, splitting =
                                spectral_splitting(in_memory(planted.matrices), planted.window)] {
        for (const Component<double>& part :
             angular_spectrum(splitting, s, {.gap = gap}).components) {
            require_close(part.gap.value_or(0), 0, gap);
        }
    };
    return {Job{"library", search, 1, 2},
            Job{.name = "allowed", .run = {}, .given_seconds = seconds}};
}

}  // namespace growth

std::vector<Comparison> scaling() {
    using namespace growth;
    return {
        {"threads, three lines, N = 1e6", "at least 1.7",
         [] {
             return two_threads([cocycle = in_memory(random_lines(3, 1'000'000, 1.5))] {
                 return analyse(cocycle);
             });
         }},
        {"threads, search in a plane, N = 20000", "at least 1.7",
         [] {
             return two_threads([splitting = rotating_plane(20'000)] {
                 return analyse(splitting, {.dimensions = {1}});
             });
         }},
        {"threads, search in a bundle of dimension 3, N = 2000", "at least 1.7",
         [] {
             const systems::Planted planted =
                 systems::plant({.bundles = {3}, .steps = 2000, .wobble = 0.05});
             return two_threads(
                 [splitting = spectral_splitting(in_memory(planted.matrices), planted.window)] {
                     return analyse(splitting, {.dimensions = {1}, .spectrum = {.gap = 1e-3}});
                 });
         }},
        {"gap 1e-6, two free lines, N = 200", "at most 1",
         [] {
             return time_to_gap({2, 2}, 2, 200, 1e-6, 10);
         }},
        {"gap 1e-3, two free lines, N = 2000", "at most 1",
         [] {
             return time_to_gap({2, 2}, 2, 2000, 1e-3, 10);
         }},
        {"gap 1e-3, lines in a bundle of dimension 3, N = 200", "at most 1",
         [] { return time_to_gap({3}, 1, 200, 1e-3, 30); }},
        {"gap 1e-3, planes in a bundle of dimension 3, N = 200", "at most 1",
         [] { return time_to_gap({3}, 2, 200, 1e-3, 30); }},
        {"ten times N, three lines", "at most 12", longer_run},
        {"ten times N, rotating plane, from 2000", "near 10",
         [] { return longer_search(rotating_plane, 2000); }},
        {"ten times N, rotating plane, from 20000", "near 10",
         [] { return longer_search(rotating_plane, 20'000); }},
        {"ten times N, attracting line, from 2000", "near 10",
         [] { return longer_search(attracting_plane, 2000); }},
        {"ten times N, attracting line, from 20000", "near 10",
         [] { return longer_search(attracting_plane, 20'000); }},
    };
}

}  // namespace angspec::benchmarks
