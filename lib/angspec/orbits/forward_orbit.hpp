#pragma once

#include "angspec/cocycle/cocycle.hpp"
#include "angspec/orbits/vector_function.hpp"

namespace angspec {

namespace detail {
template <Real T>
class OrbitStore;
}

/// The orbit x_{n+1} = F(n, x_n) for n = 0, 1, ..., computed when it is read. It keeps one point in
/// every few hundred and 48 MB of Jacobians, and gives the same values in any order of reading and
/// on any thread. Copies are cheap.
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

private:
    std::shared_ptr<detail::OrbitStore<T>> store_;
};

}  // namespace angspec
