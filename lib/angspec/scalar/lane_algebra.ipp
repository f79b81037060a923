// Vector operations over Lanes. Included once for each SIMD target, so there is no include guard.

template <Lanes L>
inline typename L::Pack dot(const typename L::Pack* a, const typename L::Pack* b, Index size) {
    using Pack = typename L::Pack;
    Pack sum = a[0] * b[0];
    Index i = 1;
    if (size >= 8) {
        // Four sums at once hide the latency of the additions.
        Pack second = a[1] * b[1];
        Pack third = a[2] * b[2];
        Pack fourth = a[3] * b[3];
        for (i = 4; i + 4 <= size; i += 4) {
            sum += a[i] * b[i];
            second += a[i + 1] * b[i + 1];
            third += a[i + 2] * b[i + 2];
            fourth += a[i + 3] * b[i + 3];
        }
        sum = (sum + second) + (third + fourth);
    }
    for (; i < size; ++i) {
        sum += a[i] * b[i];
    }
    return sum;
}

/// y -= factor x.
template <Lanes L>
inline void subtract_multiple(typename L::Pack* __restrict y, const typename L::Pack factor,
                              const typename L::Pack* __restrict x, Index size) {
    for (Index i = 0; i < size; ++i) {
        y[i] -= factor * x[i];
    }
}

/// Divides x by the length of its first `measured` entries, and returns that length.
template <Lanes L>
inline typename L::Pack normalise(typename L::Pack* x, Index size, Index measured) {
    using Pack = typename L::Pack;
    Pack length = L::root(dot<L>(x, x, measured));
    const Pack factor = L::splat(1) / length;
    for (Index i = 0; i < size; ++i) {
        x[i] *= factor;
    }
    return length;
}

/// Replaces the columns of x by q in x = q r, and writes the upper triangle of r. Gram-Schmidt is
/// done twice, which keeps q orthonormal to rounding for any x of full numerical rank.
template <Lanes L>
inline void orthonormalise(typename L::Pack* x, Index rows, Index columns, typename L::Pack* r) {
    for (Index j = 0; j < columns; ++j) {
        for (int pass = 0; pass < 2; ++pass) {
            for (Index i = 0; i < j; ++i) {
                const typename L::Pack overlap = dot<L>(x + i * rows, x + j * rows, rows);
                subtract_multiple<L>(x + j * rows, overlap, x + i * rows, rows);
                r[j * columns + i] = pass == 0 ? overlap : r[j * columns + i] + overlap;
            }
        }
        r[j * columns + j] = normalise<L>(x + j * rows, rows, rows);
    }
}
