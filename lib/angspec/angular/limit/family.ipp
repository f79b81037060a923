#pragma once

#include "angspec/angular/limit.hpp"
#include "angspec/angular/limit/blocks.ipp"
#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/lanes.hpp"

namespace angspec::detail::limit {

template <Real To, Real From>
Matrix<To> converted(const Matrix<From>& a) {
    Matrix<To> result(a.rows(), a.cols());
    for (Index k = 0; k < a.size(); ++k) {
        result(k) = static_cast<To>(a(k));
    }
    return result;
}

/// The trace spaces of one type over a period. Each is named by one angle for each free line, in
/// the coordinates in which a period turns that line's plane rigidly.
template <Real T>
class Family {
public:
    using Angles = std::vector<T>;

    template <Real From>
    Family(const std::vector<FloquetBundle<From>>& bundles, const TraceType& type) {
        std::vector<std::size_t> order;
        std::vector<std::size_t> planes;
        for (std::size_t k = 0; k < type.size(); ++k) {
            if (type[k] == bundles[k].dimension()) {
                order.push_back(k);
                fixed_ += type[k];
            } else if (type[k] > 0) {
                planes.push_back(k);
            }
        }
        free_ = std::ssize(planes);
        order.insert(order.end(), planes.begin(), planes.end());
        const Index d = bundles[0].bases[0].rows();
        for (std::size_t n = 0; n < bundles[0].bases.size(); ++n) {
            Matrix<From> columns(d, fixed_ + 2 * free_);
            From* next = columns.data();
            for (const std::size_t k : order) {
                next = std::copy_n(bundles[k].bases[n].data(), bundles[k].bases[n].size(), next);
            }
            const auto factors = pivoted_qr(columns);
            Matrix<From> shape(2 * free_, 2 * free_);
            next = shape.data();
            for (Index j = 0; j < free_; ++j) {
                const Matrix<From> plane =
                    product(submatrix(factors.r, fixed_, fixed_ + 2 * j, 2 * free_, 2),
                            bundles[planes[to_size(j)]].shapes[n]);
                next = std::copy_n(plane.data(), plane.size(), next);
            }
            frames_.push_back(converted<T>(factors.q));
            shapes_.push_back(converted<T>(shape));
        }
    }

    [[nodiscard]] Time period() const { return std::ssize(frames_) - 1; }

    /// The free planes seen along the fixed part, in orthonormal coordinates.
    [[nodiscard]] const Matrix<T>& shape(Time n) const { return shapes_[to_size(n)]; }

    /// A basis that is linear in the cosine and sine of each angle.
    [[nodiscard]] Matrix<T> columns(Time n, const Angles& angles) const {
        return embedded(n, lines(n, directions(angles)));
    }

    [[nodiscard]] Subspace<T> space(Time n, const Angles& angles) const {
        return spanned(n, directions(angles));
    }

    /// The angle between the spaces at the times n and n + 1.
    [[nodiscard]] T step(Time n, const Angles& angles) const {
        const Matrix<T> units = directions(angles);
        return largest_angle(spanned(n, units), spanned(n + 1, units));
    }

    /// The mean of the steps of one period.
    [[nodiscard]] T mean(const Angles& angles) const {
        const Matrix<T> units = directions(angles);
        Subspace<T> current = spanned(0, units);
        CompensatedSum<T> sum;
        for (Time n = 1; n <= period(); ++n) {
            Subspace<T> next = spanned(n, units);
            sum.add(largest_angle(current, next));
            current = std::move(next);
        }
        return sum.value() / T(period());
    }

private:
    [[nodiscard]] Matrix<T> directions(const Angles& angles) const {
        Matrix<T> units(2, free_);
        for (Index j = 0; j < free_; ++j) {
            units(0, j) = cos(angles[to_size(j)]);
            units(1, j) = sin(angles[to_size(j)]);
        }
        return units;
    }

    [[nodiscard]] Matrix<T> lines(Time n, const Matrix<T>& units) const {
        Matrix<T> result(2 * free_, free_);
        for (Index j = 0; j < free_; ++j) {
            for (Index i = 0; i < 2 * free_; ++i) {
                result(i, j) =
                    shape(n)(i, 2 * j) * units(0, j) + shape(n)(i, 2 * j + 1) * units(1, j);
            }
        }
        return result;
    }

    [[nodiscard]] Matrix<T> embedded(Time n, const Matrix<T>& coordinates) const {
        const Matrix<T>& frame = frames_[to_size(n)];
        Matrix<T> result = submatrix(frame, 0, 0, frame.rows(), fixed_ + free_);
        for (Index j = 0; j < free_; ++j) {
            for (Index i = 0; i < frame.rows(); ++i) {
                T sum = 0;
                for (Index k = 0; k < 2 * free_; ++k) {
                    sum += frame(i, fixed_ + k) * coordinates(k, j);
                }
                result(i, fixed_ + j) = sum;
            }
        }
        return result;
    }

    [[nodiscard]] Subspace<T> spanned(Time n, const Matrix<T>& units) const {
        Matrix<T> coordinates = lines(n, units);
        if (free_ > 1) {
            coordinates = thin_qr(coordinates).q;
        } else if (free_ == 1) {
            const T length = hypot(coordinates(0), coordinates(1));
            coordinates(0) = length > 0 ? coordinates(0) / length : T(1);
            coordinates(1) = length > 0 ? coordinates(1) / length : T(0);
        }
        return Subspace<T>::from_orthonormal(embedded(n, coordinates));
    }

    Index fixed_ = 0;
    Index free_ = 0;
    /// Orthonormal: the fixed part, then the rest of the span of the free planes.
    std::vector<Matrix<T>> frames_;
    std::vector<Matrix<T>> shapes_;
};

/// A limit, and the angles of a trace space that has it.
template <Real T>
struct Attained {
    T value;
    std::vector<T> angles;
};

/// The range of the limits of a family, with the error of the method alone.
template <Real T>
struct LimitRange {
    Attained<T> lower;
    Attained<T> upper;
    double error = 0;
    std::optional<double> gap = {};
};

}  // namespace angspec::detail::limit
