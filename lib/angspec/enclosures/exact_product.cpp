#include "angspec/enclosures/exact_product.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

namespace angspec::detail::balls {
namespace exact_algebra {

struct Quotient {
    Symbol top;
    Symbol bottom;
};

Quotient whole(const Symbol& top) { return {top, Symbol(top.ring(), Rational(1))}; }

Quotient operator+(const Quotient& a, const Quotient& b) {
    return (a.bottom - b.bottom).vanishes()
               ? Quotient{a.top + b.top, a.bottom}
               : Quotient{a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom};
}

Quotient operator*(const Quotient& a, const Quotient& b) {
    const Symbol top = a.top * b.top;
    return top.vanishes() ? whole(top) : Quotient{top, a.bottom * b.bottom};
}

/// The formulas' nodes as quotients, at one time after another.
class Reader {
public:
    Reader(const BallFormulas& formulas, Symbols& ring)
        : formulas_(formulas), nodes_(formulas.system().graph.nodes()), ring_(ring) {}

    /// Makes these nodes known.
    void read(Time n, const BallMatrix& x, const std::vector<NodeId>& wanted) {
        std::erase_if(known_, [&](const auto& entry) { return !nodes_[entry.first].constant; });
        std::erase_if(waves_, [&](const auto& entry) { return !nodes_[entry.first].constant; });
        natures_ = &formulas_.natures().at(n);
        values_ = formulas_.nodes_at(n, x);
        std::set<NodeId> needed(wanted.begin(), wanted.end());
        for (auto at = needed.end(); at != needed.begin();) {
            const std::vector<NodeId> parts = arguments(*--at);
            needed.insert(parts.begin(), parts.end());
        }
        for (const NodeId id : needed) {
            if (!known_.contains(id)) {
                known_.emplace(id, quotient_of(id));
            }
        }
    }

    [[nodiscard]] const Quotient& at(NodeId id) const { return known_.at(id); }

private:
    [[nodiscard]] Quotient constant(const Rational& x) const { return whole(Symbol(ring_, x)); }

    [[nodiscard]] std::optional<int> whole_exponent(const FormulaNode& node) const {
        for (int k = -8; k <= 8; ++k) {
            if ((*natures_)[node.b].rational == Rational(k)) {
                return k;
            }
        }
        return std::nullopt;
    }

    /// Those that a node is written in; none if it is a fraction or a name.
    [[nodiscard]] std::vector<NodeId> arguments(NodeId id) const {
        const FormulaNode& node = nodes_[id];
        if ((*natures_)[id].rational) {
            return {};
        }
        switch (node.op) {
            case Op::add:
            case Op::subtract:
            case Op::multiply:
            case Op::divide:
                return {node.a, node.b};
            case Op::negate:
            case Op::sqrt:
                return {node.a};
            case Op::power:
                return whole_exponent(node) ? std::vector{node.a} : std::vector<NodeId>{};
            case Op::select:
                prove(values_[id].is_finite(), "the formulas are defined");
                return {values_[node.a].excludes(0) ? node.b : node.c};
            default:
                return {};
        }
    }

    [[nodiscard]] Quotient reciprocal(NodeId id) const {
        const std::optional<Rational>& exact = (*natures_)[id].rational;
        prove(values_[id].excludes(0), "the formulas are defined");
        return exact ? constant(Rational(1) / *exact) : Quotient{at(id).bottom, at(id).top};
    }

    /// A sine or a cosine with this value, tied to the other one of its argument if that is known.
    Symbol tied(std::array<std::optional<Symbol>, 2>& pair, bool is_sine, const Ball& value) {
        std::optional<Symbol>& name = pair[is_sine ? 0 : 1];
        const std::optional<Symbol>& other = pair[is_sine ? 1 : 0];
        if (!name) {
            name = ring_.named(value);
            if (other) {
                const Symbol& late = name->is_constant() ? *other : *name;
                const Symbol& early = name->is_constant() ? *name : *other;
                ring_.relate(late, Symbol(ring_, Rational(1)) - early * early);
            }
        }
        return *name;
    }

    /// Equal arguments share their names however they are spelled, and so do opposite ones.
    Symbol wave(NodeId id) {
        const bool is_sine = nodes_[id].op == Op::sin;
        const Nature& argument = (*natures_)[nodes_[id].a];
        const std::optional<Rational> exact =
            argument.over_pi ? argument.over_pi : argument.rational;
        if (!exact) {
            return tied(waves_[nodes_[id].a], is_sine, values_[id]);
        }
        // At the multiples of pi/4 and pi/6, the square is a number of quarters.
        const auto divides = [&](int q) { return denominator(*exact * q) == 1; };
        if (argument.over_pi && (divides(4) || divides(6))) {
            const long quarters = std::lround((4 * values_[id] * values_[id]).approximation());
            return Symbol(ring_, Rational(values_[id] < 0 ? -1 : 1) / 2) *
                   root_of(Rational(quarters));
        }
        const int sign = is_sine && *exact < 0 ? -1 : 1;
        return Symbol(ring_, Rational(sign)) *
               tied(exact_waves_[{argument.over_pi.has_value(), abs(*exact)}], is_sine,
                    sign * values_[id]);
    }

