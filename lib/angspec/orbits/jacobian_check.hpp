#pragma once

#include "angspec/cocycle/system.hpp"
#include "angspec/orbits/vector_function.hpp"

namespace angspec {

/// For a Jacobian that was written by hand: the system, with a remark if that differs from the
/// difference quotients of the function at two of four points of the orbit. It sees relative errors
/// from about 1e-3 on, in up to 64 columns. The function is called near the orbit; where it throws
/// there, nothing is compared.
[[nodiscard]] System<double> with_checked_jacobian(System<double> system,
                                                   VectorFunction<double> function);

}  // namespace angspec
