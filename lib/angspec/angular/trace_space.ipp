#pragma once

#include "angspec/angular/series/motion.hpp"
#include "angspec/angular/trace_space.hpp"
#include "angspec/scalar/linear_algebra.hpp"

namespace angspec {
namespace detail {

/// Throws InputError unless the time lies in the window; returns it counted from its start.
template <Real T>
Index window_time(const Splitting<T>& splitting, Time n) {
    static_cast<void>(splitting.bundle(0, n));
    return n - splitting.window().first;
}

template <Real T>
Matrix<T> rows_of(const Matrix<T>& a, Index first_row, Index rows, Index first_column) {
    return a.block(first_row, first_column, rows, a.cols() - first_column);
}

/// V in echelon form: its first columns have independent parts in the fastest bundle, the next ones
/// have none there and independent parts in the second, and so on. The type counts them.
template <Real T>
TraceSpace<T> echelon_form(const Splitting<T>& splitting, const Subspace<T>& v, Time n) {
    const BundleTables<T>& tables = splitting.tables();
    const Index d = splitting.dimension();
    const Index time = window_time(splitting, n);
    if (v.ambient_dimension() != d || v.dimension() < 1) {
        throw DimensionMismatch("the subspace needs at least one basis vector of " +
                                std::to_string(d) + " entries, and has " +
                                std::to_string(v.dimension()) + " of " +
                                std::to_string(v.ambient_dimension()));
    }
    if (tables.main.shape.kept() < d) {
        throw InputError("placing a subspace needs all bundles, not only the leading ones");
    }
    const Matrix<T> dual = inverse(tables.main.vectors_at(time, 0, d));
    const Matrix<T> probe = product(dual, tables.probe.vectors_at(time, 0, d));
    Matrix<T> x = product(dual, v.basis());
    TraceType type;
    Index placed = 0;
    Index offset = 0;
    for (const Index size : tables.main.shape.bundles) {
        const Index left = v.dimension() - placed;
        const Index slower = d - offset - size;
        Index rank = std::min(left, size);
        if (left > 0 && slower > 0) {
            // What the probe's slower bundles have in this one is noise, and so is rounding.
            const T noise = 8 * T(d) * max_norm(rows_of(x, 0, d, placed)) *
                            (max_norm(rows_of(probe, offset, size, offset + size)) +
                             epsilon<T>() * max_norm(dual));
            const SvdFactors<T> part = svd(rows_of(x, offset, size, placed));
            // The slower bundles have room for only so many columns.
            while (rank > std::max<Index>(0, left - slower) && part.values(rank - 1) <= noise) {
                --rank;
            }
            const Matrix<T> turned = product(rows_of(x, 0, d, placed), part.v);
            std::copy_n(turned.data(), turned.size(), &x(0, placed));
            for (Index j = placed + rank; j < x.cols(); ++j) {
                std::fill_n(&x(offset, j), size, T(0));
            }
        }
        type.push_back(rank);
        placed += rank;
        offset += size;
    }
    return {std::move(type), {n, std::move(x)}};
}

}  // namespace detail

template <Real T>
Subspace<T> subspace_of(const Splitting<T>& splitting, const AnchoredSpace<T>& space) {
    const detail::BundleSeries<T>& series = splitting.tables().main;
    const Index time = detail::window_time(splitting, space.time);
    return Subspace<T>(product(series.vectors_at(time, 0, series.shape.kept()), space.coordinates));
}

template <Real T>
AnchoredSpace<T> anchor(const Splitting<T>& splitting, const Subspace<T>& v, Time n) {
    return detail::echelon_form(splitting, v, n).space;
}

template <Real T>
TraceSpace<T> trace_projection(const Splitting<T>& splitting, const Subspace<T>& v, Time n) {
    TraceSpace<T> trace = detail::echelon_form(splitting, v, n);
    Matrix<T>& x = trace.space.coordinates;
    Index column = 0;
    for (Index k = 0; k < splitting.bundle_count(); ++k) {
        const Index end = splitting.tables().main.offset(k + 1);
        for (Index count = 0; count < trace.type[to_size(k)]; ++count, ++column) {
            std::fill_n(&x(0, column) + end, x.rows() - end, T(0));
        }
    }
    return trace;
}

}  // namespace angspec
