#include "angspec/dichotomy/sweep_steps.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "angspec/dichotomy/sweep_simd.cpp"
#include <hwy/foreach_target.h>

#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace angspec::detail::sweep_simd {
namespace HWY_NAMESPACE {

#include "angspec/scalar/lane_algebra.ipp"
#include "angspec/scalar/simd_lanes.ipp"

#include "angspec/dichotomy/panel_kernels.ipp"
#include "angspec/dichotomy/sweep_kernels.ipp"

SweepKernels<double> kernels(const SweepShape& shape, bool single) {
    if (!single) {
        return sweep_kernels<SimdLanes>(shape);
    }
    // Below these sizes a call of OpenBLAS costs more than it saves.
    SweepKernels<double> kernels = sweep_kernels<OneLane<double>>(shape);
    if (shape.dimension >= 12 && Blas::available()) {
        kernels.forward = forward_panels;
    }
    if (shape.kept() >= 16 && Blas::available()) {
        kernels.backward = backward_steps<OneLane<double>, 0, true>;
    }
    return kernels;
}

}  // namespace HWY_NAMESPACE
}  // namespace angspec::detail::sweep_simd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace angspec::detail {
namespace sweep_simd {
HWY_EXPORT(kernels);
SweepKernels<double> best(const SweepShape& shape, bool single) {
    return HWY_DYNAMIC_DISPATCH(kernels)(shape, single);
}
}  // namespace sweep_simd

SweepKernels<double> simd_sweep_kernels(const SweepShape& shape) {
    return sweep_simd::best(shape, false);
}

template <>
SweepKernels<double> single_sweep_kernels<double>(const SweepShape& shape) {
    return sweep_simd::best(shape, true);
}

}  // namespace angspec::detail
#endif
