#include "reference/benchmarks/comparison.hpp"
#include "reference/systems/planted.hpp"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace angspec::benchmarks {

std::shared_ptr<std::filesystem::path> temporary_folder() {
    return {new std::filesystem::path(std::filesystem::temp_directory_path() /
                                      ("angspec-benchmark-" + std::to_string(getpid()))),
            [](std::filesystem::path* folder) {
                std::filesystem::remove_all(*folder);
                delete folder;
            }};
}

double run_command(const std::filesystem::path& folder, const std::string& arguments) {
    std::array<std::string, 3> words{"sh", "-c",
                                     fmt::format("cd '{}' && exec '{}' {} > printed",
                                                 folder.string(), ANGSPEC_COMMAND, arguments)};
    const std::array<char*, 4> argv{words[0].data(), words[1].data(), words[2].data(), nullptr};
    pid_t child = 0;
    int status = 0;
    rusage usage{};
    if (posix_spawnp(&child, "sh", nullptr, nullptr, argv.data(), environ) != 0 ||
        wait4(child, &status, 0, &usage) != child || status != 0) {
        throw ComputationError("the command failed: " + words[2]);
    }
    return 1024 * static_cast<double>(usage.ru_maxrss);
}

void require_close(double a, double b, double tolerance) {
    if (!(std::abs(a - b) <= tolerance)) {
        throw ComputationError(fmt::format("the two sides disagree: {} against {}", a, b));
    }
}

Cocycle<double> in_memory(const std::vector<Matrix<double>>& matrices) {
    const Index d = matrices.front().rows();
    const auto values = std::make_shared<std::vector<double>>();
    for (const Matrix<double>& a : matrices) {
        values->insert(values->end(), a.data(), a.data() + a.size());
    }
    return {d, {0, std::ssize(matrices)}, [values, d](Time first, Index count, double* out) {
                std::copy_n(values->data() + first * d * d, count * d * d, out);
            }};
}

std::vector<Matrix<double>> random_lines(Index d, Index steps, double ratio) {
    return systems::plant({.bundles = std::vector<Index>(to_size(d), 1),
                           .buffer = buffer,
                           .steps = steps,
                           .ratio = ratio,
                           .skew = 0.5})
        .matrices;
}

}  // namespace angspec::benchmarks
