#pragma once

#include "angspec/orbits/collapse.hpp"
#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/orbits/orbit_store.hpp"
#include "angspec/scalar/linear_algebra.hpp"

#include <atomic>

namespace angspec {
namespace detail {

/// The steps along a stored orbit.
template <Real T>
class OrbitSteps final : public StepSource<T> {
public:
    explicit OrbitSteps(std::shared_ptr<OrbitStore<T>> store)
        : store_(std::move(store)),
          evolution_(store_->setup().evolution),
          d_(store_->dimension()),
          period_(store_->setup().periodic ? store_->setup().points.cols() : 0) {}

    bool forms_matrices(Index columns) const override {
        // A splitting takes three passes, and the matrices serve them all.
        return d_ < least_matrix_free || (4 * columns > d_ && d_ <= max_dimension);
    }

    bool may_be_singular() const override { return !evolution_.h; }

    Index read_whole(Time first, Index count, T* out) const override {
        Index done = 0;
        while (done < count) {
            const Time n = phase(first + done);
            const Index run = period_ > 0 ? std::min(count - done, period_ - n) : count;
            const Index read = store_->read_whole(n, run, out + done * d_ * d_);
            done += read;
            if (read < run) {
                break;
            }
        }
        note_reached(first + done);
        return done;
    }

    bool move(Time n, const FrameMove<T>& move) const override {
        auto step = store_->step(phase(n), forms_matrices(move.columns) && !move.off_orbit);
        note_reached(n + 1);
        const Index count = std::ssize(step.factors) / (d_ * d_);
        std::vector<T> column(to_size(d_));
        for (Index k = 0; k < count; ++k) {
            const T* const a =
                &step.factors[to_size((move.transposed ? count - 1 - k : k) * d_ * d_)];
            for (T* x = move.frame; x != move.frame + d_ * move.columns; x += d_) {
                std::fill(column.begin(), column.end(), T(0));
                for (Index l = 0; l < d_; ++l) {
                    for (Index i = 0; i < d_; ++i) {
                        column[to_size(i)] += a[move.transposed ? i * d_ + l : l * d_ + i] * x[l];
                    }
                }
                std::copy(column.begin(), column.end(), x);
            }
            move.after_factor();
        }
        if (count == 0) {
            move_directly(phase(n), step, move);
        }
        return step.singular;
    }

    std::string singularity(Time n) const override {
        const auto step = store_->step(phase(n), forms_matrices(1));
        store_->look_ahead(n + 1, step.next);
        const std::string name = "the Jacobian at step " + std::to_string(n);
        const std::string hint =
            d_ > 1 ? ". With ‹leading›, only the fastest directions need to be regular" : "";
        if (const Index period = period_ > 0 ? period_ : near_period(n, step.state); period > 0) {
            return name + " is singular to within the rounding of the point, and the orbit " +
                   (period == 1 ? "stays there"
                                : "returns there every " + std::to_string(period) + " steps") +
                   ". The orbit is superstable: a Lyapunov exponent is minus infinity" + hint;
        }
        return name + " " +
               (step.singular ? irregularity(step.factors.data(), d_)
                              : "is singular to within the rounding of the point") +
               hint;
    }

    double error_before(Time end) const override { return record(end).error; }

    /// As a Cocycle's reader.
    void read(Time first, Index count, T* out) const {
        if (d_ > max_dimension) {
            throw InputError("matrices are formed up to the dimension " +
                             std::to_string(max_dimension) + "; use ‹spectrum()› with ‹leading›");
        }
        for (Time n = first; n < first + count; ++n, out += d_ * d_) {
            const Index whole = period_ > 0 ? 0 : read_whole(n, first + count - n, out);
            n += whole;
            out += whole * d_ * d_;
            if (n == first + count) {
                return;
            }
            auto step = store_->step(n, true);
            note_reached(n + 1);
            if (step.singular || (period_ > 0 && !evolution_.h && is_rounded_zero(n, step))) {
                throw InputError(singularity(n));
            }
            if (step.factors.empty()) {
                store_->lease()->append_factors(n, step.state.data(), step.next.data(),
                                                step.factors);
            }
            multiply_factors(step.factors, d_, n, evolution_.h.value_or(T(1)), out);
        }
    }

    /// About the part of the orbit that has been read.
    [[nodiscard]] std::vector<std::string> remarks() const {
        std::vector<std::string> sentences;
        if (evolution_.h) {
            sentences =
                describe(record(reached_), to_double(*evolution_.h), evolution_.substeps > 0);
        }
        if (period_ == 0) {
            if (const auto warning = CollapseTest<T>(*store_, reached_).verdict()) {
                sentences.push_back(*warning);
            }
        }
        return sentences;
    }

private:
    using Step = typename OrbitStore<T>::Step;

    [[nodiscard]] Time phase(Time n) const {
        return period_ > 0 ? (n % period_ + period_) % period_ : n;
    }

    void note_reached(Time end) const {
        for (Time known = reached_; known < end && !reached_.compare_exchange_weak(known, end);) {
        }
    }

    [[nodiscard]] IntegrationRecord record(Time end) const {
        if (!evolution_.h) {
            return {};
        }
        const std::vector<T> state = store_->state(period_ > 0 ? 0 : end);
        return store_->lease()->record(state.data());
    }

