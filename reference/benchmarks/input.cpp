#include "angspec/angular/analysis.hpp"
#include "angspec/io/matrix_file.hpp"
#include "angspec/io/output_file.hpp"
#include "angspec/run/spectrum.hpp"
#include "angspec/scalar/text.hpp"
#include "angspec/systems/catalogue.hpp"
#include "reference/benchmarks/comparison.hpp"

namespace angspec::benchmarks {
namespace reading {

namespace fs = std::filesystem;

/// Opens a file and visits all its matrices.
void read_all(const fs::path& path, const Matrix<double>& last) {
    const Cocycle<double> cocycle = read_matrices<double>(path);
    constexpr Index block = 25;
    std::vector<double> values(to_size(block * last.size()));
    for (Time n = 0; n < cocycle.range().end; n += block) {
        cocycle.read(n, block, values.data());
    }
    require_close(values.back(), last(last.size() - 1), 0);
}

std::array<Job, 2> file_against_copy(bool text, Index d) {
    const auto folder = temporary_folder();
    const fs::path path = *folder / (text ? "a.csv" : "a.npy");
    const auto matrices = random_lines(d, 9'000'000 / (d * d) - 2 * buffer, 1.1);
    std::vector<double> values;
    std::string rows;
    for (const Matrix<double>& a : matrices) {
        for (Index e = 0; e < d * d; ++e) {
            values.push_back(a(e / d, e % d));
            rows += text ? to_text(values.back()) + (e + 1 < d * d ? ',' : '\n') : "";
        }
    }
    const Job read{"reading", [folder, path, last = matrices.back()] { read_all(path, last); }};
    if (text) {
        write_file(path, rows);
        return {Job{.name = "200 MB/s", .run = {}, .given_seconds = 1 / 200e6},
                Job{read.name, read.run, static_cast<double>(rows.size())}};
    }
    write_npy(path, {std::ssize(matrices), d, d}, values);
    return {read, Job{"copying", [folder, path] {
                          fs::remove(*folder / "copy");
                          fs::copy_file(path, *folder / "copy");
                      }}};
}

std::array<Job, 2> model_against_built_in() {
    const auto folder = temporary_folder();
    write_file(*folder / "lorenz.toml", R"toml(variables = ["x", "y", "z"]
flow = ["sigma*(y - x)", "rho*x - y - x*z", "x*y - beta*z"]
h = 0.05
start = [10, 10, 10]
[parameters]
sigma = 10
rho = 28
beta = "8/3"
)toml");
    const auto job = [folder](const std::string& name) {
        const System<double> system = systems::load_system<double>({name});
        return analyse(system.cocycle, {.window = {.first = 1000, .steps = 20'000}})
            .spectra[0]
            .components[0];
    };
    const std::string model = *folder / "lorenz.toml";
    // The two orbits are chaotic and need not be the same.
    const Component<double> expected = job("lorenz");
    require_close(job(model).range.lower(), expected.range.lower(),
                  6 * expected.standard_error.value());
    return {Job{"model", [=] { job(model); }}, Job{"built-in", [=] { job("lorenz"); }}};
}

/// Both follow the flow for the same time, buffers included.
std::array<Job, 2> long_step_against_short() {
    const auto job = [](const std::string& h, Index per_time) {
        return Job{"h = " + h, [=] {
                       const run::SpectrumResult result = run::spectrum(
                           {{"lorenz", {{"h", h}}},
                            {.window = {.steps = 900 * per_time, .buffer = 50 * per_time}}});
                       require_close(result.lyapunov_per_time->front(), 0.906, 0.03);
                   }};
    };
    return {job("1", 1), job("0.05", 20)};
}

}  // namespace reading

std::vector<Comparison> input() {
    using namespace reading;
    return {
        {"Lorenz as a model", "at most 4", model_against_built_in},
        {"Lorenz with a long step", "at most 1.5", long_step_against_short},
        {"reading .npy, 72 MB, d = 3", "at most 2", [] { return file_against_copy(false, 3); }},
        {"reading .npy, 72 MB, d = 10", "at most 2", [] { return file_against_copy(false, 10); }},
        {"reading .npy, 72 MB, d = 40", "at most 2", [] { return file_against_copy(false, 40); }},
        {"reading CSV, per byte", "at least 1", [] { return file_against_copy(true, 3); }}};
}

}  // namespace angspec::benchmarks
