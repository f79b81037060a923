// The bodies of series.hpp. Included once for each SIMD target, so there is no include guard.

using L = SimdLanes;
using Pack = L::Pack;

constexpr double right_angle = std::numbers::pi / 2;

void normalise_path(Path path, Index count) {
    for (Index n = 0; n < count; n += L::width) {
        const Pack x = L::load(path.x + n);
        const Pack y = L::load(path.y + n);
        const Pack factor = L::splat(1) / L::root(x * x + y * y);
        L::store(x * factor, path.x + n);
        L::store(y * factor, path.y + n);
    }
}

double separations(Path from, Path to, Index count, double* out) {
    Pack largest = L::splat(0);
    for (Index n = 0; n < count; n += L::width) {
        const Pack x = L::load(from.x + n) - L::load(to.x + n);
        const Pack y = L::load(from.y + n) - L::load(to.y + n);
        const Pack square = hn::IfThenElseZero(
            hn::FirstN(L::Tag{}, to_size(std::min(L::width, count - n))), x * x + y * y);
        L::store(square, out + n);
        largest = L::greatest(largest, square);
    }
    return hn::GetLane(hn::MaxOfLanes(L::Tag{}, largest));
}

/// The tangent of the angle between two unit vectors, capped where it exceeds any half arc.
HWY_INLINE Pack tangent_between(Path a, Path b, Index n) {
    const Pack ax = L::load(a.x + n);
    const Pack ay = L::load(a.y + n);
    const Pack bx = L::load(b.x + n);
    const Pack by = L::load(b.y + n);
    return L::magnitude(ax * by - ay * bx) / L::greatest(ax * bx + ay * by, L::splat(0.25)) +
           L::if_less(ax * bx + ay * by, L::splat(0.25), L::splat(capped_reach), L::splat(0));
}

void offsets(Path from, Path middle, Path to, Index count, Offsets out) {
    for (Index n = 0; n < count; n += L::width) {
        const Pack back = tangent_between(from, middle, n);
        const Pack ahead = tangent_between(middle, to, n);
        const Pack factor = L::splat(1) / (back + ahead + L::splat(1e-150));
        L::store(L::splat(2) * back * ahead * factor, out.rate + n);
        L::store((back - ahead) * factor, out.skew + n);
        L::store(L::greatest(back, ahead), out.reach + n);
    }
}

struct Form {
    Pack k11, k12, k21, k22, z11, z12, z22;
};

/// The image of a unit vector, in the frame of that vector: along it, across it, and outside.
struct Image {
    Pack along, across, out1, out2;

    [[nodiscard]] HWY_INLINE Pack sine_squared() const {
        return across * across + out1 * out1 + out2 * out2;
    }
};

HWY_INLINE Form form_at(LineForm form, Index n) {
    const double* const at = form.data + n;
    const Index stride = form.stride;
    return {L::load(at + k11 * stride), L::load(at + k12 * stride), L::load(at + k21 * stride),
            L::load(at + k22 * stride), L::load(at + z11 * stride), L::load(at + z12 * stride),
            L::load(at + z22 * stride)};
}

HWY_INLINE Image image_of(const Form& f, Pack x, Pack y) {
    const Pack kx = f.k11 * x + f.k12 * y;
    const Pack ky = f.k21 * x + f.k22 * y;
    return {x * kx + y * ky, x * ky - y * kx, f.z11 * x + f.z12 * y, f.z22 * y};
}

/// For a vector of any moderate length.
HWY_INLINE void line_turn(const Form& f, Pack x, Pack y, Pack& sine_squared, Pack& cosine) {
    const Image image = image_of(f, x, y);
    const Pack outside = (x * x + y * y) * (image.out1 * image.out1 + image.out2 * image.out2);
    sine_squared = image.across * image.across + outside;
    cosine = image.along;
}

void line_angles(LineForm form, Path path, Index count, double* out) {
    store_angles<L>(count, out, [&](Index n, Pack& sine_squared, Pack& cosine) {
        line_turn(form_at(form, n), L::load(path.x + n), L::load(path.y + n), sine_squared, cosine);
    });
}

