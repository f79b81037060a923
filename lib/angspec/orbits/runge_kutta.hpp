#pragma once

#include "angspec/orbits/dynamics.hpp"
#include "angspec/orbits/fehlberg.hpp"

namespace angspec::detail {

/// One step of the point, which keeps what tangent vectors need to follow it.
template <Real T>
class RungeKuttaStep {
public:
    using Evaluator = typename Linearised<T>::Evaluator;

    /// The stage whose point is kept, at 5/12 of the step.
    static constexpr std::size_t sampled_stage = 4;

    /// `size` counts the point and the modes.
    RungeKuttaStep(const TangentPattern& pattern, std::size_t size)
        : d_(pattern.inputs),
          slots_(pattern.slots),
          slopes_(fehlberg::stages * d_),
          coefficients_(fehlberg::stages * slots_),
          end_(size),
          sample_(size) {
        for (std::size_t e = 0; e < tableau_.size(); ++e) {
            tableau_[e] = T(fehlberg::entries[e].numerator) / T(fehlberg::entries[e].denominator);
        }
        for (std::size_t s = 0; s < fehlberg::stages; ++s) {
            nodes_[s] = T(fehlberg::nodes[s][0]) / T(fehlberg::nodes[s][1]);
        }
    }

    /// `state` must not be this step's own end. `twin` is a step from the same start, if any.
    void take(const Evaluator& f, const T& t, const T& dt, const T* state, bool with_coefficients,
              const RungeKuttaStep* twin = nullptr) {
        t_ = t;
        if (dt != dt_) {
            dt_ = dt;
            for (std::size_t e = 0; e < tableau_.size(); ++e) {
                weights_[e] = tableau_[e] * dt;
            }
        }
        std::copy(state + d_, state + end_.size(), end_.data() + d_);
        if (twin != nullptr) {
            std::copy_n(twin->slopes_.data(), d_, slopes_.data());
            std::copy_n(twin->coefficients_.data(), slots_, coefficients_.data());
        }
        for (std::size_t s = twin == nullptr ? 0 : 1; s <= fehlberg::stages; ++s) {
            fehlberg::combine(s, state, slopes_.data(), d_, weights_.data(), end_.data());
            if (s == sampled_stage && end_.size() > d_) {
                sample_ = end_;
            }
            if (s < fehlberg::stages) {
                f(t + nodes_[s] * dt, end_.data(), &slopes_[s * d_],
                  with_coefficients ? coefficients_.data() + s * slots_ : nullptr);
            }
        }
    }

    void move(Tangents<T>& tangents) const { tangents.move(coefficients_.data(), weights_.data()); }

    void move_transposed(Tangents<T>& tangents) const {
        tangents.move_transposed(coefficients_.data(), weights_.data());
    }

    /// For an estimate, double is enough at any precision.
    void move_rounded(Tangents<double>& tangents) const {
        if constexpr (std::same_as<T, double>) {
            move(tangents);
        } else {
            std::vector<double> numbers(coefficients_.size() + weights_.size());
            std::transform(weights_.begin(), weights_.end(),
                           std::transform(coefficients_.begin(), coefficients_.end(),
                                          numbers.begin(), to_double<T>),
                           to_double<T>);
            tangents.move(numbers.data(), &numbers[coefficients_.size()]);
        }
    }

    [[nodiscard]] const T& t() const { return t_; }
    [[nodiscard]] const T& dt() const { return dt_; }
    [[nodiscard]] const std::vector<T>& end() const { return end_; }
    [[nodiscard]] const T* first_slope() const { return slopes_.data(); }
    /// Only for a state with modes.
    [[nodiscard]] const T* sample() const { return sample_.data(); }
    [[nodiscard]] const T& sample_fraction() const { return nodes_[sampled_stage]; }

private:
    std::size_t d_;
    std::size_t slots_;
    std::array<T, fehlberg::entries.size()> tableau_;
    std::array<T, fehlberg::entries.size()> weights_ = {};
    std::array<T, fehlberg::stages> nodes_;
    T t_ = T(0);
    T dt_ = T(0);
    std::vector<T> slopes_;
    std::vector<T> coefficients_;
    std::vector<T> end_;
    std::vector<T> sample_;
};

}  // namespace angspec::detail
