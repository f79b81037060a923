#pragma once

// The time-h map of a flow. Its state is the point, the modes, the next step to try and the record.

#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/step_doubling.hpp"
#include "angspec/orbits/switching.hpp"
#include "angspec/orbits/walker.hpp"

namespace angspec::detail {
namespace flow_rules {

/// Two halves err by 1/255 of their difference from the whole step, as the step goes to 0. The
/// estimate is four times that, for steps that are not so short.
inline constexpr double error_of_halves = 1.0 / 64;

/// A factor ends when the reaches of its steps add up to this, so its condition stays near e^12.
inline constexpr double factor_reach = 6;

/// The shortest step, as a part of h.
inline constexpr double least_step = 0x1p-46;

/// The share of the tolerance for a pair of steps that covers this part of h.
[[nodiscard]] inline double allowed_error(double part) {
    return flow_tolerance * std::max(part, 1.0 / 32);
}

/// The step to try after one of this length and this multiple of its allowed error.
[[nodiscard]] double next_length(double length, double excess);

/// The error of a whole step that differs so much from its halves.
[[nodiscard]] double error_of_whole(double difference);

[[noreturn]] void throw_stuck(Time step, double t, bool is_defined, bool has_grown);
[[noreturn]] void throw_too_stiff(double t);
[[noreturn]] void throw_chatter(double t, Index crossings);

}  // namespace flow_rules

template <Real T>
class FlowWalker final : public Walker<T> {
public:
    explicit FlowWalker(const Evolution<T>& evolution)
        : evolution_(evolution),
          h_(evolution.h.value_or(T(1))),
          d_(evolution.dynamics->dimension()),
          size_(d_ + evolution.dynamics->surfaces.size()),
          steps_(evolution.dynamics->function.pattern, size_),
          identity_(evolution.dynamics->function.pattern) {
        if (size_ == d_) {
            field_ = evolution.dynamics->function.evaluator();
            return;
        }
        switching_ = std::make_unique<Switching<T>>(*evolution.dynamics);
        field_ = [switching = switching_.get()](const T& t, const T* x, T* value, T* slots) {
            switching->evaluate(t, x, value, slots);
        };
    }

    std::vector<T> state_at(Time n, const T* x) override {
        std::vector<T> state(x, x + d_);
        state.resize(size_ + 4, T(0));
        if (switching_) {
            switching_->settle(T(n) * h_, state.data());
        }
        state[size_] = 1;
        clear_record(state.data());
        return state;
    }

    IntegrationRecord record(const T* state) const override {
        return {to_double(state[size_ + 1]), to_double(state[size_ + 2]),
                to_double(state[size_ + 3])};
    }

    void clear_record(T* state) const override { write_record({}, state); }

    void advance(Time n, const T* state, T* next, const Passengers<T>& passengers) override {
        x_.assign(state, state + size_);
        passengers_ = passengers;
        n_ = n;
        begin_ = T(n) * h_;
        record_ = record(state);
        wanted_ = to_double(state[size_]);
        error_ = reach_ = 0;
        legs_ = crossings_ = 0;
        if (evolution_.substeps > 0) {
            take_equal_steps();
        } else {
            take_controlled_steps();
        }
        cut();
        record_.error = std::max(record_.error, error_);
        std::copy(x_.begin(), x_.end(), next);
        next[size_] = wanted_;
        write_record(record_, next);
    }

    void repeat(Time n, const T* state, const Route<T>& route, const Passengers<T>& passengers,
                bool transposed) override {
        if (route.empty() || switching_) {
            std::vector<T> next(size_ + 4);
            Route<T> trail;
            keeps_states_ = transposed;
            advance(n, state, next.data(),
                    transposed ? Passengers<T>{.route = &trail} : passengers);
            keeps_states_ = false;
            retrace(trail, passengers);
            return;
        }
        Route<T> trail;
        x_.assign(state, state + size_);
        for (const Leg<T>& leg : route) {
            steps_.whole.take(field_, leg.t, leg.dt, x_.data(), !transposed);
            if (transposed) {
                trail.push_back({leg.t, leg.dt, leg.cut, x_});
            } else {
                steps_.whole.move(*passengers.tangents);
            }
            x_ = steps_.whole.end();
            if (leg.cut && !transposed) {
                (*passengers.cut)();
            }
        }
        retrace(trail, passengers);
    }

