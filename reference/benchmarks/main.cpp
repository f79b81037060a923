// Prints the table of ratios. An argument picks the comparisons whose names contain it.

#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/simd.hpp"
#include "reference/benchmarks/comparison.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

namespace angspec::benchmarks {

class TimeTaker : public benchmark::BenchmarkReporter {
public:
    bool ReportContext(const Context& /*context*/) override { return true; }
    void ReportRuns(const std::vector<Run>& runs) override {
        seconds = runs.front().real_accumulated_time / static_cast<double>(runs.front().iterations);
    }
    double seconds = 0;
};

double seconds_per_unit(const Job& job) {
    if (!job.run) {
        return job.given_seconds;
    }
    TimeTaker taker;
    with_threads(job.threads, [&] {
        benchmark::RegisterBenchmark(job.name.c_str(),
                                     [&](benchmark::State& state) {
                                         while (state.KeepRunning()) {
                                             job.run();
                                         }
                                     })
            ->UseRealTime()
            ->MinTime(0.2);
        benchmark::RunSpecifiedBenchmarks(&taker);
        benchmark::ClearRegisteredBenchmarks();
    });
    return taker.seconds / job.units;
}

std::string time_text(double seconds) {
    return seconds < 1e-6   ? fmt::format("{:.3g} ns", seconds * 1e9)
           : seconds < 1e-3 ? fmt::format("{:.3g} µs", seconds * 1e6)
           : seconds < 1    ? fmt::format("{:.3g} ms", seconds * 1e3)
                            : fmt::format("{:.3g} s", seconds);
}

void print_row(const Comparison& comparison) {
    const std::array<Job, 2> jobs = comparison.prepare();
    // The sides take turns, and each keeps its best time: other work can only slow a job.
    std::array<double, 2> best{HUGE_VAL, HUGE_VAL};
    for (int round = 0; round < 3; ++round) {
        for (std::size_t side = 0; side < 2; ++side) {
            const bool long_enough = round > 0 && best[side] * jobs[side].units > 4;
            best[side] =
                long_enough ? best[side] : std::min(best[side], seconds_per_unit(jobs[side]));
        }
    }
    fmt::print("| {} | {} {} | {} {} | {:.3g} | {} |\n", comparison.name, jobs[0].name,
               time_text(best[0]), jobs[1].name, time_text(best[1]), best[0] / best[1],
               comparison.target);
    std::fflush(stdout);
}

void print_row(const Footprint& footprint) {
    const double peak = footprint.peak_bytes();
    fmt::print("| {} | peak {:.0f} MB | allowed {:.0f} MB | {:.3g} | at most 1 |\n", footprint.name,
               peak / 1e6, footprint.allowed_bytes / 1e6, peak / footprint.allowed_bytes);
    std::fflush(stdout);
}

}  // namespace angspec::benchmarks

int main(int argc, char** argv) {
    using namespace angspec::benchmarks;
    const std::string filter = argc > 1 ? argv[1] : "";
    fmt::print(
        "SIMD target: {}\n\n| work | first | second | ratio | target |\n| --- | --- | --- | --- | "
        "--- |\n",
        angspec::simd_targets().front());
    int status = 0;
    const auto attempt = [&](const auto& row) {
        try {
            if (row.name.find(filter) != std::string::npos) {
                print_row(row);
            }
        } catch (const std::exception& error) {
            benchmark::ClearRegisteredBenchmarks();
            fmt::print(stderr, "{}: {}\n", row.name, error.what());
            status = 1;
        }
    };
    // These come first, while this program is still small.
    std::ranges::for_each(footprints(), attempt);
    for (const auto& group :
         {against_lapack(), against_textbook(), scaling(), searches(), input()}) {
        std::ranges::for_each(group, attempt);
    }
    return status;
}
