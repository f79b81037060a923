#include "angspec/orbits/formula_graph.hpp"

#include "angspec/scalar/error.hpp"

#include <algorithm>

namespace angspec::detail {

FormulaGraph::FormulaGraph(Index variables) : variables_(variables) {
    number("0");
    number("1");
    for (Index k = 0; k <= variables; ++k) {
        append({.op = Op::input, .constant = false});
    }
}

NodeId FormulaGraph::append(const FormulaNode& node) {
    if (std::ssize(nodes_) >= max_formula_nodes) {
        throw InputError("the formulas and their derivatives need more than " +
                         std::to_string(max_formula_nodes) + " operations");
    }
    nodes_.push_back(node);
    return static_cast<NodeId>(nodes_.size() - 1);
}

NodeId FormulaGraph::number(const std::string& spelling) {
    if (!numbers_.contains(spelling)) {
        const NodeId id = append({});
        numbers_[spelling] = id;
        spellings_[id] = spelling;
    }
    return numbers_[spelling];
}

NodeId FormulaGraph::make(Op op, NodeId a, NodeId b, NodeId c) {
    if ((op == Op::add && a == zero) || (op == Op::multiply && a == one) ||
        (op == Op::select && b == c)) {
        return b;
    }
    if (((op == Op::add || op == Op::subtract || op == Op::negate) && b == zero &&
         (op != Op::negate || a == zero)) ||
        ((op == Op::multiply || op == Op::divide) && b == one)) {
        return a;
    }
    // This root is a kink, which a flow must know of.
    if (op == Op::sqrt && nodes_[a].op == Op::multiply && nodes_[a].a == nodes_[a].b) {
        return make(Op::abs, nodes_[a].a);
    }
    if (op == Op::power && spellings_.contains(b) && spellings_[b].size() <= 2 &&
        spellings_[b].find('.') == std::string::npos) {
        return power(a, b);
    }
    const auto key = std::tuple(op, a, b, c);
    if (const auto found = operations_.find(key); found != operations_.end()) {
        return found->second;
    }
    const bool constant = nodes_[a].constant && nodes_[b].constant && nodes_[c].constant;
    const NodeId id = append({.op = op, .a = a, .b = b, .c = c, .constant = constant});
    return operations_[key] = id;
}

/// A small whole power, by squaring.
NodeId FormulaGraph::power(NodeId base, NodeId exponent) {
    NodeId result = one;
    for (int rest = std::stoi(spellings_[exponent]); rest > 0; rest /= 2) {
        result = rest % 2 == 1 ? make(Op::multiply, result, base) : result;
        base = rest > 1 ? make(Op::multiply, base, base) : base;
    }
    return result;
}

NodeId FormulaGraph::derivative(NodeId id, NodeId da, NodeId db, NodeId dc) {
    const auto [op, a, b, c, constant] = nodes_[id];
    if (da == zero && db == zero && dc == zero) {
        return zero;
    }
    // A derivative that vanishes by structure stays zero, even beside a factor that is infinite.
    const auto times = [&](NodeId x, NodeId y) {
        return x == zero || y == zero ? zero : make(Op::multiply, x, y);
    };
    const auto over = [&](NodeId x, NodeId y) { return make(Op::divide, x, y); };
    const auto plus = [&](NodeId x, NodeId y) { return make(Op::add, x, y); };
    const auto minus = [&](NodeId x, NodeId y) { return make(Op::subtract, x, y); };
    const auto square = [&](NodeId x) { return make(Op::multiply, x, x); };
    switch (op) {
        case Op::negate:
            return make(Op::negate, da);
        case Op::sin:
            return times(make(Op::cos, a), da);
        case Op::cos:
            return make(Op::negate, times(make(Op::sin, a), da));
        case Op::tan:
            return times(plus(one, square(id)), da);
        case Op::asin:
        case Op::acos: {
            const NodeId slope = over(da, make(Op::sqrt, times(minus(one, a), plus(one, a))));
            return op == Op::asin ? slope : make(Op::negate, slope);
        }
        case Op::atan:
            return over(da, plus(one, square(a)));
        case Op::sinh:
            return times(make(Op::cosh, a), da);
        case Op::cosh:
            return times(make(Op::sinh, a), da);
        case Op::tanh:
            return over(da, square(make(Op::cosh, a)));
        case Op::exp:
            return times(id, da);
        case Op::log:
            return over(da, a);
        case Op::sqrt:
            return over(da, plus(id, id));
        case Op::abs:
            return make(Op::select, make(Op::less, a, zero), make(Op::negate, da), da);
        case Op::add:
            return plus(da, db);
        case Op::subtract:
            return minus(da, db);
        case Op::multiply:
            return plus(times(da, b), times(a, db));
        case Op::divide:
            return over(minus(da, times(id, db)), b);
        case Op::power:
            return plus(times(times(b, make(Op::power, a, minus(b, one))), da),
                        times(times(id, make(Op::log, a)), db));
        case Op::atan2:
            return over(minus(times(b, da), times(a, db)), plus(square(a), square(b)));
        case Op::select:
            return make(Op::select, a, db, dc);
        default:
            // Comparisons and floor are constant between their jumps.
            return zero;
    }
}

Linearisation FormulaGraph::linearise(const std::vector<NodeId>& outputs, Index variables,
                                      bool by_time) {
    // For each node, its derivatives by inputs and by inner rows, where they are not 0.
    using Gradient = std::vector<std::pair<std::uint32_t, NodeId>>;
    constexpr std::size_t longest = 8;
    const std::vector<bool> needed = needed_by(outputs);
    std::vector<Gradient> gradients(needed.size());
    Linearisation result{
        outputs, {.inputs = to_size(variables) + (by_time ? 1 : 0), .outputs = outputs.size()}, {}};
    TangentPattern& pattern = result.pattern;
    std::map<NodeId, std::uint32_t> slots;
    const auto add_row = [&](const Gradient& gradient) {
        for (const auto& [source, node] : gradient) {
            if (slots.try_emplace(node, static_cast<std::uint32_t>(slots.size())).second) {
                result.coefficients.push_back(node);
            }
            pattern.terms.push_back({source, slots[node]});
        }
        pattern.starts.push_back(static_cast<std::uint32_t>(pattern.terms.size()));
    };
    for (std::uint32_t k = 0; k < pattern.inputs; ++k) {
        gradients[k < variables ? variable(k) : time()] = {{k, one}};
    }
    for (NodeId id = variable(variables_); id < needed.size(); ++id) {
        const FormulaNode node = nodes_[id];
        if (!needed[id] || node.constant) {
            continue;
        }
        std::map<std::uint32_t, std::array<NodeId, 3>> parts;
        const std::array arguments{node.a, node.b, node.c};
        for (const NodeId argument : arguments) {
            if (gradients[argument].size() > longest) {
                add_row(gradients[argument]);
                gradients[argument] = {{pattern.inputs + pattern.starts.size() - 2, one}};
            }
        }
        for (std::size_t k = 0; k < arguments.size(); ++k) {
            for (const auto& [source, slope] : gradients[arguments[k]]) {
                parts[source][k] = slope;
            }
        }
        for (const auto& [source, slopes] : parts) {
            const NodeId slope = derivative(id, slopes[0], slopes[1], slopes[2]);
            if (slope != zero) {
                gradients[id].emplace_back(source, slope);
            }
        }
    }
    for (const NodeId output : outputs) {
        add_row(gradients[output]);
    }
    pattern.slots = slots.size();
    return result;
}

std::vector<bool> FormulaGraph::needed_by(const std::vector<NodeId>& outputs) const {
    std::vector<bool> needed(nodes_.size());
    for (const NodeId output : outputs) {
        needed[output] = true;
    }
    for (std::size_t id = nodes_.size(); id-- > 0;) {
        if (needed[id]) {
            needed[nodes_[id].a] = needed[nodes_[id].b] = needed[nodes_[id].c] = true;
        }
    }
    return needed;
}

std::vector<NodeId> FormulaGraph::schedule(const std::vector<bool>& first,
                                           const std::vector<bool>& second) const {
    std::vector<NodeId> order;
    std::vector<std::uint32_t> depth(nodes_.size(), 0);
    for (NodeId id = variable(variables_); id < nodes_.size(); ++id) {
        if (!nodes_[id].constant && (first[id] || second[id])) {
            for (const NodeId argument : {nodes_[id].a, nodes_[id].b, nodes_[id].c}) {
                depth[id] =
                    std::max(depth[id], first[argument] == first[id] ? depth[argument] + 1 : 1);
            }
            order.push_back(id);
        }
    }
    const auto key = [&](NodeId id) {
        return std::tuple(!first[id], depth[id], nodes_[id].op, id);
    };
    std::sort(order.begin(), order.end(), [&](NodeId a, NodeId b) { return key(a) < key(b); });
    return order;
}

}  // namespace angspec::detail
