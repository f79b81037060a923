#pragma once

// The mean of one space over a group with at most two circles, by adaptive quadrature.

#include "angspec/angular/limit/family.ipp"

#include "angspec/scalar/parallel.hpp"

#include <array>

namespace angspec::detail::limit {

/// The zeros in [0, 1) of a quadratic form in (cos pi y, sin pi y), from its values at 0, 1/4, 1/2.
template <Real T>
std::vector<T> zeros_of_form(const std::array<T, 3>& values) {
    const T centre = (values[0] + values[2]) / 2;
    const T cosine = values[0] - centre;
    const T sine = values[1] - centre;
    const T swing = hypot(cosine, sine);
    std::vector<T> zeros;
    if (swing > abs(centre)) {
        for (const int side : {-1, 1}) {
            const T zero = (atan2(sine, cosine) + side * acos(-centre / swing)) / (2 * pi<T>());
            zeros.push_back(zero < 0 ? T(zero + 1) : zero);
        }
    }
    return zeros;
}

/// Clenshaw and Curtis's rule. Unlike Gauss's it samples the ends, so that a kink close to one
/// shows in the last Chebyshev coefficients, which serve as the error estimate.
template <Real T>
class ClosedRule {
public:
    /// Gives the values at several places at once.
    using Curve = std::function<Vector<T>(const std::vector<T>&)>;

    explicit ClosedRule(int digits) : order_(Index{2} * digits) {
        for (Index k = 0; k < 2 * order_; ++k) {
            cosines_.push_back(cos(pi<T>() * T(k) / T(order_)));
        }
        for (Index k = 0; k <= order_; ++k) {
            T sum = 1;
            for (Index j = 2; j <= order_; j += 2) {
                sum -= (j == order_ ? 1 : 2) * cosine(j * k) / T(j * j - 1);
            }
            weights_.push_back(sum);
        }
    }

    /// Over [0, 1]. Pieces are halved at the kinks that are not among the `ends`, where two
    /// principal angles cross, and at narrow peaks, while the error of one exceeds the tolerance.
    [[nodiscard]] Integral<T> integrate(const Curve& f, std::vector<T> ends, const T& tolerance,
                                        const std::function<bool()>& may_go_on) const {
        ends.insert(ends.end(), {T(0), T(1)});
        std::sort(ends.begin(), ends.end());
        std::vector<Stretch> pieces;
        for (std::size_t k = 1; k < ends.size(); ++k) {
            pieces.push_back(apply(f, ends[k - 1], ends[k]));
        }
        // A kink takes one halving for every two bits, so this is enough for a dozen.
        for (Index budget = 10 * order_; budget > 0; --budget) {
            Stretch& worst = *std::ranges::max_element(pieces, {}, &Stretch::error);
            if (worst.error <= tolerance || !may_go_on()) {
                break;
            }
            const Stretch right = apply(f, (worst.from + worst.to) / 2, worst.to);
            worst = apply(f, worst.from, right.from);
            pieces.push_back(right);
        }
        CompensatedSum<T> sum;
        T error = 0;
        for (const Stretch& piece : pieces) {
            sum.add(piece.integral);
            error += piece.error;
        }
        return {sum.value(), to_double(error)};
    }

private:
    struct Stretch {
        T from;
        T to;
        T integral;
        T error;
    };

    [[nodiscard]] Stretch apply(const Curve& f, const T& from, const T& to) const {
        std::vector<T> places;
        for (Index k = 0; k <= order_; ++k) {
            places.push_back((from + to + (to - from) * cosine(k)) / 2);
        }
        const Vector<T> values = f(places);
        T integral = 0;
        std::array<T, 3> tail{};
        for (Index k = 0; k <= order_; ++k) {
            const T value = values(k) / (k == 0 || k == order_ ? 2 : 1);
            integral += weights_[to_size(k)] * value;
            // cos((order - j) k pi / order) is that of j k, with the sign of (-1)^k.
            for (Index j = 0; j < 3; ++j) {
                tail[to_size(j)] += (k % 2 == 0 ? value : T(-value)) * cosine(j * k);
            }
        }
        const T scale = (to - from) / T(order_);
        return {from, to, scale * integral,
                2 * scale * std::max<T>({abs(tail[0]), abs(tail[1]), abs(tail[2])})};
    }

    [[nodiscard]] const T& cosine(Index k) const { return cosines_[to_size(k % (2 * order_))]; }

    Index order_;
    std::vector<T> cosines_;
    std::vector<T> weights_;
};

/// The integral along the last axis, and for two circles that of this integral along the other.
template <Real T>
class Quadrature {
public:
    /// It aims at so many digits. With two circles it stops after about `budget` angles.
    Quadrature(const Group<T>& group, int digits, double budget)
        : group_(group),
          family_(group.family()),
          rule_(digits),
          tolerance_(std::max<T>(pow(T(10), -digits), epsilon<T>())),
          budget_(budget) {}

