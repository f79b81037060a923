#include "angspec/angular/plane/quadratics.hpp"
#include "angspec/angular/plane/series.hpp"
#include "angspec/angular/search/cell_series.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "angspec/angular/series/kernels_simd.cpp"
#include <hwy/foreach_target.h>

#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace angspec::detail::angle_simd {
namespace HWY_NAMESPACE {

#include "angspec/scalar/lane_algebra.ipp"
#include "angspec/scalar/simd_lanes.ipp"

#include "angspec/angular/series/eigenvalue_kernels.ipp"

#include "angspec/angular/plane/bound_kernels.ipp"
#include "angspec/angular/search/cell_kernels.ipp"
#include "angspec/angular/series/angle_kernels.ipp"

#include "angspec/angular/plane/kernels.ipp"
#include "angspec/angular/plane/quadratic_kernels.ipp"

void angles(const SpanSeries<double>& spans, Index count, double* out) {
    span_angles_in<SimdLanes>(spans, count, out);
}

double sum(const double* series, Index count) { return series_sum_in<SimdLanes>(series, count); }

void combination(const SpanSeries<double>& spans, VectorSeries<double> weights, Index count,
                 double* out, Index out_stride) {
    combine_in<SimdLanes>(spans, weights, count, out, out_stride);
}

const PlaneKernels* plane() {
    static const PlaneKernels kernels{
        normalise_path,          separations, offsets, line_angles, line_bounds<L, AllTerms>,
        span_bounds<L, AllTerms>};
    return &kernels;
}

const CellKernels* cells() {
    static const CellKernels kernels{cell_shape<L, AllTerms>, cell_bounds<L, AllTerms>};
    return &kernels;
}

const QuadraticKernels* quadratics() {
    static const QuadraticKernels kernels{classify, node_sums, mapped};
    return &kernels;
}

}  // namespace HWY_NAMESPACE
}  // namespace angspec::detail::angle_simd
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace angspec::detail {
namespace angle_simd {
HWY_EXPORT(angles);
HWY_EXPORT(sum);
HWY_EXPORT(combination);
HWY_EXPORT(plane);
HWY_EXPORT(cells);
HWY_EXPORT(quadratics);
}  // namespace angle_simd

void span_angles(const SpanSeries<double>& spans, Index count, double* out) {
    using namespace angle_simd;
    HWY_DYNAMIC_DISPATCH(angles)(spans, count, out);
}

double series_sum(const double* series, Index count) {
    using namespace angle_simd;
    return HWY_DYNAMIC_DISPATCH(sum)(series, count);
}

void combine(const SpanSeries<double>& spans, VectorSeries<double> weights, Index count,
             double* out, Index out_stride) {
    using namespace angle_simd;
    HWY_DYNAMIC_DISPATCH(combination)(spans, weights, count, out, out_stride);
}

const PlaneKernels& plane_kernels() {
    using namespace angle_simd;
    return *HWY_DYNAMIC_DISPATCH(plane)();
}

const CellKernels& cell_kernels() {
    using namespace angle_simd;
    return *HWY_DYNAMIC_DISPATCH(cells)();
}

const QuadraticKernels& quadratic_kernels() {
    using namespace angle_simd;
    return *HWY_DYNAMIC_DISPATCH(quadratics)();
}

}  // namespace angspec::detail
#endif
