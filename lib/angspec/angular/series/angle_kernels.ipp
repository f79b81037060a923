// The bodies of angle_series.hpp. Included once for each SIMD target, so there is no include guard.

/// The angle in [0, pi/2] with this squared tangent. Beyond 1/epsilon^2 it is a right angle to the
/// working precision; so it is where a cosine of zero has left an infinity or a NaN.
template <Lanes L>
inline typename L::Pack angle_of(const typename L::Pack& tangent_squared) {
    using T = typename L::Scalar;
    static const T steepest =
        16 / (std::numeric_limits<T>::epsilon() * std::numeric_limits<T>::epsilon());
    const typename L::Pack limit = L::splat(steepest);
    return L::arctan(L::root(L::if_less(tangent_squared, limit, tangent_squared, limit)));
}

/// The largest eigenvalue of a symmetric 3 x 3 matrix in double, from its characteristic
/// polynomial. That is several times faster than Jacobi's method, but loses digits if the second
/// eigenvalue is close; then it returns false.
template <Lanes L>
inline bool separated_eigenvalue(const typename L::Pack* g, typename L::Pack& largest) {
    using Pack = typename L::Pack;
    const Pack one = L::splat(1);
    const Pack mean = (g[0] + g[4] + g[8]) * L::splat(1.0 / 3);
    const Pack a = g[0] - mean;
    const Pack b = g[4] - mean;
    const Pack c = g[8] - mean;
    const Pack spread = L::root((a * a + b * b + c * c) * L::splat(1.0 / 6) +
                                (g[1] * g[1] + g[2] * g[2] + g[5] * g[5]) * L::splat(1.0 / 3));
    // The eigenvalues are mean + spread x, where x^3 - 3 x = twice_r lies in [-2, 2].
    const Pack twice_r = (a * (b * c - g[5] * g[5]) - g[1] * (g[1] * c - g[5] * g[2]) +
                          g[2] * (g[1] * g[5] - b * g[2])) /
                         (spread * spread * spread);
    const Pack usable =
        L::if_less(L::splat(1e-90), spread, L::if_less(L::splat(-1.96), twice_r, one, L::splat(0)),
                   L::splat(0));
    if (L::any_less(usable, one)) {
        return false;
    }
    // x is analytic in t. The cubic is within 1e-3 of it, and two steps of Halley's method finish.
    const Pack t = L::root(L::splat(0.5) + L::splat(0.25) * twice_r);
    Pack x = one + t * (L::splat(1.1547) + t * (L::splat(-0.2071) + t * L::splat(0.0524)));
    for (int round = 0; round < 2; ++round) {
        const Pack value = x * (x * x - L::splat(3)) - twice_r;
        const Pack slope = L::splat(3) * (x * x - one);
        x -= value * slope / (slope * slope - L::splat(3) * x * value);
    }
    largest = mean + spread * x;
    return true;
}

/// The largest eigenvalue of a symmetric s x s matrix that is not negative, by Jacobi's method.
/// The matrix is overwritten. A lane that is not finite stays so.
template <Lanes L>
inline typename L::Pack largest_eigenvalue(typename L::Pack* g, Index s) {
    using Pack = typename L::Pack;
    using T = typename L::Scalar;
    const Pack zero = L::splat(0);
    const Pack one = L::splat(1);
    if (s == 2) {
        const Pack half = L::splat(T(1) / 2);
        const Pack spread = half * (g[0] - g[3]);
        return half * (g[0] + g[3]) + L::root(spread * spread + g[1] * g[1]);
    }
    if constexpr (L::width > 1) {
        if (Pack largest = zero; s == 3 && separated_eigenvalue<L>(g, largest)) {
            return largest;
        }
    }
    Pack trace = g[0];
    for (Index p = 1; p < s; ++p) {
        trace += g[p * s + p];
    }
    const Pack negligible = trace * L::splat(std::numeric_limits<T>::epsilon());
    // Convergence is quadratic, so this many sweeps would do for millions of digits.
    constexpr int most_sweeps = 40;
    bool rotated = true;
    for (int sweep = 0; rotated && sweep < most_sweeps; ++sweep) {
        rotated = false;
        for (Index q = 1; q < s; ++q) {
            for (Index p = 0; p < q; ++p) {
                const Pack off = g[p * s + q];
                if (!L::any_less(negligible, L::magnitude(off))) {
                    continue;
                }
                rotated = true;
                const Pack gap = g[q * s + q] - g[p * s + p];
                const Pack twice = off + off;
                const Pack radius = L::root(gap * gap + twice * twice);
                const Pack tangent =
                    L::if_less(negligible, L::magnitude(off),
                               twice / L::if_less(gap, zero, gap - radius, gap + radius), zero);
                const Pack cosine = one / L::root(one + tangent * tangent);
                const Pack sine = tangent * cosine;
                g[p * s + p] -= tangent * off;
                g[q * s + q] += tangent * off;
                g[p * s + q] = g[q * s + p] = zero;
                for (Index r = 0; r < s; ++r) {
                    if (r != p && r != q) {
                        const Pack at_p = g[p * s + r];
                        const Pack at_q = g[q * s + r];
                        g[p * s + r] = g[r * s + p] = cosine * at_p - sine * at_q;
                        g[q * s + r] = g[r * s + q] = sine * at_p + cosine * at_q;
                    }
                }
            }
        }
    }
    Pack largest = g[0];
    for (Index p = 1; p < s; ++p) {
        largest = L::if_less(largest, g[p * s + p], g[p * s + p], largest);
    }
    return largest + zero * trace;
}

