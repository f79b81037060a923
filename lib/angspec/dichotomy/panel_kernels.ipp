// The forward steps of one run in many dimensions, with a column's entries in the lanes. Included
// once for each SIMD target, so there is no include guard.
//
// The QR factors come from Gram-Schmidt on panels of four columns, done twice (Barlow and
// Smoktunowicz). That keeps the digits of small rows, as the narrow kernels do, and at these sizes
// it is faster than LAPACK's Householder reflections.

inline constexpr Index panel = 4;
using Wide = SimdLanes;

/// Columns of `rows` entries, padded with zeros to whole pairs of packs.
struct PanelFrame {
    double* entries;
    Index rows;

    [[nodiscard]] double* column(Index j) const { return entries + j * rows; }
};

/// Takes from the panel at column j its parts along the columns before it, and writes them to
/// parts[i * panel + c].
inline void project_panel(PanelFrame x, Index j, double* __restrict parts) {
    constexpr Index w = Wide::width;
    double* const own = x.column(j);
    for (Index i = 0; i < j; i += 2) {
        Wide::Pack sums[2 * panel];
        for (Wide::Pack& sum : sums) {
            sum = Wide::splat(0);
        }
        for (Index row = 0; row < x.rows; row += w) {
            const Wide::Pack first = Wide::load(x.column(i) + row);
            const Wide::Pack second = Wide::load(x.column(i + 1) + row);
            for (Index c = 0; c < panel; ++c) {
                const Wide::Pack entry = Wide::load(own + c * x.rows + row);
                sums[c] += first * entry;
                sums[panel + c] += second * entry;
            }
        }
        for (Index e = 0; e < 2 * panel; ++e) {
            parts[i * panel + e] = Wide::total(sums[e]);
        }
    }
    for (Index row = 0; row < x.rows && j > 0; row += 2 * w) {
        Wide::Pack rest[2 * panel];
        for (Index e = 0; e < 2 * panel; ++e) {
            rest[e] = Wide::load(own + e / 2 * x.rows + row + e % 2 * w);
        }
        for (Index i = 0; i < j; ++i) {
            const Wide::Pack upper = Wide::load(x.column(i) + row);
            const Wide::Pack lower = Wide::load(x.column(i) + row + w);
            for (Index c = 0; c < panel; ++c) {
                const Wide::Pack part = Wide::splat(parts[i * panel + c]);
                rest[2 * c] -= part * upper;
                rest[2 * c + 1] -= part * lower;
            }
        }
        for (Index e = 0; e < 2 * panel; ++e) {
            Wide::store(rest[e], own + e / 2 * x.rows + row + e % 2 * w);
        }
    }
}

/// Modified Gram-Schmidt on the first columns of a panel; r[i * panel + c] is its triangle.
inline void factor_panel(PanelFrame x, Index j, Index count, double* __restrict r) {
    constexpr Index w = Wide::width;
    for (Index i = 0; i < count; ++i) {
        double* const own = x.column(j + i);
        for (Index c = i; c < count; ++c) {
            Wide::Pack even = Wide::splat(0);
            Wide::Pack odd = even;
            for (Index row = 0; row < x.rows; row += 2 * w) {
                even += Wide::load(own + row) * Wide::load(x.column(j + c) + row);
                odd += Wide::load(own + row + w) * Wide::load(x.column(j + c) + row + w);
            }
            r[i * panel + c] = Wide::total(even + odd);
        }
        const double length = std::sqrt(r[i * panel + i]);
        const double scale = 1 / length;
        for (Index row = 0; row < x.rows; row += w) {
            Wide::store(Wide::load(own + row) * Wide::splat(scale), own + row);
        }
        r[i * panel + i] = length;
        for (Index c = i + 1; c < count; ++c) {
            const Wide::Pack part = Wide::splat(r[i * panel + c] *= scale);
            double* const other = x.column(j + c);
            for (Index row = 0; row < x.rows; row += w) {
                Wide::store(Wide::load(other + row) - part * Wide::load(own + row), other + row);
            }
        }
    }
}

inline void forward_panels(const PassShape& shape, const ForwardSteps<double>& steps) {
    const Index d = shape.dimension;
    const Index k = shape.columns;
    const Index rows = (d + 2 * Wide::width - 1) / (2 * Wide::width) * (2 * Wide::width);
    const Index padded = (k + panel - 1) / panel * panel;
    const auto memory = hwy::AllocateAligned<double>(to_size((rows + 2 * panel) * padded));
    std::fill_n(memory.get(), rows * padded, 0);
    const PanelFrame x{memory.get(), rows};
    double* const first = x.column(padded);
    double* const second = first + panel * padded;
    const Blas blas;
    for (Index n = 0; n < steps.count; ++n) {
        blas.multiply(steps.matrices + n * d * d, steps.frames + n * d * k, d, k, x.entries, rows);
        for (Index j = 0; j < k; j += panel) {
            const Index count = std::min(panel, k - j);
            for (double* const parts : {first, second}) {
                project_panel(x, j, parts);
                factor_panel(x, j, count, parts + j * panel);
            }
            // The panel was Q S1 + P1 R1, and P1 = Q S2 + P2 R2.
            for (Index c = 0; c < count; ++c) {
                double* const column = steps.triangles + (n * k + j + c) * k;
                for (Index i = 0; i <= j + c; ++i) {
                    double entry = i < j ? first[i * panel + c] : 0;
                    for (Index l = std::max<Index>(0, i - j); l <= c; ++l) {
                        entry += second[i * panel + l] * first[(j + l) * panel + c];
                    }
                    column[i] = entry;
                }
                std::copy_n(x.column(j + c), d, steps.frames + ((n + 1) * k + j + c) * d);
            }
        }
    }
}
