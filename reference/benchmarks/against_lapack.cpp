// Against what a user would write instead: a loop of LAPACK calls, and Runge-Kutta steps with a QR.

#include "angspec/io/output_file.hpp"
#include "angspec/report/result_json.hpp"
#include "angspec/run/spectrum.hpp"
#include "angspec/scalar/blas.hpp"
#include "reference/benchmarks/comparison.hpp"

#include <cblas.h>
#include <fmt/format.h>
#include <lapacke.h>
#include <nlohmann/json.hpp>

#include <fstream>

namespace angspec::benchmarks {
namespace by_hand {

/// Overwrites x, which is d x d, by Q, and writes R.
class Householder {
public:
    explicit Householder(int d) : d_(d), tau_(to_size(d)), work_(to_size(64 * Index{d})) {}

    void factor(double* x, double* r) {
        const auto size = static_cast<int>(work_.size());
        LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, d_, d_, x, d_, tau_.data(), work_.data(), size);
        std::copy_n(x, d_ * d_, r);
        LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, d_, d_, d_, x, d_, tau_.data(), work_.data(), size);
    }

private:
    int d_;
    std::vector<double> tau_;
    std::vector<double> work_;
};

/// The exponents and all covariant vectors, in memory that is touched before the clock starts.
class LapackLoop {
public:
    explicit LapackLoop(std::vector<Matrix<double>> matrices)
        : matrices_(std::move(matrices)),
          d_(static_cast<int>(matrices_[0].rows())),
          frames_(Matrix<double>::Ones(Index{d_} * d_, std::ssize(matrices_) + 1)),
          triangles_(frames_) {}

    /// Returns the first exponent over the steps between the buffers.
    double run(Index margin) {
        const detail::Blas one_thread;
        const Index count = std::ssize(matrices_);
        Householder qr(d_);
        Matrix<double> c = Matrix<double>::Identity(d_, d_);
        frames_.col(0) = c.reshaped();
        Vector<double> sums = Vector<double>::Zero(d_);
        for (Index n = 0; n < count; ++n) {
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, d_, d_, d_, 1,
                        matrices_[to_size(n)].data(), d_, &frames_(0, n), d_, 0, &frames_(0, n + 1),
                        d_);
            qr.factor(&frames_(0, n + 1), &triangles_(0, n));
            for (Index i = 0; n >= margin && n < count - margin && i < d_; ++i) {
                sums(i) += std::log(std::abs(triangles_(i * d_ + i, n)));
            }
        }
        for (Index n = count - 1; n >= 0; --n) {
            cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, d_, d_, 1,
                        &triangles_(0, n), d_, c.data(), d_);
            c.colwise().normalize();
            cblas_dtrmm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, d_, d_,
                        1, c.data(), d_, &frames_(0, n), d_);
        }
        return sums(0) / static_cast<double>(count - 2 * margin);
    }

private:
    std::vector<Matrix<double>> matrices_;
    int d_;
    Matrix<double> frames_;
    Matrix<double> triangles_;
};

std::array<Job, 2> against_loop(Index d, Index steps, double ratio) {
    const auto folder = temporary_folder();
    std::vector<Matrix<double>> matrices = random_lines(d, steps, ratio);
    const auto count = static_cast<double>(matrices.size());
    std::vector<double> values;
    for (const Matrix<double>& a : matrices) {
        std::ranges::copy(Matrix<double>(a.transpose()).reshaped(), std::back_inserter(values));
    }
    write_npy(*folder / "a.npy", {std::ssize(matrices), d, d}, values);
    const auto loop = std::make_shared<LapackLoop>(std::move(matrices));
    const auto command = [folder](const std::string& flags) {
        run_command(*folder, "spectrum a.npy --dim 1 --threads 1 " + flags);
    };
    command("--json");
    const Json result = Json::parse(std::ifstream(*folder / "printed"));
    require_close(result["lyapunov"][0], loop->run(result["first"]), 1e-9);
    require_close(static_cast<double>(result["dichotomy"].size()), static_cast<double>(d), 0);
    return {Job{"command", [=] { command(""); }, count},
            Job{"LAPACK", [=] { loop->run(0); }, count}};
}