    [[nodiscard]] Integral<T> mean(const Matrix<T>& space) const {
        const Matrix<T> finite = group_.grid(group_.closure().orders);
        if (group_.circles() == 0) {
            return {family_.mean(space, finite), 0};
        }
        const Index count = finite.rows() * family_.period();
        CompensatedSum<T> sum;
        double error = 0;
        for (Index k = 0; k < count; ++k) {
            const Matrix<T> start = family_.turned(space, finite, k % finite.rows());
            double spent = 0;
            const Integral<T> part =
                group_.circles() == 1
                    ? along_last(k / finite.rows(), start, tolerance_, spent)
                    : along_both(k / finite.rows(), start, budget_ / static_cast<double>(count));
            sum.add(part.value);
            error += part.error;
        }
        return {sum.value() / T(count), error / static_cast<double>(count)};
    }

private:
    [[nodiscard]] Matrix<T> on_axis(std::size_t axis, const std::vector<T>& places) const {
        Matrix<T> rotations = family_.no_rotations(std::ssize(places));
        const IntegerRow& weights = group_.closure().axes[axis];
        std::vector<T> angles(weights.size());
        for (Index k = 0; k < rotations.rows(); ++k) {
            for (std::size_t j = 0; j < weights.size(); ++j) {
                angles[j] = group_.whole() * T(weights[j]) * places[to_size(k)];
            }
            family_.set_rotation(rotations, k, angles, false);
        }
        return rotations;
    }

    /// Where step n is a right angle or zero, if the last axis turns one line alone. Its angle has
    /// a kink there.
    [[nodiscard]] std::vector<T> kinks(Time n, const Matrix<T>& space) const {
        const std::size_t axis = group_.axes() - 1;
        const IntegerRow& weights = group_.closure().axes[axis];
        if (!family_.has_only_planes() ||
            std::ranges::count(weights, 0) + 1 < std::ssize(weights)) {
            return {};
        }
        const auto overlap = [](const Matrix<T>& a, const Matrix<T>& b) {
            return determinant(transposed_product(a, b));
        };
        // Equal spaces have proportional minors against any two test spaces. With a second free
        // line they are equal only at single points.
        const bool alone = weights.size() == 1;
        const Index s = family_.fixed() + space.cols();
        RandomStream random(1);
        const Matrix<T> a = random.matrix<T>(alone ? family_.dimension() : 0, s);
        const Matrix<T> b = random.matrix<T>(a.rows(), s);
        const Matrix<T> rotations = on_axis(axis, {T(0), T(1) / 4, T(1) / 2});
        std::array<T, 3> cosines;
        std::array<T, 3> minors{};
        for (std::size_t k = 0; k < 3; ++k) {
            const Matrix<T> own = family_.turned(space, rotations, static_cast<Index>(k));
            const Matrix<T> v = family_.columns(n, own);
            const Matrix<T> w = family_.columns(n + 1, own);
            cosines[k] = overlap(v, w);
            if (alone) {
                minors[k] = overlap(a, v) * overlap(b, w) - overlap(b, v) * overlap(a, w);
            }
        }
        std::vector<T> found = zeros_of_form(cosines);
        for (const T& zero : zeros_of_form(minors)) {
            if (family_.steps(n, space, on_axis(axis, {zero}))(0) <= sqrt(epsilon<T>())) {
                found.push_back(zero);
            }
        }
        return found;
    }

    [[nodiscard]] Integral<T> along_last(Time n, const Matrix<T>& space, const T& tolerance,
                                         double& spent) const {
        return rule_.integrate(
            [&](const std::vector<T>& places) {
                spent += static_cast<double>(places.size());
                return family_.steps(n, space, on_axis(group_.axes() - 1, places));
            },
            kinks(n, space), tolerance, [] { return true; });
    }

    [[nodiscard]] Integral<T> along_both(Time n, const Matrix<T>& space, double budget) const {
        double spent = 0;
        double inner_error = 0;
        // The outer rule must not take the inner one's errors for kinks.
        Integral<T> result = rule_.integrate(
            [&](const std::vector<T>& places) {
                const Matrix<T> rotations = on_axis(group_.axes() - 2, places);
                Vector<T> values(rotations.rows());
                std::vector<std::array<double, 2>> tallies(places.size());
                parallel_for(values.size(), [&](Index k) {
                    const Integral<T> inner = along_last(n, family_.turned(space, rotations, k),
                                                         4 * tolerance_, tallies[to_size(k)][0]);
                    values(k) = inner.value;
                    tallies[to_size(k)][1] = inner.error;
                });
                for (const std::array<double, 2>& tally : tallies) {
                    spent += tally[0];
                    inner_error = std::max(inner_error, tally[1]);
                }
                return values;
            },
            {}, 16 * tolerance_, [&] { return spent < budget; });
        result.error += inner_error;
        return result;
    }

    const Group<T>& group_;
    const Family<T>& family_;
    ClosedRule<T> rule_;
    T tolerance_;
    double budget_;
};

}  // namespace angspec::detail::limit
