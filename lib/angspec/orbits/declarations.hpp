#pragma once

// The left-hand sides of a model: "x[i=1..N]" among its variables, "f(u, v)" among its definitions.

#include "angspec/orbits/formula_parser.hpp"

namespace angspec::detail {

/// `sizes` evaluates the ends of the ranges. Throws InputError, also beyond `most` members.
[[nodiscard]] VariableFamily read_family(const FormulaText& declaration, FormulaScope& sizes,
                                         Index most);

/// The formula once for each member of the family, with its indices.
[[nodiscard]] std::vector<FormulaText> for_members(const VariableFamily& family,
                                                   const FormulaText& formula);

/// As "x[3, 1]", for a formula from for_members.
[[nodiscard]] std::string member_name(const VariableFamily& family, const FormulaText& formula);

/// Enters a definition, as a function if its key has arguments. Throws InputError.
void enter_definition(FormulaScope& scope, const std::string& key, const FormulaText& formula);

}  // namespace angspec::detail
