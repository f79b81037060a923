#pragma once

#include "angspec/cocycle/regularity.hpp"
#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/orbits/runge_kutta.hpp"

#include <mutex>

namespace angspec {
namespace detail {
namespace flow {

/// Whether the rows, or the columns, differ in size by more than the limit. A decoupled flow has
/// such a Jacobian with every entry accurate, but its product with a frame is no longer so.
template <Real T>
bool is_graded(const T* a, Index d, const T& limit) {
    T least = std::numeric_limits<T>::infinity();
    T greatest(0);
    for (Index i = 0; i < d; ++i) {
        T row(0);
        T column(0);
        for (Index j = 0; j < d; ++j) {
            row += abs(a[i + j * d]);
            column += abs(a[j + i * d]);
        }
        least = std::min({least, row, column});
        greatest = std::max({greatest, row, column});
    }
    return greatest > limit * least;
}

/// The sum of the local errors over one time-h map from x, which moves on to its image. Every entry
/// of the Jacobian counts, or none.
template <Real T>
double trial_step(const VectorFunction<T>& field, const TangentPattern& pattern, bool with_jacobian,
                  const T& t, const T& h, Index substeps, std::vector<T>& x) {
    const std::size_t d = x.size();
    std::vector<RungeKuttaStep<T>> steps(3, {pattern, d});
    std::vector<Tangents<T>> jacobians(2, Tangents<T>(pattern));
    const T dt = h / T(substeps);
    // An orbit that sinks into the origin is measured against where it began the map.
    T scale = std::numeric_limits<T>::min() / epsilon<T>();
    T sum(0);
    for (Index k = 0; k < substeps && isfinite(sum); ++k) {
        const T now = t + T(k) * dt;
        steps[0].take(field.evaluate, now, dt, x.data(), with_jacobian);
        steps[1].take(field.evaluate, now, dt / 2, x.data(), with_jacobian);
        steps[2].take(field.evaluate, now + dt / 2, dt / 2, steps[1].end().data(), with_jacobian);
        T largest(0);
        const auto note = [&](const T& difference) {
            largest = abs(difference) <= largest || !isfinite(largest) ? largest : abs(difference);
        };
        for (std::size_t i = 0; i < d; ++i) {
            scale = std::max<T>({scale, abs(x[i]), abs(steps[0].end()[i])});
            note(steps[0].end()[i] - steps[2].end()[i]);
        }
        largest /= scale;
        x = steps[0].end();
        for (std::size_t j = 0; with_jacobian && j < 3; ++j) {
            if (j < 2) {
                jacobians[j].load_identity();
            }
            steps[j].move(jacobians[j == 0 ? 0 : 1]);
        }
        for (std::size_t e = 0; with_jacobian && e < d * d; ++e) {
            note(jacobians[0].at(e % d, e / d) - jacobians[1].at(e % d, e / d));
        }
        sum += largest;
    }
    return to_double(sum);
}

}  // namespace flow

template <Real T>
VectorFunction<T> step_function(const Evolution<T>& evolution) {
    struct Idle {
        std::mutex mutex;
        std::vector<std::unique_ptr<Walker<T>>> walkers;
    };
    const std::size_t d = evolution.dynamics->dimension();
    return {static_cast<Index>(d), [evolution, d, idle = std::make_shared<Idle>()](
                                       const T& n, const T* x, T* image, T* jacobian) {
                std::unique_lock lock(idle->mutex);
                if (idle->walkers.empty()) {
                    idle->walkers.push_back(make_walker(evolution));
                }
                std::unique_ptr<Walker<T>> walker = std::move(idle->walkers.back());
                idle->walkers.pop_back();
                lock.unlock();
                const auto step = static_cast<Time>(to_double(n));
                const std::vector<T> state = walker->state_at(step, x);
                std::vector<T> next(state.size());
                Tangents<T> tangents(evolution.dynamics->function.pattern);
                const std::function<void()> carry_on = [] {};
                if (jacobian != nullptr) {
                    tangents.load_identity();
                }
                walker->advance(step, state.data(), next.data(),
                                {jacobian == nullptr ? nullptr : &tangents, &carry_on});
                tangents.store(jacobian);
                std::copy_n(next.begin(), d, image);
                lock.lock();
                idle->walkers.push_back(std::move(walker));
            }};
}

}  // namespace detail

template <Real T>
System<T> flow_system(const VectorFunction<T>& field, const Vector<T>& start, const T& h,
                      const FlowOptions& options) {
    if (!(h > 0) || !isfinite(to_double(h)) || field.dimension < 1 ||
        start.size() != field.dimension) {
        throw InputError("a flow needs h > 0 and a starting value for each variable");
    }
    const Index substeps = options.step ? detail::substeps_for(to_double(h), *options.step) : 0;
    const detail::Evolution<T> evolution{detail::smooth_dynamics(field), h, substeps};
    return detail::orbit_system<T>(
        {.evolution = evolution, .points = start, .transient = options.transient});
}

template <Real T>
VectorFunction<T> time_h_map(const VectorFunction<T>& field, const T& h, Index substeps) {
    using namespace detail;
    if (!(h > 0) || substeps < 1 || substeps > max_substeps) {
        throw InputError("a time-h map needs h > 0 and between 1 and " +
                         std::to_string(max_substeps) + " substeps");
    }
    const Index d = field.dimension;
    const SharedDynamics<T> dynamics = smooth_dynamics(field);
    const VectorFunction<T> map = step_function<T>({dynamics, h, substeps, false});
    const T limit = 1 / (100'000 * epsilon<T>());
    return {d, [=](const T& n, const T* x, T* image, T* jacobian) {
                const std::vector<T> start(x, x + (jacobian == nullptr ? 0 : d));
                map.evaluate(n, x, image, jacobian);
                if (jacobian != nullptr && (flow::is_graded(jacobian, d, limit) ||
                                            first_irregular(jacobian, d, 1, limit) == 0)) {
                    // The factors tell lost digits from unequal units.
                    const auto walker = make_walker<T>({dynamics, h, substeps});
                    const auto step = static_cast<Time>(to_double(n));
                    std::vector<T> state = walker->state_at(step, start.data());
                    std::vector<T> factors;
                    walker->append_factors(step, state.data(), state.data(), factors);
                    multiply_factors(factors, d, step, h, jacobian);
                }
            }};
}

template <Real T>
IntegrationPlan plan_integration(const VectorFunction<T>& field, const Vector<T>& start, const T& h,
                                 std::optional<Index> substeps) {
    if (!(h > 0) || start.size() != field.dimension) {
        throw InputError("a flow needs h > 0 and a starting value for each variable");
    }
    constexpr double tolerance = detail::flow_tolerance;
    const auto pattern = detail::TangentPattern::dense(to_size(field.dimension));
    const double length = to_double(h);
    const auto maps = static_cast<Index>(std::clamp(200 / length, 1.0, 1000.0));
    // A field with jumps, or an orbit that blows up, would ask for ever more.
    const auto most = static_cast<Index>(std::clamp(2048 * length, 2048.0, 1e6));
    // The Jacobian costs d times the point, so large systems have it checked less often.
    const Index jacobian_stride = std::max<Index>(1, field.dimension / 2);
    IntegrationPlan plan{.substeps = substeps.value_or(1)};
    std::vector<T> x(start.data(), start.data() + start.size());
    for (Index n = 0; n < maps;) {
        std::vector<T> next = x;
        const double error = detail::flow::trial_step(field, pattern, n % jacobian_stride == 0,
                                                      T(T(n) * h), h, plan.substeps, next);
        if (!substeps && !(error <= tolerance) && plan.substeps < most) {
            plan.substeps = std::min(most, plan.substeps + (plan.substeps + 3) / 4);
            plan.error = 0;
            continue;
        }
        if (!isfinite(error)) {
            break;
        }
        plan.error = std::max(plan.error, error);
        if (!substeps && error > tolerance) {
            break;
        }
        x = next;
        ++n;
    }
    return plan;
}

}  // namespace angspec
