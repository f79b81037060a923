// Included once for each SIMD target, so there is no include guard. A row of tangent vectors is N
// packs, and each pack holds one entry of several vectors.

/// `work` starts with the inputs, and has room for the inner rows after them.
template <std::size_t N, std::copyable Pack, Real T>
[[gnu::always_inline]] inline void apply_rows(const TangentPattern& pattern, const T* coefficients,
                                              Pack* work, Pack* out) {
    const std::size_t inner = pattern.inner_rows();
    const std::size_t rows = inner + pattern.outputs;
    const std::uint32_t* const starts = pattern.starts.data();
    const TangentPattern::Term* const terms = pattern.terms.data();
    Pack* const inner_out = work + pattern.inputs * N;
    for (std::size_t row = 0; row < rows; ++row) {
        Pack sum[N] = {};
        for (std::size_t e = starts[row]; e < starts[row + 1]; ++e) {
            const T& factor = coefficients[terms[e].slot];
            // An inner row may be undefined in a branch that is not taken.
            if (inner > 0 && factor == 0) {
                continue;
            }
            for (std::size_t p = 0; p < N; ++p) {
                sum[p] += factor * work[terms[e].source * N + p];
            }
        }
        Pack* const to = row < inner ? inner_out + row * N : out + (row - inner) * N;
        for (std::size_t p = 0; p < N; ++p) {
            to[p] = sum[p];
        }
    }
}

/// Moves one group of vectors: by the derivative itself if `weights` is null, and otherwise by the
/// Runge-Kutta step whose stages have these coefficients, one stage after the other.
template <std::size_t N, std::copyable Pack, Real T>
void move_group(const TangentPattern& pattern, const T* coefficients, const T* weights, Pack* x,
                Pack* scratch) {
    const std::size_t n = pattern.inputs * N;
    Pack* const work = scratch + fehlberg::stages * n;
    if (weights == nullptr) {
        for (std::size_t i = 0; i < n; ++i) {
            work[i] = x[i];
        }
        apply_rows<N>(pattern, coefficients, work, x);
        return;
    }
    for (std::size_t stage = 0; stage <= fehlberg::stages; ++stage) {
        fehlberg::combine(stage, x, scratch, n, weights, stage < fehlberg::stages ? work : x);
        if (stage < fehlberg::stages) {
            apply_rows<N>(pattern, coefficients + stage * pattern.slots, work, scratch + stage * n);
        }
    }
}
