// The peak resident memory of the command on runs of ten million steps.

#include "angspec/io/output_file.hpp"
#include "angspec/io/output_folder.hpp"
#include "reference/benchmarks/comparison.hpp"

namespace angspec::benchmarks {
namespace peaks {

constexpr Index steps = 10'000'000;

double peak_of(const std::string& system) {
    const auto folder = temporary_folder();
    if (system == "a.npy") {
        const std::vector<Matrix<double>> block = random_lines(3, 9000, 1.5);
        OutputFolder output(*folder);
        output.start_npy(system, {steps + std::ssize(block), 3, 3});
        for (Index n = 0; n < steps + std::ssize(block); ++n) {
            const Matrix<double> rows = block[to_size(n) % block.size()].transpose();
            output.append(system, std::span(rows.data(), 9));
        }
        output.commit();
    }
    write_file(*folder / "v.txt", "1\n2\n3\n");
    return run_command(*folder, "spectrum '" + system + "' --steps " + std::to_string(steps) +
                                    " --out result --subspace v.txt");
}

}  // namespace peaks

std::vector<Footprint> footprints() {
    using namespace peaks;
    return {{"memory, 1e7 steps with --out and --subspace, .npy file, d = 3", 256e6,
             [] { return peak_of("a.npy"); }},
            {"memory, 1e7 steps with --out and --subspace, Lorenz", 256e6,
             [] { return peak_of("lorenz"); }}};
}

}  // namespace angspec::benchmarks
