#pragma once

// Whether the lines of a plane can be followed at a precision.

#include "angspec/angular/plane/family.hpp"

namespace angspec::detail {

/// The largest factor by which a typical line's neighbours draw away from it. It is large only if
/// the plane's directions grow apart and then swap roles; rounding errors grow by as much.
template <Real T>
[[nodiscard]] T plane_condition(const BundleSeries<T>& series, Index steps,
                                const PlaneChoice& choice) {
    // One line may happen to start on a repelling direction; two do not.
    T least(0);
    for (const int slope : {3, -2}) {
        T x = 1 / sqrt(T(1 + slope * slope));
        T y = slope * x;
        T growth(1);
        T largest(1);
        for (Index n = 0; n < steps; ++n) {
            const auto [shear, squeeze] = choice.step(series, n);
            x += shear * y;
            y *= squeeze;
            const T factor = 1 / sqrt(x * x + y * y);
            x *= factor;
            // Rounding keeps a true line from coming closer to the attracting one than this.
            y = abs(y * factor) < epsilon<T>() * epsilon<T>() ? epsilon<T>() * epsilon<T>()
                                                              : T(y * factor);
            growth = std::max<T>(1, growth * squeeze * factor * factor);
            largest = std::max(largest, growth);
        }
        least = least == 0 ? largest : std::min(least, largest);
    }
    return least;
}

/// The digits that following the lines takes, so that six are left.
template <Real T>
[[nodiscard]] int digits_for_plane(const T& condition) {
    return static_cast<int>(std::ceil(to_double<T>(log10(condition)))) + 6;
}

/// A Tracer that moves lines in T. The family and the series must outlive it.
template <Real T>
[[nodiscard]] Tracer precise_tracer(const PlaneFamily& family, const BundleSeries<T>& series,
                                    const PlaneChoice& choice) {
    std::vector<std::pair<T, T>> moves;
    for (Index n = 0; n < family.steps(); ++n) {
        moves.push_back(choice.step(series, n));
    }
    return [&family, moves = std::move(moves)](const Line& line, Index begin, Index end, Path out) {
        const auto [start_x, start_y] = family.to_bundle(line);
        for (const bool forward : {true, false}) {
            T x(start_x);
            T y(start_y);
            for (Index n = line.time; forward ? n <= end : n >= begin; n += forward ? 1 : -1) {
                if (n != line.time) {
                    const auto& [shear, squeeze] = moves[to_size(forward ? n - 1 : n)];
                    x = forward ? T(x + shear * y) : T(squeeze * x - shear * y);
                    y = forward ? T(squeeze * y) : y;
                    int exponent = 0;
                    static_cast<void>(frexp(abs(x) + abs(y), &exponent));
                    x = ldexp(x, -exponent);
                    y = ldexp(y, -exponent);
                }
                if (begin <= n && n <= end) {
                    const Line here = family.from_bundle(n, to_double(x), to_double(y));
                    out.x[n - begin] = here.x;
                    out.y[n - begin] = here.y;
                }
            }
        }
    };
}

}  // namespace angspec::detail
