#include "angspec/orbits/formula_parser.hpp"

#include "angspec/orbits/formula_functions.hpp"
#include "angspec/orbits/spelling.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>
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
struct CloseIndex : Token<one<']'>> {};
struct Comma : Token<one<','>> {};
struct Dots : Token<two<'.'>> {};
/// Greek letters, with the variant forms of theta, phi, rho, epsilon and mu.
struct Greek
    : sor<utf8::ranges<0x391, 0x3A9, 0x3B1, 0x3C9>, utf8::one<0x3D1, 0x3D5, 0x3F1, 0x3F5, 0xB5>> {};
struct Subscript : utf8::range<0x2080, 0x2089> {};
struct Word : seq<sor<identifier_first, Greek>, star<sor<identifier_other, Greek, Subscript>>> {};
struct Mantissa : sor<seq<plus<digit>, opt<one<'.'>, not_at<one<'.'>>, star<digit>>>,
                      seq<one<'.'>, plus<digit>>> {};
struct Number : seq<Mantissa, opt<one<'e', 'E', 'd', 'D'>, opt<one<'+', '-'>>, plus<digit>>> {};
struct Name : Word {};
struct Callee : Word {};
struct Arguments : seq<Need<Expression>, star<Comma, Need<Expression>>> {};
struct Call
    : seq<at<Token<Word>, one<'('>>, Token<Callee>, Token<one<'('>>, Arguments, Need<Close>> {};
struct Member
    : seq<at<Token<Word>, one<'['>>, Token<Callee>, Token<one<'['>>, Arguments, Need<CloseIndex>> {
};

/// All up to the bracket that closes a sum. It is parsed later, once for each value of the index.
struct Summand {
    using rule_t = Summand;
    using subs_t = empty_list;

    static bool match(auto& in) {
        for (int open = 0; !in.empty() && (open > 0 || in.peek_char() != ')'); in.bump()) {
            open += (in.peek_char() == '(' ? 1 : 0) - (in.peek_char() == ')' ? 1 : 0);
        }
        return true;
    }
};

struct SumOpen : seq<Token<string<'s', 'u', 'm'>>, Token<one<'('>>> {};
struct Summation
    : seq<at<SumOpen, Token<Word>, one<'='>>, SumOpen, Token<Callee>, Token<one<'='>>,
          Need<Expression>, Need<Dots>, Need<Expression>, Need<Comma>, Summand, Need<Close>> {};
