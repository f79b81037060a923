#include "angspec/orbits/flow.ipp"

#include <fmt/core.h>

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                            \
    template VectorFunction<T> time_h_map(const VectorFunction<T>&, const T&, Index);     \
    template IntegrationPlan plan_integration(const VectorFunction<T>&, const Vector<T>&, \
                                              const T&, std::optional<Index>);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

Index detail::substeps_for(double h, double step) {
    // A step that divides h must not gain one more from the rounding of the two.
    const double count = ceil(h / step * (1 - 4 * epsilon<double>()));
    if (!(h > 0 && step > 0 && count <= max_substeps)) {
        throw InputError(
            fmt::format("h = {} and step = {} must be positive, and h may hold at most {} steps", h,
                        step, max_substeps));
    }
    return std::max<Index>(1, static_cast<Index>(count));
}

std::string detail::describe(const IntegrationPlan& plan, double h) {
    return fmt::format(
        "the flow is integrated by a Runge-Kutta method of order 8 with step {:.3g}; the error of "
        "one time-h map is estimated at {:.0e}, at any number of digits{}",
        h / static_cast<double>(plan.substeps), plan.error,
        plan.error > 1e-6 ? "; that is large, so try a smaller step" : "");
}

}  // namespace angspec
