#pragma once

// The angles between consecutive subspaces of a series, with consecutive times in the SIMD lanes.
// Every series must be readable, and every output writable, max_lanes entries past its end.

#include "angspec/scalar/lanes.hpp"

#include <span>

namespace angspec::detail {

/// A vector for each time: entry i at time n is data[i * stride + n].
template <Real T>
struct VectorSeries {
    const T* data;
    Index stride;
};

/// The span of some independent vectors of moderate length, for each time.
template <Real T>
struct SpanSeries {
    Index dimension;
    std::span<const VectorSeries<T>> vectors;
    /// How far on the next time is stored: more than 1 if several runs are interleaved.
    Index shift = 1;
};

namespace portable {
#include "angspec/angular/series/eigenvalue_kernels.ipp"

#include "angspec/angular/series/angle_kernels.ipp"
}  // namespace portable

void span_angles(const SpanSeries<double>& spans, Index count, double* out);
double series_sum(const double* series, Index count);
void combine(const SpanSeries<double>& spans, VectorSeries<double> weights, Index count,
             double* out, Index out_stride);

/// out[n] is the largest principal angle between the spans at n and at n + shift.
template <Real T>
void span_angles(const SpanSeries<T>& spans, Index count, T* out) {
    portable::span_angles_in<OneLane<T>>(spans, count, out);
}

/// A compensated sum.
template <Real T>
T series_sum(const T* series, Index count) {
    return portable::series_sum_in<OneLane<T>>(series, count);
}

/// At each time, the sum of the vectors with that time's weights.
template <Real T>
void combine(const SpanSeries<T>& spans, VectorSeries<T> weights, Index count, T* out,
             Index out_stride) {
    portable::combine_in<OneLane<T>>(spans, weights, count, out, out_stride);
}

}  // namespace angspec::detail