    void append_factors(Time n, const T* state, T* next, std::vector<T>& factors) override {
        const std::function<void()> keep = [this, &factors] {
            require_table_fits(static_cast<double>(factors.size()), 8 * sizeof(T),
                               "the factors of one step, with room to move them,");
            factors.resize(factors.size() + d_ * d_);
            identity_.store(&factors[factors.size() - d_ * d_]);
            identity_.load_identity();
        };
        identity_.load_identity();
        advance(n, state, next, {&identity_, &keep});
    }

private:
    void write_record(const IntegrationRecord& record, T* state) const {
        state[size_ + 1] = record.error;
        state[size_ + 2] = record.shortest_step;
        state[size_ + 3] = record.longest_step;
    }

    /// Pairs of steps, whose lengths are kept as parts of h.
    void take_controlled_steps() {
        using namespace flow_rules;
        const double h = to_double(h_);
        const auto norm = [&] {
            T largest(0);
            for (std::size_t i = 0; i < d_; ++i) {
                largest = std::max<T>(largest, abs(x_[i]));
            }
            return largest;
        };
        const T first_norm = norm();
        double cap = 1;
        for (T done(0); done < h_;) {
            const T rest = h_ - done;
            const double length = std::min(wanted_, cap);
            const double count = std::ceil(to_double(rest) / h / length * (1 - 0x1p-40));
            const T dt = rest / T(count);
            const double part = to_double(dt) / h;
            const double error =
                error_of_halves * steps_.compare(field_, begin_ + done, dt, x_.data());
            const double excess = error / allowed_error(part);
            const double next = next_length(part, excess);
            // A singularity that can be integrated is passed at the shortest step, with its error.
            if (excess > 1 && (part > least_step || !(error < 0x1p-20))) {
                if (part <= least_step) {
                    throw_stuck(n_ + 1, to_double<T>(begin_ + done), std::isfinite(error),
                                norm() > 4 * first_norm);
                }
                wanted_ = next;
                continue;
            }
            const std::optional<T> covered = commit(steps_.halves.data(), 2, error);
            if (!covered) {
                cap = part / 2;
                continue;
            }
            if (2 * part > wanted_) {
                note_step(part * h / 2);
            }
            wanted_ = std::max(2 * part > wanted_ ? next : std::max(next, wanted_), least_step);
            cap = std::min(1.0, *covered < dt ? cap : 2 * cap);
            done = *covered == dt && count == 1 ? h_ : T(done + *covered);
        }
    }

    /// The given steps. They are divided only at switching surfaces.
    void take_equal_steps() {
        using namespace flow_rules;
        const Index count = evolution_.substeps;
        const T dt = h_ / T(count);
        note_step(to_double(dt));
        bool in_pairs = evolution_.estimates && !switching_;
        for (Index k = 0; k < count; ++k) {
            const T t = begin_ + T(k) * dt;
            if (in_pairs && k + 1 < count) {
                // A double step is the cheaper check, as long as it is itself accurate.
                const double difference = steps_.compare(field_, t, 2 * dt, x_.data());
                in_pairs = difference < 0x1p-20;
                if (in_pairs) {
                    static_cast<void>(
                        commit(steps_.halves.data(), 2, error_of_halves * difference));
                    ++k;
                    continue;
                }
            }
            T cap = dt;
            for (T done(0); done < dt;) {
                const T length = std::min<T>(dt - done, cap);
                double error = 0;
                if (evolution_.estimates) {
                    error = error_of_whole(steps_.compare(field_, t + done, length, x_.data()));
                } else {
                    steps_.whole.take(field_, t + done, length, x_.data(),
                                      passengers_.tangents != nullptr);
                }
                const std::optional<T> covered = commit(&steps_.whole, 1, error);
                cap = !covered ? T(length / 2) : T(2 * cap);
                done = covered == dt - done ? dt : T(done + covered.value_or(T(0)));
            }
        }
    }

