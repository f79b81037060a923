#include "proofs_checks/exact/rational.hpp"

#include "angspec/cocycle/periodicity.ipp"
#include "angspec/scalar/linear_algebra.ipp"
#include "angspec/theorems/roughness.ipp"

#include <numeric>

namespace angspec {

#define T test::Rational
template Matrix<T> identity<T>(Index);
template Matrix<T> product(const Matrix<T>&, const Matrix<T>&);
template Matrix<T> transposed_product(const Matrix<T>&, const Matrix<T>&);
template Matrix<T> inverse(const Matrix<T>&);
template T determinant(const Matrix<T>&);
template MatrixSequence<T> tabulated(Time, std::vector<Matrix<T>>);
template Matrix<T> solution_operator(const Cocycle<T>&, Time, Time);
template Cocycle<T> kinematic_transform(const Cocycle<T>&, const MatrixSequence<T>&);
template Cocycle<T> perturbed_cocycle(const Cocycle<T>&, const MatrixSequence<T>&);
template Cocycle<T> scaled_cocycle(const Cocycle<T>&, const T&);
template T almost_periodicity_defect(const std::vector<T>&, const AlmostPeriods&);
template T uniform_cauchy_defect(const std::vector<std::vector<T>>&, Index);
template T shifted_cauchy_defect(const std::vector<T>&, Index);
template MatrixSequence<T> fast_projectors(const Ged<T>&);
template T invariance_defect(const Cocycle<T>&, const MatrixSequence<T>&, TimeRange);
template Ged<T> ged_of(const Ced<T>&, Index);
template Ced<T> ced_of(const std::vector<Ged<T>>&);
template T critical_factor(const Ged<T>&);
template MatrixSequence<T> green_function(const Cocycle<T>&, const Ged<T>&, Time);
template MatrixSequence<T> green_solution(const Cocycle<T>&, const Ged<T>&,
                                          const MatrixSequence<T>&, Time);
template MatrixSequence<T> perturbed_projectors(const Cocycle<T>&, const Ged<T>&,
                                                const MatrixSequence<T>&);
template MatrixSequence<T> similarity_transform(const Cocycle<T>&, const Ced<T>&, const Cocycle<T>&,
                                                const Ced<T>&, Time);
#undef T

}  // namespace angspec

namespace angspec::test::exact {

Mat add(const Mat& a, const Mat& b) { return detail::sequences::sum(a, b); }
Mat subtract(const Mat& a, const Mat& b) { return detail::sequences::difference(a, b); }
Mat times(const Rational& factor, const Mat& a) { return detail::sequences::times(factor, a); }
Mat zero(Index size) { return Mat::Zero(size, size); }

bool equal(const Mat& a, const Mat& b) {
    return a.rows() == b.rows() &&
           std::equal(a.data(), a.data() + a.size(), b.data(), b.data() + b.size());
}

Mat column(const std::vector<Rational>& entries) {
    Mat v(std::ssize(entries), 1);
    std::copy(entries.begin(), entries.end(), v.data());
    return v;
}

Mat diagonal(const std::vector<Rational>& entries) {
    Mat a = zero(std::ssize(entries));
    for (Index k = 0; k < a.rows(); ++k) {
        a(k, k) = entries[to_size(k)];
    }
    return a;
}

Rational power(const Rational& base, Index exponent) {
    Rational result = 1;
    for (Index k = 0; k < std::abs(exponent); ++k) {
        result *= base;
    }
    return exponent < 0 ? 1 / result : result;
}

Rational squared_norm(const Mat& a) {
    return std::inner_product(a.data(), a.data() + a.size(), a.data(), Rational(0));
}

Rational right_angles(const Mat& v, const Mat& w) {
    const Rational squared_cosine =
        squared_norm(transposed_product(v, w)) / (squared_norm(v) * squared_norm(w));
    if (squared_cosine != 0 && 2 * squared_cosine != 1 && squared_cosine != 1) {
        throw std::domain_error("the angle is no multiple of pi/4");
    }
    return 1 - squared_cosine;
}

std::vector<Rational> step_right_angles(const Cocycle<Rational>& cocycle, Mat v, Index steps) {
    std::vector<Rational> angles;
    for (Time n = 0; n < steps; ++n) {
        const Mat next = product(cocycle(n), v);
        angles.push_back(right_angles(v, next));
        v = next;
    }
    return angles;
}

Rational mean(const std::vector<Rational>& terms, Index count) {
    return std::accumulate(terms.begin(), terms.begin() + count, Rational(0)) / count;
}

Mat draw_matrix(Index size) {
    const Matrix<double> codes = draw::matrix<double>(size, size);
    Mat a(size, size);
    for (Index k = 0; k < a.size(); ++k) {
        const auto code = static_cast<int>(1024 * codes(k));
        a(k) = Rational(code % 5) / (1 + std::abs(code) / 5 % 3);
    }
    return a;
}

Mat draw_invertible(Index size) {
    Mat lower = draw_matrix(size);
    Mat upper = identity<Rational>(size);
    for (Index j = 0; j < size; ++j) {
        lower(j, j) = lower(j, j) == 0 ? 1 : lower(j, j);
        for (Index i = 0; i < j; ++i) {
            std::swap(upper(i, j), lower(i, j));
        }
    }
    return product(lower, upper);
}

Sequence draw_sequence(Index size, TimeRange times) {
    std::vector<Mat> table(to_size(times.size()));
    std::generate(table.begin(), table.end(), [&] { return draw_matrix(size); });
    return tabulated(times.begin, std::move(table));
}

TimeRange draw_times() {
    const Time begin = -draw::integer(0, 2);
    return {begin, begin + draw::integer(2, 5)};
}

std::vector<Index> draw_dimensions() {
    std::vector<Index> dimensions(to_size(draw::integer(2, 4)), 1);
    const Index count = std::ssize(dimensions);
    for (Index extra = draw::integer(0, 5 - count); extra > 0; --extra) {
        ++dimensions[to_size(draw::integer(0, count - 1))];
    }
    return dimensions;
}

SplitSystem draw_system(const std::vector<Index>& dimensions, TimeRange times) {
    const Index d = std::reduce(dimensions.begin(), dimensions.end());
    std::vector<Mat> frames(to_size(times.size()));
    std::generate(frames.begin(), frames.end(), [&] { return draw_invertible(d); });
    std::vector<Mat> cores(frames.size() - 1, zero(d));
    Ced<Rational> ced{1, {}, times, {}};
    Index first = 0;
    for (const Index size : dimensions) {
        Mat selector = zero(d);
        for (Mat& core : cores) {
            const Mat block = draw_invertible(size);
            for (Index k = 0; k < block.size(); ++k) {
                core(first + k % size, first + k / size) = block(k);
                selector(first + k % size, first + k % size) = 1;
            }
        }
        std::vector<Mat> projectors;
        for (const Mat& frame : frames) {
            projectors.push_back(product(frame, selector, inverse(frame)));
        }
        ced.projectors.push_back(tabulated(times.begin, projectors));
        ced.rates.push_back(Rational(1) / std::ssize(ced.projectors));
        first += size;
    }
    const auto core =
        generated_cocycle<Rational>(d, {times.begin, times.end - 1}, tabulated(times.begin, cores));
    return {kinematic_transform(core, tabulated(times.begin, frames)), ced};
}

}  // namespace angspec::test::exact
