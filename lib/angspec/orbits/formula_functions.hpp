#pragma once

// The operators and functions of formulas, written in the graph's few operations.

#include "angspec/orbits/formula_graph.hpp"

#include <functional>

namespace angspec::detail {

struct FormulaFunction {
    std::size_t arguments = 0;
    std::function<NodeId(FormulaGraph&, const NodeId*)> build;
};

[[nodiscard]] const std::map<std::string, FormulaFunction>& formula_functions();

/// `symbol` is one that the grammar knows, such as "+", "**" or "<=".
NodeId apply_operator(FormulaGraph& graph, std::string_view symbol, NodeId a, NodeId b);

}  // namespace angspec::detail
