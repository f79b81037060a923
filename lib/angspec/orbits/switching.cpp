#include "angspec/orbits/switching.hpp"

#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

#include <numeric>

namespace angspec::detail {

Passage judge(const Approach& a, bool insist) {
    // A gauge that is undefined belongs to a branch that is not taken.
    if (!std::isfinite(a.start) || !std::isfinite(a.end)) {
        return Passage::clear;
    }
    const double noise = std::isfinite(a.noise) ? a.noise : 0;
    const bool ends_outside = a.end < -noise;
    if (insist || !std::isfinite(a.start_rate + a.end_rate +
                                 std::accumulate(a.inner.begin(), a.inner.end(), 0.0))) {
        return ends_outside ? Passage::crosses : Passage::clear;
    }
    // Hermite's cubic through the ends. The inner values show how far it can be trusted.
    const double change = a.end - a.start;
    const double c2 = 3 * change - 2 * a.start_rate - a.end_rate;
    const double c3 = a.start_rate + a.end_rate - 2 * change;
    const auto cubic = [&](double s) { return a.start + s * (a.start_rate + s * (c2 + s * c3)); };
    double miss = 0;
    double variation = std::max({std::abs(change), std::abs(a.start_rate), std::abs(a.end_rate)});
    for (std::size_t j = 0; j < inner_times.size(); ++j) {
        miss = std::max(miss, std::abs(cubic(inner_times[j]) - a.inner[j]) - noise);
        variation = std::max(variation, std::abs(a.inner[j] - a.start));
    }
    if (std::min(a.start, a.end) > 16 * variation) {
        return Passage::clear;
    }
    // A gauge that oscillates within the step would seldom come this close to the cubic four times.
    if (256 * miss > variation) {
        return Passage::unresolved;
    }
    const double doubt = 4 * miss;
    const double turn = c3 == 0 ? 0 : std::clamp(-c2 / (3 * c3), 0.0, 1.0);
    if (ends_outside) {
        const double steepest_rise =
            std::max({a.start_rate, a.end_rate, a.start_rate + turn * (2 * c2 + 3 * c3 * turn)});
        return steepest_rise <= noise ? Passage::crosses : Passage::unresolved;
    }
    // The error of the cubic has the shape of s^2 (1 - s)^2.
    const auto is_inside = [&](double s) {
        return !(s > 0 && s < 1) || cubic(s) - 16 * doubt * s * s * (1 - s) * (1 - s) >= -2 * noise;
    };
    const double lowest = -a.start_rate / (c2 + std::sqrt(c2 * c2 - 3 * c3 * a.start_rate));
    const double late = (std::sqrt(c2 * c2 - 3 * c3 * a.start_rate) - c2) / (3 * c3);
    bool inside = is_inside(lowest) && is_inside(late);
    for (int k = 1; k < 8; ++k) {
        inside = inside && is_inside(k / 8.0);
    }
    return inside ? Passage::clear : Passage::unresolved;
}

void throw_sliding(double t) {
    throw ComputationError(fmt::format(
        "sliding motion begins at t = {:.6g}: the flow points into a switching surface from both "
        "sides. Its matrices would be singular, so it is not computed; smooth the jump, as with "
        "tanh(x/0.01) for sign(x)",
        t));
}

}  // namespace angspec::detail
