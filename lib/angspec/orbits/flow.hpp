#pragma once

// The time-h map of x' = f(t, x), by Fehlberg's Runge-Kutta method of order 8 with equal steps.
// Its Jacobian is the exact derivative of that discrete map.

#include "angspec/orbits/vector_function.hpp"

#include <optional>

namespace angspec {

inline constexpr Index max_substeps = 10'000'000;

/// x_{n+1} = F(n, x_n), from the time n h to (n + 1) h in so many steps of the method.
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

/// Follows the orbit for 1000 maps, but at most 200 units of time. Without `substeps`, takes about
/// the fewest that keep the error below 1e-9. An orbit that diverges ends the trial.
template <Real T>
[[nodiscard]] IntegrationPlan plan_integration(const VectorFunction<T>& field,
                                               const Vector<T>& start, const T& h,
                                               std::optional<Index> substeps = {});

namespace detail {

/// The fewest equal substeps of h that are no longer than `step`. Throws InputError.
[[nodiscard]] Index substeps_for(double h, double step);

/// One sentence for the user.
[[nodiscard]] std::string describe(const IntegrationPlan& plan, double h);

}  // namespace detail

}  // namespace angspec
