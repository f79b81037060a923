#pragma once

#include "angspec/orbits/dynamics.hpp"
#include "angspec/orbits/formula_graph.hpp"

namespace angspec::detail {

/// A flow's formulas with their switches taken out. Each comparison, abs and floor of something
/// that varies reads a mode instead, which is one more variable after those of the flow.
struct HeldFormulas {
    FormulaGraph graph;
    std::vector<NodeId> values;
    std::vector<Surface> surfaces;
    std::vector<NodeId> gauges;
};

[[nodiscard]] HeldFormulas hold_modes(const FormulaGraph& graph, const std::vector<NodeId>& values);

}  // namespace angspec::detail
