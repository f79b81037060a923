#include "angspec/systems/known_spectrum.hpp"

#include "angspec/angular/limit.hpp"
#include "angspec/orbits/formula.hpp"
#include "angspec/systems/linear_examples.hpp"

namespace angspec::detail {

KnownSpectrum known_spectrum(const systems::SystemRequest& request, const Window& window, Index s) {
    using Set = IntervalUnion<Finest>;
    const auto between = [](const Finest& a, const Finest& b) { return Set({{a, b}}); };
    const std::string name =
        systems::detail::source_of(request) == systems::detail::Source::built_in ? request.name
                                                                                 : "";
    const System<Finest> system = name == "henon3-homoclinic"
                                      ? systems::make_system<Finest>("henon3-fixed")
                                      : systems::load_system<Finest>(request);
    const auto parameter = [&](const char* key) {
        return evaluate_formula<Finest>(system.parameters.at(key));
    };
    const auto is_acute = [](const Finest& angle) {
        return angle >= 0 && angle <= pi<Finest>() / 2;
    };
    const Finest steps(window.steps);
    if (name == "rotation" && s <= 2 && abs(parameter("stretch")) != 1 &&
        is_acute(parameter("phi"))) {
        const Set set = unite(between(0, 0), between(parameter("phi"), parameter("phi")));
        return {set, set};
    }
    if (name == "jordan" && s == 1) {
        // Lines turn one way only, and the one through (-N/2, 1) turns the most.
        return {between(0, 2 * atan(steps / 2) / steps), between(0, 0)};
    }
    if (name == "reflect-contract" && s == 1) {
        return {.limit = between(0, 0)};
    }
    if (name == "switching-rotation" && s == 1 && window.first == 0) {
        const Finest first = parameter("phi0");
        const Finest second = parameter("phi1");
        if (!is_acute(first) || !is_acute(second) || second < first) {
            return {};
        }
        Index count = 0;
        for (Index n = 0; n < window.steps; ++n) {
            count += systems::has_first_rotation(to_size(n)) ? 1 : 0;
        }
        const Finest mean = second + (first - second) * count / steps;
        return {between(mean, mean), between((2 * first + second) / 3, (first + 2 * second) / 3)};
    }
    try {
        return system.cocycle.period()
                   ? KnownSpectrum{.limit = limit_spectrum(system.cocycle, s).spectrum.set()}
                   : KnownSpectrum();
    } catch (const InputError&) {
        // Outside the hypotheses of the limit there is nothing to compare with.
        return {};
    }
}

}  // namespace angspec::detail
