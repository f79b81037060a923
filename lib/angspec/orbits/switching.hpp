#pragma once

// Switching surfaces of a flow. A step is taken with the modes held, so it is smooth. This class
// says whether the step stayed between its walls, finds where it left them, and crosses there.

#include "angspec/orbits/runge_kutta.hpp"

#include <optional>

namespace angspec::detail {

/// The lower or the upper end of the values that a gauge may take in its present mode.
struct Wall {
    std::size_t surface;
    bool upper;
};

/// Where gauges are sampled inside a step. The first is a stage of the method; the others share no
/// period with it or with each other.
inline constexpr std::array<double, 4> inner_times{5.0 / 12, 0.2360679775, 0.5857864376,
                                                   0.7853981634};

/// The distance to a wall over one step: values and rates at the ends, with the step as the unit of
/// time, and values at the inner times. `noise` is what rounding can change.
struct Approach {
    double start, start_rate, end, end_rate, noise;
    std::array<double, inner_times.size()> inner = {};
};

enum class Passage { clear, crosses, unresolved };

/// `crosses` means exactly once. Unless `insist`, a step that cannot tell is `unresolved`.
[[nodiscard]] Passage judge(const Approach& approach, bool insist);

[[noreturn]] void throw_sliding(double t);

template <Real T>
class Switching {
public:
    explicit Switching(const Dynamics<T>& dynamics)
        : dynamics_(dynamics),
          d_(dynamics.dimension()),
          m_(dynamics.surfaces.size()),
          field_(dynamics.function.evaluator()),
          gauges_(dynamics.gauges.evaluator()),
          slots_(dynamics.gauges.pattern.slots),
          direction_(d_ + 1),
          probe_(dynamics.function.pattern, d_ + m_) {
        for (Reading& reading : readings_) {
            reading = {std::vector<T>(m_), std::vector<T>(m_), std::vector<T>(m_)};
        }
    }

    /// Gives the state the modes that its point has.
    void settle(const T& t, T* state) {
        std::vector<T> before(m_, std::numeric_limits<T>::quiet_NaN());
        follow_jumps(t, state, before);
    }

    /// The field with the modes held. Where a branch is undefined beyond its surface, as a root is,
    /// the point's own branch stands in.
    void evaluate(const T& t, const T* state, T* value, T* coefficients) {
        field_(t, state, value, coefficients);
        const auto finite = [](const T& x) { return isfinite(x); };
        if (!std::all_of(value, value + d_, finite) ||
            (coefficients != nullptr &&
             !std::all_of(coefficients, coefficients + dynamics_.function.pattern.slots, finite))) {
            std::vector<T> own(state, state + d_ + m_);
            settle(t, own.data());
            field_(t, own.data(), value, coefficients);
        }
    }

    /// Judges a step from `state`, and notes the walls that it crosses.
    [[nodiscard]] Passage inspect(const RungeKuttaStep<T>& step, const T* state, bool insist) {
        auto& [start, end] = readings_;
        const T t = step.t() + step.dt();
        read(step.t(), step.dt(), state, step.first_slope(), start);
        evaluate(t, step.end().data(), direction_.data(), nullptr);
        const std::vector<T> velocity = direction_;
        read(t, step.dt(), step.end().data(), velocity.data(), end);
        sample(step, state, velocity);
        crossed_.clear();
        for (std::size_t k = 0; k < 2 * m_; ++k) {
            const Wall wall{k / 2, k % 2 == 1};
            const std::size_t s = wall.surface;
            if (!has_wall(wall, state)) {
                continue;
            }
            const double sign = wall.upper ? -1 : 1;
            Approach approach{
                to_double(distance(wall, state, start.value[s])), sign * to_double(start.rate[s]),
                to_double(distance(wall, state, end.value[s])), sign * to_double(end.rate[s]),
                to_double(std::max(start.noise[s], end.noise[s]))};
            for (std::size_t j = 0; j < inner_times.size(); ++j) {
                approach.inner[j] = to_double(distance(wall, state, inner_[j * m_ + s]));
            }
            const Passage passage = judge(approach, insist);
            if (passage == Passage::unresolved) {
                return passage;
            }
            if (passage == Passage::crosses) {
                crossed_.push_back(wall);
            }
        }
        return crossed_.empty() ? Passage::clear : Passage::crosses;
    }

