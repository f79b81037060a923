#include "angspec/angular/analysis.hpp"
#include "angspec/scalar/parallel.hpp"
#include "reference/benchmarks/comparison.hpp"

namespace angspec::benchmarks {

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

namespace growth {

std::array<Job, 2> longer_run() {
    const Cocycle<double> cocycle = periodic_cocycle(in_memory(random_lines(3, 9000, 1.5)));
    const auto job = [=](Index steps) { return analyse(cocycle, {.window = {.steps = steps}}); };
    // Both windows are whole periods.
    require_close(job(10'000'000).spectra[0].set().hull().upper(),
                  job(1'000'000).spectra[0].set().hull().upper(), 1e-13);
    return {Job{"N = 1e7", [=] { job(10'000'000); }}, Job{"N = 1e6", [=] { job(1'000'000); }}};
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
        {"ten times N, three lines", "at most 12", longer_run},
    };
}

}  // namespace angspec::benchmarks