    /// A variable that is small through cancellation has the rounding errors of its larger values.
    void leave_orbit(Step& step) const {
        for (std::size_t i = 0; i < to_size(d_); ++i) {
            step.state[i] +=
                T(16 + i % 5) * epsilon<T>() * std::max<T>(abs(step.state[i]), abs(step.next[i]));
        }
    }

    void move_directly(Time n, Step& step, const FrameMove<T>& move) const {
        if (move.off_orbit) {
            leave_orbit(step);
        }
        Tangents<T> tangents(evolution_.dynamics->function.pattern);
        tangents.load(move.frame, move.columns);
        const std::function<void()> cut = [&] {
            tangents.store(move.frame);
            move.after_factor();
            tangents.load(move.frame, move.columns);
        };
        store_->lease()->repeat(n, step.state.data(), step.route, {&tangents, &cut},
                                move.transposed);
    }

    /// Whether the determinant of a map's Jacobian is small, and changes with the last bits of the
    /// point.
    [[nodiscard]] bool is_rounded_zero(Time n, Step step) const {
        Matrix<T> a(d_, d_);
        std::copy_n(step.factors.begin(), d_ * d_, a.data());
        const T volume = determinant(a);
        if (!(abs(volume) < sqrt(epsilon<T>()))) {
            return false;
        }
        leave_orbit(step);
        store_->lease()->append_factors(n, step.state.data(), step.next.data(), step.factors);
        std::copy_n(step.factors.begin() + d_ * d_, d_ * d_, a.data());
        return 4 * abs(determinant(a) - volume) > abs(volume);
    }

    /// The steps after which the orbit is back at this state to half the digits, or 0.
    [[nodiscard]] Index near_period(Time n, const std::vector<T>& state) const {
        const auto walker = store_->lease();
        std::vector<T> x = state;
        std::vector<T> next = state;
        T size(0);
        for (Index period = 1; period <= 1024; ++period, x.swap(next)) {
            walker->advance(n + period - 1, x.data(), next.data(), {});
            T distance(0);
            for (std::size_t i = 0; i < to_size(d_); ++i) {
                size = std::max<T>(size, abs(next[i]));
                distance += abs(next[i] - state[i]);
            }
            if (isfinite(distance) && (distance <= sqrt(epsilon<T>()) * size || size == 0)) {
                return period;
            }
        }
        return 0;
    }

    std::shared_ptr<OrbitStore<T>> store_;
    const Evolution<T>& evolution_;
    Index d_;
    /// 0 for a forward orbit.
    Index period_;
    mutable std::atomic<Time> reached_ = 0;
};

template <Real T>
System<T> system_along(const std::shared_ptr<OrbitStore<T>>& store, Index transient) {
    if (transient < 0) {
        throw InputError("a transient cannot be negative");
    }
    const OrbitSetup<T>& setup = store->setup();
    const auto steps = std::make_shared<const OrbitSteps<T>>(store);
    return {
        .cocycle = {store->dimension(),
                    {.begin = setup.periodic ? -endless : transient, .end = endless},
                    [steps](Time first, Index count, T* out) { steps->read(first, count, out); },
                    setup.periodic ? std::optional(setup.points.cols()) : std::nullopt,
                    steps},
        .time_step = setup.evolution.h,
        .iterated = !setup.periodic,
        .remarks = [steps] { return steps->remarks(); },
        .point =
            [store](Time n) {
                const OrbitSetup<T>& own = store->setup();
                const Index period = own.points.cols();
                return own.periodic ? rounded_point(&own.points(0, (n % period + period) % period),
                                                    store->dimension())
                                    : rounded_point(store->state(n).data(), store->dimension());
            }};
}

template <Real T>
System<T> orbit_system(OrbitSetup<T> setup) {
    const Index transient = setup.transient;
    return system_along(std::make_shared<OrbitStore<T>>(std::move(setup)), transient);
}

}  // namespace detail

template <Real T>
ForwardOrbit<T>::ForwardOrbit(const VectorFunction<T>& map, const Vector<T>& start) {
    if (map.dimension < 1 || start.size() != map.dimension) {
        throw DimensionMismatch("the start has " + std::to_string(start.size()) +
                                " values for a map of dimension " + std::to_string(map.dimension));
    }
    const detail::Evolution<T> evolution{detail::smooth_dynamics(map)};
    store_ = std::make_shared<detail::OrbitStore<T>>(detail::OrbitSetup<T>{evolution, start});
}

template <Real T>
Matrix<T> ForwardOrbit<T>::points(Time first, Index count) const {
    if (first < 0 || count < 0) {
        throw InputError("an orbit has no points before time 0");
    }
    detail::require_table_fits(static_cast<double>(count), to_size(store_->dimension()) * sizeof(T),
                               "the orbit's points");
    Matrix<T> result(store_->dimension(), count);
    for (Index k = 0; k < count; ++k) {
        std::copy_n(store_->state(first + k).begin(), result.rows(), &result(0, k));
    }
    return result;
}

template <Real T>
Cocycle<T> ForwardOrbit<T>::cocycle(Index transient) const {
    return system(transient).cocycle;
}

template <Real T>
System<T> ForwardOrbit<T>::system(Index transient) const {
    return detail::system_along(store_, transient);
}

}  // namespace angspec