    /// Moves along steps that have been taken, up to the first switching surface, and returns how
    /// far. Gives nothing if the first is too long to tell whether it meets one.
    std::optional<T> commit(RungeKuttaStep<T>* steps, int count, double error) {
        if (++legs_ > max_substeps) {
            flow_rules::throw_too_stiff(to_double(begin_));
        }
        if (reach_ >= flow_rules::factor_reach) {
            cut();
        }
        Tangents<T>* const tangents = passengers_.tangents;
        if (tangents != nullptr && count == 2 && !switching_ && steps_.derivative() != nullptr) {
            tangents->multiply(*steps_.derivative());
            passengers_.tangents = nullptr;
        }
        std::optional<T> covered;
        for (int k = 0; k < count; ++k) {
            RungeKuttaStep<T>& step = steps[k];
            const Passage passage =
                switching_ ? switching_->inspect(step, x_.data(), ldexp(step.dt(), 30) < h_)
                           : Passage::clear;
            if (passage == Passage::unresolved) {
                break;
            }
            covered =
                covered.value_or(T(0)) + (passage == Passage::clear ? follow(step) : cross(step));
            // No estimate in double sees less than its rounding.
            error_ += error / count + epsilon<double>();
            reach_ += steps_.reach() / count;
            if (passage == Passage::crosses) {
                break;
            }
        }
        passengers_.tangents = tangents;
        return covered;
    }

    T follow(const RungeKuttaStep<T>& step) {
        if (passengers_.tangents != nullptr) {
            step.move(*passengers_.tangents);
        }
        if (passengers_.route != nullptr) {
            passengers_.route->push_back(
                {step.t(), step.dt(), false, keeps_states_ ? x_ : std::vector<T>()});
        }
        std::copy(step.end().begin(), step.end().end(), x_.begin());
        return step.dt();
    }

    T cross(RungeKuttaStep<T>& step) {
        const T t = step.t();
        const T dt = step.dt();
        const auto [wall, length] = switching_->locate(step, x_.data());
        if (length > 0) {
            step.take(field_, t, length, x_.data(), true);
            follow(step);
        }
        if (const auto saltation = switching_->cross(wall, t + length, dt, x_.data())) {
            if (passengers_.tangents != nullptr) {
                passengers_.tangents->shear(saltation->data(), saltation->data() + d_);
            }
            if (passengers_.route != nullptr) {
                passengers_.route->push_back({t + length, T(0), false, *saltation});
            }
            reach_ += evolution_.estimates ? 2 : 0;
        }
        error_ += switching_->timing_error();
        if (switching_->moved_by_point() &&
            ++crossings_ > 1000 + 100 * static_cast<Index>(size_ - d_)) {
            flow_rules::throw_chatter(to_double(t), crossings_ - 1);
        }
        return length;
    }

    void cut() {
        reach_ = 0;
        if (passengers_.cut != nullptr) {
            (*passengers_.cut)();
        }
        if (passengers_.route != nullptr) {
            passengers_.route->back().cut = true;
        }
    }

    void note_step(double length) {
        record_.shortest_step = std::min(record_.shortest_step, length);
        record_.longest_step = std::max(record_.longest_step, length);
    }

    void retrace(const Route<T>& trail, const Passengers<T>& passengers) {
        for (std::size_t k = trail.size(); k-- > 0;) {
            const Leg<T>& leg = trail[k];
            if (leg.dt == 0) {
                passengers.tangents->shear(leg.data.data() + d_, leg.data.data());
            } else {
                steps_.whole.take(field_, leg.t, leg.dt, leg.data.data(), true);
                steps_.whole.move_transposed(*passengers.tangents);
            }
            if (k == 0 || trail[k - 1].cut) {
                (*passengers.cut)();
            }
        }
    }

    Evolution<T> evolution_;
    T h_;
    std::size_t d_;
    /// The point and the modes.
    std::size_t size_;
    StepDoubling<T> steps_;
    Tangents<T> identity_;
    std::unique_ptr<Switching<T>> switching_;
    typename Linearised<T>::Evaluator field_;
    bool keeps_states_ = false;

    // The step that is being taken.
    Passengers<T> passengers_;
    Time n_ = 0;
    T begin_ = T(0);
    std::vector<T> x_;
    IntegrationRecord record_;
    double wanted_ = 1;
    double error_ = 0;
    double reach_ = 0;
    Index legs_ = 0;
    Index crossings_ = 0;
};

}  // namespace angspec::detail
