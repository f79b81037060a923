#pragma once

// Takes a point near a local maximum of one variable to the working precision. The mean angle has
// kinks, and its maxima often sit on one; Brent's method, which expects a parabola, stops at half
// the digits there, and may leave the best point for a lower peak.
//
// simplex.hpp cannot do this job. It keeps no bracket, so it stops where two points happen to lie
// level on either side of the top, and at 200 digits it would need hundreds of evaluations where
// `sharpen` needs a few dozen.

#include "angspec/scalar/real.hpp"

#include <algorithm>
#include <utility>

namespace angspec::detail {

template <Real T>
struct Summit {
    T position;
    T height;
};

/// From position 0: uphill in doubling steps, then golden sections around the best point.
template <std::invocable<double> Height>
[[nodiscard]] Summit<double> climb(const Height& height, double step) {
    const auto at = [&](double position) { return Summit<double>{position, height(position)}; };
    Summit<double> left = at(-step);
    Summit<double> best = at(0);
    Summit<double> right = at(step);
    for (; step < 4 && std::max(left.height, right.height) > best.height; step *= 2) {
        if (left.height > right.height) {
            right = std::exchange(best, left);
            left = at(best.position - 2 * step);
        } else {
            left = std::exchange(best, right);
            right = at(best.position + 2 * step);
        }
    }
    constexpr double golden = 0.381966011250105;
    const double eps = epsilon<double>();
    while (right.position - left.position > 16 * eps &&
           best.height - std::min(left.height, right.height) > eps * std::abs(best.height)) {
        const bool on_left = best.position - left.position > right.position - best.position;
        Summit<double>& far = on_left ? left : right;
        const Summit<double> trial = at(best.position + golden * (far.position - best.position));
        if (trial.height > best.height) {
            (on_left ? right : left) = std::exchange(best, trial);
        } else {
            far = trial;
        }
    }
    return best;
}

/// From position 0, which `climb` has found in double. A smooth maximum is approached by the
/// vertices of parabolas, and a kink by the crossings of secants from either side. Both square the
/// error.
template <Real T, std::invocable<T> Height>
[[nodiscard]] Summit<T> sharpen(const Height& height) {
    Summit<T> best{T(0), height(T(0))};
    Summit<T> centre = best;
    const auto rise = [&](const T& offset) {
        const Summit<T> trial{centre.position + offset, height(centre.position + offset)};
        best = trial.height > best.height ? trial : best;
        return T(trial.height - centre.height);
    };
    const T root = sqrt(epsilon<T>());
    bool smooth = false;
    T h = 8 * sqrt(T(epsilon<double>()));
    // The spacing gains half its digits in each round, so these rounds would do for 10^5 digits.
    for (int round = 0; round < 24; ++round, centre = best) {
        const T left = rise(-h);
        const T right = rise(h);
        if (std::max<T>(abs(left), abs(right)) <= 4 * epsilon<T>()) {
            break;
        }
        const T left_slope = smooth ? T(0) : T(left - rise(-2 * h));
        const T right_slope = smooth ? T(0) : T(rise(2 * h) - right);
        // On a parabola the outer secants differ three times as much as the inner ones; a kink
        // between the inner points makes it about once.
        const T bend = -(left + right);
        smooth = smooth || (bend > 0 && abs(left_slope - right_slope - 3 * bend) < bend / 100);
        if (smooth) {
            const T gain = bend > 0 ? rise(h * (right - left) / (2 * bend)) : T(0);
            // The vertex is off by about h^2, and may gain nothing only for that reason.
            if (gain < root / 1'000'000 && h * h <= root) {
                break;
            }
            h = std::max<T>(h * h, exp(log(epsilon<T>()) / 3));
            continue;
        }
        if (left_slope > right_slope) {
            static_cast<void>(
                rise(h * (right - left - left_slope - right_slope) / (left_slope - right_slope)));
        }
        if (h <= 4 * root) {
            break;
        }
        h = std::max<T>(h * sqrt(h), 4 * root);
    }
    return best;
}

}  // namespace angspec::detail
