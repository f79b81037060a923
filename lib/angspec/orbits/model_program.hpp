#pragma once

#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/model.hpp"

namespace angspec::detail {

/// The part of building a model's system that is the same at every precision.
struct ModelProgram {
    /// Applies the settings, and parses and differentiates all formulas. Throws InputError.
    ModelProgram(Model original, const Settings& settings);

    /// The value of an option that counts something, if it is given.
    [[nodiscard]] std::optional<Index> count(const std::string& option, Index least);

    /// The model's own window, if it has one.
    [[nodiscard]] WindowOptions window();

    /// The parameters and options, as text.
    [[nodiscard]] Settings settings() const;

    /// Made in double, so that every precision studies the same discrete map.
    [[nodiscard]] IntegrationPlan plan(const Vector<double>& start, double h);

    Model model;
    FormulaScope scope;
    std::vector<NodeId> values;
    std::vector<NodeId> derivatives;
    bool uses_time = false;
};

}  // namespace angspec::detail
