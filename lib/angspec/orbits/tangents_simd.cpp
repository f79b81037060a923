// Compiled without fused multiply-adds: these vectors steer the steps of an orbit, which must be
// the same on every machine.

#include "angspec/orbits/fehlberg.hpp"
#include "angspec/orbits/tangents.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "angspec/orbits/tangents_simd.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace angspec::detail::tangent_simd {
namespace HWY_NAMESPACE {

#include "angspec/orbits/tangent_kernels.ipp"

/// Four lanes on every target, so that the layout of the vectors does not depend on it.
using Four = double __attribute__((vector_size(32)));

void move_four(const TangentPattern& pattern, const double* coefficients, const double* weights,
               std::size_t width, double* x, double* scratch) {
    const auto kernel = width == 4 ? move_group<1, Four, double> : move_group<2, Four, double>;
    kernel(pattern, coefficients, weights, reinterpret_cast<Four*>(x),
           reinterpret_cast<Four*>(scratch));
}

}  // namespace HWY_NAMESPACE
}  // namespace angspec::detail::tangent_simd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace angspec::detail {
namespace tangent_simd {
HWY_EXPORT(move_four);
}

void move_lanes(const TangentPattern& pattern, const double* coefficients, const double* weights,
                std::size_t width, double* x, double* scratch) {
    using namespace tangent_simd;
    HWY_DYNAMIC_DISPATCH(move_four)(pattern, coefficients, weights, width, x, scratch);
}

}  // namespace angspec::detail
#endif
