#pragma once

#include "angspec/orbits/tangent_pattern.hpp"

#include <new>

namespace angspec::detail {

/// The SIMD kernel for one group of 4 or 8 vectors; x and scratch are aligned to 32 bytes.
void move_lanes(const TangentPattern& pattern, const double* coefficients, const double* weights,
                std::size_t width, double* x, double* scratch);

template <std::destructible T>
struct CacheLineAllocator {
    using value_type = T;

    CacheLineAllocator() = default;
    template <std::destructible Other>
    explicit CacheLineAllocator(const CacheLineAllocator<Other>& /*other*/) {}

    [[nodiscard]] T* allocate(std::size_t count) {
        return static_cast<T*>(::operator new(count * sizeof(T), std::align_val_t{64}));
    }
    void deallocate(T* start, std::size_t /*count*/) {
        ::operator delete(start, std::align_val_t{64});
    }
    bool operator==(const CacheLineAllocator&) const = default;
};

/// Tangent vectors that move with the derivative of a function from R^d to R^d, at a cost that is
/// their number times the length of the pattern. The pattern must outlive them.
template <Real T>
class Tangents {
public:
    explicit Tangents(const TangentPattern& pattern) : pattern_(&pattern) {}

    /// From and to a matrix that is stored column by column.
    void load(const T* columns, Index count);
    void store(T* columns) const;
    void load_identity();
    void load(const Tangents& other);

    /// Multiplies by the derivative with these coefficients, or by its transpose. With `weights`,
    /// by that of the Runge-Kutta step whose stages have them.
    void move(const T* coefficients, const T* weights = nullptr);
    void move_transposed(const T* coefficients, const T* weights = nullptr);

    /// Multiplies by the matrix whose columns are the first vectors of `square`.
    void multiply(const Tangents& square);

    /// Multiplies by I + u w^T.
    void shear(const T* u, const T* w);

    [[nodiscard]] const T& at(std::size_t row, std::size_t column) const {
        return values_[place(row, column)];
    }

private:
    [[nodiscard]] std::size_t place(std::size_t row, std::size_t column) const {
        return (((column >> shift_) * pattern_->inputs + row) << shift_) + (column & (width_ - 1));
    }

    void clear(std::size_t count);

    const TangentPattern* pattern_;
    std::size_t count_ = 0;
    /// The vectors lie in groups of 2^shift, each group row by row.
    std::size_t shift_ = 0;
    std::size_t width_ = 1;
    std::vector<T, CacheLineAllocator<T>> values_;
    std::vector<T, CacheLineAllocator<T>> scratch_;
};

/// out = D v and out = D^T v, for the derivative D with these coefficients.
template <Real T>
void apply_forward(const TangentPattern& pattern, const T* coefficients, const T* v, T* out);

template <Real T>
void apply_transposed(const TangentPattern& pattern, const T* coefficients, const T* v, T* out);

/// The square derivative as a matrix, column by column.
template <Real T>
void write_matrix(const TangentPattern& pattern, const T* coefficients, T* out);

}  // namespace angspec::detail
