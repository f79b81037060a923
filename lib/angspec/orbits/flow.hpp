#pragma once

// The time-h map of x' = f(t, x), by Fehlberg's Runge-Kutta method of order 8. Its Jacobian is the
// exact derivative of the steps that were taken.

#include "angspec/cocycle/system.hpp"
#include "angspec/orbits/vector_function.hpp"

#include <optional>

namespace angspec {

inline constexpr Index max_substeps = 10'000'000;

struct FlowOptions {
    /// The longest step of the integrator, which then stays fixed. Without it, the steps follow the
    /// error of the point and of the Jacobian, and keep that of one time-h map near 1e-9.
    std::optional<double> step = {};
    /// The matrices begin at this step of the orbit.
    Index transient = 0;
};

/// The Jacobians of the time-h map along the orbit from `start` at time 0. A splitting takes each
/// as a product of factors, so h may be long and the flow stiff. The system's remarks state the
/// error of the integration. The field must be smooth.
template <Real T>
[[nodiscard]] System<T> flow_system(const VectorFunction<T>& field, const Vector<T>& start,
                                    const T& h, const FlowOptions& options = {});

/// x_{n+1} = F(n, x_n), from the time n h to (n + 1) h in so many equal steps of the method.
/// Throws PrecisionError when a Jacobian is asked for whose slow directions rounding has swamped.
template <Real T>
[[nodiscard]] VectorFunction<T> time_h_map(const VectorFunction<T>& field, const T& h,
                                           Index substeps);

struct IntegrationPlan {
    Index substeps = 1;
    /// Estimated relative error of one time-h map and its Jacobian: the largest sum of local errors
    /// on a trial orbit, each from halving the step.
    double error = 0;
};

/// Equal steps for time_h_map. Follows the orbit for 1000 maps, but at most 200 units of time, and
/// knows nothing of what comes later. Without `substeps`, takes about the fewest that keep the
/// error below 1e-9. An orbit that diverges ends the trial.
template <Real T>
[[nodiscard]] IntegrationPlan plan_integration(const VectorFunction<T>& field,
                                               const Vector<T>& start, const T& h,
                                               std::optional<Index> substeps = {});

namespace detail {

/// The fewest equal substeps of h that are no longer than `step`. Throws InputError.
[[nodiscard]] Index substeps_for(double h, double step);

template <Real T>
struct Evolution;

/// One step as a function with a dense Jacobian, however badly that is conditioned.
template <Real T>
[[nodiscard]] VectorFunction<T> step_function(const Evolution<T>& evolution);

}  // namespace detail

}  // namespace angspec
