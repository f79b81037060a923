#pragma once

#include "angspec/orbits/runge_kutta.hpp"
#include "angspec/scalar/random.hpp"

namespace angspec::detail {

/// One step against two of half its length, for the point and for the derivative. Four pilot
/// vectors stand for the derivative, whatever else moves with the orbit: the unit vectors if there
/// are no more, and otherwise vectors of signs.
template <Real T>
class StepDoubling {
public:
    StepDoubling(const TangentPattern& pattern, std::size_t size)
        : whole(pattern, size),
          halves{whole, whole},
          d_(pattern.inputs),
          start_(pattern),
          coarse_(pattern),
          fine_(pattern) {
        std::vector<double> columns(pilots * d_);
        for (std::size_t e = 0; e < columns.size(); ++e) {
            // The vector of ones sees a mean field, which random signs would average away.
            columns[e] = d_ <= pilots ? static_cast<double>(e / d_ == e % d_)
                                      : (e < d_ || scramble(e) % 2 == 0 ? 1 : -1);
        }
        start_.load(columns.data(), pilots);
    }

    /// Takes the three steps, and returns the relative difference of their results. It is infinite
    /// if one of them is not finite.
    [[nodiscard]] double compare(const typename RungeKuttaStep<T>::Evaluator& f, const T& t,
                                 const T& dt, const T* state) {
        const T half = dt / 2;
        whole.take(f, t, dt, state, true);
        halves[0].take(f, t, half, state, true, &whole);
        halves[1].take(f, t + half, half, halves[0].end().data(), true);
        coarse_.load(start_);
        fine_.load(start_);
        whole.move_rounded(coarse_);
        halves[0].move_rounded(fine_);
        halves[1].move_rounded(fine_);

        double norm = 0;
        for (std::size_t i = 0; i < d_; ++i) {
            norm = std::max(norm, std::abs(to_double(halves[1].end()[i])));
        }
        // A variable near 0 carries the rounding errors of larger terms. Where all are tiny, the
        // pilots still show what matters to the matrices.
        const double least_scale = std::max({std::min(norm, 1.0), norm * 0x1p-12, 0x1p-20});
        double largest = 0;
        double sum = 0;
        reach_ = 0;
        for (std::size_t i = 0; i < d_; ++i) {
            const T& x = halves[1].end()[i];
            const double of_point = std::abs(to_double<T>(whole.end()[i] - x)) /
                                    std::max(least_scale, std::abs(to_double(x)));
            double size = 1;
            double difference = 0;
            for (std::size_t j = 0; j < pilots; ++j) {
                const double entry = fine_.at(i, j);
                size = std::max(size, std::abs(entry));
                difference = std::max(difference, std::abs(coarse_.at(i, j) - entry));
                reach_ = std::max(reach_, std::abs(entry - start_.at(i, j)));
                sum += entry + coarse_.at(i, j);
            }
            largest = std::max({largest, of_point, difference / size});
            sum += of_point;
        }
        return std::isfinite(sum) ? largest : HUGE_VAL;
    }

    /// About the logarithm of what the last step stretches. A step that is accurate stretches
    /// little, so more than 1 comes only from unequal units of the variables.
    [[nodiscard]] double reach() const { return std::min(reach_, 1.0); }

    /// The derivative of the two halves, if the pilots are all of it at the precision of T.
    [[nodiscard]] const Tangents<T>* derivative() const {
        if constexpr (std::same_as<T, double>) {
            return d_ <= pilots ? &fine_ : nullptr;
        } else {
            return nullptr;
        }
    }

    RungeKuttaStep<T> whole;
    std::array<RungeKuttaStep<T>, 2> halves;

private:
    static constexpr std::size_t pilots = 4;

    std::size_t d_;
    Tangents<double> start_;
    Tangents<double> coarse_;
    Tangents<double> fine_;
    double reach_ = 0;
};

}  // namespace angspec::detail
