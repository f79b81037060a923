#pragma once

#include "angspec/orbits/formula.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/text.hpp"

#include <memory>

namespace angspec {
namespace detail {
namespace interpreter {

template <Real T>
T uncommon(Op op, const T& a, const T& b) {
    using std::cosh, std::sinh, std::tanh;
    // MPFR reduces any argument exactly, in a time that grows with its exponent.
    if (op >= Op::sin && op <= Op::tan && !(abs(a) < ldexp(T(1), 1000))) {
        return std::numeric_limits<T>::quiet_NaN();
    }
    // clang-format off
    switch (op) {
        case Op::sin: return sin(a);
        case Op::cos: return cos(a);
        case Op::tan: return tan(a);
        case Op::asin: return asin(a);
        case Op::acos: return acos(a);
        case Op::atan: return atan(a);
        case Op::sinh: return sinh(a);
        case Op::cosh: return cosh(a);
        case Op::tanh: return tanh(a);
        case Op::exp: return exp(a);
        case Op::log: return log(a);
        case Op::sqrt: return sqrt(a);
        case Op::abs: return abs(a);
        case Op::floor: return floor(a);
        case Op::power: return pow(a, b);
        case Op::atan2: return atan2(a, b);
        case Op::less: return T(a < b ? 1 : 0);
        case Op::less_equal: return T(a <= b ? 1 : 0);
        case Op::equal: return T(a == b ? 1 : 0);
        default: return pi<T>();
    }
    // clang-format on
}

/// Runs the steps on the registers; their results go to `out`, one after the other.
template <Real T>
void run(const FormulaNode* step, std::size_t count, const T* r, T* out) {
    for (const FormulaNode* end = step + count; step != end; ++step, ++out) {
        const T& a = r[step->a];
        const T& b = r[step->b];
        // clang-format off
        switch (step->op) {
            case Op::add: *out = a + b; break;
            case Op::subtract: *out = a - b; break;
            case Op::multiply: *out = a * b; break;
            case Op::divide: *out = a / b; break;
            case Op::negate: *out = -a; break;
            case Op::select: *out = a != 0 ? b : r[step->c]; break;
            default: *out = uncommon(step->op, a, b);
        }
        // clang-format on
    }
}

/// The registers hold the time, the variables, the constants and then the result of each step.
template <Real T>
class Program {
public:
    Program(const FormulaGraph& graph, const std::vector<NodeId>& values,
            const std::vector<NodeId>& derivatives)
        : variables_(to_size(graph.variable_count())), start_(1 + variables_, T(0)) {
        const std::vector<FormulaNode>& nodes = graph.nodes();
        const std::vector<bool> for_values = graph.needed_by(values);
        const std::vector<bool> for_derivatives = graph.needed_by(derivatives);
        std::vector<NodeId> slot(nodes.size(), 0);
        const auto relocated = [&](NodeId id) {
            const FormulaNode& node = nodes[id];
            return FormulaNode{node.op, slot[node.a], slot[node.b], slot[node.c]};
        };
        for (NodeId id = 0; id < nodes.size(); ++id) {
            if (nodes[id].op == Op::input) {
                slot[id] = id - FormulaGraph::time();
            } else if (nodes[id].constant && (for_values[id] || for_derivatives[id])) {
                T value(0);
                if (nodes[id].op == Op::number) {
                    value = from_text<T>(graph.spelling(id));
                } else {
                    const FormulaNode step = relocated(id);
                    run(&step, 1, start_.data(), &value);
                }
                slot[id] = static_cast<NodeId>(start_.size());
                start_.push_back(value);
            }
        }
        for (const bool is_value : {true, false}) {
            value_steps_ = steps_.size();
            for (NodeId id = FormulaGraph::variable(graph.variable_count()); id < nodes.size();
                 ++id) {
                if (!nodes[id].constant && for_values[id] == is_value &&
                    (is_value || for_derivatives[id])) {
                    slot[id] = static_cast<NodeId>(start_.size() + steps_.size());
                    steps_.push_back(relocated(id));
                }
            }
        }
        for (const NodeId id : values) {
            values_.push_back(slot[id]);
        }
        for (const NodeId id : derivatives) {
            derivatives_.push_back(slot[id]);
        }
    }

    void evaluate(const T& t, const T* x, T* value, T* jacobian) const {
        // Each thread keeps the registers of the program that it ran last.
        thread_local std::vector<T> registers;
        thread_local std::shared_ptr<const char> loaded;
        if (loaded != identity_) {
            registers = start_;
            registers.resize(start_.size() + steps_.size());
            loaded = identity_;
        }
        T* const r = registers.data();
        r[0] = t;
        for (std::size_t k = 0; k < variables_; ++k) {
            r[1 + k] = x[k];
        }
        run(steps_.data(), jacobian == nullptr ? value_steps_ : steps_.size(), r,
            r + start_.size());
        for (const NodeId id : values_) {
            *value++ = r[id];
        }
        if (jacobian != nullptr) {
            for (const NodeId id : derivatives_) {
                *jacobian++ = r[id];
            }
        }
    }

private:
    std::size_t variables_;
    std::vector<T> start_;
    std::vector<FormulaNode> steps_;
    std::size_t value_steps_ = 0;
    std::vector<NodeId> values_;
    std::vector<NodeId> derivatives_;
    std::shared_ptr<const char> identity_ = std::make_shared<char>();
};

}  // namespace interpreter

template <Real T>
VectorFunction<T> compile_formulas(const FormulaGraph& graph, const std::vector<NodeId>& values,
                                   const std::vector<NodeId>& derivatives) {
    const auto program =
        std::make_shared<const interpreter::Program<T>>(graph, values, derivatives);
    return {graph.variable_count(), [program](const T& t, const T* x, T* value, T* jacobian) {
                program->evaluate(t, x, value, jacobian);
            }};
}

template <Real T>
T constant_value(FormulaScope& scope, const FormulaText& formula) {
    const NodeId node = scope.parse(formula);
    if (!scope.graph().nodes()[node].constant) {
        throw InputError(formula.place +
                         ": the value must not depend on the variables or the time");
    }
    const std::vector<T> origin(to_size(scope.graph().variable_count()), T(0));
    T value(0);
    try {
        compile_formulas<T>(scope.graph(), {node}, {})
            .evaluate(T(0), origin.data(), &value, nullptr);
    } catch (const InputError& error) {
        throw InputError(formula.place + ": " + error.what());
    }
    if (!isfinite(value)) {
        throw InputError(formula.place + ": '" + formula.text + "' has no finite value");
    }
    return value;
}

}  // namespace detail

template <Real T>
T evaluate_formula(const std::string& text, const std::string& place) {
    detail::FormulaScope scope;
    return detail::constant_value<T>(scope, {.text = text, .place = place});
}

}  // namespace angspec
