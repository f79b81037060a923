#include "angspec/orbits/formula_functions.hpp"

namespace angspec::detail {
namespace formula_table {

using Graph = FormulaGraph;
using Arguments = const NodeId*;

FormulaFunction direct(Op op) {
    const std::size_t count = op == Op::select ? 3 : op >= Op::add ? 2 : 1;
    return {count, [op, count](Graph& g, Arguments x) {
                return g.make(op, x[0], count > 1 ? x[1] : Graph::zero,
                              count > 2 ? x[2] : Graph::zero);
            }};
}

FormulaFunction logarithm(const char* base) {
    return {1, [base](Graph& g, Arguments x) {
                return g.make(Op::divide, g.make(Op::log, x[0]), g.make(Op::log, g.number(base)));
            }};
}

NodeId ceiling(Graph& g, Arguments x) {
    return g.make(Op::negate, g.make(Op::floor, g.make(Op::negate, x[0])));
}

NodeId sign(Graph& g, Arguments x) {
    return g.make(Op::subtract, g.make(Op::less, Graph::zero, x[0]),
                  g.make(Op::less, x[0], Graph::zero));
}

NodeId modulo(Graph& g, Arguments x) {
    const NodeId turns = g.make(Op::floor, g.make(Op::divide, x[0], x[1]));
    return g.make(Op::subtract, x[0], g.make(Op::multiply, x[1], turns));
}

NodeId least(Graph& g, Arguments x) {
    return g.make(Op::select, g.make(Op::less, x[1], x[0]), x[1], x[0]);
}

NodeId greatest(Graph& g, Arguments x) {
    return g.make(Op::select, g.make(Op::less, x[0], x[1]), x[1], x[0]);
}

NodeId length(Graph& g, Arguments x) {
    return g.make(Op::sqrt, g.make(Op::add, g.make(Op::multiply, x[0], x[0]),
                                   g.make(Op::multiply, x[1], x[1])));
}

}  // namespace formula_table

const std::map<std::string, FormulaFunction>& formula_functions() {
    using namespace formula_table;
    static const std::map<std::string, FormulaFunction> functions = {
        {"sin", direct(Op::sin)},   {"cos", direct(Op::cos)},     {"tan", direct(Op::tan)},
        {"asin", direct(Op::asin)}, {"acos", direct(Op::acos)},   {"atan", direct(Op::atan)},
        {"sinh", direct(Op::sinh)}, {"cosh", direct(Op::cosh)},   {"tanh", direct(Op::tanh)},
        {"exp", direct(Op::exp)},   {"log", direct(Op::log)},     {"ln", direct(Op::log)},
        {"log2", logarithm("2")},   {"log10", logarithm("10")},   {"sqrt", direct(Op::sqrt)},
        {"abs", direct(Op::abs)},   {"floor", direct(Op::floor)}, {"ceil", {1, ceiling}},
        {"sign", {1, sign}},        {"atan2", direct(Op::atan2)}, {"pow", direct(Op::power)},
        {"mod", {2, modulo}},       {"min", {2, least}},          {"max", {2, greatest}},
        {"hypot", {2, length}},     {"if", direct(Op::select)},
    };
    return functions;
}

NodeId apply_operator(FormulaGraph& graph, std::string_view symbol, NodeId a, NodeId b) {
    static const std::map<std::string_view, Op> plain = {
        {"+", Op::add},    {"-", Op::subtract},    {"*", Op::multiply},
        {"/", Op::divide}, {"^", Op::power},       {"**", Op::power},
        {"<", Op::less},   {"<=", Op::less_equal}, {"==", Op::equal}};
    if (const auto found = plain.find(symbol); found != plain.end()) {
        return graph.make(found->second, a, b);
    }
    if (symbol.starts_with('>')) {
        return graph.make(symbol == ">" ? Op::less : Op::less_equal, b, a);
    }
    const auto truth = [&](NodeId x) { return graph.make(Op::select, x, FormulaGraph::one); };
    if (symbol == "!=") {
        return graph.make(Op::subtract, FormulaGraph::one, graph.make(Op::equal, a, b));
    }
    return symbol == "&&" ? graph.make(Op::select, a, truth(b), FormulaGraph::zero)
                          : graph.make(Op::select, a, FormulaGraph::one, truth(b));
}

}  // namespace angspec::detail
