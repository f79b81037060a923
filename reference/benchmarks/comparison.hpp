#pragma once

// Each benchmark times two jobs in the same run and reports their ratio.

#include "angspec/angular/analysis.hpp"
#include "angspec/cocycle/system.hpp"

#include <filesystem>

namespace angspec::benchmarks {

struct Job {
    std::string name;
    std::function<void()> run;
    /// The time is divided by it, to compare jobs of different sizes.
    double units = 1;
    int threads = 1;
    /// For a target that is a speed: the time per unit that stands in for a job.
    double given_seconds = 0;
};

struct Comparison {
    std::string name;
    /// What the ratio of the first job's time to the second's should be.
    std::string target;
    /// Makes the data, and throws ComputationError unless the jobs agree.
    std::function<std::array<Job, 2>()> prepare;
};

struct Footprint {
    std::string name;
    double allowed_bytes;
    std::function<double()> peak_bytes;
};

[[nodiscard]] std::vector<Footprint> footprints();
[[nodiscard]] std::vector<Comparison> against_textbook();
[[nodiscard]] std::vector<Comparison> against_lapack();
[[nodiscard]] std::vector<Comparison> scaling();
[[nodiscard]] std::vector<Comparison> searches();
[[nodiscard]] std::vector<Comparison> input();

/// A job on one thread and on two, which must agree to the last bit.
[[nodiscard]] std::array<Job, 2> two_threads(const std::function<Analysis<double>()>& job);

/// A folder that lasts as long as a job holds it.
[[nodiscard]] std::shared_ptr<std::filesystem::path> temporary_folder();

/// Runs the command in a folder, with its output in the file `printed` there. Returns its peak
/// resident memory in bytes, or that of this program so far if that is more.
double run_command(const std::filesystem::path& folder, const std::string& arguments);

void require_close(double a, double b, double tolerance);

/// Matrices in one block of memory, as a program that has computed them would hold them.
[[nodiscard]] Cocycle<double> in_memory(const std::vector<Matrix<double>>& matrices);

/// Random matrices with d lines whose rates fall by the ratio, with buffers of 500 around the
/// steps.
[[nodiscard]] std::vector<Matrix<double>> random_lines(Index d, Index steps, double ratio);

inline constexpr Index buffer = 500;

}  // namespace angspec::benchmarks
