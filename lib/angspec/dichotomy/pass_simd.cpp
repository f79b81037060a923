#include "angspec/dichotomy/pass_steps.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "angspec/dichotomy/pass_simd.cpp"
#include <hwy/foreach_target.h>

#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace angspec::detail::pass_simd {
namespace HWY_NAMESPACE {

#include "angspec/scalar/lane_algebra.ipp"
#include "angspec/scalar/simd_lanes.ipp"

#include "angspec/dichotomy/panel_kernels.ipp"
#include "angspec/dichotomy/pass_kernels.ipp"

PassKernels<double> kernels(const PassShape& shape, bool single) {
    if (!single) {
        return pass_kernels<SimdLanes>(shape);
    }
    // Below these sizes a call of OpenBLAS costs more than it saves.
    PassKernels<double> kernels = pass_kernels<OneLane<double>>(shape);
    if (shape.dimension >= 12 && Blas::available()) {
        kernels.forward = forward_panels;
    }
    if (shape.kept() >= 16 && Blas::available()) {
        kernels.backward = backward_steps<OneLane<double>, 0, true>;
    }
    return kernels;
}

}  // namespace HWY_NAMESPACE
}  // namespace angspec::detail::pass_simd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace angspec::detail {
namespace pass_simd {
HWY_EXPORT(kernels);
PassKernels<double> best(const PassShape& shape, bool single) {
    return HWY_DYNAMIC_DISPATCH(kernels)(shape, single);
}
}  // namespace pass_simd

PassKernels<double> simd_pass_kernels(const PassShape& shape) {
    return pass_simd::best(shape, false);
}

template <>
PassKernels<double> single_pass_kernels<double>(const PassShape& shape) {
    return pass_simd::best(shape, true);
}

}  // namespace angspec::detail
#endif
