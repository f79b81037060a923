#include "angspec/theorems/convergence_rate.hpp"

#include "angspec/theorems/bounds.hpp"
#include "angspec/theorems/conclusions.hpp"

namespace angspec::detail {
namespace torus_rates {

/// The q of a mode that turns by p pi / q.
std::optional<Index> denominator(const std::vector<Resonance>& resonances, std::size_t mode) {
    for (const Resonance& each : resonances) {
        const std::vector<Index>& k = each.coefficients;
        if (k.at(mode) != 0 && std::ranges::count(k, 0) + 1 == std::ssize(k)) {
            return std::abs(k[mode]);
        }
    }
    return std::nullopt;
}

/// By at most this factor a space of the type moves faster than in rigid coordinates.
template <Real T>
T distortion(const Floquet<T>& floquet, const TraceType& type) {
    const auto frame = [&](Time n) {
        std::vector<T> entries;
        for (std::size_t k = 0; k < type.size(); ++k) {
            const FloquetBundle<T>& bundle = floquet.bundles[k];
            const Matrix<T>& basis = bundle.bases[to_size(n)];
            const Matrix<T> part =
                bundle.shapes.empty() ? basis : product(basis, bundle.shapes[to_size(n)]);
            const T size = spectral_norm(part);
            for (Index i = 0; type[k] > 0 && i < part.size(); ++i) {
                entries.push_back(part(i) / size);
            }
        }
        Matrix<T> result(floquet.dimension, std::ssize(entries) / floquet.dimension);
        std::ranges::copy(entries, result.data());
        return result;
    };
    return greatest_condition<T>(frame, {0, floquet.period + 1});
}

}  // namespace torus_rates

template <Real T>
std::optional<T> convergence_rate(const Floquet<T>& floquet,
                                  const std::vector<Resonance>& resonances, const TraceType& type,
                                  Index periods) {
    const T right_angle = pi<T>() / 2;
    std::vector<std::pair<const FloquetMode<T>*, std::optional<Index>>> cut;
    std::size_t index = 0;
    for (std::size_t k = 0; k < type.size(); ++k) {
        for (const FloquetMode<T>& mode : floquet.bundles[k].modes) {
            if (0 < type[k] && type[k] < floquet.bundles[k].dimension()) {
                cut.emplace_back(&mode, mode.turns ? torus_rates::denominator(resonances, index)
                                                   : std::optional<Index>(1));
            }
            ++index;
        }
    }
    if (cut.empty()) {
        return T(0);
    }
    if (cut.size() == 1 && cut[0].first->dimension == 2) {
        // Both spaces of a step travel pi as a free line turns once.
        return bounds::convergence_bound<T>(cut[0].first->rotation, cut[0].second, periods,
                                            2 * pi<T>(), right_angle);
    }
    // After `order` periods only the modes without a resonance have moved.
    Index order = 2;
    std::vector<T> rotations;
    for (const auto& [mode, q] : cut) {
        order = q && order <= periods ? std::lcm(order, 2 * *q) : order;
        if (!q) {
            rotations.push_back(mode->rotation);
        }
    }
    if (rotations.size() > 1) {
        return std::nullopt;
    }
    const Index whole = periods / order;
    // A full turn of that mode moves both spaces of a step by 2 pi in rigid coordinates.
    const T miss = rotations.empty() || whole == 0
                       ? T(0)
                       : bounds::convergence_bound<T>(
                             rotations[0] * T(order) / 2, {}, whole,
                             4 * pi<T>() * torus_rates::distortion(floquet, type), right_angle);
    return (miss * T(whole * order) + right_angle * T(periods % order)) / T(periods);
}

template std::optional<double> convergence_rate(const Floquet<double>&,
                                                const std::vector<Resonance>&, const TraceType&,
                                                Index);
template std::optional<Float50> convergence_rate(const Floquet<Float50>&,
                                                 const std::vector<Resonance>&, const TraceType&,
                                                 Index);

}  // namespace angspec::detail
