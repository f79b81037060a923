#pragma once

// OpenBLAS for large matrices of doubles, stored by columns with a stride between them.

#include <cstddef>

namespace angspec::detail {

/// While one of these lives, OpenBLAS stays on the calling thread, so that results repeat. The
/// program's own setting comes back afterwards.
class Blas {
public:
    using Size = std::ptrdiff_t;

    /// Loads OpenBLAS when first called, and says whether that worked. Linking to it would cost
    /// every short run its start-up and a tenth of a second of its idle threads.
    [[nodiscard]] static bool available();

    Blas();
    ~Blas();
    Blas(const Blas&) = delete;
    Blas& operator=(const Blas&) = delete;

    /// out = a b, where a is size x size.
    void multiply(const double* a, const double* b, Size size, Size columns, double* out,
                  Size out_stride) const;

    /// c = r^-1 c for two upper triangular matrices. Below its diagonal r is not read.
    void solve_triangles(const double* r, Size r_stride, double* c, Size size) const;

    /// q = q c for an upper triangular c.
    void multiply_by_triangle(double* q, Size rows, const double* c, Size size) const;
};

}  // namespace angspec::detail
