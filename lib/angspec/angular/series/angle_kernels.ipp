// The bodies of angle_series.hpp. Included once for each SIMD target, so there is no include guard.

/// Caps a squared tangent. Beyond 1/epsilon^2 the angle is a right one to the working precision; so
/// it is where a cosine of zero has left an infinity or a NaN.
template <Lanes L>
inline typename L::Pack capped(const typename L::Pack& tangent_squared) {
    using T = typename L::Scalar;
    static const T steepest =
        16 / (std::numeric_limits<T>::epsilon() * std::numeric_limits<T>::epsilon());
    const typename L::Pack limit = L::splat(steepest);
    return L::if_less(tangent_squared, limit, tangent_squared, limit);
}

/// std::fill_n would become a call of memset, which keeps the packs out of registers.
template <Lanes L>
[[gnu::always_inline]] inline void set_zero(typename L::Pack* packs, Index count) {
#pragma GCC unroll 18
    for (Index e = 0; e < count; ++e) {
        packs[e] = L::splat(0);
    }
}

/// Modified Gram-Schmidt without normalising. For x = bases + p, entry i of vector j is
/// x[(j d + i) stride], and the reciprocal of its length goes to x[(s d + j) stride]. `overlaps` is
/// scratch space.
template <Lanes L, Index Count>
inline void make_orthogonal(typename L::Pack* __restrict bases, Index packs, Index stride, Index d,
                            Index count, typename L::Pack* __restrict overlaps) {
    using Pack = typename L::Pack;
    const Index s = Count > 0 ? Count : count;
    typename L::template Scratch<2 * Count> scratch(2 * s);
    Pack* const dots = scratch.data();
    Pack* const parts = dots + s;
    // Each pass takes out the vector before, and finds the overlaps with its own.
#pragma GCC unroll 3
    for (Index j = 0; j < s; ++j) {
        for (Index p = 0; p < packs; ++p) {
            Pack* const x = bases + p;
            for (Index l = j; l < s && j > 0; ++l) {
                parts[l] = overlaps[p * s + l];
            }
            set_zero<L>(dots, s);
            for (Index i = 0; i < d; ++i) {
                for (Index l = j; l < s; ++l) {
                    Pack& entry = x[(l * d + i) * stride];
                    if (j > 0) {
                        L::subtract_product(entry, parts[l], x[((j - 1) * d + i) * stride]);
                    }
                    L::add_product(dots[l], x[(j * d + i) * stride], entry);
                }
            }
            for (Index l = j; l < s; ++l) {
                overlaps[p * s + l] = dots[l];
            }
        }
        for (Index p = 0; p < packs; ++p) {
            const Pack reciprocal = L::splat(1) / overlaps[p * s + j];
            bases[(s * d + j) * stride + p] = L::root(reciprocal);
            for (Index l = j + 1; l < s; ++l) {
                overlaps[p * s + l] *= reciprocal;
            }
        }
    }
}

/// For two of those bases, with V = U C + Z and U normalised: writes C and the upper triangle of
/// Z^T Z, by columns.
template <Lanes L, Index Count>
inline void split_basis(const typename L::Scalar* u, const typename L::Scalar* v, Index stride,
                        Index d, Index count, typename L::Pack* __restrict out,
                        typename L::Pack* __restrict scratch) {
    using Pack = typename L::Pack;
    const Index s = Count > 0 ? Count : count;
    // Sums behind a pointer could alias the loads, and would be stored after each term.
    Pack registers[2 * Count * Count + Count + 1];
    Pack* const parts = Count > 0 ? registers : scratch;
    Pack* const gram = parts + s * s;
    Pack* const row = gram + s * s;
    set_zero<L>(parts, 2 * s * s);
    for (Index i = 0; i < d; ++i) {
        for (Index j = 0; j < s; ++j) {
            for (Index l = 0; l < s; ++l) {
                L::add_product(parts[j * s + l], L::load(u + (l * d + i) * stride),
                               L::load(v + (j * d + i) * stride));
            }
        }
    }
    for (Index e = 0; e < s * s; ++e) {
        const Pack& scale = L::load(u + (s * d + e % s) * stride);
        parts[e] *= scale;
        out[e] = parts[e];
        parts[e] *= scale;
    }
    for (Index i = 0; i < d; ++i) {
        for (Index j = 0; j < s; ++j) {
            row[j] = L::load(v + (j * d + i) * stride);
            for (Index l = 0; l < s; ++l) {
                L::subtract_product(row[j], parts[j * s + l], L::load(u + (l * d + i) * stride));
            }
            for (Index l = 0; l <= j; ++l) {
                L::add_product(gram[j * s + l], row[l], row[j]);
            }
        }
    }
    for (Index j = 0; j < s; ++j) {
        for (Index l = 0; l <= j; ++l) {
            out[(s + j) * s + l] = out[(s + l) * s + j] = gram[j * s + l];
        }
    }
}

