#pragma once

// One free line: the integral over its directions, or the range of its means at a resonance.

#include "angspec/angular/limit/family.ipp"

#include <boost/math/tools/minima.hpp>

#include <array>

namespace angspec::detail::limit {

template <Real T>
using Curve = std::function<T(const T&)>;

/// The zeros in [0, pi) of a quadratic form in (cos theta, sin theta).
template <Real T>
std::vector<T> zeros_of_form(const Curve<T>& form) {
    const T first = form(0);
    const T centre = (first + form(pi<T>() / 2)) / 2;
    const T cosine = first - centre;
    const T sine = form(pi<T>() / 4) - centre;
    const T swing = hypot(cosine, sine);
    std::vector<T> zeros;
    if (swing > abs(centre)) {
        for (const int side : {-1, 1}) {
            const T zero = (atan2(sine, cosine) + side * acos(-centre / swing)) / 2;
            zeros.push_back(zero < 0 ? zero + pi<T>() : zero);
        }
    }
    return zeros;
}

/// The directions at which step n is a right angle or zero. Its angle has a kink there.
template <Real T>
std::vector<T> kinks(const Family<T>& family, Time n) {
    const auto overlap = [](const Matrix<T>& a, const Matrix<T>& b) {
        return determinant(transposed_product(a, b));
    };
    std::vector<T> found = zeros_of_form<T>([&](const T& theta) {
        return overlap(family.columns(n, {theta}), family.columns(n + 1, {theta}));
    });
    // Equal spaces have proportional minors against any two test spaces.
    const Matrix<T> any = family.columns(n, {T(0)});
    RandomStream random(1);
    const Matrix<T> a = random.matrix<T>(any.rows(), any.cols());
    const Matrix<T> b = random.matrix<T>(any.rows(), any.cols());
    for (const T& zero : zeros_of_form<T>([&](const T& theta) {
             const Matrix<T> v = family.columns(n, {theta});
             const Matrix<T> w = family.columns(n + 1, {theta});
             return overlap(a, v) * overlap(b, w) - overlap(b, v) * overlap(a, w);
         })) {
        if (family.step(n, {zero}) <= sqrt(epsilon<T>())) {
            found.push_back(zero);
        }
    }
    return found;
}

/// Clenshaw and Curtis's rule. Unlike Gauss's it samples the ends, so that a kink close to one
/// shows in the last Chebyshev coefficients, which serve as the error estimate.
template <Real T>
class ClosedRule {
public:
    struct Piece {
        T from;
        T to;
        T integral;
        T error;
    };

    ClosedRule() {
        for (Index k = 0; k < 2 * order; ++k) {
            cosines_.push_back(cos(pi<T>() * T(k) / T(order)));
        }
        for (Index k = 0; k <= order; ++k) {
            T sum = 1;
            for (Index j = 2; j <= order; j += 2) {
                sum -= (j == order ? 1 : 2) * cosine(j * k) / T(j * j - 1);
            }
            weights_.push_back(sum);
        }
    }

    [[nodiscard]] Piece apply(const Curve<T>& f, const T& from, const T& to) const {
        T integral = 0;
        std::array<T, 3> tail{};
        for (Index k = 0; k <= order; ++k) {
            const T value = f((from + to + (to - from) * cosine(k)) / 2) / (k % order == 0 ? 2 : 1);
            integral += weights_[to_size(k)] * value;
            for (Index j = 0; j < 3; ++j) {
                tail[to_size(j)] += value * cosine((order - j) * k);
            }
        }
        const T scale = (to - from) / T(order);
        return {from, to, scale * integral,
                2 * scale * std::max<T>({abs(tail[0]), abs(tail[1]), abs(tail[2])})};
    }

private:
    static constexpr Index order = Index{2} * decimal_digits<T>;

    [[nodiscard]] const T& cosine(Index k) const { return cosines_[to_size(k % (2 * order))]; }

