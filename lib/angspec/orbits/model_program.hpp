#pragma once

#include "angspec/orbits/held_modes.hpp"
#include "angspec/orbits/model.hpp"

namespace angspec::detail {

/// The part of building a model's system that is the same at every precision.
struct ModelProgram {
    /// A flow with switching surfaces.
    struct Switched {
        HeldFormulas held;
        Linearisation function;
        Linearisation gauges;
    };

    /// Applies the settings, writes out indexed variables, and parses and differentiates all
    /// formulas. Throws InputError.
    ModelProgram(Model original, const Settings& settings);

    /// The value of an option that counts something, if it is given.
    [[nodiscard]] std::optional<Index> count(const std::string& option, Index least);

    /// The model's own window, if it has one.
    [[nodiscard]] WindowOptions window();

    /// The parameters and options, as text.
    [[nodiscard]] Settings settings() const;

    /// For each variable, whether the Jacobians along an orbit do without it, as in a linear
    /// equation.
    [[nodiscard]] std::vector<bool> idle_variables() const;

    /// See System::reading.
    [[nodiscard]] std::string reading() const;

    /// With one entry for each variable, whatever the file had.
    Model model;
    FormulaScope scope;
    Linearisation function;
    std::optional<Switched> switched;
    bool uses_time = false;

private:
    void apply(const Settings& settings);
    void declare();

    /// The variables as they were declared, with the values of their ranges.
    std::vector<VariableFamily> families_;
};

}  // namespace angspec::detail
