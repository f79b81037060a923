#pragma once

#include "angspec/orbits/tangent_pattern.hpp"

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace angspec::detail {

inline constexpr Index max_formula_nodes = 2'000'000;

// clang-format off
enum class Op : std::uint8_t {
    number, pi, input,
    negate, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, exp, log, sqrt, abs, floor,
    add, subtract, multiply, divide, power, atan2, less, less_equal, equal,
    select,
};
// clang-format on

using NodeId = std::uint32_t;

/// Arguments that an operation does not have are 0.
struct FormulaNode {
    Op op = Op::number;
    NodeId a = 0;
    NodeId b = 0;
    NodeId c = 0;
    /// It depends on no input.
    bool constant = true;
};

/// Values with their derivative, as nodes of a graph.
struct Linearisation {
    std::vector<NodeId> values;
    TangentPattern pattern;
    /// One for each slot of the pattern.
    std::vector<NodeId> coefficients;
};

/// Formulas in which equal parts are stored once, and arguments come before their results. Numbers
/// stay text, so that one graph serves every precision.
class FormulaGraph {
public:
    static constexpr NodeId zero = 0;
    static constexpr NodeId one = 1;

    /// The inputs are the time and so many variables.
    explicit FormulaGraph(Index variables = 0);

    [[nodiscard]] static NodeId time() { return 2; }
    [[nodiscard]] static NodeId variable(Index k) { return static_cast<NodeId>(3 + k); }
    [[nodiscard]] Index variable_count() const { return variables_; }
    [[nodiscard]] const std::vector<FormulaNode>& nodes() const { return nodes_; }
    [[nodiscard]] const std::string& spelling(NodeId number) const { return spellings_.at(number); }

    /// These throw InputError past max_formula_nodes.
    NodeId number(const std::string& spelling);
    NodeId make(Op op, NodeId a = zero, NodeId b = zero, NodeId c = zero);

    /// Forward-mode automatic differentiation by the first so many variables and then, if asked, by
    /// the time. It is recorded in the graph, and its size is linear in that of the formulas.
    Linearisation linearise(const std::vector<NodeId>& outputs, Index variables,
                            bool by_time = false);

    /// For each node, whether the outputs depend on it.
    [[nodiscard]] std::vector<bool> needed_by(const std::vector<NodeId>& outputs) const;

    /// An order in which to compute the marked operations that are not constant: all of `first`,
    /// then the rest of `second`. Equal operations come together, since choosing one costs more
    /// than most of them do.
    [[nodiscard]] std::vector<NodeId> schedule(const std::vector<bool>& first,
                                               const std::vector<bool>& second) const;

private:
    NodeId append(const FormulaNode& node);
    NodeId power(NodeId base, NodeId exponent);
    NodeId derivative(NodeId id, NodeId da, NodeId db, NodeId dc);

    Index variables_;
    std::vector<FormulaNode> nodes_;
    std::map<std::tuple<Op, NodeId, NodeId, NodeId>, NodeId> operations_;
    std::map<std::string, NodeId> numbers_;
    std::map<NodeId, std::string> spellings_;
};

}  // namespace angspec::detail