    std::vector<T> cosines_;
    std::vector<T> weights_;
};

/// The mean over all directions. Pieces are halved at the kinks that are not known beforehand,
/// where two principal angles cross, and at narrow peaks.
template <Real T>
LimitRange<T> circle_mean(const Family<T>& family) {
    using Piece = typename ClosedRule<T>::Piece;
    static const ClosedRule<T> rule;
    T sum = 0;
    T error = 0;
    for (Time n = 0; n < family.period(); ++n) {
        const Curve<T> step = [&](const T& theta) { return family.step(n, {theta}); };
        std::vector<T> ends = kinks(family, n);
        ends.insert(ends.end(), {T(0), pi<T>()});
        std::sort(ends.begin(), ends.end());
        std::vector<Piece> pieces;
        for (std::size_t k = 1; k < ends.size(); ++k) {
            pieces.push_back(rule.apply(step, ends[k - 1], ends[k]));
        }
        // A kink takes one halving for every two bits, so this is enough for a dozen.
        for (int budget = 20 * decimal_digits<T>; budget > 0; --budget) {
            Piece& worst =
                *std::max_element(pieces.begin(), pieces.end(),
                                  [](const Piece& a, const Piece& b) { return a.error < b.error; });
            if (worst.error <= 2 * epsilon<T>()) {
                break;
            }
            const Piece right = rule.apply(step, (worst.from + worst.to) / 2, worst.to);
            worst = rule.apply(step, worst.from, right.from);
            pieces.push_back(right);
        }
        T integral = 0;
        for (const Piece& piece : pieces) {
            integral += piece.integral;
            error += piece.error;
        }
        sum += integral;
    }
    const T length = pi<T>() * T(family.period());
    const Attained<T> mean{sum / length, {T(0)}};
    return {mean, mean, to_double<T>(error / length + sqrt(T(family.period())) * epsilon<T>())};
}

/// The place and value of a local minimum between two points. Brent's method stops at half the
/// digits of the place, which is all that a smooth minimum needs; at a kink, halving goes on.
template <Real T>
std::pair<T, T> polished_minimum(const Curve<T>& f, const T& from, const T& to) {
    const Curve<T> scaled = [&](const T& t) { return f(from + (to - from) * t); };
    auto [place, least] =
        boost::math::tools::brent_find_minima(scaled, T(0), T(1), std::numeric_limits<T>::digits);
    for (T reach = 8 * sqrt(epsilon<T>()); reach > epsilon<T>(); reach /= 2) {
        const T left = scaled(place - reach);
        const T right = scaled(place + reach);
        if (std::max(abs(left - least), abs(right - least)) <= 8 * epsilon<T>()) {
            break;
        }
        if (std::min(left, right) < least) {
            place += left < right ? -reach : reach;
            least = std::min(left, right);
        }
    }
    return {from + (to - from) * place, least};
}

/// The means of a line that returns after q periods, by branch and bound. A step's angle changes by
/// at most the distances that its two spaces travel, and those are known exactly.
template <Real T>
class ResonantLine {
public:
    ResonantLine(const Family<T>& family, Index q)
        : family_(family), q_(q), span_(pi<T>() / T(q)) {}

    [[nodiscard]] LimitRange<T> range(const LimitOptions& options) {
        if (family_.period() == 1 && overshoot() <= 16 * epsilon<T>()) {
            const Attained<T> only{mean(0), {T(0)}};
            return {only, only, 2 * std::max(0.0, to_double(overshoot())), 0};
        }
        start();
        const double steps = options.effort * (std::floating_point<T> ? 1e5 : 1e4);
        const double budget = std::max(64.0, steps / static_cast<double>(q_ * family_.period()));
        while (gap() > options.gap && static_cast<double>(samples_.size()) < budget &&
               refine(std::max(options.gap, gap() / 2))) {
        }
        const double reached = gap();
        return {extreme(1), extreme(-1), 0, reached};
    }

private:
    struct Sample {
        T place;
        T value;
        /// How far the mean can move in all between this sample and the next.
        double variation = 0;
    };

    [[nodiscard]] T mean(const T& theta) const {
        T sum = 0;
        for (Index j = 0; j < q_; ++j) {
            sum += family_.mean({theta + span_ * T(j)});
        }
        return sum / T(q_);
    }

    /// With a period of one step: the tangent of the most by which a step crosses a right angle.
    /// If none does, all lines have one mean.
    [[nodiscard]] T overshoot() const {
        const Matrix<T> m = transposed_product(family_.shape(0), family_.shape(1));
        const Matrix<T>& g = family_.shape(0);
        const Matrix<T>& h = family_.shape(1);
        return (hypot(m(0, 0) - m(1, 1), m(0, 1) + m(1, 0)) - abs(m(0, 0) + m(1, 1))) /
               (2 * abs(g(0, 0) * h(1, 0) - g(1, 0) * h(0, 0)));
    }

    /// With a period of one step, the spaces turn about their fixed part. If all steps of an orbit
    /// lie on one side of a right angle, they add up to the same turn until the next kink.
    [[nodiscard]] bool is_level(const T& theta) const {
        if (family_.period() > 1) {
            return false;
        }
        const Matrix<T> overlap = transposed_product(family_.shape(0), family_.shape(1));
        Index acute = 0;
        for (Index j = 0; j < q_; ++j) {
            const T c = cos(theta + span_ * T(j));
            const T s = sin(theta + span_ * T(j));
            acute += overlap(0, 0) * c * c + (overlap(0, 1) + overlap(1, 0)) * c * s +
                                 overlap(1, 1) * s * s >
                             0
                         ? 1
                         : 0;
        }
        return acute == 0 || acute == q_;
    }

