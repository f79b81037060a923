#pragma once

// The terms of the bounds, by name. A kernel passes each through Terms::keep(term, value, value
// without it). The library's keeps them all, at no cost; a test's drops one, and expects dense
// sampling to beat the bound that is left.

namespace angspec::detail {

enum class Term {
    // plane/bound_kernels.ipp: lines and hyperplanes.
    swing,
    travel,
    slope,
    image_bend,
    angle_bend,
    distortion,
    valley,
    ridge,
    // plane/bound_kernels.ipp and search/cell_kernels.ipp: any subspaces.
    reach_before,
    reach_after,
    turning,
    speeding,
    steepness,
    // search/cell_kernels.ipp.
    mesh,
};

}  // namespace angspec::detail
