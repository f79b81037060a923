#pragma once

#include "angspec/orbits/formula_graph.hpp"

#include <optional>
#include <set>

namespace angspec::detail {

inline constexpr std::size_t max_formula_length = 100'000;
/// Brackets, signs, powers and the names that lead to other formulas all count.
inline constexpr int max_formula_depth = 200;
/// The characters of all formulas, each as often as an index, a sum or a call repeats it.
inline constexpr std::size_t max_expanded_length = 20'000'000;
inline constexpr Index max_formula_index = 1'000'000'000;

struct FormulaText {
    std::string text;
    /// Starts each message about it, such as "henon.toml, line 2, map[1]".
    std::string place;
    /// The values of the indices, in a formula for an indexed variable.
    std::vector<std::pair<std::string, Index>> indices = {};
};

/// The variables x[i, j, ...], with the last index running fastest.
struct VariableFamily {
    struct Range {
        std::string index;
        Index first;
        Index count;
    };

    std::string name;
    /// None for a single variable.
    std::vector<Range> ranges;
    /// The number of the first variable.
    Index offset = 0;
};

/// Whether the text is a name: Latin or Greek letters, digits and _, with no digit in front.
[[nodiscard]] bool is_name(std::string_view text);

/// Turns text into nodes of a graph, and knows what the names mean.
class FormulaScope {
public:
    struct Function {
        std::vector<std::string> arguments;
        FormulaText body;
        std::map<std::vector<NodeId>, NodeId> results = {};
        bool is_running = false;
    };

    explicit FormulaScope(Index variables = 0) : graph_(variables) {}

    [[nodiscard]] FormulaGraph& graph() { return graph_; }
    [[nodiscard]] const FormulaGraph& graph() const { return graph_; }

    /// These throw InputError if the name is taken or is no name. A defined formula is parsed at
    /// its first use, so definitions may come in any order.
    void bind(const std::string& name, NodeId node, const std::string& place);
    void bind(const VariableFamily& family, const std::string& place);
    void define(const std::string& name, const FormulaText& formula);
    void define(const std::string& name, const Function& function);
    void require_new(const std::string& name, const std::string& place) const;

    /// Throws InputError with the place and the column.
    NodeId parse(const FormulaText& formula);

    /// Parses the definitions and functions, so that a fault shows even in one that is not used.
    void parse_definitions();

    /// Nothing for a name that is unknown, or whose own definition is being parsed.
    std::optional<NodeId> find(const std::string& name);

    /// Null for an unknown name.
    [[nodiscard]] const VariableFamily* family(const std::string& name) const;
    [[nodiscard]] Function* function(const std::string& name);

    /// The arguments are as many as the function takes, and it is not running.
    NodeId call(Function& function, const std::vector<NodeId>& arguments);

    /// Why `find` gave nothing.
    [[nodiscard]] std::string explain_missing(const std::string& name) const;

    /// Those of the language and the user's.
    [[nodiscard]] std::vector<std::string> function_names() const;

    /// The value of a node in double; NaN if it is no constant.
    [[nodiscard]] double number_at(NodeId node);
    NodeId whole_number(Index value);

    /// Counts text towards max_expanded_length, and throws InputError beyond it.
    void count_text(std::size_t length, const std::string& place);

    /// The present nesting, over all formulas that are being parsed.
    [[nodiscard]] int& depth() { return depth_; }

    /// The indices and arguments of the formula that is being parsed, innermost last.
    using Locals = std::vector<std::pair<std::string, NodeId>>;
    [[nodiscard]] Locals& locals() { return locals_; }

private:
    NodeId parse_with(const FormulaText& formula, Locals locals);

    FormulaGraph graph_;
    std::map<std::string, NodeId> bound_;
    std::map<std::string, VariableFamily> families_;
    std::map<std::string, FormulaText> defined_;
    std::map<std::string, Function> functions_;
    std::set<std::string> started_;
    Locals locals_;
    std::vector<double> numbers_;
    std::size_t length_ = 0;
    int depth_ = 0;
};

/// The grammar, for FormulaScope::parse.
[[nodiscard]] NodeId parse_formula(FormulaScope& scope, const FormulaText& formula);

}  // namespace angspec::detail