    /// The first wall that the inspected step crosses, and the length that ends just beyond it.
    [[nodiscard]] std::pair<Wall, T> locate(const RungeKuttaStep<T>& step, const T* state) {
        std::pair<Wall, T> first{crossed_.front(), step.dt()};
        std::vector<T> values = readings_[1].value;
        for (const Wall& wall : crossed_) {
            const T near = distance(wall, state, readings_[0].value[wall.surface]);
            if (!(near > 0)) {
                return {wall, T(0)};
            }
            if (distance(wall, state, values[wall.surface]) < 0) {
                first = {wall, root(wall, step, state, near, first.second, values)};
            }
        }
        return first;
    }

    /// Changes the modes at a wall. If the field jumps there, tangent vectors jump by the saltation
    /// matrix I + u w^T, and this gives u and then w. Throws ComputationError at sliding motion.
    [[nodiscard]] std::optional<std::vector<T>> cross(Wall wall, const T& t, const T& dt,
                                                      T* state) {
        const TangentPattern& pattern = dynamics_.function.pattern;
        const bool rests =
            dynamics_.surfaces[wall.surface] == Surface::level && state[d_ + wall.surface] == 0;
        std::array<std::vector<T>, 2> velocity{std::vector<T>(d_), std::vector<T>(d_)};
        std::array<std::vector<T>, 2> bend = velocity;
        std::vector<T> coefficients(pattern.slots);
        evaluate(t, state, velocity[0].data(), coefficients.data());
        Reading& here = readings_[0];
        read(t, dt, state, velocity[0].data(), here);
        const std::vector<T> normal = gradient(wall.surface);
        apply_forward(pattern, coefficients.data(), normal.data(), bend[0].data());
        const T blur =
            abs(distance(wall, state, here.value[wall.surface])) + here.noise[wall.surface];
        const T lateness = (abs(distance(wall, state, here.value[wall.surface])) +
                            here.noise[wall.surface] / 256) *
                           dt / abs(here.rate[wall.surface]);
        change_modes(wall, normal, t, state);
        const T steepness = dot(normal, normal, d_);
        moved_by_point_ = steepness > 0;
        const std::vector<T> before = coefficients;
        evaluate(t, state, velocity[1].data(), coefficients.data());
        timing_error_ = 0;
        for (std::size_t e = 0; e < before.size() && !rests && lateness < dt; ++e) {
            timing_error_ =
                std::max(timing_error_, to_double<T>(lateness * abs(coefficients[e] - before[e])));
        }
        if (rests || !moved_by_point_) {
            return std::nullopt;
        }
        apply_forward(pattern, coefficients.data(), normal.data(), bend[1].data());
        const T arriving = dot(normal, velocity[0], d_) + normal[d_];
        const T leaving = dot(normal, velocity[1], d_) + normal[d_];
        // At a kink the two branches differ only because the point is not exactly on the surface.
        bool jumps = false;
        std::vector<T> saltation(2 * d_);
        for (std::size_t i = 0; i < d_; ++i) {
            saltation[i] = velocity[1][i] - velocity[0][i];
            saltation[d_ + i] = normal[i] / arriving;
            jumps =
                jumps || abs(saltation[i]) > 4 * abs(bend[1][i] - bend[0][i]) * blur / steepness +
                                                 16 * epsilon<T>() * abs(velocity[0][i]);
        }
        if (!jumps || arriving == 0) {
            return std::nullopt;
        }
        if (!(leaving / arriving > 0)) {
            throw_sliding(to_double(t));
        }
        return saltation;
    }

