// The bounds on the lines of an arc, with their derivations. Included once for each SIMD target, so
// there is no include guard. search/terms.hpp says what `Terms` is for.
//
// At one time, the line a + t b lies at the angle phi = atan2(rate t, 1 + skew t) from the middle
// line, and |phi| <= |tan phi| <= reach for |t| <= 1. Each step takes the better of a first-order
// bound, and one that is affine in t up to a remainder of second order. The affine parts add up
// over the steps with their cancellation, and a sum of them is extreme at t = -1 or t = 1.

template <Lanes L>
struct Form {
    typename L::Pack k11, k12, k21, k22, z11, z12, z22;
};

/// The image of a unit vector, in the frame of that vector: along it, across it, and outside.
template <Lanes L>
struct Image {
    typename L::Pack along, across, out1, out2;
};

template <Lanes L>
[[gnu::always_inline]] inline Form<L> form_at(LineForm form, Index n) {
    const double* const at = form.data + n;
    const Index stride = form.stride;
    return {L::load(at + k11 * stride), L::load(at + k12 * stride), L::load(at + k21 * stride),
            L::load(at + k22 * stride), L::load(at + z11 * stride), L::load(at + z12 * stride),
            L::load(at + z22 * stride)};
}

template <Lanes L>
[[gnu::always_inline]] inline Image<L> image_of(const Form<L>& f, typename L::Pack x,
                                                typename L::Pack y) {
    const auto kx = f.k11 * x + f.k12 * y;
    const auto ky = f.k21 * x + f.k22 * y;
    return {x * kx + y * ky, x * ky - y * kx, f.z11 * x + f.z12 * y, f.z22 * y};
}

/// The bounds of a step at t = -1 and at t = 1.
template <Lanes L>
struct AffineBounds {
    typename L::Pack upper0, upper1, lower0, lower1;
};

/// Takes the affine bounds where their `remainder` is below the first-order `change`.
template <Lanes L>
[[gnu::always_inline]] inline void store_bounds(StepBounds out, Index n, typename L::Pack angle,
                                                typename L::Pack change, typename L::Pack remainder,
                                                const AffineBounds<L>& affine) {
    const auto top = L::least(angle + change, L::splat(std::numbers::pi / 2));
    const auto bottom = L::greatest(angle - change, L::splat(0));
    L::store(L::if_less(remainder, change, affine.upper0, top), out.upper[0] + n);
    L::store(L::if_less(remainder, change, affine.upper1, top), out.upper[1] + n);
    L::store(L::if_less(remainder, change, affine.lower0, bottom), out.lower[0] + n);
    L::store(L::if_less(remainder, change, affine.lower1, bottom), out.lower[1] + n);
}

