#pragma once

// Rounding can leave an orbit on a cycle that the true orbit would never stay near: mod(2*x, 1)
// shifts out one bit a step and then rests at 0. The sign of it is an exact repetition that is
// unstable.

#include "angspec/orbits/orbit_store.hpp"
#include "angspec/scalar/order.hpp"
#include "angspec/scalar/text.hpp"

#include <numeric>

namespace angspec::detail {

/// The last points of an orbit, and what repeats in them.
template <Real T>
class CollapseTest {
public:
    CollapseTest(OrbitStore<T>& store, Time end)
        : store_(store),
          d_(store.dimension()),
          end_(end),
          count_(std::min(end, std::clamp<Index>((Index{1} << 20) / d_, 32, 2048))),
          points_(d_, count_) {
        for (Index k = 0; k < count_; ++k) {
            state_ = store.state(end - count_ + 1 + k);
            std::copy_n(state_.begin(), d_, &points_(0, k));
        }
    }

    /// A warning, or nothing.
    [[nodiscard]] std::optional<std::string> verdict() {
        if (count_ <= least_run) {
            return std::nullopt;
        }
        find_cycles();
        find_twins();
        const Suspect* const culprit = suspects_.empty() ? nullptr : unstable();
        if (culprit == nullptr || !goes_on(*culprit)) {
            return std::nullopt;
        }
        const std::string what =
            culprit->twin >= 0 ? "equals " + name(culprit->twin) + " to the last bit"
            : culprit->period == 1
                ? "rests at " + to_text(points_(culprit->variable, count_ - 1), 6)
                : "repeats with period " + std::to_string(culprit->period);
        return "the orbit has collapsed: by step " + std::to_string(end_ + 1 - culprit->run) +
               ", " + name(culprit->variable) + " " + what +
               ", although that is unstable. Unless the exact orbit lands there too, rounding is "
               "the cause, and the results describe this state and not a typical orbit. More "
               "digits only delay it; change the start, or a parameter slightly (a slope of 2 to "
               "1.999999)";
    }

private:
    static constexpr Index least_run = 16;

    /// A variable that repeats itself with a period, or copies another, over the last `run` points.
    struct Suspect {
        Index variable;
        Index period;
        Index twin;
        Index run;
        T scale = T(0);
    };

    [[nodiscard]] const T& start(Index i) const { return store_.setup().points(i, 0); }

    [[nodiscard]] std::string name(Index i) const {
        const auto& names = store_.setup().names;
        return names.empty() ? "variable " + std::to_string(i + 1) : names[to_size(i)];
    }

    /// For how many of the last points variable i equals variable j `lag` steps earlier.
    [[nodiscard]] Index run_of(Index i, Index j, Index lag) const {
        Index run = 0;
        while (run + lag < count_ &&
               points_(i, count_ - 1 - run) == points_(j, count_ - 1 - run - lag)) {
            ++run;
        }
        return run;
    }

    void find_cycles() {
        for (Index i = 0; i < d_; ++i) {
            for (Index period = 1; 2 * period <= count_; ++period) {
                const Index run = run_of(i, i, period);
                if (run < std::max(period, least_run)) {
                    continue;
                }
                // An orbit that starts on the cycle is the one that was asked for.
                bool has_start = false;
                for (Index k = count_ - period; k < count_; ++k) {
                    has_start = has_start || points_(i, k) == start(i);
                }
                if (!has_start) {
                    suspects_.push_back({i, period, -1, run + period});
                }
                break;
            }
        }
    }

    void find_twins() {
        const std::vector<Index> order = stable_order(
            d_, [&](Index a, Index b) { return points_(a, count_ - 1) < points_(b, count_ - 1); });
        for (std::size_t k = 1; k < order.size(); ++k) {
            const Index i = order[k];
            const Index j = order[k - 1];
            if (start(i) != start(j) && run_of(i, j, 0) >= least_run &&
                run_of(i, i, 1) < least_run) {
                suspects_.push_back({i, 0, j, run_of(i, j, 0)});
            }
        }
    }

    /// The value that repetition gives the suspect in a state k steps after the end.
    [[nodiscard]] const T& expected(const Suspect& s, const std::vector<T>& state, Index k) const {
        return s.twin >= 0 ? state[to_size(s.twin)]
                           : points_(s.variable, count_ - s.period + (k - 1) % s.period);
    }

    /// Whether the orbit itself keeps repeating. One that only pauses, as max(x, 0) may, does not.
    [[nodiscard]] bool goes_on(const Suspect& suspect) {
        const auto walker = store_.lease();
        std::vector<T> state = state_;
        std::vector<T> next = state_;
        try {
            for (Index k = 1; k <= 2 * count_; ++k, state.swap(next)) {
                walker->advance(end_ + k - 1, state.data(), next.data(), {});
                if (next[to_size(suspect.variable)] != expected(suspect, next, k)) {
                    return false;
                }
            }
        } catch (const ComputationError&) {
            return false;
        }
        return true;
    }

    /// Displaces all suspects by 2^-30 of their size, and returns the first that departs by 2^-10.
    const Suspect* unstable() {
        std::vector<T> displaced = state_;
        double share = 1;
        for (Suspect& suspect : suspects_) {
            const Index i = suspect.variable;
            suspect.scale = std::max<T>(abs(start(i)), abs(state_[to_size(i)]));
            suspect.scale = suspect.scale > 0 ? suspect.scale : T(1);
            // Unequal displacements part twins. Towards the start, they stay where the map is
            // defined.
            share += 1 / static_cast<double>(suspects_.size() + 1);
            displaced[to_size(i)] +=
                ldexp(suspect.scale, -30) * T(start(i) < state_[to_size(i)] ? -share : share);
        }
        const auto walker = store_.lease();
        std::vector<T> next(displaced.size());
        for (Index k = 1; k <= 2 * count_; ++k) {
            try {
                walker->advance(end_ + k - 1, displaced.data(), next.data(), {});
            } catch (const ComputationError&) {
                return nullptr;
            }
            displaced.swap(next);
            bool has_returned = true;
            for (const Suspect& s : suspects_) {
                const T departure = abs(displaced[to_size(s.variable)] - expected(s, displaced, k));
                if (departure > ldexp(s.scale, -10)) {
                    return &s;
                }
                has_returned = has_returned && !(departure > ldexp(s.scale, -46));
            }
            if (has_returned) {
                break;
            }
        }
        return nullptr;
    }

    OrbitStore<T>& store_;
    Index d_;
    Time end_;
    Index count_;
    Matrix<T> points_;
    /// At the time `end`.
    std::vector<T> state_;
    std::vector<Suspect> suspects_;
};

}  // namespace angspec::detail
