#pragma once

#include "angspec/dichotomy/splitting.hpp"
#include "angspec/io/model_file.hpp"
#include "property_tests/support/property.hpp"
#include "property_tests/support/scratch.hpp"

#include <gmock/gmock.h>

namespace angspec::test {

template <Real T = double>
System<T> system_of(const std::string& text, const Settings& settings = {}) {
    return model_system<T>(parse_model(text, "m.toml"), settings);
}

/// The text of a model. `kind` is "map" or "flow", and `more` holds further lines.
inline std::string model_text(const std::string& variables, const std::string& kind,
                              const std::string& formulas, const std::string& start,
                              const std::string& more = "") {
    return "variables = [" + variables + "]\n" + kind + " = [" + formulas + "]\nstart = [" + start +
           "]\n" + more;
}

/// The exponents per unit time lie within their stated errors of the true ones, and those errors
/// are no larger than `most`.
template <Real T>
Growth<T> expect_exponents(const System<T>& system, const WindowOptions& window,
                           const std::vector<double>& truth, double most = 1e-7) {
    Growth<T> growth = spectral_splitting(system.cocycle, window).growth();
    const double h = to_double(system.time_step.value_or(T(1)));
    for (std::size_t k = 0; k < truth.size(); ++k) {
        EXPECT_NEAR(to_double(growth.lyapunov.at(k)) / h, truth[k], growth.lyapunov_error[k] / h);
        EXPECT_LE(growth.lyapunov_error[k] / h, most);
    }
    return growth;
}

/// All that a system has to say after its matrices have been read.
template <Real T>
std::string said_by(const System<T>& system) {
    std::string text;
    for (const std::string& line : system.remarks ? system.remarks() : system.warnings) {
        text += line + "\n";
    }
    return text;
}

}  // namespace angspec::test