/// Takes C and Z^T Z to the same for the basis of V in which C is orthogonal, for so many pairs of
/// them. The largest eigenvalue of Z^T Z is then the squared tangent. `scales` is scratch space.
template <Lanes L, Index Count>
inline void make_cosines_orthogonal(typename L::Pack* splits, Index pairs, Index count,
                                    typename L::Pack* __restrict scales) {
    using Pack = typename L::Pack;
    const Index s = Count > 0 ? Count : count;
#pragma GCC unroll 3
    for (Index j = 0; j < s; ++j) {
        for (Index p = 0; p < pairs; ++p) {
            const Pack* const column = splits + 2 * s * s * p + j * s;
            scales[p] = L::splat(1) / L::root(dot<L>(column, column, s));
        }
        for (Index p = 0; p < pairs; ++p) {
            Pack* const c = splits + 2 * s * s * p;
            Pack* const gram = c + s * s;
            const Pack scale = scales[p];
            for (Index i = 0; i < s; ++i) {
                c[j * s + i] *= scale;
                gram[j * s + i] *= scale;
                gram[i * s + j] *= scale;
            }
            for (Index l = j + 1; l < s; ++l) {
                const Pack part = dot<L>(c + j * s, c + l * s, s);
                subtract_multiple<L>(c + l * s, part, c + j * s, s);
                subtract_multiple<L>(gram + l * s, part, gram + j * s, s);
                for (Index i = 0; i < s; ++i) {
                    L::subtract_product(gram[i * s + l], part, gram[i * s + j]);
                }
            }
        }
    }
}

