#pragma once

// The inner loops of the search in a plane; bound_kernels.ipp derives their bounds. As in
// angle_series.hpp, every series is padded by max_lanes entries.

#include "angspec/angular/search/terms.hpp"
#include "angspec/angular/series/angle_series.hpp"

namespace angspec::detail {

/// A vector of the plane for each time.
struct Path {
    double* x;
    double* y;
};

/// Where the subspaces are lines or hyperplanes, a step's angle is that between a vector x and its
/// image, which has the part K x in the plane and a part of length |Z x| outside. These are the
/// columns of a table of K, the triangular Z, and bounds on the first and second derivative of the
/// image as x turns.
enum FormColumn : Index { k11, k12, k21, k22, z11, z12, z22, speed, bend, form_columns };
using LineForm = VectorSeries<double>;

/// The lines of an arc are those of a + t b for -1 <= t <= 1. At each time they lie at the angle
/// atan2(rate t, 1 + skew t) from its middle, and its tangent is at most `reach`.
struct Offsets {
    double* rate;
    double* skew;
    double* reach;
};

/// Where an arc is so wide that its reach is at least this, its rate and skew mean nothing.
inline constexpr double capped_reach = 4;

/// For each step of an arc: the middle line's angle, and terms such that any sum of consecutive
/// angles of any line of the arc is at most the larger sum of the two `upper`, and at least the
/// smaller sum of the two `lower`.
struct StepBounds {
    double* middle;
    std::array<double*, 2> upper;
    std::array<double*, 2> lower;
};

/// The series that the bounds of an arc fill on their way.
struct ArcScratch {
    Offsets offsets;
    double* from_angles;
    double* to_angles;
};

struct PlaneKernels {
    void (*normalise)(Path path, Index count);
    /// Squared distances between two paths of unit vectors; returns the largest.
    double (*separations)(Path from, Path to, Index count, double* out);
    void (*offsets)(Path from, Path middle, Path to, Index count, Offsets out);
    void (*line_angles)(LineForm form, Path path, Index count, double* out);
    void (*line_bounds)(LineForm form, Path middle, Offsets offsets, Index count, StepBounds out);
    /// For any subspaces, from the angles of the arc's ends and those in out.middle.
    void (*span_bounds)(const double* from, const double* to, Offsets offsets, Index count,
                        StepBounds out);
};

[[nodiscard]] const PlaneKernels& plane_kernels();

}  // namespace angspec::detail
