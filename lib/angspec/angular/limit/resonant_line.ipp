#pragma once

// A line that returns after q periods has the mean of a finite window, so the search over the arcs
// of a plane applies. It names each line at a time at which double can tell it from its neighbours,
// however skew the plane is.

#include "angspec/angular/limit/family.ipp"
#include "angspec/angular/plane/search.hpp"

#include <numeric>

namespace angspec::detail::limit {

template <Real T>
class ResonantLine {
public:
    /// One period turns the family's only plane by p pi / q, in lowest terms.
    ResonantLine(const Family<T>& family, Index p, Index q)
        : period_(family.period()),
          steps_(q * period_),
          dimension_(family.dimension()),
          bases_(padded_rows(steps_), family.frame(0).size()) {
        for (Time n = 0; n < period_; ++n) {
            const QrFactors<T> factors = thin_qr(family.frame(n));
            shapes_.push_back(submatrix(factors.r, family.fixed(), family.fixed(), 2, 2));
            const Matrix<double> basis = converted<double>(factors.q);
            for (Index row = n; row < bases_.rows(); row += period_) {
                bases_.row(row) = basis.reshaped().transpose();
            }
        }
        for (Index j = 0; j <= q; ++j) {
            const T angle = pi<T>() * T(j * p % q) / T(q);
            turns_.push_back({cos(angle), sin(angle)});
            least_turn_ = j * p % q == 1 ? j : least_turn_;
        }
    }

    /// The lines of the two ends, in rigid coordinates, and how far any mean may lie beyond theirs.
    [[nodiscard]] std::pair<std::array<Matrix<T>, 2>, double> search(
        const LimitOptions& options) const {
        const PlaneFamily family(bases_, dimension_, steps_,
                                 [this](const Line& line, Index begin, Index end, Path out) {
                                     trace(line, begin, end, out);
                                 });
        // A turn by pi / q changes no mean, so these two lines have all values between them.
        const std::array<Line, 2> arc{Line{least_turn_ * period_, 0, 1}, Line{0, 0, 1}};
        const PlaneRange range =
            search_plane(family, {}, {.gap = options.gap, .effort = options.effort}, {&arc, 1});
        return {{rigid(range.lower), rigid(range.upper)}, range.gap};
    }

private:
    [[nodiscard]] Matrix<T> rigid(const Line& line) const {
        const Matrix<T>& r = shapes_[to_size(line.time % period_)];
        const auto& [c, s] = turns_[to_size(line.time / period_)];
        const T x = r(1, 1) * T(line.x) - r(0, 1) * T(line.y);
        const T y = r(0, 0) * T(line.y);
        Matrix<T> result(2, 1);
        result(0) = (c * x + s * y) / hypot(x, y);
        result(1) = (c * y - s * x) / hypot(x, y);
        return result;
    }

    void trace(const Line& line, Index begin, Index end, Path out) const {
        const Matrix<T> start = rigid(line);
        for (Index n = begin; n <= end; ++n) {
            const Matrix<T>& r = shapes_[to_size(n % period_)];
            const auto& [c, s] = turns_[to_size(n / period_)];
            const T second = s * start(0) + c * start(1);
            const double x =
                to_double<T>(r(0, 0) * (c * start(0) - s * start(1)) + r(0, 1) * second);
            const double y = to_double<T>(r(1, 1) * second);
            out.x[n - begin] = x / (std::abs(x) + std::abs(y));
            out.y[n - begin] = y / (std::abs(x) + std::abs(y));
        }
    }

    Index period_;
    Index steps_;
    Index dimension_;
    Matrix<double> bases_;
    /// Triangular, with a positive diagonal: they keep the order of the lines.
    std::vector<Matrix<T>> shapes_;
    /// The cosine and sine of the turn of so many periods, and the periods that turn by pi / q.
    std::vector<std::array<T, 2>> turns_;
    Index least_turn_ = 0;
};

}  // namespace angspec::detail::limit