    [[nodiscard]] double variation(const T& from, const T& to) const {
        if (is_level((from + to) / 2)) {
            return 0;
        }
        T sum = 0;
        for (Index j = 0; j < q_; ++j) {
            const T a = from + span_ * T(j);
            const T b = to + span_ * T(j);
            const std::array<T, 5> u{cos(a), sin(a), cos(b), sin(b), sin(to - from)};
            for (Time n = 0; n < family_.period(); ++n) {
                const Matrix<T>& g = family_.shape(n);
                sum += atan2(
                    abs(g(0, 0) * g(1, 1) - g(0, 1) * g(1, 0)) * u[4],
                    (g(0, 0) * u[0] + g(0, 1) * u[1]) * (g(0, 0) * u[2] + g(0, 1) * u[3]) +
                        (g(1, 0) * u[0] + g(1, 1) * u[1]) * (g(1, 0) * u[2] + g(1, 1) * u[3]));
            }
        }
        return to_double<T>(2 * sum / T(q_ * family_.period()));
    }

    void start() {
        constexpr int cells = 16;
        std::vector<T> places;
        for (int k = 0; k <= cells; ++k) {
            places.push_back(span_ * k / cells);
        }
        // The kinks of a long period are too many, and each weighs little.
        for (Time n = 0; n < family_.period() && family_.period() <= cells; ++n) {
            for (const T& kink : kinks(family_, n)) {
                places.push_back(std::clamp<T>(kink - span_ * floor(kink / span_), 0, span_));
            }
        }
        std::sort(places.begin(), places.end());
        for (std::size_t k = 0; k < places.size(); ++k) {
            samples_.push_back({places[k], mean(places[k]),
                                k + 1 < places.size() ? variation(places[k], places[k + 1]) : 0});
        }
    }

    /// For each cell, how far its means can lie outside those of all samples.
    [[nodiscard]] std::vector<double> excesses() const {
        const auto [least, greatest] =
            std::minmax_element(samples_.begin(), samples_.end(),
                                [](const Sample& a, const Sample& b) { return a.value < b.value; });
        std::vector<double> result;
        for (std::size_t k = 0; k + 1 < samples_.size(); ++k) {
            const T middle = (samples_[k].value + samples_[k + 1].value) / 2;
            const T room = std::min<T>(greatest->value - middle, middle - least->value);
            result.push_back(std::max(0.0, samples_[k].variation / 2 - to_double(room)));
        }
        return result;
    }

    [[nodiscard]] double gap() const {
        const std::vector<double> all = excesses();
        return *std::max_element(all.begin(), all.end());
    }

    /// Halves the cells whose excess is above a level, and tells whether any could be halved.
    bool refine(double level) {
        const std::vector<double> excess = excesses();
        std::vector<Sample> finer;
        for (std::size_t k = 0; k < excess.size(); ++k) {
            finer.push_back(samples_[k]);
            const T& from = samples_[k].place;
            const T& to = samples_[k + 1].place;
            if (excess[k] > level && to - from > 8 * epsilon<T>()) {
                const T middle = (from + to) / 2;
                finer.back().variation = variation(from, middle);
                finer.push_back({middle, mean(middle), variation(middle, to)});
            }
        }
        finer.push_back(samples_.back());
        samples_.swap(finer);
        return samples_.size() > finer.size();
    }

    /// The minimum of sign * mean, polished around the best few local minima of the samples.
    [[nodiscard]] Attained<T> extreme(int sign) const {
        // The last sample repeats the first.
        const std::size_t count = samples_.size() - 1;
        const auto value = [&](std::size_t k) { return T(sign * samples_[k % count].value); };
        std::vector<std::size_t> dips;
        for (std::size_t k = 0; k < count; ++k) {
            if (value(k) <= value(k + 1) && value(k) <= value(k + count - 1)) {
                dips.push_back(k);
            }
        }
        std::stable_sort(dips.begin(), dips.end(),
                         [&](std::size_t a, std::size_t b) { return value(a) < value(b); });
        dips.resize(std::min<std::size_t>(dips.size(), 3));
        std::pair<T, T> best{samples_[dips[0]].place, value(dips[0])};
        const Curve<T> f = [&](const T& theta) { return T(sign * mean(theta)); };
        for (const std::size_t k : dips) {
            const T before = k == 0 ? samples_[count - 1].place - span_ : samples_[k - 1].place;
            const auto found = polished_minimum(f, before, samples_[k + 1].place);
            best = found.second < best.second ? found : best;
        }
        return {sign * best.second, {best.first}};
    }

    const Family<T>& family_;
    Index q_;
    T span_;
    std::vector<Sample> samples_;
};

}  // namespace angspec::detail::limit
