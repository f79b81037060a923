#include "angspec/orbits/formula_parser.hpp"

#include "angspec/orbits/formula_functions.hpp"
#include "angspec/orbits/spelling.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/core.h>
#include <tao/pegtl.hpp>

namespace angspec::detail {
namespace grammar {

using namespace tao::pegtl;

struct Expression;
struct Unary;

/// Matches nothing and ends the parse; no rule is ever taken back after its action ran.
template <class Rule>
struct Missing : success {};
template <class Rule>
struct Need : sor<Rule, Missing<Rule>> {};

template <class Rule>
struct Token : seq<Rule, star<space>> {};
template <class Rule>
struct Symbol : Rule {};
template <class Operator, class Operand>
struct Binary : seq<Token<Symbol<Operator>>, Need<Operand>> {};

struct Close : Token<one<')'>> {};
struct Colon : Token<one<':'>> {};
struct Mantissa : sor<seq<plus<digit>, opt<one<'.'>, star<digit>>>, seq<one<'.'>, plus<digit>>> {};
struct Number : seq<Mantissa, opt<one<'e', 'E', 'd', 'D'>, opt<one<'+', '-'>>, plus<digit>>> {};
struct Name : identifier {};
struct Callee : identifier {};
struct Call : seq<at<Token<identifier>, one<'('>>, Token<Callee>, Token<one<'('>>, Need<Expression>,
                  star<Token<one<','>>, Need<Expression>>, Need<Close>> {};
struct Group : seq<Token<one<'('>>, Need<Expression>, Need<Close>> {};
struct Power : seq<sor<Token<Number>, Call, Token<Name>, Group>,
                   opt<Binary<sor<one<'^'>, two<'*'>>, Unary>>> {};
struct Negation : seq<Token<one<'-'>>, Need<Unary>> {};
struct Unary : sor<Negation, seq<Token<one<'+'>>, Need<Unary>>, Power> {};
struct Product : seq<Unary, star<Binary<one<'*', '/'>, Unary>>> {};
struct Sum : seq<Product, star<Binary<one<'+', '-'>, Product>>> {};
struct Relation : sor<seq<one<'<', '>', '=', '!'>, one<'='>>, one<'<', '>'>> {};
struct Comparison : seq<Sum, opt<Binary<Relation, Sum>>> {};
struct Conjunction : seq<Comparison, star<Binary<two<'&'>, Comparison>>> {};
struct Disjunction : seq<Conjunction, star<Binary<two<'|'>, Conjunction>>> {};
struct Choice : seq<Token<one<'?'>>, Need<Expression>, Need<Colon>, Need<Expression>> {};
struct Expression : seq<Disjunction, opt<Choice>> {};
struct Formula : seq<star<space>, Need<Expression>, Need<eof>> {};

struct Builder {
    FormulaScope& scope;
    const FormulaText& formula;
    std::vector<NodeId> values = {};
    /// Operators and functions that wait for their arguments, with the values there were before.
    std::vector<std::pair<std::string_view, std::size_t>> pending = {};

    [[noreturn]] void fail(const char* at, const std::string& cause) const {
        const std::size_t column = to_size(at - formula.text.data());
        const std::size_t start = column > 60 ? column - 60 : 0;
        std::string shown = formula.text.substr(start, 90);
        std::replace_if(
            shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, ' ');
        throw InputError(fmt::format("{}, column {}: {}\n    {}\n    {:>{}}", formula.place,
                                     column + 1, cause, shown, '^', column - start + 1));
    }

    NodeId pop() {
        const NodeId top = values.back();
        values.pop_back();
        return top;
    }

    void enter(const char* at) const {
        if (++scope.depth() > max_formula_depth) {
            fail(at, fmt::format("formulas may be nested {} levels deep", max_formula_depth));
        }
    }

    void push_name(std::string_view name) {
        const std::optional<NodeId> node = scope.find(std::string(name));
        if (!node) {
            fail(name.data(), scope.explain_missing(std::string(name)));
        }
        values.push_back(*node);
    }

    void finish_call() {
        const auto [name, first] = pending.back();
        pending.pop_back();
        const auto found = formula_functions().find(std::string(name));
        if (found == formula_functions().end()) {
            std::vector<std::string> known;
            for (const auto& entry : formula_functions()) {
                known.push_back(entry.first);
            }
            const std::string hint =
                scope.find(std::string(name))
                    ? "; a product needs '*'"
                    : suggestion(name.starts_with("arc") ? "a" + std::string(name.substr(3))
                                                         : std::string(name),
                                 known);
            fail(name.data(), fmt::format("unknown function '{}'{}", name, hint));
        }
        if (values.size() - first != found->second.arguments) {
            fail(name.data(), fmt::format("'{}' takes {} argument(s), not {}", name,
                                          found->second.arguments, values.size() - first));
        }
        const NodeId result = found->second.build(scope.graph(), &values[first]);
        values.resize(first);
        values.push_back(result);
    }