// Lines and hyperplanes. The angle is atan2(s, c), where c = |w_0| and s = |(w_1, w_2, w_3)| for
// the Image w of the unit vector at phi. The form's columns bound |w'| by `speed` and |w''| by
// `bend`, so w moves by at most shift = speed reach, and leaves its tangent by at most curve = bend
// reach^2 / 2. Both vanish for a multiple of a rotation, so a level mean costs nothing. Let r = |w|
// at phi = 0.
//
// swing       (c, s) moves by at most shift, at a distance of at least r - shift from the origin.
// So
//             the angle changes by at most shift / (r - shift).
// travel      Or by the angles that the two subspaces travel, which are at most their reaches.
// slope       To first order the angle changes by (c ds - s dc) / r^2, which is slope phi.
// distortion  phi differs from rate t by at most reach |skew| before the arctangent is taken, and
// by
//             reach^3 / 3 through it.
// angle_bend  The second derivative of atan2 is at most 1 / (r - shift)^2: half of swing^2.
// image_bend  The curve changes s and c by at most itself, and so the angle by (s + c) curve / r^2.
// valley      On the tangent, s is convex. It exceeds its linear part by at most shift^2 / (2 s),
// and by
//             at most 2 shift where it passes through zero. That only raises the angle.
// ridge       On the tangent, c is linear until w_0 changes its sign, and then exceeds that by at
// most
//             2 (shift - c). That only lowers the angle.
template <Lanes L, class Terms>
void line_bounds(LineForm form, Path middle, Offsets offsets, Index count, StepBounds out) {
    using Pack = typename L::Pack;
    const Pack zero = L::splat(0);
    const Pack half = L::splat(0.5);
    const Pack one = L::splat(1);
    const Pack never = L::splat(100);
    for (Index n = 0; n < count; n += L::width) {
        const Form<L> f = form_at<L>(form, n);
        const Pack x = L::load(middle.x + n);
        const Pack y = L::load(middle.y + n);
        const Image<L> image = image_of(f, x, y);
        const Pack sine_squared =
            image.across * image.across + image.out1 * image.out1 + image.out2 * image.out2;
        const Pack s = L::root(sine_squared);
        const Pack c = L::magnitude(image.along);
        const Pack angle = L::angle(sine_squared, c);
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
        const Pack travel = reach + L::load(offsets.reach + n + 1);
        const Pack change = L::least(Terms::keep(Term::swing, swing, zero),
                                     Terms::keep(Term::travel, travel, zero));

        const Pack distortion =
            L::magnitude(slope) * reach *
            (L::magnitude(L::load(offsets.skew + n)) + reach * reach * L::splat(1.0 / 3));
        const Pack smooth = Terms::keep(Term::image_bend, (s + c) * curve * over_square, zero) +
                            Terms::keep(Term::angle_bend, half * swing * swing, zero) +
                            Terms::keep(Term::distortion, distortion, zero);
        const Pack valley =
            c * L::least(half * shift * shift * over_s, shift + shift) * over_square;
        const Pack ridge = s * L::splat(2) * L::greatest(zero, shift - c) * over_square;
        const Pack up = smooth + Terms::keep(Term::valley, valley, zero);
        const Pack down = smooth + Terms::keep(Term::ridge, ridge, zero);
        const Pack linear = Terms::keep(Term::slope, slope * L::load(offsets.rate + n), zero);
        store_bounds<L>(out, n, angle, change, L::if_less(reach, one, L::greatest(up, down), never),
                        {angle - linear + up, angle + linear + up, angle - linear - down,
                         angle + linear - down});
    }
}

/// At least 1 / cos(angle), since sin x >= x - x^3 / 6, and beyond any use from a right angle on.
template <Lanes L, class Terms>
[[gnu::always_inline]] inline typename L::Pack steepness(typename L::Pack angle) {
    const auto room = L::greatest(L::splat(std::numbers::pi / 2) - angle, L::splat(1e-100));
    return Terms::keep(Term::steepness,
                       L::splat(1) / (room - room * room * room * L::splat(1.0 / 6)), L::splat(1));
}

// Any subspaces. The sine of the angle is |P_n - P_n+1|, a convex function of the projectors.
//
// reach_before, reach_after   The angle is within their sum of the middle line's.
// turning     The projector's second derivative in t is 2 phi'^2 + phi'' at most, where
//             phi' <= turn = rate / (1 - |skew|)^2,
// speeding    and |phi''| <= 2 turn (|skew| + rate^2 / (1 - |skew|)) / (1 - |skew|).
// steepness   The arcsine is convex, and its slope at most 1 / cos(greatest angle). So the angle
// plus
//             stiffness t^2 is convex, with half the sum of the second derivatives times that slope
//             as the stiffness. It lies below its chord, and above the chord's mirror image in t =
//             0.
template <Lanes L, class Terms>
void span_bounds(const double* from, const double* to, Offsets offsets, Index count,
                 StepBounds out) {
    using Pack = typename L::Pack;
    const Pack zero = L::splat(0);
    for (Index n = 0; n < count; n += L::width) {
        const Pack angle = L::load(out.middle + n);
        const Pack change = Terms::keep(Term::reach_before, L::load(offsets.reach + n), zero) +
                            Terms::keep(Term::reach_after, L::load(offsets.reach + n + 1), zero);
        Pack stiffness = zero;
        for (const Index time : {n, n + 1}) {
            const Pack rate = L::load(offsets.rate + time);
            const Pack skew = L::magnitude(L::load(offsets.skew + time));
            const Pack stretch = L::splat(1) / L::greatest(L::splat(1) - skew, L::splat(1e-30));
            const Pack turn = rate * stretch * stretch;
            stiffness +=
                Terms::keep(Term::turning, turn * turn, zero) +
                Terms::keep(Term::speeding, turn * (skew + rate * rate * stretch) * stretch, zero);
        }
        stiffness *= steepness<L, Terms>(angle + change);
        const Pack twice = stiffness + stiffness;
        const Pack first = L::load(from + n);
        const Pack last = L::load(to + n);
        store_bounds<L>(out, n, angle, change, twice,
                        {first + stiffness, last + stiffness, angle + angle - last - twice,
                         angle + angle - first - twice});
    }
}
