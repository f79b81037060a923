// The bodies of sweep_steps.hpp. Included once for each SIMD target, so there is no include guard.
// Size is the dimension and the number of columns if they are known when compiling, otherwise 0.

template <Lanes L, Index Size>
void forward_steps(const SweepShape& shape, const ForwardSteps<typename L::Scalar>& steps) {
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
            Pack* __restrict const column = image + j * d;
            for (Index i = 0; i < d; ++i) {
                L::set_product(column[i], L::load(a + i * w), L::load(frame + j * d * w));
            }
            for (Index l = 1; l < d; ++l) {
                const Pack& factor = L::load(frame + (j * d + l) * w);
                for (Index i = 0; i < d; ++i) {
                    L::add_product(column[i], L::load(a + (l * d + i) * w), factor);
                }
            }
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

template <Lanes L, Index Size>
void backward_steps(const SweepShape& shape, const BackwardSteps<typename L::Scalar>& steps) {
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
    Pack* __restrict const column = s + kept * kept;
    for (Index e = 0; e < kept * kept; ++e) {
        c[e] = L::load(steps.coordinates + e * w);
    }
    for (Index n = steps.count - 1; n >= 0; --n) {
        const auto* const r = steps.triangles + n * k * k * w;
        for (Index l = kept - 1; l >= 0; --l) {
            Pack reciprocal = L::splat(1);
            reciprocal /= L::load(r + (l * k + l) * w);
            for (Index j = l; j < kept; ++j) {
                c[j * kept + l] *= reciprocal;
                for (Index i = 0; i < l; ++i) {
                    L::subtract_product(c[j * kept + i], L::load(r + (l * k + i) * w),
                                        c[j * kept + l]);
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
        for (Index j = 0; j < kept; ++j) {
            for (Index i = 0; i < d; ++i) {
                L::set_product(column[i], L::load(q + i * w), c[j * kept]);
            }
            for (Index l = 1; l <= j; ++l) {
                for (Index i = 0; i < d; ++i) {
                    L::add_product(column[i], L::load(q + (l * d + i) * w), c[j * kept + l]);
                }
            }
            for (Index i = 0; i < d; ++i) {
                L::store(column[i], steps.bases + ((n * kept + j) * d + i) * w);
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
SweepKernels<typename L::Scalar> sweep_kernels(const SweepShape& shape) {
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