/// With U orthonormal and an orthogonal basis V = U C + Z of the next span, the tangent of the
/// largest angle is the norm of Z C^{-1}. The sines come from Z and the cosines from C, so neither
/// a small angle nor one near pi/2 loses accuracy. Count is the number of vectors, or 0 if it is
/// not known. Each stage runs over a block of times, so that their divisions and roots overlap.
template <Lanes L, Index Count>
void general_angles(const SpanSeries<typename L::Scalar>& spans, Index count,
                    typename L::Scalar* out) {
    using Pack = typename L::Pack;
    constexpr Index w = L::width;
    const Index d = spans.dimension;
    const Index s = Count > 0 ? Count : std::ssize(spans.vectors);
    const Index ahead = (spans.shift + w - 1) / w;
    const Index block = std::min(std::max<Index>(16, ahead), (count + w - 1) / w);
    const Index stride = block + ahead;
    typename L::template Scratch<0> tables(s * (d + 1) * stride + 2 * s * s * (stride + 1) + s);
    Pack* const bases = tables.data();
    Pack* const splits = bases + s * (d + 1) * stride;
    Pack* const scratch = splits + 2 * s * s * stride;
    const auto* const entries = reinterpret_cast<const typename L::Scalar*>(bases);
    for (Index first = 0; first < count; first += block * w) {
        const Index packs = std::min(block, (count - first + w - 1) / w);
        const Index last = count + spans.shift - 1;
        const Index inside = std::min(packs + ahead, (last - first) / w + 1);
        for (Index j = 0; j < s; ++j) {
            const auto [data, step] = spans.vectors[to_size(j)];
            for (Index i = 0; i < d; ++i) {
                Pack* const row = bases + (j * d + i) * stride;
#pragma GCC unroll 4
                for (Index p = 0; p < inside; ++p) {
                    row[p] = L::load(data + i * step + first + p * w);
                }
                for (Index p = inside; p < packs + ahead; ++p) {
                    row[p] = L::load(data + i * step + last);
                }
            }
        }
        make_orthogonal<L, Count>(bases, packs + ahead, stride, d, s, splits);
        for (Index p = 0; p < packs; ++p) {
            // The processor's own prefetcher cannot follow so many series.
            const Index later = first + (stride + p) * w;
            const bool starts_a_cache_line = p * w % 8 == 0;
            for (Index j = 0; j < s && starts_a_cache_line && later < count; ++j) {
                const auto [data, step] = spans.vectors[to_size(j)];
                for (Index i = 0; i < d; ++i) {
                    __builtin_prefetch(data + i * step + later, 0, 2);
                }
            }
            split_basis<L, Count>(entries + p * w, entries + p * w + spans.shift, stride * w, d, s,
                                  splits + 2 * s * s * p, scratch);
        }
        make_cosines_orthogonal<L, Count>(splits, packs, s, bases);
        for (Index p = 0; p < packs; ++p) {
            Pack* const gram = splits + s * s * (2 * p + 1);
            gram[0] = s == 1 ? gram[0] : largest_eigenvalue<L>(gram, s);
        }
        store_angles<L>(packs * w, out + first, [&](Index n, Pack& sine_squared, Pack& cosine) {
            sine_squared = capped<L>(splits[s * s * (2 * (n / w) + 1)]);
            cosine = L::splat(1);
        });
    }
}

/// The larger eigenvalue of the Gram matrix of two vectors.
template <Lanes L, Index Size>
[[gnu::always_inline]] inline typename L::Pack squared_norm(const typename L::Pack* pair) {
    typename L::Pack gram[4];
    gram[0] = dot<L>(pair, pair, Size);
    gram[1] = dot<L>(pair, pair + Size, Size);
    gram[3] = dot<L>(pair + Size, pair + Size, Size);
    const auto spread = L::splat(0.5) * (gram[0] - gram[3]);
    return gram[3] + spread + L::root(spread * spread + gram[1] * gram[1]);
}