    /// The root of a fraction that is not negative, as a multiple of that of a whole number without
    /// small square factors.
    Symbol root_of(const Rational& x) {
        Rational radicand = x * denominator(x) * denominator(x);
        Rational factor = Rational(x == 0 ? 0 : 1) / denominator(x);
        for (int k = 2; k < 32 && x != 0; ++k) {
            for (; denominator(radicand / (k * k)) == 1; radicand /= k * k) {
                factor *= k;
            }
        }
        if (!roots_.contains(radicand)) {
            const Symbol root = ring_.named(Ball::of(arb_sqrt, Fraction(radicand).ball()));
            ring_.relate(root, Symbol(ring_, radicand));
            roots_.emplace(radicand, root);
        }
        return Symbol(ring_, factor) * roots_.at(radicand);
    }

    Quotient quotient_of(NodeId id) {
        const FormulaNode& node = nodes_[id];
        const std::vector<NodeId> parts = arguments(id);
        if (const std::optional<Rational>& exact = (*natures_)[id].rational) {
            return constant(*exact);
        }
        if (parts.empty()) {
            return whole(node.op == Op::sin || node.op == Op::cos ? wave(id)
                                                                  : ring_.named(values_[id]));
        }
        const Quotient& a = at(parts[0]);
        switch (node.op) {
            case Op::add:
                return a + at(node.b);
            case Op::subtract:
                return a + constant(Rational(-1)) * at(node.b);
            case Op::negate:
                return constant(Rational(-1)) * a;
            case Op::multiply:
                return a * at(node.b);
            case Op::divide:
                return a * reciprocal(node.b);
            case Op::sqrt: {
                if (const std::optional<Rational>& x = (*natures_)[node.a].rational; x && *x >= 0) {
                    return whole(root_of(*x));
                }
                const Symbol root = ring_.named(values_[id] * a.bottom.value());
                ring_.relate(root, a.top * a.bottom);
                return {root, a.bottom};
            }
            case Op::power: {
                const int exponent = *whole_exponent(node);
                Quotient power = constant(Rational(1));
                for (int k = 0; k < std::abs(exponent); ++k) {
                    power = power * (exponent < 0 ? reciprocal(node.a) : a);
                }
                return power;
            }
            default:
                return a;
        }
    }