/// Takes the second-order terms where `remainder` is below the first-order `change`.
HWY_INLINE void store_bounds(StepBounds out, Index n, Pack angle, Pack change, Pack remainder,
                             Pack upper0, Pack upper1, Pack lower0, Pack lower1) {
    const Pack top = L::least(angle + change, L::splat(right_angle));
    const Pack bottom = L::greatest(angle - change, L::splat(0));
    L::store(L::if_less(remainder, change, upper0, top), out.upper[0] + n);
    L::store(L::if_less(remainder, change, upper1, top), out.upper[1] + n);
    L::store(L::if_less(remainder, change, lower0, bottom), out.lower[0] + n);
    L::store(L::if_less(remainder, change, lower1, bottom), out.lower[1] + n);
}

void line_bounds(LineForm form, Path middle, Offsets offsets, Index count, StepBounds out) {
    const Pack zero = L::splat(0);
    const Pack half = L::splat(0.5);
    const Pack one = L::splat(1);
    const Pack never = L::splat(100);
    for (Index n = 0; n < count; n += L::width) {
        const Form f = form_at(form, n);
        const Pack x = L::load(middle.x + n);
        const Pack y = L::load(middle.y + n);
        const Image image = image_of(f, x, y);
        const Pack s = L::root(image.sine_squared());
        const Pack c = L::magnitude(image.along);
        const Pack angle = L::angle(image.sine_squared(), c);
        L::store(angle, out.middle + n);

        // Derivatives as x turns. The part in the plane moves on a circle at twice the rate.
        const Pack along_rate = image.across + image.across - (f.k21 - f.k12);
        const Pack across_rate = f.k11 + f.k22 - image.along - image.along;
        const Pack over_s = one / L::greatest(s, L::splat(1e-150));
        const Pack s_rate = (image.across * across_rate + image.out1 * (f.z12 * x - f.z11 * y) +
                             image.out2 * f.z22 * x) *
                            over_s;
        const Pack c_rate = L::if_less(image.along, zero, zero - along_rate, along_rate);
        const Pack radius = L::root(s * s + c * c);
        const Pack over_square = one / (radius * radius);
        const Pack slope = (c * s_rate - s * c_rate) * over_square;

        const Pack reach = L::load(offsets.reach + n);
        const Pack shift = L::load(form.data + speed * form.stride + n) * reach;
        const Pack curve = half * L::load(form.data + bend * form.stride + n) * reach * reach;
        const Pack swing = L::if_less(shift + shift, radius, shift / (radius - shift), never);
        const Pack change = L::least(swing, reach + L::load(offsets.reach + n + 1));

        const Pack distortion =
            reach * (L::magnitude(L::load(offsets.skew + n)) + reach * reach * L::splat(1.0 / 3));
        const Pack smooth =
            (s + c) * curve * over_square + half * swing * swing + L::magnitude(slope) * distortion;
        // The angle has a valley where the sine vanishes, and a ridge where the cosine does.
        const Pack valley = L::least(half * shift * shift * over_s, shift + shift);
        const Pack ridge = L::splat(2) * L::greatest(zero, shift - c);
        const Pack up = smooth + c * valley * over_square;
        const Pack down = smooth + s * ridge * over_square;
        const Pack linear = slope * L::load(offsets.rate + n);
        store_bounds(out, n, angle, change, L::if_less(reach, one, L::greatest(up, down), never),
                     angle - linear + up, angle + linear + up, angle - linear - down,
                     angle + linear - down);
    }
}

/// A bound on the second derivative in t of the projector onto the subspace at one time.
HWY_INLINE Pack projector_bend(Offsets offsets, Index n) {
    const Pack rate = L::load(offsets.rate + n);
    const Pack skew = L::magnitude(L::load(offsets.skew + n));
    const Pack stretch = L::splat(1) / L::greatest(L::splat(1) - skew, L::splat(1e-30));
    const Pack turn = rate * stretch * stretch;
    return L::splat(2) * turn * (turn + (skew + rate) * stretch);
}

