#include "angspec/orbits/held_modes.hpp"

namespace angspec::detail {
namespace held_modes {

class Rewriter {
public:
    /// `room` is at least the number of modes.
    Rewriter(const FormulaGraph& source, Index room)
        : source_(source),
          result_{FormulaGraph(source.variable_count() + room), {}, {}, {}},
          graph_(result_.graph) {}

    HeldFormulas rewrite(const std::vector<NodeId>& values) {
        const std::vector<bool> needed = source_.needed_by(values);
        std::vector<NodeId> copy(needed.size(), zero);
        for (NodeId id = 0; id < needed.size(); ++id) {
            const FormulaNode& node = source_.nodes()[id];
            if (needed[id]) {
                copy[id] = node.op == Op::input ? id
                           : node.op == Op::number
                               ? graph_.number(source_.spelling(id))
                               : held(node.op, copy[node.a], copy[node.b], copy[node.c]);
            }
        }
        for (const NodeId value : values) {
            result_.values.push_back(copy[value]);
        }
        return std::move(result_);
    }

private:
    static constexpr NodeId zero = FormulaGraph::zero;

    /// Whether a node changes with the point or the time while the modes are held.
    bool varies(NodeId node) {
        for (auto id = static_cast<NodeId>(varies_.size()); id <= node; ++id) {
            const FormulaNode& n = graph_.nodes()[id];
            varies_.push_back(n.op == Op::input
                                  ? id < FormulaGraph::variable(source_.variable_count())
                                  : !n.constant && n.op != Op::equal &&
                                        (varies_[n.a] || varies_[n.b] || varies_[n.c]));
        }
        return varies_[node];
    }

    NodeId mode(Surface surface, NodeId gauge) {
        const auto [place, is_new] = modes_.try_emplace({surface, gauge}, std::ssize(modes_));
        if (is_new) {
            result_.surfaces.push_back(surface);
            result_.gauges.push_back(gauge);
        }
        return FormulaGraph::variable(source_.variable_count() + place->second);
    }

    NodeId held(Op op, NodeId a, NodeId b = zero, NodeId c = zero) {
        if (!varies(a) && !varies(b)) {
            return graph_.make(op, a, b, c);
        }
        switch (op) {
            case Op::less:
            case Op::less_equal: {
                // a < b and b < a, as in sign, share one surface.
                const NodeId side =
                    mode(Surface::level, graph_.make(Op::subtract, std::max(a, b), std::min(a, b)));
                return a > b ? graph_.make(op, side, zero) : graph_.make(op, zero, side);
            }
            case Op::abs:
                return graph_.make(Op::select, held(Op::less, a), graph_.make(Op::negate, a), a);
            case Op::floor:
                return mode(Surface::stairs, a);
            case Op::atan2:
                return angle(a, b);
            default:
                return graph_.make(op, a, b, c);
        }
    }

    /// atan2 jumps on the negative axis. Turned by pi, it is smooth in the left half plane.
    NodeId angle(NodeId y, NodeId x) {
        const NodeId pi = graph_.make(Op::pi);
        const NodeId turned =
            graph_.make(Op::atan2, graph_.make(Op::negate, y), graph_.make(Op::negate, x));
        const NodeId turn =
            graph_.make(Op::select, held(Op::less, y), graph_.make(Op::negate, pi), pi);
        return graph_.make(Op::select, held(Op::less, x), graph_.make(Op::add, turned, turn),
                           graph_.make(Op::atan2, y, x));
    }

    const FormulaGraph& source_;
    HeldFormulas result_;
    FormulaGraph& graph_;
    std::vector<bool> varies_;
    std::map<std::pair<Surface, NodeId>, Index> modes_;
};

}  // namespace held_modes

HeldFormulas hold_modes(const FormulaGraph& graph, const std::vector<NodeId>& values) {
    // The variables come first in a graph, so a pass with room for any number counts the modes.
    const auto most = std::count_if(graph.nodes().begin(), graph.nodes().end(), [](const auto& n) {
        return n.op == Op::less || n.op == Op::less_equal || n.op == Op::abs || n.op == Op::floor ||
               n.op == Op::atan2;
    });
    const HeldFormulas counted = held_modes::Rewriter(graph, 2 * most).rewrite(values);
    return held_modes::Rewriter(graph, std::ssize(counted.surfaces)).rewrite(values);
}

}  // namespace angspec::detail
