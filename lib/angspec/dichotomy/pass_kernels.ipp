// The bodies of pass_steps.hpp. Included once for each SIMD target, so there is no include guard.
// Size is the dimension and the number of columns if they are known when compiling, otherwise 0.

/// out[i] = the sum of entry(i, l) weight(l) over l < count. Some rows are summed at once, in
/// registers.
template <Lanes L, std::invocable<Index, Index> Entry, std::invocable<Index> Weight>
[[gnu::always_inline]] inline void combine_columns(typename L::Pack* __restrict out, Index rows,
                                                   Index count, const Entry& entry,
                                                   const Weight& weight) {
    using Pack = typename L::Pack;
    Index i = 0;
    const auto take = [&]<Index Rows>(std::integral_constant<Index, Rows>)
        __attribute__((always_inline)) {
        for (; i + Rows <= rows; i += Rows) {
            Pack sums[Rows];
            for (Index e = 0; e < Rows; ++e) {
                L::set_product(sums[e], entry(i + e, 0), weight(0));
            }
            for (Index l = 1; l < count; ++l) {
                const Pack& factor = weight(l);
                for (Index e = 0; e < Rows; ++e) {
                    L::add_product(sums[e], entry(i + e, l), factor);
                }
            }
            for (Index e = 0; e < Rows; ++e) {
                out[i + e] = sums[e];
            }
        }
    };
    if constexpr (std::floating_point<typename L::Scalar>) {
        take(std::integral_constant < Index, L::width == 1 ? 4 : 5 > ());
        take(std::integral_constant<Index, 2>());
    }
    take(std::integral_constant<Index, 1>());
}

template <Lanes L, Index Size>
void forward_steps(const PassShape& shape, const ForwardSteps<typename L::Scalar>& steps) {
    using Pack = typename L::Pack;
    constexpr Index w = L::width;
    const Index d = Size > 0 ? Size : shape.dimension;
    const Index k = Size > 0 ? Size : shape.columns;
    typename L::template Scratch<2 * Size * Size> scratch(d * k + k * k);
    Pack* const image = scratch.data();
    Pack* const r = image + d * k;

    for (Index n = 0; n < steps.count; ++n) {
        const auto* const frame = steps.frames + n * d * k * w;
        const auto* const a = steps.matrices + n * d * d * w;
        for (Index j = 0; j < k; ++j) {
            const auto* const weights = frame + j * d * w;
            combine_columns<L>(
                image + j * d, d, d,
                [&](Index i, Index l) -> decltype(auto) { return L::load(a + (l * d + i) * w); },
                [&](Index l) -> decltype(auto) { return L::load(weights + l * w); });
        }
        orthonormalise<L>(image, d, k, r);
        for (Index j = 0; j < k; ++j) {
            for (Index i = 0; i < d; ++i) {
                L::store(image[j * d + i], steps.frames + (((n + 1) * k + j) * d + i) * w);
            }
            for (Index i = 0; i <= j; ++i) {
                L::store(r[j * k + i], steps.triangles + ((n * k + j) * k + i) * w);
            }
        }
    }
}

/// Writes the inverse of the upper triangular m x m matrix s.
template <Lanes L>
void store_inverse(const typename L::Pack* s, Index m, typename L::Scalar* out) {
    constexpr Index w = L::width;
    for (Index j = 0; j < m; ++j) {
        for (Index i = m - 1; i >= 0; --i) {
            typename L::Pack entry = L::splat(i == j ? 1 : 0);
            for (Index l = i + 1; l <= j; ++l) {
                entry -= s[l * m + i] * L::load(out + (j * m + l) * w);
            }
            L::store(entry / s[i * m + i], out + (j * m + i) * w);
        }
    }
}