void span_bounds(const double* from, const double* to, Offsets offsets, Index count,
                 StepBounds out) {
    for (Index n = 0; n < count; n += L::width) {
        const Pack angle = L::load(out.middle + n);
        const Pack change = L::load(offsets.reach + n) + L::load(offsets.reach + n + 1);
        // With this, angle(t) + stiffness t^2 is convex. The cosine is at least x - x^3 / 6.
        const Pack room = L::greatest(L::splat(right_angle) - angle - change, L::splat(0));
        const Pack cosine = room - room * room * room * L::splat(1.0 / 6);
        const Pack twice_stiffness =
            (projector_bend(offsets, n) + projector_bend(offsets, n + 1)) / cosine;
        const Pack stiffness = L::splat(0.5) * twice_stiffness;
        const Pack first = L::load(from + n);
        const Pack last = L::load(to + n);
        store_bounds(out, n, angle, change, twice_stiffness, first + stiffness, last + stiffness,
                     angle + angle - last - twice_stiffness,
                     angle + angle - first - twice_stiffness);
    }
}

/// The power of two that takes a vector's larger entry into [1, 2).
HWY_INLINE Pack unit_factor(Pack x, Pack y) {
    const hn::RebindToUnsigned<L::Tag> bits;
    const auto exponent = hn::And(hn::BitCast(bits, L::greatest(L::magnitude(x), L::magnitude(y))),
                                  hn::Set(bits, std::uint64_t{0x7FF} << 52U));
    return hn::BitCast(L::Tag{}, hn::Set(bits, std::uint64_t{0x7FE} << 52U) - exponent);
}

/// Moves some packs of lines one way through the steps. Several packs hide the latency of each.
template <bool Forward, Index Packs>
HWY_INLINE void add_line_angles(LineForm form, PlaneSteps moves, Index begin, Index end, Path lines,
                                Pack* sums) {
    Pack x[Packs];
    Pack y[Packs];
    Pack lost[Packs];
    for (Index p = 0; p < Packs; ++p) {
        x[p] = L::load(lines.x + p * L::width);
        y[p] = L::load(lines.y + p * L::width);
        lost[p] = L::splat(0);
    }
    for (Index k = 0; k < end - begin; ++k) {
        const Index n = Forward ? begin + k : end - 1 - k;
        const double* const at = form.data + n;
        const Index stride = form.stride;
        const Form f{L::splat(at[k11 * stride]), L::splat(at[k12 * stride]),
                     L::splat(at[k21 * stride]), L::splat(at[k22 * stride]),
                     L::splat(at[z11 * stride]), L::splat(at[z12 * stride]),
                     L::splat(at[z22 * stride])};
        const Pack shear = L::splat(moves.shear[n]);
        const Pack squeeze = L::splat(moves.squeeze[n]);
        Pack sines_squared[Packs], cosines[Packs], angles[Packs];
        for (Index p = 0; p < Packs; ++p) {
            const Pack u = Forward ? x[p] + shear * y[p] : squeeze * x[p] - shear * y[p];
            const Pack v = Forward ? squeeze * y[p] : y[p];
            const Pack factor = unit_factor(u, v);
            // Without the floor, a converging line would sink into slow subnormal numbers.
            const Pack next_x = u * factor + L::splat(1e-140);
            const Pack next_y = v * factor + L::splat(1e-140);
            line_turn(f, Forward ? x[p] : next_x, Forward ? y[p] : next_y, sines_squared[p],
                      cosines[p]);
            x[p] = next_x;
            y[p] = next_y;
        }
        L::angles<Packs>(sines_squared, cosines, angles);
        for (Index p = 0; p < Packs; ++p) {
            const Pack term = angles[p] - lost[p];
            const Pack sum = sums[p] + term;
            lost[p] = (sum - sums[p]) - term;
            sums[p] = sum;
        }
    }
}

void line_sums(LineForm form, PlaneSteps moves, Index steps, Index time, Path lines, Index count,
               double* out) {
    constexpr Index packs = 4;
    constexpr Index group = packs * L::width;
    for (Index first = 0; first < count; first += group) {
        double x[group];
        double y[group];
        for (Index l = 0; l < group; ++l) {
            x[l] = lines.x[std::min(first + l, count - 1)];
            y[l] = lines.y[std::min(first + l, count - 1)];
        }
        Pack sums[packs];
        for (Pack& sum : sums) {
            sum = L::splat(0);
        }
        add_line_angles<true, packs>(form, moves, time, steps, {x, y}, sums);
        add_line_angles<false, packs>(form, moves, 0, time, {x, y}, sums);
        for (Index p = 0; p < packs; ++p) {
            L::store(sums[p], x + p * L::width);
        }
        std::copy_n(x, std::min(group, count - first), out + first);
    }
}
