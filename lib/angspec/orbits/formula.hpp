#pragma once

#include "angspec/orbits/formula_parser.hpp"
#include "angspec/orbits/vector_function.hpp"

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

[[nodiscard]] Index whole_value(FormulaScope& scope, const FormulaText& formula, Index least,
                                Index most);

/// Computes `values`, and `derivatives` where the Jacobian is asked for.
template <Real T>
[[nodiscard]] VectorFunction<T> compile_formulas(const FormulaGraph& graph,
                                                 const std::vector<NodeId>& values,
                                                 const std::vector<NodeId>& derivatives);

}  // namespace detail
}  // namespace angspec
