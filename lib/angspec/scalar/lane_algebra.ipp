// Vector operations over Lanes. Included once for each SIMD target, so there is no include guard.

template <Lanes L>
[[gnu::always_inline]] inline typename L::Pack dot(const typename L::Pack* a,
                                                   const typename L::Pack* b, Index size) {
    using Pack = typename L::Pack;
    Pack sum;
    L::set_product(sum, a[0], b[0]);
    Index i = 1;
    if (size >= 8) {
        // Four sums at once hide the latency of the additions.
        Pack second = a[1] * b[1];
        Pack third = a[2] * b[2];
        Pack fourth = a[3] * b[3];
        for (i = 4; i + 4 <= size; i += 4) {
            L::add_product(sum, a[i], b[i]);
            L::add_product(second, a[i + 1], b[i + 1]);
            L::add_product(third, a[i + 2], b[i + 2]);
            L::add_product(fourth, a[i + 3], b[i + 3]);
        }
        sum = (sum + second) + (third + fourth);
    }
    for (; i < size; ++i) {
        L::add_product(sum, a[i], b[i]);
    }
    return sum;
}

/// y -= factor x.
template <Lanes L>
inline void subtract_multiple(typename L::Pack* __restrict y, const typename L::Pack& factor,
                              const typename L::Pack* __restrict x, Index size) {
    for (Index i = 0; i < size; ++i) {
        L::subtract_product(y[i], factor, x[i]);
    }
}

/// Divides x by its length, writes that, and returns its reciprocal.
template <Lanes L>
inline typename L::Pack normalise(typename L::Pack* x, Index size, typename L::Pack& length) {
    length = L::root(dot<L>(x, x, size));
    typename L::Pack factor = L::splat(1);
    factor /= length;
    for (Index i = 0; i < size; ++i) {
        x[i] *= factor;
    }
    return factor;
}

/// Column j of `orthonormalise`, once the columns before it are done.
template <Lanes L>
[[gnu::always_inline]] inline void orthonormalise_column(typename L::Pack* x, Index rows,
                                                         Index columns, Index j,
                                                         typename L::Pack* r) {
    typename L::Pack* const column = x + j * rows;
    for (int pass = 0; pass < 2; ++pass) {
        typename L::Pack* const overlaps = pass == 0 ? r + j * columns : r + j;
        const Index stride = pass == 0 ? 1 : columns;
        for (Index i = 0; i < j; ++i) {
            overlaps[i * stride] = dot<L>(x + i * rows, column, rows);
        }
        for (Index i = 0; i < j; ++i) {
            subtract_multiple<L>(column, overlaps[i * stride], x + i * rows, rows);
        }
    }
    for (Index i = 0; i < j; ++i) {
        r[j * columns + i] += r[i * columns + j];
    }
    normalise<L>(column, rows, r[j * columns + j]);
}

/// Replaces the columns of x by q in x = q r, and writes the upper triangle of r; the lower one is
/// scratch space. Classical Gram-Schmidt has overlaps that do not wait for each other. Done twice,
/// it keeps q orthonormal to rounding for any x of full numerical rank.
template <Lanes L>
[[gnu::always_inline]] inline void orthonormalise(typename L::Pack* x, Index rows, Index columns,
                                                  typename L::Pack* r) {
    for (Index j = 0; j < columns; ++j) {
        orthonormalise_column<L>(x, rows, columns, j, r);
    }
}

/// Stores the angles for the entries before `count`. turn(n, sine_squared, cosine) gives the pack
/// that starts at entry n, and is called in order.
template <Lanes L, std::invocable<Index, typename L::Pack&, typename L::Pack&> Turn>
[[gnu::always_inline]] inline void store_angles(Index count, typename L::Scalar* out,
                                                const Turn& turn) {
    constexpr Index w = L::width;
    constexpr Index packs = w > 1 ? 4 : 1;
    typename L::Pack sines_squared[packs];
    typename L::Pack cosines[packs];
    Index n = 0;
    if constexpr (w > 1) {
        for (; n + (packs - 1) * w < count; n += packs * w) {
            for (Index p = 0; p < packs; ++p) {
                turn(n + p * w, sines_squared[p], cosines[p]);
            }
            L::template angles<packs>(sines_squared, cosines, cosines);
            for (Index p = 0; p < packs; ++p) {
                L::store(cosines[p], out + n + p * w);
            }
        }
    }
    for (; n < count; n += w) {
        turn(n, sines_squared[0], cosines[0]);
        L::store(L::angle(sines_squared[0], cosines[0]), out + n);
    }
}