/// With Blocked, OpenBLAS takes the two triangular products of one run.
template <Lanes L, Index Size, bool Blocked = false>
void backward_steps(const PassShape& shape, const BackwardSteps<typename L::Scalar>& steps) {
    using Pack = typename L::Pack;
    constexpr Index w = L::width;
    const Index d = Size > 0 ? Size : shape.dimension;
    const Index k = Size > 0 ? Size : shape.columns;
    const Index kept = Size > 0 ? Size : shape.kept();
    const Index transition_entries = shape.transition_entries();
    const bool lines = std::ssize(shape.bundles) == kept;
    typename L::template Scratch<2 * Size * Size + Size> scratch(2 * kept * kept + d);
    Pack* const c = scratch.data();
    Pack* const s = c + kept * kept;
    [[maybe_unused]] Pack* __restrict const column = s + kept * kept;
    for (Index e = 0; e < kept * kept; ++e) {
        c[e] = L::load(steps.coordinates + e * w);
    }
    [[maybe_unused]] const std::conditional_t<Blocked, Blas, int> blas{};
    for (Index n = steps.count - 1; n >= 0; --n) {
        const auto* const r = steps.triangles + n * k * k * w;
        if constexpr (Blocked) {
            blas.solve_triangles(r, k, c, kept);
        } else {
            for (Index i = kept - 1; i >= 0; --i) {
                Pack reciprocal = L::splat(1);
                reciprocal /= L::load(r + (i * k + i) * w);
                for (Index j = i; j < kept; ++j) {
                    Pack entry = c[j * kept + i];
                    for (Index l = j; l > i; --l) {
                        L::subtract_product(entry, L::load(r + (l * k + i) * w), c[j * kept + l]);
                    }
                    L::set_product(c[j * kept + i], entry, reciprocal);
                }
            }
        }
        auto* transition =
            steps.transitions == nullptr ? nullptr : steps.transitions + n * transition_entries * w;
        if (lines) {
            for (Index j = 0; j < kept; ++j) {
                const Pack stretch = normalise<L>(c + j * kept, j + 1, s[0]);
                if (transition != nullptr) {
                    L::store(stretch, transition + j * w);
                }
            }
        } else {
            Index offset = 0;
            for (const Index m : shape.bundles) {
                orthonormalise<L>(c + offset * kept, kept, m, s);
                if (transition != nullptr) {
                    store_inverse<L>(s, m, transition);
                    transition += m * m * w;
                }
                offset += m;
            }
        }
        if (steps.bases == nullptr) {
            continue;
        }
        const auto* const q = steps.frames + n * d * k * w;
        auto* const bases = steps.bases + n * kept * d * w;
        if constexpr (Blocked) {
            std::copy_n(q, d * kept, bases);
            blas.multiply_by_triangle(bases, d, c, kept);
        } else {
            for (Index j = 0; j < kept; ++j) {
                combine_columns<L>(
                    column, d, j + 1,
                    [&](Index i, Index l) -> decltype(auto) {
                        return L::load(q + (l * d + i) * w);
                    },
                    [&](Index l) -> decltype(auto) { return c[j * kept + l]; });
                for (Index i = 0; i < d; ++i) {
                    L::store(column[i], bases + (j * d + i) * w);
                }
            }
        }
    }
    for (Index e = 0; e < kept * kept; ++e) {
        L::store(c[e], steps.coordinates + e * w);
    }
}

template <Lanes L>
void interleave(const typename L::Scalar* __restrict runs, Index stride, Index count,
                typename L::Scalar* __restrict out) {
    for (Index e = 0; e < count; ++e) {
        for (Index l = 0; l < L::width; ++l) {
            out[e * L::width + l] = runs[l * stride + e];
        }
    }
}

template <Lanes L>
void extract(const typename L::Scalar* steps, Index stride, Index count, typename L::Scalar* out) {
    for (Index n = 0; n < count; ++n) {
        L::store(L::load(steps + n * stride), out + n * L::width);
    }
}

/// The kernels for a shape: unrolled for a whole frame of 2 or 3 dimensions in double.
template <Lanes L>
PassKernels<typename L::Scalar> pass_kernels(const PassShape& shape) {
    if constexpr (std::same_as<typename L::Scalar, double>) {
        const bool whole = shape.columns == shape.dimension &&
                           (shape.bundles.empty() || shape.kept() == shape.columns);
        if (whole && shape.dimension == 2) {
            return {L::width, forward_steps<L, 2>, backward_steps<L, 2>, interleave<L>, extract<L>};
        }
        if (whole && shape.dimension == 3) {
            return {L::width, forward_steps<L, 3>, backward_steps<L, 3>, interleave<L>, extract<L>};
        }
    }
    return {L::width, forward_steps<L, 0>, backward_steps<L, 0>, interleave<L>, extract<L>};
}
