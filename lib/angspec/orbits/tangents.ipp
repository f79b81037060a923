#pragma once

#include "angspec/orbits/fehlberg.hpp"
#include "angspec/orbits/tangents.hpp"

namespace angspec::detail {
namespace one_tangent {
#include "angspec/orbits/tangent_kernels.ipp"

/// y += factor x, for one row of N vectors.
template <std::size_t N, Real T>
[[gnu::always_inline]] inline void add_row(T* __restrict y, T factor, const T* __restrict x) {
#pragma GCC unroll 8
    for (std::size_t p = 0; p < N; ++p) {
        y[p] += factor * x[p];
    }
}

/// apply_rows in reverse. The result is at the start of `work`.
template <std::size_t N, Real T>
void apply_rows_transposed(const TangentPattern& pattern, const T* coefficients, const T* v,
                           T* work) {
    const std::size_t inner = pattern.inner_rows();
    std::fill_n(work, (pattern.inputs + inner) * N, T(0));
    for (std::size_t row = inner + pattern.outputs; row-- > 0;) {
        const T* const from =
            row < inner ? work + (pattern.inputs + row) * N : v + (row - inner) * N;
        // A row that nothing depends on may be undefined.
        if (std::count(from, from + N, T(0)) == static_cast<Index>(N)) {
            continue;
        }
        for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
            add_row<N>(work + pattern.terms[e].source * N, coefficients[pattern.terms[e].slot],
                       from);
        }
    }
}

/// move_group in reverse.
template <std::size_t N, Real T>
void move_group_transposed(const TangentPattern& pattern, const T* coefficients, const T* weights,
                           T* x, T* slopes) {
    using namespace fehlberg;
    const std::size_t n = pattern.inputs * N;
    T* const work = slopes + stages * n;
    if (weights == nullptr) {
        apply_rows_transposed<N>(pattern, coefficients, x, work);
        std::copy_n(work, n, x);
        return;
    }
    const auto add = [n](T* to, const T& factor, const T* from) {
        for (std::size_t i = 0; i < n; i += N) {
            add_row<N>(to + i, factor, from + i);
        }
    };
    std::fill_n(slopes, stages * n, T(0));
    std::copy_n(x, n, work);
    for (std::size_t row = stages; row > 0; --row) {
        for (std::size_t e = rows[row]; e < rows[row + 1]; ++e) {
            add(slopes + entries[e].from * n, weights[e], work);
        }
        apply_rows_transposed<N>(pattern, coefficients + (row - 1) * pattern.slots,
                                 slopes + (row - 1) * n, work);
        add(x, T(1), work);
    }
}

}  // namespace one_tangent

template <Real T>
void Tangents<T>::clear(std::size_t count) {
    count_ = count;
    shift_ = !std::same_as<T, double> ? 0 : count <= 4 ? 2 : 3;
    width_ = std::size_t{1} << shift_;
    const std::size_t d = pattern_->inputs;
    values_.assign((count + width_ - 1) / width_ * width_ * d, T(0));
    scratch_.resize(((fehlberg::stages + 1) * d + pattern_->inner_rows()) * width_);
}

template <Real T>
void Tangents<T>::load(const T* columns, Index count) {
    clear(to_size(count));
    for (std::size_t j = 0; j < count_; ++j) {
        for (std::size_t i = 0; i < pattern_->inputs; ++i) {
            values_[place(i, j)] = *columns++;
        }
    }
}

template <Real T>
void Tangents<T>::load(const Tangents& other) {
    if (count_ != other.count_) {
        clear(other.count_);
    }
    std::copy(other.values_.begin(), other.values_.end(), values_.begin());
}

template <Real T>
void Tangents<T>::store(T* columns) const {
    for (std::size_t j = 0; j < count_; ++j) {
        for (std::size_t i = 0; i < pattern_->inputs; ++i) {
            *columns++ = values_[place(i, j)];
        }
    }
}

template <Real T>
void Tangents<T>::load_identity() {
    clear(pattern_->inputs);
    for (std::size_t j = 0; j < count_; ++j) {
        values_[place(j, j)] = 1;
    }
}

template <Real T>
void Tangents<T>::move(const T* coefficients, const T* weights) {
    for (std::size_t j = 0; j < count_; j += width_) {
        T* const x = &values_[j * pattern_->inputs];
        if constexpr (std::same_as<T, double>) {
            move_lanes(*pattern_, coefficients, weights, width_, x, scratch_.data());
        } else {
            one_tangent::move_group<1>(*pattern_, coefficients, weights, x, scratch_.data());
        }
    }
}

template <Real T>
void Tangents<T>::move_transposed(const T* coefficients, const T* weights) {
    auto kernel = one_tangent::move_group_transposed<1, T>;
    if constexpr (std::same_as<T, double>) {
        kernel = width_ == 4 ? one_tangent::move_group_transposed<4, T>
                             : one_tangent::move_group_transposed<8, T>;
    }
    for (std::size_t j = 0; j < count_; j += width_) {
        kernel(*pattern_, coefficients, weights, &values_[j * pattern_->inputs], scratch_.data());
    }
}

template <Real T>
void Tangents<T>::multiply(const Tangents& square) {
    const std::size_t d = pattern_->inputs;
    for (std::size_t j = 0; j < count_; ++j) {
        for (std::size_t i = 0; i < d; ++i) {
            scratch_[i] = at(i, j);
        }
        for (std::size_t i = 0; i < d; ++i) {
            T sum(0);
            for (std::size_t l = 0; l < d; ++l) {
                sum += square.at(i, l) * scratch_[l];
            }
            values_[place(i, j)] = sum;
        }
    }
}

template <Real T>
void Tangents<T>::shear(const T* u, const T* w) {
    for (std::size_t j = 0; j < count_; ++j) {
        T sum(0);
        for (std::size_t i = 0; i < pattern_->inputs; ++i) {
            sum += w[i] * at(i, j);
        }
        for (std::size_t i = 0; i < pattern_->inputs; ++i) {
            values_[place(i, j)] += u[i] * sum;
        }
    }
}

template <Real T>
void apply_forward(const TangentPattern& pattern, const T* coefficients, const T* v, T* out) {
    thread_local std::vector<T> work;
    work.assign(v, v + pattern.inputs);
    work.resize(pattern.inputs + pattern.inner_rows());
    one_tangent::apply_rows<1>(pattern, coefficients, work.data(), out);
}

template <Real T>
void apply_transposed(const TangentPattern& pattern, const T* coefficients, const T* v, T* out) {
    std::vector<T> work(pattern.inputs + pattern.inner_rows());
    one_tangent::apply_rows_transposed<1>(pattern, coefficients, v, work.data());
    std::copy_n(work.begin(), pattern.inputs, out);
}

template <Real T>
void write_matrix(const TangentPattern& pattern, const T* coefficients, T* out) {
    const std::size_t d = pattern.inputs;
    if (pattern.inner_rows() > 0) {
        Tangents<T> tangents(pattern);
        tangents.load_identity();
        tangents.move(coefficients);
        tangents.store(out);
        return;
    }
    if (pattern.terms.size() < d * d) {
        std::fill_n(out, d * d, T(0));
    }
    for (std::size_t row = 0; row < d; ++row) {
        for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
            out[pattern.terms[e].source * d + row] = coefficients[pattern.terms[e].slot];
        }
    }
}

}  // namespace angspec::detail
