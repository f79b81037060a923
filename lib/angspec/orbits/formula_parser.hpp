#pragma once

#include "angspec/orbits/formula_graph.hpp"

#include <optional>
#include <set>

namespace angspec::detail {

inline constexpr std::size_t max_formula_length = 100'000;
/// Brackets, signs, powers and the names that lead to other formulas all count.
inline constexpr int max_formula_depth = 200;

struct FormulaText {
    std::string text;
    /// Starts each message about it, such as "henon.toml, line 2, map[1]".
    std::string place;
};

/// Turns text into nodes of a graph, and knows what the names mean.
class FormulaScope {
public:
    explicit FormulaScope(Index variables = 0) : graph_(variables) {}

    [[nodiscard]] FormulaGraph& graph() { return graph_; }
    [[nodiscard]] const FormulaGraph& graph() const { return graph_; }

    /// Both throw InputError if the name is taken or is no identifier. A defined formula is parsed
    /// at its first use, so definitions may come in any order.
    void bind(const std::string& name, NodeId node, const std::string& place);
    void define(const std::string& name, const FormulaText& formula);

    /// Throws InputError with the place and the column.
    NodeId parse(const FormulaText& formula);

    /// Nothing for a name that is unknown, or whose own definition is being parsed.
    std::optional<NodeId> find(const std::string& name);

    /// Why `find` gave nothing.
    [[nodiscard]] std::string explain_missing(const std::string& name) const;

    /// The present nesting, over all formulas that are being parsed.
    [[nodiscard]] int& depth() { return depth_; }

private:
    void require_new(const std::string& name, const std::string& place) const;

    FormulaGraph graph_;
    std::map<std::string, NodeId> bound_;
    std::map<std::string, FormulaText> defined_;
    std::set<std::string> started_;
    int depth_ = 0;
};

}  // namespace angspec::detail
