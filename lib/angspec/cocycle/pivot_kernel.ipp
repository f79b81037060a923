// Included once for each SIMD target, so there is no include guard.

/// Whether elimination, with each column scaled to size 1, meets no small pivot. The entries of a
/// column lie in the lanes.
template <Lanes L>
class PivotTest {
public:
    using T = typename L::Scalar;
    using Pack = typename L::Pack;

    explicit PivotTest(Index dimension)
        : d_(dimension), packs_((d_ + w - 1) / w), work_(packs_ * d_), columns_(to_size(d_)) {}

    [[nodiscard]] bool is_clear(const T* a, const T& margin) {
        if (!load(a)) {
            return false;
        }
        Pack** const columns = columns_.data();
        for (Index k = 0; k < d_; ++k) {
            Index pivot = k;
            T largest(0);
            for (Index j = k; j < d_; ++j) {
                const T size = abs(entries(columns[j])[k]);
                pivot = size > largest ? j : pivot;
                largest = std::max(largest, size);
            }
            if (!(largest > margin)) {
                return false;
            }
            std::swap(columns[k], columns[pivot]);
            const T reciprocal = 1 / entries(columns[k])[k];
            const Index first = (k + 1) / w;
            for (Index j = k + 1; j < d_; ++j) {
                subtract_multiple<L>(columns[j] + first,
                                     L::splat(entries(columns[j])[k] * reciprocal),
                                     columns[k] + first, packs_ - first);
            }
        }
        return true;
    }

private:
    static constexpr Index w = L::width;

    static T* entries(Pack* column) { return reinterpret_cast<T*>(column); }

    bool load(const T* a) {
        // All columns are copied first: a pack that was just written in parts is slow to read.
        for (Index j = 0; j < d_; ++j) {
            Pack* const column = columns_[to_size(j)] = work_.data() + j * packs_;
            column[packs_ - 1] = L::splat(0);
            std::copy_n(a + j * d_, d_, entries(column));
        }
        for (Pack* const column : columns_) {
            Pack sizes = L::splat(0);
            for (Index p = 0; p < packs_; ++p) {
                sizes += L::magnitude(column[p]);
            }
            const T size = L::total(sizes);
            const T scale = 1 / size;
            if (!isfinite(size) || !isfinite(scale)) {
                return false;
            }
            for (Index p = 0; p < packs_; ++p) {
                column[p] *= L::splat(scale);
            }
        }
        return true;
    }

    Index d_;
    Index packs_;
    typename L::template Scratch<0> work_;
    std::vector<Pack*> columns_;
};

template <Lanes L>
Index count_clear_in(const typename L::Scalar* entries, Index dimension, Index count,
                     const typename L::Scalar& margin) {
    PivotTest<L> test(dimension);
    Index n = 0;
    while (n < count && test.is_clear(entries + n * dimension * dimension, margin)) {
        ++n;
    }
    return n;
}