/// Planes in R^4, on which the searches spend most of their time. With orthonormal bases V = U C +
/// Z, the sine is |Z| and the cosine |det C| / |C|.
template <Lanes L>
void plane_angles(const SpanSeries<double>& spans, Index count, double* out) {
    using Pack = typename L::Pack;
    constexpr Index w = L::width;
    constexpr Index block = 32 * w;
    // Two runs of rows, which overlap if the shift is small.
    constexpr Index stride = 2 * block + 8;
    alignas(64) double bases[8 * stride];
    alignas(64) double sines_squared[block];
    alignas(64) double cosines[block];
    const auto orthonormal = [&](Index from, Index rows, double* to) {
        const auto [first, first_stride] = spans.vectors[0];
        const auto [second, second_stride] = spans.vectors[1];
        for (Index n = 0; n < rows; n += w) {
            Pack x[4], y[4];
#pragma GCC unroll 4
            for (Index i = 0; i < 4; ++i) {
                x[i] = L::load(first + i * first_stride + from + n);
                y[i] = L::load(second + i * second_stride + from + n);
            }
            const Pack over_square = L::splat(1) / dot<L>(x, x, 4);
            subtract_multiple<L>(y, dot<L>(x, y, 4) * over_square, x, 4);
            const Pack over_x = L::root(over_square);
            const Pack over_y = L::splat(1) / L::root(dot<L>(y, y, 4));
#pragma GCC unroll 4
            for (Index i = 0; i < 4; ++i) {
                L::store(x[i] * over_x, to + i * stride + n);
                L::store(y[i] * over_y, to + (4 + i) * stride + n);
            }
        }
    };
    const Index ahead = std::min(spans.shift, block);
    for (Index first = 0; first < count; first += block) {
        const Index rows = std::min(block, count - first);
        if (ahead < block) {
            // Every lane that is read below has been written.
            orthonormal(first, rows + ahead, bases);
            for (Index e = 0; e < 8; ++e) {
                L::store(L::splat(e == 0 || e == 5 ? 1 : 0), bases + e * stride + rows + ahead);
            }
        } else {
            orthonormal(first, rows, bases);
            orthonormal(first + spans.shift, rows, bases + block);
        }
        for (Index n = 0; n < rows; n += w) {
            Pack u[8], z[8], c[4];
#pragma GCC unroll 8
            for (Index e = 0; e < 8; ++e) {
                u[e] = L::load(bases + e * stride + n);
                z[e] = L::load(bases + e * stride + n + ahead);
            }
#pragma GCC unroll 2
            for (Index j = 0; j < 2; ++j) {
                c[2 * j] = dot<L>(u, z + 4 * j, 4);
                c[2 * j + 1] = dot<L>(u + 4, z + 4 * j, 4);
                subtract_multiple<L>(z + 4 * j, c[2 * j], u, 4);
                subtract_multiple<L>(z + 4 * j, c[2 * j + 1], u + 4, 4);
            }
            // C = 0 gives a right angle, thanks to the tiny term.
            const Pack sine = squared_norm<L, 4>(z) * (squared_norm<L, 2>(c) + L::splat(1e-200));
            // So does a NaN, as in `capped`.
            const Pack most = L::splat(2);
            L::store(L::if_less(sine, most, sine, most), sines_squared + n);
            L::store(L::if_less(sine, most, c[0] * c[3] - c[1] * c[2], L::splat(0)), cosines + n);
        }
        store_angles<L>(rows, out + first, [&](Index n, Pack& sine_squared, Pack& cosine) {
            sine_squared = L::load(sines_squared + n);
            cosine = L::load(cosines + n);
        });
    }
}

/// a(i) and b(i) are the entries of two vectors of R^3.
template <Lanes L, std::invocable<Index> First, std::invocable<Index> Second>
inline void cross_product(const First& a, const Second& b, typename L::Pack* out) {
    for (Index i = 0; i < 3; ++i) {
        L::set_product(out[i], a((i + 1) % 3), b((i + 2) % 3));
        L::subtract_product(out[i], a((i + 2) % 3), b((i + 1) % 3));
    }
}

/// In R^3 a line has a vector and a plane a normal, and cross products give the sines.
template <Lanes L, bool Planes>
void spatial_angles(const SpanSeries<typename L::Scalar>& spans, Index count,
                    typename L::Scalar* out) {
    using Pack = typename L::Pack;
    typename L::template Scratch<9> scratch(9);
    Pack* u = scratch.data();
    Pack* v = u + 3;
    Pack* const sine = v + 3;
    const auto direction = [&](Index n, Pack* to) {
        const auto vector = [&](std::size_t j) {
            return [series = spans.vectors[j], n](Index i) -> decltype(auto) {
                return L::load(series.data + i * series.stride + n);
            };
        };
        if constexpr (Planes) {
            cross_product<L>(vector(0), vector(1), to);
        } else {
            for (Index i = 0; i < 3; ++i) {
                to[i] = vector(0)(i);
            }
        }
    };
    store_angles<L>(count, out, [&](Index n, Pack& sine_squared, Pack& cosine) {
        if (L::width == 1 && spans.shift == 1 && n > 0) {
            std::swap(u, v);
        } else {
            direction(n, u);
        }
        direction(n + spans.shift, v);
        cross_product<L>([&](Index i) -> const Pack& { return u[i]; },
                         [&](Index i) -> const Pack& { return v[i]; }, sine);
        sine_squared = dot<L>(sine, sine, 3);
        cosine = dot<L>(u, v, 3);
    });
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
    } else if (spans.dimension == 4 && s == 2) {
        plane_angles<L>(spans, count, out);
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
                L::add_product(sum, L::load(data + i * stride + n),
                               L::load(weights.data + j * weights.stride + n));
            }
            L::store(sum, out + i * out_stride + n);
        }
    }
}
