#include "angspec/systems/henon.hpp"

#include <array>

namespace angspec::systems {
namespace detail {

/// The points n = -8, ..., 8 in units of 1e-5: close enough for Newton's method.
// clang-format off
constexpr std::array<int, 51> henon_excursion = {
     -18073,   92678,   26364,    113006,  -36125,   87240,    -66219,  117930,  -12955,
     107810,  -88328,  102424,    -68410,  123209,  -65149,    151834,  -91525,  107162,
    -186982,  166991,  -59535,   -156041, -216431,  126515,   -217350, -109932, -243117,
    -113603, -191177, -150921,    146773,  -73357, -209935,    113519,  158421,  -42736,
      49597,   79782,  177816,    -44633,   32758,   88046,     40838,  -50252,   23238,
     102409,   50007,  -41137,     72148,   90432,   69356};
// clang-format on

}  // namespace detail

template <Real T>
VectorFunction<T> henon_map() {
    const T c = cos(T(1) / 5);
    const T s = sin(T(1) / 5);
    const T a = T(7) / 5;
    const T b = T(9) / 10;
    return {3, [=](const T& /*n*/, const T* x, T* image, T* jacobian) {
                image[0] = a - x[0] * x[0] - b * x[2];
                image[1] = c * x[0] - s * x[1];
                image[2] = s * x[0] + c * x[1];
                if (jacobian != nullptr) {
                    const std::array<T, 9> columns = {-2 * x[0], c, s, 0, -s, c, -b, 0, 0};
                    std::copy(columns.begin(), columns.end(), jacobian);
                }
            }};
}

template <Real T>
Vector<T> henon_fixed_point() {
    return fixed_point<T>(henon_map<T>(), Vector<T>::Constant(3, T(1) / 2));
}

template <Real T>
HomoclinicOrbit<T> henon_homoclinic_orbit() {
    static const HomoclinicOrbit<T> orbit = [] {
        Matrix<T> excursion(3, std::ssize(detail::henon_excursion) / 3);
        for (Index k = 0; k < excursion.size(); ++k) {
            excursion(k) = T(detail::henon_excursion[to_size(k)]) / 100000;
        }
        return homoclinic_orbit(henon_map<T>(), henon_fixed_point<T>(), excursion);
    }();
    return orbit;
}

template <Real T>
Matrix<T> henon_humps(Index period) {
    angspec::detail::require_table_fits(static_cast<double>(period), 30 * sizeof(T),
                                        "an orbit of this period");
    const HomoclinicOrbit<T> primary = henon_homoclinic_orbit<T>();
    Matrix<T> guess(3, period);
    for (Index n = 0; n < period; ++n) {
        std::copy_n(primary(n - period / 2).data(), 3, &guess(0, n));
    }
    return periodic_orbit(henon_map<T>(), guess);
}

#define ANGSPEC_INSTANTIATE(T)                            \
    template VectorFunction<T> henon_map();               \
    template Vector<T> henon_fixed_point();               \
    template HomoclinicOrbit<T> henon_homoclinic_orbit(); \
    template Matrix<T> henon_humps(Index);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::systems
