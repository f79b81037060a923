#pragma once

// How a splitting stores its bundles.

#include "angspec/dichotomy/pass_steps.hpp"
#include "angspec/dichotomy/rates.hpp"

namespace angspec::detail {

/// The rows of a table with a row for each of steps + 1 times. The padding lets SIMD loops run past
/// the end, and an odd multiple of a cache line keeps the columns in different cache sets.
[[nodiscard]] constexpr Index padded_rows(Index steps) {
    return ((steps + 2 * max_lanes) / max_lanes | 1) * max_lanes;
}

/// The bundles from one pass. Times count from the start of the window.
template <Real T>
struct BundleSeries {
    PassShape shape;
    /// A row for each time, so that SIMD lanes are consecutive times. Column j * d + i is entry i
    /// of basis vector j. The rows past the last time repeat it.
    Matrix<T> bases;
    /// A column for each step, with each bundle's triangular matrix in turn.
    Matrix<T> transitions;

    /// The number of a bundle's first basis vector.
    [[nodiscard]] Index offset(Index bundle) const {
        Index sum = 0;
        for (Index k = 0; k < bundle; ++k) {
            sum += shape.bundles[to_size(k)];
        }
        return sum;
    }

    /// Where a bundle's matrix starts in a column of `transitions`.
    [[nodiscard]] Index transition_offset(Index bundle) const {
        Index sum = 0;
        for (Index k = 0; k < bundle; ++k) {
            sum += shape.bundles[to_size(k)] * shape.bundles[to_size(k)];
        }
        return sum;
    }

    /// The series of entry 0 of basis vector j; the other entries follow at bases.rows() apart.
    [[nodiscard]] const T* vector(Index j) const { return &bases(0, j * shape.dimension); }

    /// So many basis vectors from number `first` on, at one time.
    [[nodiscard]] Matrix<T> vectors_at(Index time, Index first, Index count) const {
        Matrix<T> result(shape.dimension, count);
        for (Index e = 0; e < result.size(); ++e) {
            result(e) = bases(time, first * shape.dimension + e);
        }
        return result;
    }

    [[nodiscard]] Matrix<T> bundle_at(Index time, Index bundle) const {
        return vectors_at(time, offset(bundle), shape.bundles[to_size(bundle)]);
    }
};

/// The tables in double: a search runs there, whatever the scalar of its result.
template <Real T>
[[nodiscard]] BundleSeries<double> in_double(const BundleSeries<T>& series) {
    const auto convert = [](const Matrix<T>& table) {
        Matrix<double> result(table.rows(), table.cols());
        std::transform(table.data(), table.data() + table.size(), result.data(), to_double<T>);
        return result;
    };
    return {series.shape, convert(series.bases), convert(series.transitions)};
}

/// Appends the first so many times in double, as a C array of times x dimension x vectors.
template <Real T>
void append_bases(const BundleSeries<T>& series, Index times, std::vector<double>& values) {
    const Index d = series.shape.dimension;
    const Index vectors = series.shape.kept();
    for (Index n = 0; n < times; ++n) {
        for (Index i = 0; i < d; ++i) {
            for (Index j = 0; j < vectors; ++j) {
                values.push_back(to_double(series.bases(n, j * d + i)));
            }
        }
    }
}

/// The probe repeats the whole computation from other starting frames, on matrices that are changed
/// by their own rounding error. Every error estimate is a distance between the two.
template <Real T>
struct BundleTables {
    BundleSeries<T> main;
    BundleSeries<T> probe;
    RunningProducts<T> main_growth;
    RunningProducts<T> probe_growth;
};

}  // namespace angspec::detail
