#pragma once

#include "angspec/orbits/dynamics.hpp"
#include "angspec/orbits/formula_parser.hpp"

namespace angspec {

/// The value of a formula without variables, such as "2*pi/5", at the precision of T.
/// Throws InputError, starting with `place`, if it is faulty or its value is not finite.
template <Real T>
[[nodiscard]] T evaluate_formula(const std::string& text, const std::string& place = "formula");

/// The value as an integer between the bounds; "1e6" is one. Throws InputError.
[[nodiscard]] Index evaluate_count(const std::string& text, const std::string& place, Index least,
                                   Index most);

namespace detail {

/// As evaluate_formula, with the names of a scope.
template <Real T>
[[nodiscard]] T constant_value(FormulaScope& scope, const FormulaText& formula);

/// The same for many, at the cost of one pass over the graph.
template <Real T>
[[nodiscard]] std::vector<T> constant_values(FormulaScope& scope,
                                             const std::vector<FormulaText>& formulas);

[[nodiscard]] Index whole_value(FormulaScope& scope, const FormulaText& formula, Index least,
                                Index most);

template <Real T>
[[nodiscard]] Linearised<T> compile_formulas(const FormulaGraph& graph,
                                             const Linearisation& formulas);

}  // namespace detail
}  // namespace angspec
