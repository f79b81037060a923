#pragma once

#include "angspec/orbits/tangents.hpp"
#include "angspec/orbits/vector_function.hpp"

#include <memory>

namespace angspec::detail {

/// A function with its derivative in sparse form.
template <Real T>
struct Linearised {
    /// Writes the values and, unless that is null, the coefficients of the pattern.
    using Evaluator = std::function<void(const T& t, const T* state, T* value, T* coefficients)>;

    TangentPattern pattern;
    /// Each evaluator has scratch space of its own, and serves one thread at a time.
    std::function<Evaluator()> evaluator;
};

/// A level switches where its gauge is 0, and has the sign of the gauge as its mode. Stairs switch
/// at every whole number, and have the floor of the gauge.
enum class Surface { level, stairs };

/// The right-hand side of a map or a flow. Its state is the point, followed by a mode for each
/// switching surface. With the modes held, it is smooth across the surfaces.
template <Real T>
struct Dynamics {
    Linearised<T> function;
    std::vector<Surface> surfaces = {};
    /// One for each surface, which may depend on the modes before its own. They are differentiated
    /// by the point and then by the time.
    Linearised<T> gauges = {};

    [[nodiscard]] std::size_t dimension() const { return function.pattern.inputs; }
};

template <Real T>
using SharedDynamics = std::shared_ptr<const Dynamics<T>>;

template <Real T>
[[nodiscard]] SharedDynamics<T> smooth_dynamics(const VectorFunction<T>& f) {
    return std::make_shared<const Dynamics<T>>(Dynamics<T>{
        {TangentPattern::dense(to_size(f.dimension)), [call = f.evaluate] { return call; }}});
}

}  // namespace angspec::detail
