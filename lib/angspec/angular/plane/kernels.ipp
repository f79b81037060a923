// The bodies of series.hpp, but for the bounds. Included once for each SIMD target, so there is no
// include guard.

using L = SimdLanes;
using Pack = L::Pack;

struct AllTerms {
    static HWY_INLINE Pack keep(Term /*term*/, Pack value, Pack /*without*/) { return value; }
};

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

void line_angles(LineForm form, Path path, Index count, double* out) {
    store_angles<L>(count, out, [&](Index n, Pack& sine_squared, Pack& cosine) {
        const Image<L> image =
            image_of(form_at<L>(form, n), L::load(path.x + n), L::load(path.y + n));
        sine_squared =
            image.across * image.across + image.out1 * image.out1 + image.out2 * image.out2;
        cosine = image.along;
    });
}
