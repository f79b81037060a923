#include "reference/precision/known_spectrum.hpp"

#include "angspec/angular/limit.hpp"
#include "angspec/orbits/formula.hpp"
#include "reference/closed_forms/closed_forms.hpp"

namespace angspec::precision::detail {

IntervalUnion<Finest> set_of(const closed_forms::Spectrum<Finest>& ranges) {
    std::vector<Interval<Finest>> parts;
    for (const closed_forms::Range<Finest>& range : ranges) {
        parts.emplace_back(range.lower, range.upper);
    }
    return IntervalUnion<Finest>(parts);
}

KnownSpectrum known_spectrum(const systems::SystemRequest& request, const Window& window, Index s) {
    using namespace closed_forms;
    const System<Finest> system = systems::load_system<Finest>(request);
    const auto parameter = [&](const char* name) {
        return evaluate_formula<Finest>(system.parameters.at(name));
    };
    const std::string& name = request.name;
    try {
        if (name == "rotation" && s <= 2 && abs(parameter("stretch")) != 1) {
            const IntervalUnion<Finest> set = set_of(rotation_spectrum(parameter("phi")));
            return {set, set};
        }
        if (name == "jordan" && s == 1) {
            return {set_of({jordan_finite_spectrum<Finest>(window.steps)}),
                    set_of({jordan_spectrum<Finest>()})};
        }
        if (name == "switching-rotation" && s == 1 && window.first == 0) {
            const Finest mean =
                switching_rotation_mean(parameter("phi0"), parameter("phi1"), window.steps);
            return {set_of({{mean, mean}}),
                    set_of({switching_rotation_spectrum(parameter("phi0"), parameter("phi1"))})};
        }
        if (name == "reflect-contract" && s == 1) {
            return {.limit = set_of({reflect_contract_spectrum<Finest>()})};
        }
        if ((name == "henon3-homoclinic" || name == "henon3-fixed") && s <= 2) {
            const auto form =
                reduce_to_mixed_form(systems::make_system<Finest>("henon3-fixed").cocycle(0));
            const Finest value = s == 1 ? normal_form_value(form.rho, form.phi)
                                        : mixed_value(form.rho, form.phi, form.w);
            return {.limit = set_of({{0, 0}, {value, value}})};
        }
        if (system.cocycle.period()) {
            return {.limit = limit_spectrum(system.cocycle, s).spectrum.set()};
        }
    } catch (const InputError&) {
        // Outside a formula's hypotheses there is nothing to compare with.
        return {};
    }
    return {};
}

}  // namespace angspec::precision::detail
