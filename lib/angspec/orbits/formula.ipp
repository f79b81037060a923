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

/// Runs steps that all have the same operation, on the registers. Their results go to `out`, one
/// after the other.
template <Real T>
[[gnu::always_inline]] inline void run(const FormulaNode* step, std::size_t count, const T* r,
                                       T* out) {
    const auto each = [&](auto operation) {
        for (std::size_t k = 0; k < count; ++k) {
            out[k] = operation(r[step[k].a], r[step[k].b], step[k]);
        }
    };
    using Step = const FormulaNode&;
    // clang-format off
    switch (step->op) {
        case Op::add: return each([](const T& a, const T& b, Step) { return a + b; });
        case Op::subtract: return each([](const T& a, const T& b, Step) { return a - b; });
        case Op::multiply: return each([](const T& a, const T& b, Step) { return a * b; });
        case Op::divide: return each([](const T& a, const T& b, Step) { return a / b; });
        case Op::negate: return each([](const T& a, const T&, Step) { return -a; });
        case Op::select: return each([r](const T& a, const T& b, Step s) { return a != 0 ? b : r[s.c]; });
        default: return each([](const T& a, const T& b, Step s) { return uncommon(s.op, a, b); });
    }
    // clang-format on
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
        for (const NodeId id : graph.schedule(for_values, for_derivatives)) {
            if (steps_.empty() || steps_.back().op != nodes[id].op ||
                (!for_values[id] && value_runs_ == runs_.size())) {
                runs_.push_back(0);
            }
            ++runs_.back();
            value_runs_ = for_values[id] ? runs_.size() : value_runs_;
            slot[id] = static_cast<NodeId>(start_.size() + steps_.size());
            steps_.push_back(relocated(id));
        }
        for (const NodeId id : values) {
            values_.push_back(slot[id]);
        }
        for (const NodeId id : derivatives) {
            derivatives_.push_back(slot[id]);
        }
    }

    [[nodiscard]] std::vector<T> registers() const {
        std::vector<T> result = start_;
        result.resize(start_.size() + steps_.size());
        return result;
    }

    void evaluate(T* r, const T& t, const T* x, T* value, T* jacobian) const {
        r[0] = t;
        for (std::size_t k = 0; k < variables_; ++k) {
            r[1 + k] = x[k];
        }
        const FormulaNode* step = steps_.data();
        T* out = r + start_.size();
        for (std::size_t k = 0; k < (jacobian == nullptr ? value_runs_ : runs_.size()); ++k) {
            run(step, runs_[k], r, out);
            step += runs_[k];
            out += runs_[k];
        }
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
    /// The lengths of the stretches of steps with one operation; the first so many give the values.
    std::vector<std::size_t> runs_;
    std::size_t value_runs_ = 0;
    std::vector<NodeId> values_;
    std::vector<NodeId> derivatives_;
};

}  // namespace interpreter

template <Real T>
Linearised<T> compile_formulas(const FormulaGraph& graph, const Linearisation& formulas) {
    const auto program = std::make_shared<const interpreter::Program<T>>(graph, formulas.values,
                                                                         formulas.coefficients);
    return {formulas.pattern, [program]() -> typename Linearised<T>::Evaluator {
                return [program, registers = program->registers()](const T& t, const T* x, T* value,
                                                                   T* coefficients) mutable {
                    program->evaluate(registers.data(), t, x, value, coefficients);
                };
            }};
}

template <Real T>
std::vector<T> constant_values(FormulaScope& scope, const std::vector<FormulaText>& formulas) {
    std::vector<NodeId> nodes;
    for (const FormulaText& formula : formulas) {
        nodes.push_back(scope.parse(formula));
        if (!scope.graph().nodes()[nodes.back()].constant) {
            throw InputError(formula.place +
                             ": the value must not depend on the variables or the time");
        }
    }
    const std::vector<T> origin(to_size(scope.graph().variable_count()), T(0));
    std::vector<T> values(nodes.size());
    try {
        const interpreter::Program<T> program(scope.graph(), nodes, {});
        program.evaluate(program.registers().data(), T(0), origin.data(), values.data(), nullptr);
    } catch (const InputError& error) {
        // Only a number out of range gets here, and the message quotes it.
        const std::string_view message = error.what();
        const auto culprit = std::find_if(formulas.begin(), formulas.end(), [&](const auto& f) {
            return message.find("'" + f.text + "'") != std::string_view::npos;
        });
        throw InputError((culprit == formulas.end() ? formulas.front() : *culprit).place + ": " +
                         error.what());
    }
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (!isfinite(values[k])) {
            throw InputError(formulas[k].place + ": '" + formulas[k].text +
                             "' has no finite value");
        }
    }
    return values;
}

template <Real T>
T constant_value(FormulaScope& scope, const FormulaText& formula) {
    return constant_values<T>(scope, {formula}).front();
}

}  // namespace detail

template <Real T>
T evaluate_formula(const std::string& text, const std::string& place) {
    detail::FormulaScope scope;
    return detail::constant_value<T>(scope, {.text = text, .place = place});
}

}  // namespace angspec
