#include "angspec/orbits/formula_functions.hpp"
#include "angspec/orbits/formula_parser.hpp"
#include "angspec/orbits/spelling.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

namespace angspec::detail {

void FormulaScope::require_new(const std::string& name, const std::string& place) const {
    if (!is_name(name)) {
        throw InputError(
            fmt::format("{}: '{}' is no name; use Latin or Greek letters, digits and _, and start "
                        "with a letter",
                        place, name));
    }
    if (name == "pi" || name == "π" || bound_.contains(name) || defined_.contains(name) ||
        families_.contains(name) || functions_.contains(name)) {
        throw InputError(fmt::format("{}: the name '{}' is already in use", place, name));
    }
}

void FormulaScope::bind(const std::string& name, NodeId node, const std::string& place) {
    require_new(name, place);
    bound_[name] = node;
}

void FormulaScope::bind(const VariableFamily& family, const std::string& place) {
    if (family.ranges.empty()) {
        bind(family.name, FormulaGraph::variable(family.offset), place);
        return;
    }
    require_new(family.name, place);
    families_[family.name] = family;
}

void FormulaScope::define(const std::string& name, const FormulaText& formula) {
    require_new(name, formula.place);
    defined_[name] = formula;
}

void FormulaScope::define(const std::string& name, const Function& function) {
    require_new(name, function.body.place);
    if (formula_functions().contains(name) || name == "sum") {
        throw InputError(
            fmt::format("{}: the function '{}' exists already", function.body.place, name));
    }
    functions_[name] = function;
}

void FormulaScope::count_text(std::size_t length, const std::string& place) {
    // Even the shortest text costs a call of the parser.
    length_ += length + 16;
    if (length_ > max_expanded_length) {
        throw InputError(fmt::format(
            "{}: with indices, sums and functions written out, the formulas have more than {} "
            "characters; define a sum that many of them share under [definitions]",
            place, max_expanded_length));
    }
}

NodeId FormulaScope::whole_number(Index value) {
    const NodeId size = graph_.number(std::to_string(std::abs(value)));
    return value < 0 ? graph_.make(Op::negate, size) : size;
}

NodeId FormulaScope::parse_with(const FormulaText& formula, Locals locals) {
    if (formula.text.size() > max_formula_length) {
        throw InputError(
            fmt::format("{}: a formula may have {} characters", formula.place, max_formula_length));
    }
    // A definition does not see the indices of the formula that uses it.
    locals_.swap(locals);
    const NodeId node = parse_formula(*this, formula);
    locals_.swap(locals);
    return node;
}

NodeId FormulaScope::parse(const FormulaText& formula) {
    Locals locals;
    for (const auto& [name, value] : formula.indices) {
        locals.emplace_back(name, whole_number(value));
    }
    return parse_with(formula, std::move(locals));
}

NodeId FormulaScope::call(Function& function, const std::vector<NodeId>& arguments) {
    if (!function.results.contains(arguments)) {
        Locals locals;
        for (std::size_t k = 0; k < arguments.size(); ++k) {
            locals.emplace_back(function.arguments[k], arguments[k]);
        }
        function.is_running = true;
        const NodeId result = parse_with(function.body, std::move(locals));
        function.is_running = false;
        function.results[arguments] = result;
    }
    return function.results[arguments];
}

void FormulaScope::parse_definitions() {
    for (const auto& entry : defined_) {
        find(entry.first);
    }
    for (auto& [name, function] : functions_) {
        if (function.results.empty()) {
            call(function, std::vector(function.arguments.size(), FormulaGraph::zero));
        }
    }
}

std::optional<NodeId> FormulaScope::find(const std::string& name) {
    for (auto local = locals_.rbegin(); local != locals_.rend(); ++local) {
        if (local->first == name) {
            return local->second;
        }
    }
    if (defined_.contains(name) && started_.insert(name).second) {
        const NodeId node = parse(defined_[name]);
        bound_[name] = node;
    }
    if (const auto found = bound_.find(name); found != bound_.end()) {
        return found->second;
    }
    if (name == "pi" || name == "π") {
        return graph_.make(Op::pi);
    }
    return std::nullopt;
}

const VariableFamily* FormulaScope::family(const std::string& name) const {
    const auto found = families_.find(name);
    return found == families_.end() ? nullptr : &found->second;
}

FormulaScope::Function* FormulaScope::function(const std::string& name) {
    const auto found = functions_.find(name);
    return found == functions_.end() ? nullptr : &found->second;
}

std::vector<std::string> FormulaScope::function_names() const {
    std::vector<std::string> names;
    for (const auto& entry : formula_functions()) {
        names.push_back(entry.first);
    }
    for (const auto& entry : functions_) {
        names.push_back(entry.first);
    }
    return names;
}

std::string FormulaScope::explain_missing(const std::string& name) const {
    if (defined_.contains(name)) {
        return fmt::format("'{}' is defined in terms of itself", name);
    }
    if (formula_functions().contains(name) || functions_.contains(name)) {
        return fmt::format("'{0}' is a function; write {0}(...)", name);
    }
    if (families_.contains(name)) {
        return fmt::format("'{0}' needs an index; write {0}[...]", name);
    }
    std::set<std::string> names = {"pi"};
    for (const auto& entry : bound_) {
        names.insert(entry.first);
    }
    for (const auto& entry : defined_) {
        names.insert(entry.first);
    }
    for (const auto& entry : locals_) {
        names.insert(entry.first);
    }
    for (const auto& entry : families_) {
        if (entry.second.ranges.front().index == name) {
            return fmt::format(
                "the index '{0}' is known only in the formulas for '{1}'; a definition takes it as "
                "an argument, as in \"f({0})\" = \"...\"",
                name, entry.first);
        }
    }
    const std::vector<std::string> known(names.begin(), names.end());
    const std::string hint =
        name == "e" ? "; write exp(1) for Euler's number" : suggestion(name, known);
    return fmt::format(
        "unknown name '{}'{}", name,
        hint.empty() && known.size() <= 20 ? "; known are " + name_list(known) : hint);
}

}  // namespace angspec::detail
