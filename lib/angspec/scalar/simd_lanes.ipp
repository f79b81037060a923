// Highway's vectors of doubles as Lanes. There is no include guard: a file that dispatches at run
// time includes this once for each SIMD target, inside that target's namespace.

namespace hn = hwy::HWY_NAMESPACE;

struct SimdLanes {
    using Scalar = double;
    using Tag = hn::CappedTag<double, max_lanes>;
    using Pack = hn::Vec<Tag>;
    static constexpr Index width = static_cast<Index>(hn::MaxLanes(Tag{}));

    template <Index Size>
    class Scratch {
    public:
        explicit Scratch(Index size) {
            if constexpr (Size == 0) {
                heap_ = hwy::AllocateAligned<double>(to_size((size + 1) * width));
            }
        }
        HWY_INLINE Pack* data() {
            return Size == 0 ? reinterpret_cast<Pack*>(heap_.get()) : stack_;
        }

    private:
        Pack stack_[Size == 0 ? 1 : Size];
        hwy::AlignedFreeUniquePtr<double[]> heap_;
    };

    static HWY_INLINE Pack load(const double* from) { return hn::LoadU(Tag{}, from); }
    static HWY_INLINE void store(Pack pack, double* to) { hn::StoreU(pack, Tag{}, to); }
    static HWY_INLINE Pack splat(double value) { return hn::Set(Tag{}, value); }
    static HWY_INLINE Pack root(Pack a) { return hn::Sqrt(a); }
    static HWY_INLINE Pack magnitude(Pack a) { return hn::Abs(a); }
    static HWY_INLINE void set_product(Pack& result, Pack a, Pack b) { result = a * b; }
    static HWY_INLINE void add_product(Pack& sum, Pack a, Pack b) { sum += a * b; }
    static HWY_INLINE void subtract_product(Pack& sum, Pack a, Pack b) { sum -= a * b; }
    static HWY_INLINE Pack least(Pack a, Pack b) { return hn::Min(a, b); }
    static HWY_INLINE Pack greatest(Pack a, Pack b) { return hn::Max(a, b); }
    static HWY_INLINE Pack if_less(Pack a, Pack b, Pack yes, Pack no) {
        return hn::IfThenElse(hn::Lt(a, b), yes, no);
    }
    static HWY_INLINE bool any_less(Pack a, Pack b) { return !hn::AllFalse(Tag{}, hn::Lt(a, b)); }
    static HWY_INLINE double total(Pack a) { return hn::GetLane(hn::SumOfLanes(Tag{}, a)); }

    /// As OneLane::angle, with one division. The angle, or its complement, is asin(r) below pi / 6
    /// and (pi / 2 - asin(r)) / 2 above, where r <= 1 / 2. The packs go through each stage
    /// together, since one alone is a chain of dependent operations too long for the processor to
    /// overlap.
    template <Index Packs>
    static HWY_INLINE void angles(const Pack* sine_squared, const Pack* cosine, Pack* out) {
        // (asin(r) / r - 1) / r^2 as a polynomial in r^2, interpolated at 13 Chebyshev points of
        // [0, 1/4]. Its error in asin(r) / r is below 6e-18.
        constexpr double series[] = {
            0.16666666666666669, 0.07499999999998433,  0.04464285714635543,  0.030381944138531247,
            0.02237217294214989, 0.017352392720869973, 0.013971212973552933, 0.011479177415184906,
            0.01032281435018578, 0.005457506718640358, 0.01740087944269402,  -0.014851887071247204,
            0.028757851367421566};
        Pack less[Packs], r[Packs], z[Packs], even[Packs], odd[Packs];
        for (Index p = 0; p < Packs; ++p) {
            const Pack cosine_squared = cosine[p] * cosine[p];
            less[p] = least(sine_squared[p], cosine_squared) /
                      greatest(sine_squared[p] + cosine_squared,
                               splat(std::numeric_limits<double>::min()));
        }
        for (Index p = 0; p < Packs; ++p) {
            const Pack doubled = splat(1) - splat(2) * less[p];
            r[p] = if_less(splat(0.25), less[p], doubled, root(less[p]));
            z[p] = if_less(splat(0.25), less[p], doubled * doubled, less[p]);
            even[p] = splat(series[12]);
            odd[p] = splat(series[11]);
        }
        for (int k = 10; k > 0; k -= 2) {
            for (Index p = 0; p < Packs; ++p) {
                even[p] = even[p] * (z[p] * z[p]) + splat(series[k]);
                odd[p] = odd[p] * (z[p] * z[p]) + splat(series[k - 1]);
            }
        }
        for (Index p = 0; p < Packs; ++p) {
            odd[p] = splat(series[0]) + z[p] * (odd[p] + z[p] * even[p]);
        }
        for (Index p = 0; p < Packs; ++p) {
            const Pack arc = r[p] + r[p] * z[p] * odd[p];
            const Pack small =
                if_less(splat(0.25), less[p], splat(std::numbers::pi / 4) - splat(0.5) * arc, arc);
            out[p] = if_less(cosine[p] * cosine[p], sine_squared[p],
                             splat(std::numbers::pi / 2) - small, small);
        }
    }

    static HWY_INLINE Pack angle(Pack sine_squared, Pack cosine) {
        angles<1>(&sine_squared, &cosine, &cosine);
        return cosine;
    }
};
