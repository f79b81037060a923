#pragma once

// Counterparts of the two MATLAB routines that the paper uses. Both return the least value found.

#include "angspec/scalar/real.hpp"

#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <array>
#include <functional>

namespace angspec::textbook {

/// Brent's method, as in fminbnd.
template <Real T>
[[nodiscard]] T minimise_between(const std::function<T(const T&)>& f, const T& lower,
                                 const T& upper, double tolerance) {
    const int bits = 1 - static_cast<int>(std::floor(std::log2(tolerance)));
    boost::uintmax_t iterations = 500;
    return boost::math::tools::brent_find_minima(f, lower, upper, bits, iterations).second;
}

/// Nelder and Mead's method in the plane, with the first simplex and the limits of fminsearch.
template <Real T>
[[nodiscard]] T minimise_from(const std::function<T(const T&, const T&)>& f, const T& x, const T& y,
                              double tolerance) {
    struct Vertex {
        T x;
        T y;
        T value;
    };
    const auto at = [&](const T& a, const T& b) { return Vertex{a, b, f(a, b)}; };
    const auto by_value = [](const Vertex& a, const Vertex& b) { return a.value < b.value; };
    std::array<Vertex, 3> simplex{at(x, y), at(x * 21 / 20, y), at(x, y * 21 / 20)};
    auto& best = simplex[0];
    auto& middle = simplex[1];
    auto& worst = simplex[2];
    const auto beyond_centre = [&](const T& t) {
        const T a = (best.x + middle.x) / 2;
        const T b = (best.y + middle.y) / 2;
        return at(a + t * (a - worst.x), b + t * (b - worst.y));
    };
    for (int iteration = 0; iteration < 400; ++iteration) {
        std::sort(simplex.begin(), simplex.end(), by_value);
        if (std::max<T>({abs(middle.x - best.x), abs(middle.y - best.y), abs(worst.x - best.x),
                         abs(worst.y - best.y), worst.value - best.value}) <= tolerance) {
            break;
        }
        const Vertex reflected = beyond_centre(1);
        if (reflected.value < best.value) {
            worst = std::min(reflected, beyond_centre(2), by_value);
        } else if (reflected.value < middle.value) {
            worst = reflected;
        } else {
            const Vertex contracted = beyond_centre(T(reflected.value < worst.value ? 1 : -1) / 2);
            if (contracted.value < std::min(reflected.value, worst.value)) {
                worst = contracted;
            } else {
                middle = at((best.x + middle.x) / 2, (best.y + middle.y) / 2);
                worst = at((best.x + worst.x) / 2, (best.y + worst.y) / 2);
            }
        }
    }
    return std::min_element(simplex.begin(), simplex.end(), by_value)->value;
}

}  // namespace angspec::textbook
