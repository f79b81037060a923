#pragma once

#include "angspec/angular/analysis.hpp"
#include "angspec/systems/catalogue.hpp"
#include "property_tests/support/property.hpp"

namespace angspec::test {

/// A built-in on its own window, with so many steps.
template <Real T = double>
Analysis<T> analyse_built_in(const std::string& name, const Settings& settings, Index steps,
                             const SpectrumOptions& spectrum = {},
                             const std::vector<Index>& bundles = {}) {
    System<T> system = systems::make_system<T>(name, settings, steps);
    system.window.steps = steps;
    if (!bundles.empty()) {
        system.window.bundles = bundles;
    }
    return analyse(system.cocycle, {.window = system.window, .spectrum = spectrum});
}

inline void expect_range(const Component<double>& component, double lower, double upper,
                         double tolerance) {
    EXPECT_NEAR(component.range.lower(), lower, tolerance);
    EXPECT_NEAR(component.range.upper(), upper, tolerance);
}

}  // namespace angspec::test
