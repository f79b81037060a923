// The largest eigenvalue of a small symmetric matrix in each lane. Included once for each SIMD
// target, so there is no include guard.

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
    // Convergence is quadratic, so this many cycles would do for millions of digits.
    constexpr int most_cycles = 40;
    bool rotated = true;
    for (int cycle = 0; rotated && cycle < most_cycles; ++cycle) {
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
