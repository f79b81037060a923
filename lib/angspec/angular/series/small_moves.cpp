#include "angspec/angular/series/small_moves.hpp"

#include <array>

namespace angspec::detail {
namespace small_moves {

template <std::size_t Size>
using Column = std::array<double, Size>;

template <std::size_t Size>
[[gnu::always_inline]] inline double overlap(const Column<Size>& x, const Column<Size>& y) {
    double sum = x[0] * y[0];
#pragma GCC unroll 6
    for (std::size_t i = 1; i < Size; ++i) {
        sum += x[i] * y[i];
    }
    return sum;
}

/// Applies a triangular matrix, or its inverse.
template <bool Forward, std::size_t Size>
[[gnu::always_inline]] inline void apply(const double* m, Column<Size>& x) {
#pragma GCC unroll 6
    for (std::size_t count = 0; count < Size; ++count) {
        const std::size_t i = Forward ? count : Size - 1 - count;
        double sum = Forward ? m[i * Size + i] * x[i] : x[i];
#pragma GCC unroll 6
        for (std::size_t l = Size - 1; l > i; --l) {
            sum += (Forward ? 1 : -1) * m[l * Size + i] * x[l];
        }
        x[i] = Forward ? sum : sum * (1 / m[i * Size + i]);
    }
}

/// Scales a vector to the 1-norm 1.
template <std::size_t Size>
[[gnu::always_inline]] inline void rescale(Column<Size>& x) {
    double size = std::abs(x[0]);
#pragma GCC unroll 6
    for (std::size_t i = 1; i < Size; ++i) {
        size += std::abs(x[i]);
    }
    const double factor = 1 / size;
#pragma GCC unroll 6
    for (double& entry : x) {
        entry = std::abs(entry) < size * least_coordinate<double> ? 0 : entry * factor;
    }
}

template <bool Forward, std::size_t Size, std::size_t Count>
void move(const SmallMove& job) {
    std::array<Column<Size>, Count> x;
    for (std::size_t j = 0; j < Count; ++j) {
        std::copy_n(job.columns + j * Size, Size, x[j].begin());
    }
    for (Index n = job.from; n != job.to;) {
        const double* const m = job.matrices + (Forward ? n++ : --n) * job.matrix_stride;
#pragma GCC unroll 3
        for (std::size_t j = 0; j < Count; ++j) {
            apply<Forward>(m, x[j]);
#pragma GCC unroll 3
            for (std::size_t k = 0; k < j; ++k) {
                const double part = overlap(x[k], x[j]) * (1 / overlap(x[k], x[k]));
#pragma GCC unroll 6
                for (std::size_t i = 0; i < Size; ++i) {
                    x[j][i] -= part * x[k][i];
                }
            }
            rescale(x[j]);
        }
        if (job.path != nullptr) {
#pragma GCC unroll 18
            for (std::size_t e = 0; e < Size * Count; ++e) {
                job.path[static_cast<Index>(e) * job.path_stride + n] = x[e / Size][e % Size];
            }
        }
    }
    for (std::size_t j = 0; j < Count; ++j) {
        std::ranges::copy(x[j], job.columns + j * Size);
    }
}

template <std::size_t Size, std::size_t Count>
void either_way(const SmallMove& job) {
    (job.to > job.from ? move<true, Size, Count> : move<false, Size, Count>)(job);
}

}  // namespace small_moves

SmallMover small_mover(Index size, Index count) {
    using small_moves::either_way;
    constexpr std::array<std::array<SmallMover, 3>, 4> movers{
        {{either_way<3, 1>, either_way<3, 2>, nullptr},
         {either_way<4, 1>, either_way<4, 2>, either_way<4, 3>},
         {either_way<5, 1>, either_way<5, 2>, either_way<5, 3>},
         {either_way<6, 1>, either_way<6, 2>, either_way<6, 3>}}};
    if (size == 2 && count == 1) {
        return either_way<2, 1>;
    }
    return 3 <= size && size <= 6 && 1 <= count && count <= 3
               ? movers[to_size(size - 3)][to_size(count - 1)]
               : nullptr;
}

}  // namespace angspec::detail
