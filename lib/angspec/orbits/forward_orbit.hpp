#pragma once

#include "angspec/cocycle/system.hpp"
#include "angspec/orbits/walker.hpp"

namespace angspec {

namespace detail {

template <Real T>
class OrbitStore;

/// From this dimension on, a few vectors are moved without forming the matrices.
inline constexpr Index least_matrix_free = 16;

template <Real T>
struct OrbitSetup {
    Evolution<T> evolution;
    /// The start, or all points of a periodic orbit.
    Matrix<T> points;
    bool periodic = false;
    Index transient = 0;
    /// Of the variables, for messages. It may be empty.
    std::vector<std::string> names = {};
};

template <Real T>
[[nodiscard]] Vector<double> rounded_point(const T* x, Index dimension) {
    Vector<double> point(dimension);
    std::transform(x, x + dimension, point.data(), to_double<T>);
    return point;
}

/// The cocycle along an orbit, with its time step and its remarks.
template <Real T>
[[nodiscard]] System<T> orbit_system(OrbitSetup<T> setup);

}  // namespace detail

/// The orbit x_{n+1} = F(n, x_n) for n = 0, 1, ..., computed when it is read. It keeps one point in
/// every few hundred and a cache of Jacobians, and gives the same values in any order of reading
/// and on any thread. Copies are cheap.
///
/// Reading throws ComputationError, with the step, once the orbit has left the range of 1e150, and
/// InputError at a singular Jacobian.
template <Real T>
class ForwardOrbit {
public:
    ForwardOrbit(const VectorFunction<T>& map, const Vector<T>& start);

    /// x_first, ..., x_{first + count - 1} as columns.
    [[nodiscard]] Matrix<T> points(Time first, Index count) const;

    /// A_n = DF(n, x_n) for all n from `transient` on.
    [[nodiscard]] Cocycle<T> cocycle(Index transient = 0) const;

    /// That cocycle, with the points and the remarks.
    [[nodiscard]] System<T> system(Index transient = 0) const;

private:
    std::shared_ptr<detail::OrbitStore<T>> store_;
};

}  // namespace angspec