/// Makes the first `measured` rows of the columns orthonormal, and carries the other rows along.
template <Lanes L>
inline void gram_schmidt(typename L::Pack* x, Index rows, Index measured, Index columns) {
    for (Index j = 0; j < columns; ++j) {
        for (Index i = 0; i < j; ++i) {
            subtract_multiple<L>(x + j * rows, dot<L>(x + i * rows, x + j * rows, measured),
                                 x + i * rows, rows);
        }
        normalise<L>(x + j * rows, rows, measured);
    }
}

/// With U orthonormal and any basis V = U C + Z of the next span, the tangent of the largest angle
/// is the norm of Z C^{-1}. The sines come from Z and the cosines from C, so neither a small angle
/// nor one near pi/2 loses accuracy. Count is the number of vectors, or 0 if it is not known.
template <Lanes L, Index Count>
void general_angles(const SpanSeries<typename L::Scalar>& spans, Index count,
                    typename L::Scalar* out) {
    using Pack = typename L::Pack;
    const Index d = spans.dimension;
    const Index s = Count > 0 ? Count : std::ssize(spans.vectors);
    const Index rows = s + d;
    typename L::template Scratch<0> scratch(s * (d + rows + s));
    Pack* const u = scratch.data();
    Pack* const stacked = u + s * d;
    Pack* const gram = stacked + s * rows;
    for (Index n = 0; n < count; n += L::width) {
        for (Index j = 0; j < s; ++j) {
            const auto [data, stride] = spans.vectors[to_size(j)];
            for (Index i = 0; i < d; ++i) {
                u[j * d + i] = L::load(data + i * stride + n);
                stacked[j * rows + s + i] = L::load(data + i * stride + n + spans.shift);
            }
        }
        gram_schmidt<L>(u, d, d, s);
        for (Index j = 0; j < s; ++j) {
            Pack* const column = stacked + j * rows;
            for (Index i = 0; i < s; ++i) {
                column[i] = dot<L>(u + i * d, column + s, d);
                subtract_multiple<L>(column + s, column[i], u + i * d, d);
            }
        }
        gram_schmidt<L>(stacked, rows, s, s);
        for (Index j = 0; j < s; ++j) {
            for (Index i = 0; i <= j; ++i) {
                gram[j * s + i] = gram[i * s + j] =
                    dot<L>(stacked + i * rows + s, stacked + j * rows + s, d);
            }
        }
        L::store(angle_of<L>(s == 1 ? gram[0] : largest_eigenvalue<L>(gram, s)), out + n);
    }
}

/// In R^3 a line has a vector and a plane a normal, and cross products give the sines.
template <Lanes L, bool Planes>
void spatial_angles(const SpanSeries<typename L::Scalar>& spans, Index count,
                    typename L::Scalar* out) {
    using Pack = typename L::Pack;
    struct Triple {
        Pack x, y, z;
    };
    const auto cross = [](const Triple& a, const Triple& b) {
        return Triple{a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    };
    const auto load = [&](std::size_t j, Index n) {
        const auto [data, stride] = spans.vectors[j];
        return Triple{L::load(data + n), L::load(data + stride + n),
                      L::load(data + 2 * stride + n)};
    };
    for (Index n = 0; n < count; n += L::width) {
        const Index next = n + spans.shift;
        const Triple u = Planes ? cross(load(0, n), load(1, n)) : load(0, n);
        const Triple v = Planes ? cross(load(0, next), load(1, next)) : load(0, next);
        const Triple sine = cross(u, v);
        const Pack cosine = u.x * v.x + u.y * v.y + u.z * v.z;
        L::store(
            angle_of<L>((sine.x * sine.x + sine.y * sine.y + sine.z * sine.z) / (cosine * cosine)),
            out + n);
    }
}

template <Lanes L>
void span_angles_in(const SpanSeries<typename L::Scalar>& spans, Index count,
                    typename L::Scalar* out) {
    const Index s = std::ssize(spans.vectors);
    if (s == spans.dimension) {
        std::fill_n(out, count, typename L::Scalar(0));
    } else if (spans.dimension == 3) {
        (s == 1 ? spatial_angles<L, false> : spatial_angles<L, true>)(spans, count, out);
    } else if constexpr (L::width == 1) {
        general_angles<L, 0>(spans, count, out);
    } else {
        (s == 1   ? general_angles<L, 1>
         : s == 2 ? general_angles<L, 2>
         : s == 3 ? general_angles<L, 3>
                  : general_angles<L, 0>)(spans, count, out);
    }
}

template <Lanes L>
typename L::Scalar series_sum_in(const typename L::Scalar* series, Index count) {
    using Pack = typename L::Pack;
    constexpr Index w = L::width;
    Pack sum = L::splat(0);
    Pack lost = sum;
    Index n = 0;
    for (; n + 4 * w <= count; n += 4 * w) {
        const Pack term = (L::load(series + n) + L::load(series + n + w)) +
                          (L::load(series + n + 2 * w) + L::load(series + n + 3 * w)) - lost;
        const Pack next = sum + term;
        lost = (next - sum) - term;
        sum = next;
    }
    CompensatedSum<typename L::Scalar> total;
    for (; n < count; ++n) {
        total.add(series[n]);
    }
    return total.value() + L::total(sum);
}

template <Lanes L>
void combine_in(const SpanSeries<typename L::Scalar>& spans,
                VectorSeries<typename L::Scalar> weights, Index count, typename L::Scalar* out,
                Index out_stride) {
    for (Index i = 0; i < spans.dimension; ++i) {
        for (Index n = 0; n < count; n += L::width) {
            typename L::Pack sum = L::splat(0);
            for (Index j = 0; j < std::ssize(spans.vectors); ++j) {
                const auto [data, stride] = spans.vectors[to_size(j)];
                sum +=
                    L::load(data + i * stride + n) * L::load(weights.data + j * weights.stride + n);
            }
            L::store(sum, out + i * out_stride + n);
        }
    }
}
