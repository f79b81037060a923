#include "reference/benchmarks/comparison.hpp"
#include "reference/systems/planted.hpp"

#include <fmt/format.h>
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