    const BallFormulas& formulas_;
    const std::vector<FormulaNode>& nodes_;
    Symbols& ring_;
    const std::vector<Nature>* natures_ = nullptr;
    std::vector<Ball> values_;
    std::map<NodeId, Quotient> known_;
    /// Sines and cosines by their argument: a node, or a fraction that may count in pi.
    std::map<NodeId, std::array<std::optional<Symbol>, 2>> waves_;
    std::map<std::pair<bool, Rational>, std::array<std::optional<Symbol>, 2>> exact_waves_;
    std::map<Rational, Symbol> roots_;
};

/// The entries times the product of their different denominators, by which `scale` grows.
std::vector<Symbol> cleared(const std::vector<Quotient>& entries, Ball& scale) {
    std::vector<Symbol> bottoms;
    for (const Quotient& entry : entries) {
        if (std::ranges::none_of(bottoms,
                                 [&](const Symbol& b) { return (b - entry.bottom).vanishes(); })) {
            bottoms.push_back(entry.bottom);
            scale = scale * entry.bottom.value();
        }
    }
    prove(scale.excludes(0), "the formulas are defined");
    std::vector<Symbol> result;
    for (const Quotient& entry : entries) {
        Symbol& top = result.emplace_back(entry.top);
        for (const Symbol& b : bottoms) {
            top = (b - entry.bottom).vanishes() ? top : top * b;
        }
    }
    return result;
}

/// Newton's identities: from the sums of the first powers of the roots to the coefficients, the
/// leading 1 first.
std::vector<Symbol> with_power_sums(const std::vector<Symbol>& sums) {
    Symbols& ring = sums.front().ring();
    std::vector<Symbol> result{Symbol(ring, Rational(1))};
    for (std::size_t k = 1; k <= sums.size(); ++k) {
        Symbol sum(ring);
        for (std::size_t i = 1; i <= k; ++i) {
            sum = sum + result[k - i] * sums[i - 1];
        }
        result.push_back(Symbol(ring, Rational(-1) / Rational(k)) * sum);
    }
    return result;
}

Symbol equation_of(const std::vector<Symbol>& coefficients) {
    Symbols& ring = coefficients.front().ring();
    Symbol p(ring);
    for (const Symbol& c : coefficients) {
        p = p * ring.unknown() + c;
    }
    return ring.without_repeats(p);
}

/// p(scale x).
Polynomial scaled_down(const Symbol& p, const Ball& scale) {
    Polynomial result;
    Ball power = 1;
    for (const Symbol& c : p.coefficients()) {
        result.push_back(c.value() * power);
        power = power * scale;
    }
    return result;
}

}  // namespace exact_algebra

ExactProduct::ExactProduct(const BallFormulas& formulas, const std::vector<BallMatrix>& points)
    : d_(to_size(formulas.system().dimension)) {
    using namespace exact_algebra;
    const ExactSystem& system = formulas.system();
    const bool listed = system.kind == ExactSystem::Kind::listed;
    const std::vector<NodeId>& values = system.formulas.values;
    Reader reader(formulas, ring_);
    for (Time n = 0; n < system.period; ++n) {
        std::vector<Quotient> entries;
        if (system.is_map()) {
            const std::vector<NodeId>& slots = system.formulas.coefficients;
            reader.read(n, points[to_size(n)], slots);
            entries = jacobian_entries(
                system.formulas.pattern, whole(Symbol(ring_)), whole(Symbol(ring_, Rational(1))),
                [&](std::size_t slot) -> const Quotient& { return reader.at(slots[slot]); });
        } else {
            if (n == 0 || !listed) {
                reader.read(n, BallMatrix(), values);
            }
            for (std::size_t k = 0; k < d_ * d_; ++k) {
                entries.push_back(reader.at(values[(listed ? to_size(n) * d_ * d_ : 0) + k]));
            }
        }
        const Square step = cleared(entries, scale_);
        product_ = n == 0 ? step : times(step, product_);
    }
}

ExactProduct::Square ExactProduct::times(const Square& a, const Square& b) const {
    Square result(d_ * d_, Symbol(a.front().ring()));
    for (std::size_t k = 0; k < result.size(); ++k) {
        for (std::size_t j = 0; j < d_; ++j) {
            result[k] = result[k] + a[k % d_ + j * d_] * b[j + k / d_ * d_];
        }
    }
    return result;
}

const Symbol& ExactProduct::eigenvalue_equation() {
    if (!equation_) {
        Square power = product_;
        for (std::size_t k = 1; k <= d_; ++k) {
            power = k == 1 ? power : times(power, product_);
            Symbol& trace = traces_.emplace_back(ring_);
            for (std::size_t i = 0; i < d_; ++i) {
                trace = trace + power[i * (d_ + 1)];
            }
        }
        characteristic_ = exact_algebra::with_power_sums(traces_);
        equation_ = exact_algebra::equation_of(characteristic_);
    }
    return *equation_;
}

Polynomial ExactProduct::eigenvalue_polynomial() {
    return exact_algebra::scaled_down(eigenvalue_equation(), scale_);
}

Polynomial ExactProduct::product_polynomial() {
    static_cast<void>(eigenvalue_equation());
    const std::size_t pairs = d_ * (d_ + 1) / 2;
    std::vector<Symbol> traces = traces_;
    while (traces.size() < 2 * pairs) {
        Symbol next(ring_);
        for (std::size_t i = 1; i <= d_; ++i) {
            next = next - characteristic_[i] * traces[traces.size() - i];
        }
        traces.push_back(next);
    }
    std::vector<Symbol> sums;
    for (std::size_t k = 1; k <= pairs; ++k) {
        sums.push_back(Symbol(ring_, Rational(1) / 2) *
                       (traces[k - 1] * traces[k - 1] + traces[2 * k - 1]));
    }
    return exact_algebra::scaled_down(
        exact_algebra::equation_of(exact_algebra::with_power_sums(sums)), scale_ * scale_);
}

bool ExactProduct::satisfies_its_polynomial() {
    const std::vector<Symbol> coefficients = eigenvalue_equation().coefficients();
    Square value(d_ * d_, Symbol(ring_));
    for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c) {
        value = times(value, product_);
        for (std::size_t i = 0; i < d_; ++i) {
            value[i * (d_ + 1)] = value[i * (d_ + 1)] + *c;
        }
    }
    return std::ranges::all_of(value, &Symbol::vanishes);
}

bool ExactProduct::is_normal() const {
    Square transposed;
    for (std::size_t k = 0; k < product_.size(); ++k) {
        transposed.push_back(product_[k / d_ + k % d_ * d_]);
    }
    return std::ranges::equal(times(product_, transposed), times(transposed, product_),
                              [](const Symbol& a, const Symbol& b) { return (a - b).vanishes(); });
}

}  // namespace angspec::detail::balls