constexpr double lorenz96_step = 0.05;

run::SpectrumResult lorenz96(Index variables, Index steps, std::optional<Index> leading) {
    return run::spectrum(
        {{ANGSPEC_SOURCE "/examples/lorenz96.toml", {{"N", std::to_string(variables)}}},
         {.dimensions = {1},
          .window = {.first = 300, .steps = steps, .buffer = 100, .leading = leading}}});
}

/// The classical method on the point and a whole frame, with a QR after each h. Returns the sum of
/// the exponents, which is -40.
double classical_lorenz96(Index steps, Index substeps) {
    constexpr int d = 40;
    // A row for each variable, with the point first: the derivative runs along the rows.
    using State = Eigen::Array<double, d, d + 1, Eigen::RowMajor>;
    const auto rate = [](const State& x) {
        State result;
        for (Index i = 0; i < d; ++i) {
            const auto at = [&](Index shift) { return x.row((i + shift + d) % d); };
            const double spread = at(1)(0) - at(-2)(0);
            result.row(i) = (at(1) - at(-2)) * at(-1)(0) + spread * at(-1) - at(0);
            result(i, 0) = spread * at(-1)(0) - at(0)(0) + 8;
        }
        return result;
    };
    const detail::Blas one_thread;
    Householder qr(d);
    Matrix<double> frame = Matrix<double>::Identity(d, d);
    Matrix<double> r(d, d);
    State x = State::Constant(8);
    x(0, 0) += 0.01;
    const double h = lorenz96_step / static_cast<double>(substeps);
    double sum = 0;
    for (Index n = 0; n < steps; ++n) {
        x.rightCols(d) = frame;
        for (Index k = 0; k < substeps; ++k) {
            const State k1 = rate(x);
            const State k2 = rate(x + h / 2 * k1);
            const State k3 = rate(x + h / 2 * k2);
            x += h / 6 * (k1 + 2 * (k2 + k3) + rate(x + h * k3));
        }
        frame = x.rightCols(d);
        qr.factor(frame.data(), r.data());
        sum += r.diagonal().array().abs().log().sum();
    }
    return sum / (static_cast<double>(steps) * lorenz96_step);
}

/// The classical method takes the fewest substeps with which the sum of its exponents is as good as
/// ours.
std::array<Job, 2> against_classical() {
    constexpr Index steps = 2000;
    double ours = 40;
    const run::SpectrumResult result = lorenz96(40, steps, {});
    for (const double exponent : *result.lyapunov_per_time) {
        ours += exponent;
    }
    Index substeps = 4;
    while (substeps < 64 && std::abs(classical_lorenz96(200, substeps) + 40) > std::abs(ours)) {
        substeps += substeps / 4;
    }
    return {Job{"model", [] { lorenz96(40, steps, {}); }, steps + 200},
            Job{fmt::format("{} steps of RK4", substeps),
                [=] { classical_lorenz96(steps + 200, substeps); }, steps + 200}};
}

}  // namespace by_hand

std::vector<Comparison> against_lapack() {
    using namespace by_hand;
    return {{"LAPACK loop, d = 3, N = 2e6", "at most 0.25",
             [] { return against_loop(3, 2'000'000, 1.5); }},
            {"LAPACK loop, d = 10, N = 2e5", "at most 0.5",
             [] { return against_loop(10, 200'000, 1.5); }},
            {"LAPACK loop, d = 40, N = 1e4", "at most 1.2",
             [] { return against_loop(40, 10'000, 1.2); }},
            {"LAPACK loop, d = 200, N = 500", "at most 1.3",
             [] { return against_loop(200, 500, 1.08); }},
            {"Lorenz-96, 40 variables, all exponents", "at most 2", against_classical},
            {"Lorenz-96, 4 leading directions, ten times the variables", "near 10", [] {
                 return std::array{Job{"4000", [] { lorenz96(4000, 200, 4); }, 400},
                                   Job{"400", [] { lorenz96(400, 200, 4); }, 400}};
             }}};
}

}  // namespace angspec::benchmarks