struct Group : seq<Token<one<'('>>, Need<Expression>, Need<Close>> {};
struct Power : seq<sor<Token<Number>, Summation, Call, Member, Token<Name>, Group>,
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
        // Columns count characters, of which a Greek letter is one.
        std::vector<std::string> characters;
        std::size_t column = 0;
        for (const char& c : formula.text) {
            if ((c & 0xC0) != 0x80 || characters.empty()) {
                characters.emplace_back();
                column += &c < at ? 1 : 0;
            }
            characters.back() += c;
        }
        const std::size_t start = column > 60 ? column - 60 : 0;
        std::string shown;
        for (std::size_t k = start; k < std::min(characters.size(), start + 90); ++k) {
            const std::string& c = characters[k];
            shown += (c.size() == 1 && c[0] >= ' ' && c[0] <= '~') || is_name("x" + c) ? c : " ";
        }
        throw InputError(fmt::format("{}, column {}: {}\n    {}\n    {:>{}}", formula.place,
                                     column + 1, cause, shown, '^', column - start + 1));
    }

    /// Parses a part of the formula's text.
    NodeId parse_part(std::string_view part);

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

    /// The name that waits, and the values that have come since.
    std::pair<std::string_view, std::vector<NodeId>> take_pending() {
        const auto [name, first] = pending.back();
        pending.pop_back();
        std::vector<NodeId> arguments(values.begin() + static_cast<Index>(first), values.end());
        values.resize(first);
        return {name, std::move(arguments)};
    }

    void require_count(std::string_view name, std::size_t wanted, std::size_t given,
                       const char* what) const {
        if (given != wanted) {
            fail(name.data(), fmt::format("'{}' takes {} {}, not {}", name, wanted, what, given));
        }
    }

    Index whole(NodeId node, std::string_view name) const {
        const double value = scope.number_at(node);
        if (!scope.graph().nodes()[node].constant) {
            fail(name.data(), "an index must not depend on the variables or the time");
        }
        if (value != std::floor(value) || std::abs(value) > max_formula_index) {
            fail(name.data(),
                 fmt::format("an index is {}; it must be a whole number of size up to {}", value,
                             max_formula_index));
        }
        return static_cast<Index>(value);
    }

    void finish_call() {
        const auto [view, arguments] = take_pending();
        const std::string name(view);
        if (FormulaScope::Function* const own = scope.function(name)) {
            require_count(view, own->arguments.size(), arguments.size(), "argument(s)");
            if (own->is_running) {
                fail(view.data(), fmt::format("'{}' is defined in terms of itself", name));
            }
            values.push_back(scope.call(*own, arguments));
            return;
        }
        const auto found = formula_functions().find(name);
        if (found == formula_functions().end()) {
            const std::string hint =
                name == "sum"                   ? "; write sum(j=1..N, ...)"
                : scope.family(name) != nullptr ? "; an index stands in [ ]"
                : scope.find(name)
                    ? "; a product needs '*'"
                    : suggestion(name.starts_with("arc") ? "a" + name.substr(3) : name,
                                 scope.function_names());
            fail(view.data(), fmt::format("unknown function '{}'{}", name, hint));
        }
        require_count(view, found->second.arguments, arguments.size(), "argument(s)");
        values.push_back(found->second.build(scope.graph(), arguments.data()));
    }

    void finish_member() {
        const auto [name, indices] = take_pending();
        const VariableFamily* const family = scope.family(std::string(name));
        if (family == nullptr) {
            fail(name.data(),
                 fmt::format("'{0}' is no indexed variable; those are declared as \"{0}[i=1..N]\"",
                             name));
        }
        require_count(name, family->ranges.size(), indices.size(), "index(es)");
        Index position = 0;
        for (std::size_t k = 0; k < indices.size(); ++k) {
            const VariableFamily::Range& range = family->ranges[k];
            const Index shifted = (whole(indices[k], name) - range.first) % range.count;
            position = position * range.count + (shifted + range.count) % range.count;
        }
        values.push_back(FormulaGraph::variable(family->offset + position));
    }

    void finish_sum(std::string_view summand) {
        const auto [index, ends] = take_pending();
        if (scope.family(std::string(index)) != nullptr || scope.find(std::string(index))) {
            fail(index.data(), fmt::format("the name '{}' is already in use", index));
        }
        const Index last = whole(ends[1], index);
        const Index terms = std::max<Index>(0, last + 1 - whole(ends[0], index));
        if (to_size(terms) > max_expanded_length / 16) {
            fail(index.data(), fmt::format("a sum may have {} terms", max_expanded_length / 16));
        }
        NodeId sum = FormulaGraph::zero;
        for (Index k = whole(ends[0], index); k <= last; ++k) {
            scope.locals().emplace_back(index, scope.whole_number(k));
            sum = scope.graph().make(Op::add, sum, parse_part(summand));
            scope.locals().pop_back();
        }
        values.push_back(sum);
    }

    [[noreturn]] void miss(const char* at, const char* expected) const {
        const auto next = static_cast<unsigned char>(*at);
        const bool wants_value = std::string_view(expected).starts_with("a number");
        const char* hint = next > '~'
                               ? (is_name(std::string_view(at, 2))
                                      ? "; a product needs '*'"
                                      : "; only ASCII characters and Greek letters can be used")
                           : wants_value                            ? ""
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
        builder.miss(in.begin(), std::same_as<Rule, Close>        ? "')'"
                                 : std::same_as<Rule, CloseIndex> ? "']'"
                                 : std::same_as<Rule, Dots>       ? "'..', as in sum(j=1..N, ...)"
                                 : std::same_as<Rule, Comma>      ? "',', as in sum(j=1..N, ...)"
                                 : std::same_as<Rule, Colon>      ? "':'"
                                 : std::same_as<Rule, eof>        ? "an operator or the end"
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
struct Action<Member> {
    static void apply0(Builder& builder) { builder.finish_member(); }
};

template <>
struct Action<Summand> {
    static void apply(const auto& in, Builder& builder) { builder.finish_sum(in.string_view()); }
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

NodeId Builder::parse_part(std::string_view part) {
    scope.count_text(part.size(), formula.place);
    memory_input<tracking_mode::lazy> input(part.data(), part.size(), "");
    parse<Formula, Action, Control>(input, *this);
    return pop();
}

}  // namespace grammar

bool is_name(std::string_view text) {
    using namespace grammar;
    memory_input<tracking_mode::lazy> input(text.data(), text.size(), "");
    return parse<seq<Word, eof>>(input);
}

NodeId parse_formula(FormulaScope& scope, const FormulaText& formula) {
    return grammar::Builder{.scope = scope, .formula = formula}.parse_part(formula.text);
}

}  // namespace angspec::detail
