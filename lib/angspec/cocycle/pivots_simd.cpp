#include "angspec/cocycle/pivots.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "angspec/cocycle/pivots_simd.cpp"
#include <hwy/foreach_target.h>

#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace angspec::detail::pivot_simd {
namespace HWY_NAMESPACE {

#include "angspec/scalar/lane_algebra.ipp"
#include "angspec/scalar/simd_lanes.ipp"

#include "angspec/cocycle/pivot_kernel.ipp"

Index clear(const double* entries, Index dimension, Index count, double margin) {
    return count_clear_in<SimdLanes>(entries, dimension, count, margin);
}

}  // namespace HWY_NAMESPACE
}  // namespace angspec::detail::pivot_simd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace angspec::detail {
namespace pivot_simd {
HWY_EXPORT(clear);
}

Index count_clear(const double* entries, Index dimension, Index count, const double& margin) {
    using namespace pivot_simd;
    return HWY_DYNAMIC_DISPATCH(clear)(entries, dimension, count, margin);
}

}  // namespace angspec::detail
#endif
