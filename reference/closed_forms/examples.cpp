#include "angspec/scalar/error.hpp"
#include "reference/closed_forms/closed_forms.hpp"

#include <algorithm>

namespace angspec::closed_forms {
namespace {

template <Real T>
void require_ordered_angles(const T& smaller, const T& larger) {
    if (!(0 <= smaller && smaller < larger && larger <= pi<T>() / 2)) {
        throw InputError("the angles must rise from 0 to at most pi/2");
    }
}

void require_a_step(Index steps) {
    if (steps < 1) {
        throw InputError("a mean needs at least one step");
    }
}

}  // namespace

template <Real T>
Spectrum<T> rotation_spectrum(const T& phi) {
    require_ordered_angles<T>(0, phi);
    return {{0, 0}, {phi, phi}};
}

template <Real T>
Range<T> rotation_inner_spectrum(const T& phi) {
    require_ordered_angles<T>(0, phi);
    return {0, phi};
}

template <Real T>
Range<T> switching_rotation_spectrum(const T& phi0, const T& phi1) {
    require_ordered_angles(phi0, phi1);
    return {(2 * phi0 + phi1) / 3, (phi0 + 2 * phi1) / 3};
}

template <Real T>
Range<T> switching_rotation_uniform_spectrum(const T& phi0, const T& phi1) {
    require_ordered_angles(phi0, phi1);
    return {phi0, phi1};
}

template <Real T>
T switching_rotation_mean(const T& phi0, const T& phi1, Index steps) {
    require_ordered_angles(phi0, phi1);
    require_a_step(steps);
    // A_n turns by phi1 for 4^k <= n < 2 * 4^k.
    Index fast = 0;
    for (Index start = 1; start < steps; start = (start > steps / 4) ? steps : 4 * start) {
        fast += std::min(start, steps - start);
    }
    return (T(steps - fast) * phi0 + T(fast) * phi1) / T(steps);
}

template <Real T>
Range<T> reflect_contract_spectrum() {
    return {0, 0};
}

template <Real T>
Range<T> reflect_contract_inner_part() {
    return {0, pi<T>() / 12};
}

template <Real T>
Range<T> jordan_spectrum() {
    return {0, 0};
}

template <Real T>
Range<T> jordan_finite_spectrum(Index steps) {
    require_a_step(steps);
    return {0, 2 * atan(T(steps) / 2) / T(steps)};
}

#define ANGSPEC_INSTANTIATE(T)                                                 \
    template Spectrum<T> rotation_spectrum(const T&);                          \
    template Range<T> rotation_inner_spectrum(const T&);                       \
    template Range<T> switching_rotation_spectrum(const T&, const T&);         \
    template Range<T> switching_rotation_uniform_spectrum(const T&, const T&); \
    template T switching_rotation_mean(const T&, const T&, Index);             \
    template Range<T> reflect_contract_spectrum<T>();                          \
    template Range<T> reflect_contract_inner_part<T>();                        \
    template Range<T> jordan_spectrum<T>();                                    \
    template Range<T> jordan_finite_spectrum<T>(Index);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::closed_forms