    /// Whether the surface that was crossed last depends on the point, and not only on the time.
    [[nodiscard]] bool moved_by_point() const { return moved_by_point_; }

    /// What the derivative loses because rounding blurs the time of that crossing.
    [[nodiscard]] double timing_error() const { return timing_error_; }

private:
    /// The gauges, their changes over a step at the present velocity, and their rounding errors.
    struct Reading {
        std::vector<T> value, rate, noise;
    };

    static T dot(const std::vector<T>& a, const std::vector<T>& b, std::size_t count) {
        T sum(0);
        for (std::size_t i = 0; i < count; ++i) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    void read(const T& t, const T& dt, const T* state, const T* velocity, Reading& reading) {
        const TangentPattern& pattern = dynamics_.gauges.pattern;
        gauges_(t, state, reading.value.data(), slots_.data());
        for (std::size_t i = 0; i <= d_; ++i) {
            direction_[i] = i < d_ ? T(velocity[i] * dt) : dt;
        }
        apply_forward(pattern, slots_.data(), direction_.data(), reading.rate.data());
        // With the moduli of the coefficients, no difference of two variables hides their rounding.
        for (std::size_t i = 0; i <= d_; ++i) {
            direction_[i] = 256 * epsilon<T>() * (abs(direction_[i]) + abs(i < d_ ? state[i] : t)) +
                            std::numeric_limits<double>::min();
        }
        moduli_.resize(slots_.size());
        std::transform(slots_.begin(), slots_.end(), moduli_.begin(),
                       [](const T& x) { return abs(x); });
        apply_forward(pattern, moduli_.data(), direction_.data(), reading.noise.data());
    }

    /// Reads the gauges at the inner times, on Hermite's cubic for the point where there is no
    /// stage.
    void sample(const RungeKuttaStep<T>& step, const T* state, const std::vector<T>& velocity) {
        gauges_(step.t() + step.sample_fraction() * step.dt(), step.sample(), inner_.data(),
                nullptr);
        std::vector<T> x = step.end();
        for (std::size_t j = 1; j < inner_times.size(); ++j) {
            const T s(inner_times[j]);
            for (std::size_t i = 0; i < d_; ++i) {
                const T change = step.end()[i] - state[i];
                x[i] = state[i] + s * change +
                       s * (1 - s) *
                           ((1 - s) * (step.first_slope()[i] * step.dt() - change) -
                            s * (velocity[i] * step.dt() - change));
            }
            gauges_(step.t() + s * step.dt(), x.data(), &inner_[j * m_], nullptr);
        }
    }

    /// By the point and the time, where the gauges were read last.
    [[nodiscard]] std::vector<T> gradient(std::size_t surface) const {
        std::vector<T> unit(m_, T(0));
        unit[surface] = 1;
        std::vector<T> result(d_ + 1);
        apply_transposed(dynamics_.gauges.pattern, slots_.data(), unit.data(), result.data());
        return result;
    }

    [[nodiscard]] bool has_wall(Wall wall, const T* state) const {
        const T& mode = state[d_ + wall.surface];
        return dynamics_.surfaces[wall.surface] == Surface::stairs ||
               (wall.upper ? mode <= 0 : mode >= 0);
    }

    /// Positive on the side where the mode holds.
    [[nodiscard]] T distance(Wall wall, const T* state, const T& gauge) const {
        const T height = dynamics_.surfaces[wall.surface] == Surface::level
                             ? T(0)
                             : T(state[d_ + wall.surface] + (wall.upper ? 1 : 0));
        return wall.upper ? height - gauge : gauge - height;
    }

    /// Regula falsi in the Illinois form, on steps of the method itself. `values` are the gauges
    /// after the length `high`, on entry and on return.
    T root(Wall wall, const RungeKuttaStep<T>& step, const T* state, T above, T high,
           std::vector<T>& values) {
        const std::size_t s = wall.surface;
        // Aiming a little beyond the wall, an estimate from either side will do.
        const T depth = readings_[1].noise[s] / 128;
        const typename Linearised<T>::Evaluator f = [this](const T& t, const T* x, T* value, T* c) {
            evaluate(t, x, value, c);
        };
        T low(0);
        T below = distance(wall, state, values[s]) + depth;
        above += depth;
        // Over a shorter time the gauge changes by less than its own rounding.
        const T resolution = high * std::max<T>(4 * epsilon<T>(), depth / (above - below) / 2);
        int side = 0;
        std::vector<T> trial(m_);
        for (int k = 0; k < 4 * std::numeric_limits<T>::digits &&
                        distance(wall, state, values[s]) < -2 * depth && high - low > resolution;
             ++k) {
            T length = low + (high - low) * above / (above - below);
            if (!(length > low && length < high) || k % 8 == 7) {
                length = (low + high) / 2;
            }
            probe_.take(f, step.t(), length, state, false);
            gauges_(step.t() + length, probe_.end().data(), trial.data(), nullptr);
            const T found = distance(wall, state, trial[s]);
            if (found < 0) {
                high = length;
                below = found + depth;
                values = trial;
                above /= side < 0 ? 2 : 1;
            } else {
                low = length;
                above = found + depth;
                below /= side > 0 ? 2 : 1;
            }
            side = found < 0 ? -1 : 1;
        }
        return high;
    }

    /// Passes the wall, and with it those of other gauges that describe the same surface.
    void change_modes(Wall wall, const std::vector<T>& normal, const T& t, T* state) {
        const Reading& here = readings_[0];
        std::vector<Wall> walls{wall};
        for (std::size_t s = 0; s < m_; ++s) {
            const Wall other{s, here.rate[s] > 0};
            if (s != wall.surface && has_wall(other, state) && here.rate[s] != 0 &&
                abs(distance(other, state, here.value[s])) <= here.noise[s]) {
                const std::vector<T> own = gradient(s);
                const T overlap = dot(own, normal, d_ + 1);
                if (overlap * overlap >= (1 - 1024 * epsilon<T>()) * dot(own, own, d_ + 1) *
                                             dot(normal, normal, d_ + 1)) {
                    walls.push_back(other);
                }
            }
        }
        for (const Wall& each : walls) {
            T& mode = state[d_ + each.surface];
            const int change = each.upper ? 1 : -1;
            mode =
                dynamics_.surfaces[each.surface] == Surface::level ? T(change) : T(mode + change);
        }
        std::vector<T> before = here.value;
        follow_jumps(t, state, before);
    }

    /// A gauge that differs from its value before has jumped with another mode, and gets its own
    /// anew.
    void follow_jumps(const T& t, T* state, std::vector<T>& before) {
        std::vector<T> now(m_);
        for (bool changed = true; changed; before = now) {
            changed = false;
            gauges_(t, state, now.data(), nullptr);
            for (std::size_t s = 0; s < m_; ++s) {
                const T& g = now[s];
                if (g != before[s] && isfinite(g)) {
                    const T mode = dynamics_.surfaces[s] == Surface::stairs
                                       ? T(floor(g))
                                       : T((g > 0 ? 1 : 0) - (g < 0 ? 1 : 0));
                    changed = changed || mode != state[d_ + s];
                    state[d_ + s] = mode;
                }
            }
        }
    }

    const Dynamics<T>& dynamics_;
    std::size_t d_;
    std::size_t m_;
    typename Linearised<T>::Evaluator field_;
    typename Linearised<T>::Evaluator gauges_;
    std::vector<T> slots_;
    std::vector<T> moduli_;
    std::vector<T> direction_;
    /// At the start of a step and at its end.
    std::array<Reading, 2> readings_;
    std::vector<T> inner_ = std::vector<T>(inner_times.size() * m_);
    std::vector<Wall> crossed_;
    RungeKuttaStep<T> probe_;
    bool moved_by_point_ = false;
    double timing_error_ = 0;
};

}  // namespace angspec::detail
