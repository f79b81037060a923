#include "angspec/orbits/formula.ipp"

#include <fmt/format.h>

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                        \
    template T evaluate_formula(const std::string&, const std::string&);              \
    template T detail::constant_value(FormulaScope&, const FormulaText&);             \
    template std::vector<T> detail::constant_values(FormulaScope&,                    \
                                                    const std::vector<FormulaText>&); \
    template detail::Linearised<T> detail::compile_formulas(const FormulaGraph&,      \
                                                            const Linearisation&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

double detail::FormulaScope::number_at(NodeId node) {
    for (auto id = static_cast<NodeId>(numbers_.size()); id <= node; ++id) {
        const FormulaNode& step = graph_.nodes()[id];
        double value = NAN;
        if (step.op == Op::number) {
            value = parse_real<double>(graph_.spelling(id)).value_or(NAN);
        } else if (step.constant) {
            interpreter::run(&step, 1, numbers_.data(), &value);
        }
        numbers_.push_back(value);
    }
    return numbers_[node];
}

Index detail::whole_value(FormulaScope& scope, const FormulaText& formula, Index least,
                          Index most) {
    const auto value = constant_value<double>(scope, formula);
    if (value != floor(value) || value < static_cast<double>(least) ||
        value > static_cast<double>(most)) {
        throw InputError(fmt::format("{}: '{}' is not a whole number between {} and {}",
                                     formula.place, formula.text, least, most));
    }
    return static_cast<Index>(value);
}

Index evaluate_count(const std::string& text, const std::string& place, Index least, Index most) {
    detail::FormulaScope scope;
    return detail::whole_value(scope, {.text = text, .place = place}, least, most);
}

}  // namespace angspec
