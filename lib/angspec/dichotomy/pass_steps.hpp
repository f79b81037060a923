#pragma once

// The two inner loops of a splitting. Each works on `width` independent runs at once: entry e of
// step n of run l is at (n * entries + e) * width + l, and matrices are stored by columns.

#include "angspec/scalar/blas.hpp"
#include "angspec/scalar/lanes.hpp"

namespace angspec::detail {

struct PassShape {
    Index dimension = 0;
    /// The columns of a frame Q_n.
    Index columns = 0;
    /// The bundles' dimensions, fastest first. They may leave the last column out.
    std::vector<Index> bundles;
    /// The columns that the result rests on, if not all; a step may be singular in the others.
    Index needed = 0;

    [[nodiscard]] Index kept() const {
        Index sum = 0;
        for (const Index size : bundles) {
            sum += size;
        }
        return sum;
    }

    /// The entries of all bundles' transition matrices together.
    [[nodiscard]] Index transition_entries() const {
        Index sum = 0;
        for (const Index size : bundles) {
            sum += size * size;
        }
        return sum;
    }
};

/// A_n Q_n = Q_{n+1} R_n for `count` steps. The caller provides the first of count + 1 frames.
template <Real T>
struct ForwardSteps {
    Index count;
    const T* matrices;
    T* frames;
    T* triangles;
};

/// From the last of `count` steps to the first, R_n^{-1} C_{n+1} = C_n M_n^{-1}, bundle by bundle
/// (Ginelli and others, in block form). The bundles are the columns of Q_n C_n, and M_n is A_n in
/// those bases; it is upper triangular with a positive diagonal.
template <Real T>
struct BackwardSteps {
    Index count;
    const T* frames;
    const T* triangles;
    /// C, upper triangular and kept x kept: at the end of the steps before, at their start after.
    T* coordinates;
    /// Where Q_n C_n and M_n go; either may be null.
    T* bases;
    T* transitions;
};

template <Real T>
struct PassKernels {
    Index width;
    void (*forward)(const PassShape&, const ForwardSteps<T>&);
    void (*backward)(const PassShape&, const BackwardSteps<T>&);
    /// Entry e of run l goes from runs[l * stride + e] to out[e * width + l].
    void (*interleave)(const T* runs, Index stride, Index count, T* out);
    /// One entry of all runs for each step: steps[n * stride + l] goes to out[n * width + l].
    void (*extract)(const T* steps, Index stride, Index count, T* out);
};

namespace portable {
#include "angspec/dichotomy/pass_kernels.ipp"
}  // namespace portable

/// The kernels for as many runs as the processor has lanes.
[[nodiscard]] PassKernels<double> simd_pass_kernels(const PassShape& shape);

/// The kernels for one run. In double the compiler puts a column's entries into the lanes.
template <Real T>
[[nodiscard]] PassKernels<T> single_pass_kernels(const PassShape& shape) {
    return portable::pass_kernels<OneLane<T>>(shape);
}

template <>
[[nodiscard]] PassKernels<double> single_pass_kernels<double>(const PassShape& shape);

}  // namespace angspec::detail
