#pragma once

#include "angspec/orbits/vector_function.hpp"
#include "angspec/scalar/error.hpp"

#include <boost/math/differentiation/autodiff.hpp>

#include <vector>

namespace angspec {

/// f with its Jacobian, by automatic differentiation. It is called as f(x) or as f(x, t), where x
/// is a std::vector of T or of Boost's dual numbers and t is a T. It returns d values of the type
/// of x[0], in a std::array or std::vector. Call sin, exp and the like without `std::`.
template <Real T, class Function>
    requires std::invocable<const Function&, const std::vector<T>&> ||
             std::invocable<const Function&, const std::vector<T>&, const T&>
[[nodiscard]] VectorFunction<T> differentiate(Index dimension, Function f) {
    const auto call = [dimension, f = std::move(f)](const auto& x, const T& t) {
        auto result = [&] {
            if constexpr (std::invocable<const Function&, const std::vector<T>&, const T&>) {
                return f(x, t);
            } else {
                return f(x);
            }
        }();
        if (std::ssize(result) != dimension) {
            throw DimensionMismatch("the function returns " + std::to_string(result.size()) +
                                    " values for " + std::to_string(dimension) + " variables");
        }
        return result;
    };
    return {dimension, [dimension, call](const T& t, const T* x, T* value, T* jacobian) {
                const auto image = call(std::vector<T>(x, x + dimension), t);
                std::copy(image.begin(), image.end(), value);
                if (jacobian == nullptr) {
                    return;
                }
                using Dual = boost::math::differentiation::autodiff_fvar<T, 1>;
                std::vector<Dual> point(x, x + dimension);
                for (Index j = 0; j < dimension; ++j) {
                    point[to_size(j)] = Dual(x[j], true);
                    for (const Dual& component : call(point, t)) {
                        *jacobian++ = component.derivative(1);
                    }
                    point[to_size(j)] = Dual(x[j]);
                }
            }};
}

}  // namespace angspec
