#pragma once

// Values from an independent computation with mpmath, and the matrices that they belong to.

#include "angspec/scalar/matrix.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec::test::known {

inline constexpr const char* henon_x1 = "0.5673990905493518187420992124243160619287";
inline constexpr const char* henon_x2 = "0.4639218428789612550759920048555443073316";
inline constexpr const char* henon_unstable = "-1.473598993316665870208206489506057196703";
inline constexpr const char* henon_stable = "0.7815047043355831484425725144405059688426";
inline constexpr const char* henon_sigma1 = "1.335663419080265043272378064063530203148";
inline constexpr const char* henon_sigma2 = "1.328184473494860665492850215875109697879";
/// Sigma_1 of the normal form at rho = 1/5 and phi = 5/4.
inline constexpr const char* normal_form_sigma1 = "0.657324306074923214154676993796735588115";

/// The Jacobian of the Hénon map at its fixed point, where x1 = x3 solves a quadratic equation.
template <Real T>
Matrix<T> henon_jacobian() {
    const T x = (sqrt(T(921)) - 19) / 20;
    const T c = cos(T(1) / 5);
    const T s = sin(T(1) / 5);
    return Matrix<T>{{-2 * x, T(0), T(-9) / 10}, {c, -s, T(0)}, {s, c, T(0)}};
}

/// How far a value lies from a decimal, beyond one unit in the decimal's last place.
template <Real T>
T excess(const T& value, std::string_view decimal) {
    const auto places = static_cast<int>(decimal.size() - decimal.find('.') - 1);
    return abs(value - from_text<T>(decimal)) - pow(T(10), -places);
}

}  // namespace angspec::test::known
