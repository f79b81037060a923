#pragma once

#include "angspec/scalar/matrix.hpp"

#include <functional>

namespace angspec {

/// A smooth function f(t, x) from R^d to R^d: the map x_{n+1} = f(n, x_n), or the vector field of
/// x' = f(t, x). orbits/differentiate.hpp makes one from a generic lambda.
template <Real T>
struct VectorFunction {
    Index dimension = 0;
    /// Writes f(t, x) to `value` and, unless `jacobian` is null, its derivative by x, column by
    /// column. The value must be the same with and without the Jacobian, on any thread.
    std::function<void(const T& t, const T* x, T* value, T* jacobian)> evaluate;
};

}  // namespace angspec