    [[noreturn]] void miss(const char* at, const char* expected) const {
        const auto next = static_cast<unsigned char>(*at);
        const bool wants_value = std::string_view(expected).starts_with("a number");
        const char* hint = next > '~'    ? "; only ASCII characters can be used"
                           : wants_value ? ""
                           : std::isalnum(next) != 0 || next == '(' ? "; a product needs '*'"
                           : next == ',' ? "; the decimal mark is a point"
                           : next == '%' ? "; write mod(a, b)"
                                         : "";
        fail(at, fmt::format("expected {}{}", expected, hint));
    }
};

template <class Rule>
struct Action : nothing<Rule> {};

template <class Rule>
struct Action<Missing<Rule>> {
    static void apply(const auto& in, const Builder& builder) {
        builder.miss(in.begin(), std::same_as<Rule, Close>   ? "')'"
                                 : std::same_as<Rule, Colon> ? "':'"
                                 : std::same_as<Rule, eof>   ? "an operator or the end"
                                                             : "a number, a name or '('");
    }
};

template <class Rule>
struct Action<Symbol<Rule>> {
    static void apply(const auto& in, Builder& builder) {
        builder.pending.emplace_back(in.string_view(), builder.values.size());
    }
};

template <>
struct Action<Callee> : Action<Symbol<Callee>> {};

template <class Operator, class Operand>
struct Action<Binary<Operator, Operand>> {
    static void apply0(Builder& builder) {
        const NodeId right = builder.pop();
        builder.values.back() = apply_operator(builder.scope.graph(), builder.pending.back().first,
                                               builder.values.back(), right);
        builder.pending.pop_back();
    }
};

template <>
struct Action<Number> {
    static void apply(const auto& in, Builder& builder) {
        builder.values.push_back(builder.scope.graph().number(in.string()));
    }
};

template <>
struct Action<Name> {
    static void apply(const auto& in, Builder& builder) { builder.push_name(in.string_view()); }
};

template <>
struct Action<Call> {
    static void apply0(Builder& builder) { builder.finish_call(); }
};

template <>
struct Action<Negation> {
    static void apply0(Builder& builder) {
        builder.values.back() = builder.scope.graph().make(Op::negate, builder.values.back());
    }
};

template <>
struct Action<Choice> {
    static void apply0(Builder& builder) {
        const NodeId otherwise = builder.pop();
        const NodeId then = builder.pop();
        builder.values.back() =
            builder.scope.graph().make(Op::select, builder.values.back(), then, otherwise);
    }
};

template <class Rule>
struct Control : normal<Rule> {};

/// Every recursion of the grammar passes through one of these two rules.
template <class Rule>
    requires std::same_as<Rule, Unary> || std::same_as<Rule, Choice>
struct Control<Rule> : normal<Rule> {
    static void start(const auto& in, const Builder& builder) { builder.enter(in.current()); }
    static void success(const auto& /*in*/, const Builder& builder) { --builder.scope.depth(); }
    static void failure(const auto& /*in*/, const Builder& builder) { --builder.scope.depth(); }
};

}  // namespace grammar

void FormulaScope::require_new(const std::string& name, const std::string& place) const {
    namespace peg = tao::pegtl;
    if (!peg::parse<peg::seq<peg::identifier, peg::eof>>(peg::memory_input<>(name, ""))) {
        throw InputError(fmt::format(
            "{}: '{}' is no name; use ASCII letters, digits and _, and start with a letter", place,
            name));
    }
    if (name == "pi" || bound_.contains(name) || defined_.contains(name)) {
        throw InputError(fmt::format("{}: the name '{}' is already in use", place, name));
    }
}

void FormulaScope::bind(const std::string& name, NodeId node, const std::string& place) {
    require_new(name, place);
    bound_[name] = node;
}

void FormulaScope::define(const std::string& name, const FormulaText& formula) {
    require_new(name, formula.place);
    defined_[name] = formula;
}

NodeId FormulaScope::parse(const FormulaText& formula) {
    if (formula.text.size() > max_formula_length) {
        throw InputError(
            fmt::format("{}: a formula may have {} characters", formula.place, max_formula_length));
    }
    grammar::Builder builder{.scope = *this, .formula = formula};
    tao::pegtl::memory_input<tao::pegtl::tracking_mode::lazy> input(formula.text, "");
    tao::pegtl::parse<grammar::Formula, grammar::Action, grammar::Control>(input, builder);
    return builder.pop();
}

std::optional<NodeId> FormulaScope::find(const std::string& name) {
    if (defined_.contains(name) && started_.insert(name).second) {
        const NodeId node = parse(defined_[name]);
        bound_[name] = node;
    }
    if (const auto found = bound_.find(name); found != bound_.end()) {
        return found->second;
    }
    if (name == "pi") {
        return graph_.make(Op::pi);
    }
    return std::nullopt;
}

std::string FormulaScope::explain_missing(const std::string& name) const {
    if (defined_.contains(name)) {
        return fmt::format("'{}' is defined in terms of itself", name);
    }
    if (formula_functions().contains(name)) {
        return fmt::format("'{0}' is a function; write {0}(...)", name);
    }
    std::set<std::string> names = {"pi"};
    for (const auto& entry : bound_) {
        names.insert(entry.first);
    }
    for (const auto& entry : defined_) {
        names.insert(entry.first);
    }
    const std::vector<std::string> known(names.begin(), names.end());
    const std::string hint =
        name == "e" ? "; write exp(1) for Euler's number" : suggestion(name, known);
    return fmt::format(
        "unknown name '{}'{}", name,
        hint.empty() && known.size() <= 20 ? "; known are " + name_list(known) : hint);
}

}  // namespace angspec::detail
