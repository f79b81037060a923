#pragma once

#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/linear_algebra.hpp"

#include <string>

namespace angspec {

template <Real T>
std::vector<T> principal_angles(const Subspace<T>& v, const Subspace<T>& w) {
    if (v.ambient_dimension() != w.ambient_dimension()) {
        throw DimensionMismatch("the subspaces lie in R^" + std::to_string(v.ambient_dimension()) +
                                " and R^" + std::to_string(w.ambient_dimension()) +
                                "; their bases need the same number of rows");
    }
    if (v.dimension() < w.dimension()) {
        return principal_angles(w, v);
    }
    const Index count = w.dimension();
    std::vector<T> angles(to_size(count), T(0));
    if (v.dimension() == v.ambient_dimension()) {
        return angles;
    }
    const Matrix<T> inside = transposed_product(v.basis(), w.basis());
    const Vector<T> cosines = singular_values(inside);
    const Vector<T> sines = singular_values<T>(w.basis() - product(v.basis(), inside));
    for (Index k = 0; k < count; ++k) {
        angles[to_size(k)] = atan2(sines(count - 1 - k), cosines(k));
    }
    return angles;
}

template <Real T>
T largest_angle(const Subspace<T>& v, const Subspace<T>& w) {
    if (v.dimension() != w.dimension()) {
        throw DimensionMismatch("the subspaces have the dimensions " +
                                std::to_string(v.dimension()) + " and " +
                                std::to_string(w.dimension()) + "; they must be equal");
    }
    const std::vector<T> angles = principal_angles(v, w);
    return angles.empty() ? T(0) : angles.back();
}

template <Real T>
T grassmann_distance(const Subspace<T>& v, const Subspace<T>& w) {
    return sin(largest_angle(v, w));
}

}  // namespace angspec
