#pragma once

#include "angspec/orbits/vector_function.hpp"

namespace angspec::systems {

template <Real T>
[[nodiscard]] VectorFunction<T> lorenz_field(const T& sigma, const T& rho, const T& beta) {
    return {3, [=](const T& /*t*/, const T* x, T* rate, T* jacobian) {
                rate[0] = sigma * (x[1] - x[0]);
                rate[1] = x[0] * (rho - x[2]) - x[1];
                rate[2] = x[0] * x[1] - beta * x[2];
                if (jacobian != nullptr) {
                    jacobian[0] = -sigma;
                    jacobian[1] = rho - x[2];
                    jacobian[2] = x[1];
                    jacobian[3] = sigma;
                    jacobian[4] = -1;
                    jacobian[5] = x[0];
                    jacobian[6] = 0;
                    jacobian[7] = -x[0];
                    jacobian[8] = -beta;
                }
            }};
}

}  // namespace angspec::systems
