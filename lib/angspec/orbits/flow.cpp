#include "angspec/orbits/flow.ipp"

#include <fmt/format.h>

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                            \
    template VectorFunction<T> time_h_map(const VectorFunction<T>&, const T&, Index);     \
    template System<T> flow_system(const VectorFunction<T>&, const Vector<T>&, const T&,  \
                                   const FlowOptions&);                                   \
    template VectorFunction<T> detail::step_function(const Evolution<T>&);                \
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

}  // namespace angspec
