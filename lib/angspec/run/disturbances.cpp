#include "angspec/run/disturbances.hpp"

#include "angspec/cocycle/step_source.hpp"
#include "angspec/cocycle/transforms.ipp"
#include "angspec/io/model_file.hpp"
#include "angspec/io/raw_matrices.hpp"
#include "angspec/scalar/text.hpp"
#include "angspec/systems/catalogue.hpp"
#include "angspec/theorems/bounds.hpp"

#include <fmt/format.h>

namespace angspec::detail {
namespace disturbing {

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

void require_dimension(const std::string& file, Index found, Index d) {
    if (found != d) {
        throw DimensionMismatch(
            fmt::format("{}: the matrices have dimension {}, and the system {}", file, found, d));
    }
}

/// A model is judged by so many matrices from each time 2^k on, up to k = 40.
constexpr Index samples_per_octave = 16;
constexpr Index last_octave = 40;

template <Real T>
struct Source {
    /// All of a file. Of a model, its samples for as long as its formulas are finite.
    std::vector<Matrix<T>> matrices;
    /// For a model: counted from 0.
    MatrixSequence<T> formula = {};

    [[nodiscard]] MatrixSequence<T> at(TimeRange times, const Matrix<T>& after_file) const {
        std::vector<Matrix<T>> table;
        for (Time n = 0; n < times.size(); ++n) {
            table.push_back(formula                    ? formula(n)
                            : n < std::ssize(matrices) ? matrices[to_size(n)]
                                                       : after_file);
        }
        return tabulated(times.begin, std::move(table));
    }
};

template <Real T>
Source<T> model_source(const std::string& file, Index d) {
    if (read_model(file).kind != Model::Kind::matrix) {
        throw InputError(file + ": a model for ‹perturbation› or ‹transform› must have a 'matrix'");
    }
    const Cocycle<T> cocycle = systems::load_system<T>({file}).cocycle;
    require_dimension(file, cocycle.dimension(), d);
    const Time begin = cocycle.period() ? 0 : cocycle.range().begin;
    // Past the cocycle's own reader, since a perturbation may be singular.
    const auto formula = [cocycle, begin, file, d](Time n) {
        Matrix<T> a(d, d);
        static_cast<void>(cocycle.source()->read_whole(begin + n, 1, a.data()));
        if (!std::all_of(a.data(), a.data() + a.size(), [](const T& x) { return isfinite(x); })) {
            throw InputError(
                fmt::format("{}: the matrix at n = {} is not finite", file, begin + n));
        }
        return a;
    };
    Source<T> source{{}, formula};
    for (Index k = 0; k < (last_octave + 1) * samples_per_octave; ++k) {
        const Time n = (Time{1} << (k / samples_per_octave)) - 1 + k % samples_per_octave;
        try {
            source.matrices.push_back(source.formula(n));
        } catch (const InputError&) {
            if (k < samples_per_octave) {
                throw;
            }
            break;
        }
    }
    return source;
}

template <Real T>
Source<T> source_of(const std::string& file, Index d) {
    if (file.ends_with(".toml")) {
        return model_source<T>(file, d);
    }
    const RawMatrices raw = raw_matrices_in(file, d);
    require_dimension(file, raw.dimension, d);
    Source<T> source{std::vector(to_size(raw.count), Matrix<T>(d, d))};
    for (Index k = 0; k < raw.count * d * d; ++k) {
        source.matrices[to_size(k / (d * d))](k % (d * d)) =
            raw.spelled.empty() ? T(raw.stored[to_size(k)]) : from_text<T>(raw.spelled[to_size(k)]);
    }
    return source;
}

/// The sum over the last half of a long file must be clearly below that over the quarter before.
/// For 1/n the two are equal.
Hypothesis summable_file(const std::vector<double>& norms) {
    std::array<double, 2> sums{};
    for (std::size_t n = norms.size() / 4; n < norms.size(); ++n) {
        sums[n < norms.size() / 2 ? 0 : 1] += norms[n];
    }
    return {"the norms of E_n are few, or fall like those of a summable sequence",
            norms.size() < 32 || sums[1] <= 0.9 * sums[0]};
}

/// Cauchy's condensation: n |E_n| must fall geometrically as n doubles.
Hypothesis summable_model(const std::vector<double>& norms) {
    const Index last = std::ssize(norms) / samples_per_octave - 1;
    const auto term = [&](Index k) {
        const auto from = norms.begin() + k * samples_per_octave;
        return std::ldexp(*std::max_element(from, from + samples_per_octave), static_cast<int>(k));
    };
    const double early = term(last / 2);
    const double late = term(last);
    return {fmt::format("E_n is summable: n |E_n| is {:.2g} near n = 2^{} and {:.2g} near 2^{}",
                        early, last / 2, late, last),
            late <= early / 100              ? std::optional(true)
            : late < 0.9 * early || last < 8 ? std::nullopt
                                             : std::optional(false)};
}

}  // namespace disturbing

template <Real T>
Disturbance<T> read_perturbation(const std::string& file, Index d, TimeRange times) {
    const auto source = disturbing::source_of<T>(file, d);
    std::vector<double> norms;
    for (const Matrix<T>& e : source.matrices) {
        norms.push_back(to_double(spectral_norm(e)));
    }
    return {source.at(times, sequences::times(T(0), identity<T>(d))),
            source.formula ? disturbing::summable_model(norms) : disturbing::summable_file(norms)};
}

template <Real T>
Disturbance<T> read_transform(const std::string& file, Index d, TimeRange times) {
    const auto source = disturbing::source_of<T>(file, d);
    const std::vector<Matrix<T>>& list = source.matrices;
    Disturbance<T> result{source.at(times, list.back()),
                          {"each Q_n is a multiple of the identity", true}};
    if (std::ranges::all_of(list, [d](const Matrix<T>& q) {
            return bounds::gap_between(q, sequences::times(q(0), identity<T>(d))) == 0;
        })) {
        return result;
    }
    const SvdFactors<T> last = svd(list.back());
    result.limit = product(last.u, transposed_product(last.v, identity<T>(d)));
    // The last quarter must be orthogonal and at rest, or at least nearer to that than before.
    std::array<double, 4> misses{};
    for (std::size_t n = 0; n < list.size(); ++n) {
        double& miss = misses[3 - 4 * (list.size() - 1 - n) / list.size()];
        miss = std::max(miss, to_double(bounds::gap_between(list[n], result.limit)));
    }
    result.tail = {
        fmt::format("Q_n tends to an orthogonal matrix: the last quarter of {} is within "
                    "{:.2g} of one",
                    source.formula ? "its samples near the times 2^k" : "the file", misses[3]),
        misses[3] < 1e-7               ? std::optional(true)
        : misses[3] < 0.75 * misses[1] ? std::nullopt
                                       : std::optional(false)};
    return result;
}

template Disturbance<double> read_perturbation(const std::string&, Index, TimeRange);
template Disturbance<Float50> read_perturbation(const std::string&, Index, TimeRange);
template Disturbance<double> read_transform(const std::string&, Index, TimeRange);
template Disturbance<Float50> read_transform(const std::string&, Index, TimeRange);

}  // namespace angspec::detail
