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
    static HWY_INLINE Pack arctan(Pack a) { return hn::Atan(Tag{}, a); }
    static HWY_INLINE Pack least(Pack a, Pack b) { return hn::Min(a, b); }
    static HWY_INLINE Pack greatest(Pack a, Pack b) { return hn::Max(a, b); }
    static HWY_INLINE Pack if_less(Pack a, Pack b, Pack yes, Pack no) {
        return hn::IfThenElse(hn::Lt(a, b), yes, no);
    }
    static HWY_INLINE bool any_less(Pack a, Pack b) { return !hn::AllFalse(Tag{}, hn::Lt(a, b)); }
    static HWY_INLINE double total(Pack a) { return hn::GetLane(hn::SumOfLanes(Tag{}, a)); }
};
