#include "angspec/run/verify.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/io/raw_matrices.hpp"
#include "angspec/run/workflow.hpp"
#include "angspec/scalar/text.hpp"
#include "angspec/theorems/bounds.hpp"

#include <fmt/format.h>

namespace angspec {
namespace detail::verify_run {

using Matrices = std::vector<Matrix<double>>;

/// The system's dimension settles a layout that the file leaves open.
RawMatrices raw_matrices_in(const std::string& file, Index d) {
    try {
        return read_raw_matrices(file);
    } catch (const InputError&) {
        for (const Layout layout : {Layout::rows, Layout::stacked}) {
            try {
                if (RawMatrices raw = read_raw_matrices(file, {layout}); raw.dimension == d) {
                    return raw;
                }
            } catch (const InputError&) {
                continue;
            }
        }
        throw;
    }
}

Matrices matrices_in(const std::string& file, Index d) {
    if (file.ends_with(".toml")) {
        throw InputError(file + ": ‹perturbation› and ‹transform› take files of matrices");
    }
    const RawMatrices raw = raw_matrices_in(file, d);
    if (raw.dimension != d) {
        throw DimensionMismatch(fmt::format("{}: the matrices have dimension {}, and the system {}",
                                            file, raw.dimension, d));
    }
    Matrices result(to_size(raw.count), Matrix<double>(d, d));
    for (Index k = 0; k < raw.count * d * d; ++k) {
        result[to_size(k / (d * d))](k % (d * d)) =
            raw.spelled.empty() ? double(raw.stored[to_size(k)])
                                : from_text<double>(raw.spelled[to_size(k)]);
    }
    return result;
}

/// Whether the sum over the last half of a long file is clearly below that over the quarter before.
/// For 1/n the two are equal.
bool looks_summable(const std::vector<double>& terms) {
    std::array<double, 2> sums{};
    for (std::size_t n = terms.size() / 4; n < terms.size(); ++n) {
        sums[n < terms.size() / 2 ? 0 : 1] += terms[n];
    }
    return terms.size() < 32 || sums[1] <= 0.9 * sums[0];
}

Disturbance perturbation_of(const Matrices& list, Time first) {
    std::vector<double> norms;
    for (const Matrix<double>& e : list) {
        norms.push_back(spectral_norm(e));
    }
    return {[list, first](Time n) -> Matrix<double> {
                return n - first < std::ssize(list) ? list[to_size(n - first)]
                                                    : (0 * list[0]).eval();
            },
            {"the norms of E_n are few, or fall like those of a summable sequence",
             looks_summable(norms)}};
}

Disturbance transform_of(const Matrices& list, Time first) {
    Disturbance result{
        [list, first](Time n) { return list[std::min(to_size(n - first), list.size() - 1)]; },
        {"each Q_n is a multiple of the identity", true}};
    const Index d = list[0].rows();
    if (!std::ranges::all_of(list,
                             [d](const auto& q) { return q == q(0) * identity<double>(d); })) {
        const SvdFactors<double> last = svd(list.back());
        result.limit = product<double>(last.u, last.v.transpose());
        // The last quarter must be orthogonal and at rest, or at least nearer to that than before.
        std::array<double, 4> misses{};
        for (std::size_t n = 0; n < list.size(); ++n) {
            double& miss = misses[3 - 4 * (list.size() - 1 - n) / list.size()];
            miss = std::max(miss, bounds::gap_between(list[n], result.limit));
        }
        result.tail = {fmt::format("Q_n tends to an orthogonal matrix: its last quarter is within "
                                   "{:.2g} of one",
                                   misses[3]),
                       misses[3] < 1e-7               ? std::optional(true)
                       : misses[3] < 0.75 * misses[1] ? std::nullopt
                                                      : std::optional(false)};
    }
    return result;
}

run::VerifyResult compute(const run::VerifyRequest& request) {
    if (wanted_digits(request.resources) > decimal_digits<double>) {
        throw InputError("‹verify()› works in double, so ‹digits› can be at most 16");
    }
    run::SystemRequest asked = with_length(request.system, request.analysis);
    const Index default_length = 256;
    asked.steps = asked.steps.value_or(default_length);
    const System<double> system = systems::load_system<double>(asked);
    const Index d = system.cocycle.dimension();
    WindowOptions window = analysis_options(request.analysis, system.window, d, {}).window;
    if (d > 32 || window.leading || request.analysis.window.steps > 20'000) {
        throw InputError("‹verify()› follows all directions: at most 32, over up to 20000 ‹steps›");
    }
    // The least constants cost the square of the length.
    if (!request.analysis.window.steps &&
        (window.steps || system.cocycle.range().size() > 4 * default_length)) {
        window.steps = std::min(window.steps.value_or(default_length), default_length);
    }
    const Matrices errors =
        request.perturbation ? matrices_in(*request.perturbation, d) : Matrices();
    const Matrices frames = request.transform ? matrices_in(*request.transform, d) : Matrices();
    const auto splitting = spectral_splitting(system.cocycle, window, request.resources.progress);
    const TheoremChecks checks(system.cocycle, splitting,
                               dimensions_or_default(request.analysis.dimensions, d),
                               static_cast<std::uint64_t>(request.seed));
    run::VerifyResult result;
    result.dimension = d;
    result.warnings = splitting.growth().warnings;
    result.window = splitting.window();
    result.seed = request.seed;
    result.dichotomies = checks.dichotomies();
    result.bearable_norm = checks.bearable_norm();
    const auto attempt = [&](const char* theorem, const std::function<void(Check&)>& job) {
        notify(request.resources.progress, theorem, 0);
        Check& check = result.checks.emplace_back(Check{theorem});
        try {
            job(check);
        } catch (const ComputationError& error) {
            check.obstacle = spelled(error.what(), request.resources.spelling);
        } catch (const InputError& error) {
            // The input has been accepted, so this is about a system that the check has made.
            check.obstacle = spelled(error.what(), request.resources.spelling);
        }
    };
    const Time first = result.window.first;
    attempt("reduction", [&](Check& check) { checks.reduction(check); });
    attempt("kinematic", [&](Check& check) {
        checks.kinematic(check,
                         frames.empty() ? checks.drawn_transform() : transform_of(frames, first));
    });
    attempt("roughness", [&](Check& check) {
        checks.roughness(
            check, errors.empty() ? checks.drawn_perturbation() : perturbation_of(errors, first));
    });
    attempt("hausdorff", [&](Check& check) { checks.hausdorff(check); });
    add_provenance(result, request.system.name, system, request.resources.spelling);
    return result;
}

}  // namespace detail::verify_run

run::VerifyResult run::verify(const VerifyRequest& request) {
    VerifyResult result;
    on_threads(request.resources, [&] { result = detail::verify_run::compute(request); });
    return result;
}

}  // namespace angspec
