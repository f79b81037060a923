#include "angspec/enclosures/symbols.hpp"

#include <array>

namespace angspec::detail::balls {
namespace symbols {

/// The variable 0 is the unknown. Later names come first in the order of the terms, so that the
/// square of a name leads its relation.
constexpr slong most_names = 31;

slong variable_of(std::size_t name) { return most_names - static_cast<slong>(name); }

/// About a second.
constexpr double most_work = 1e8;
constexpr double most_terms = 1e6;

constexpr const char* affordable = "the exact algebra stays within its budget";

}  // namespace symbols

Symbol::Symbol(Symbols& ring, const Rational& constant) : ring_(&ring) {
    fmpq_mpoly_init(value_, ring.context());
    if (constant != 0) {
        fmpq_mpoly_set_fmpq(value_, Fraction(constant).get(), ring.context());
    }
}

Symbol::Symbol(const Symbol& other) : Symbol(other.ring()) {
    fmpq_mpoly_set(value_, other.value_, ring_->context());
}

Symbol::Symbol(Symbol&& other) noexcept : Symbol(other.ring()) {
    fmpq_mpoly_swap(value_, other.value_, ring_->context());
}

Symbol& Symbol::operator=(Symbol other) noexcept {
    fmpq_mpoly_swap(value_, other.value_, ring_->context());
    return *this;
}

Symbol::~Symbol() { fmpq_mpoly_clear(value_, ring_->context()); }

bool Symbol::is_constant() const { return fmpq_mpoly_is_fmpq(value_, ring_->context()) != 0; }

bool Symbol::vanishes() const {
    return fmpq_mpoly_is_zero(ring_->reduced(*this).get(), ring_->context()) != 0;
}

Ball Symbol::value() const {
    Ball sum;
    Fraction coefficient;
    std::array<ulong, symbols::most_names + 1> powers{};
    for (slong k = 0; k < fmpq_mpoly_length(value_, ring_->context()); ++k) {
        fmpq_mpoly_get_term_coeff_fmpq(coefficient.get(), value_, k, ring_->context());
        fmpq_mpoly_get_term_exp_ui(powers.data(), value_, k, ring_->context());
        Ball term = coefficient.ball();
        for (std::size_t j = 0; j < ring_->names_.size(); ++j) {
            Ball power;
            arb_pow_ui(power.get(), ring_->names_[j].value.get(),
                       powers[to_size(symbols::variable_of(j))], WorkingBits::current());
            term = term * power;
        }
        sum = sum + term;
    }
    return sum;
}

std::vector<Symbol> Symbol::coefficients() const {
    const slong unknown = 0;
    std::vector<Symbol> result;
    for (slong k = 0; k <= fmpq_mpoly_degree_si(value_, unknown, ring_->context()); ++k) {
        const auto power = static_cast<ulong>(k);
        fmpq_mpoly_get_coeff_vars_ui(result.emplace_back(ring()).get(), value_, &unknown, &power, 1,
                                     ring_->context());
    }
    return result;
}

Symbol operator+(const Symbol& a, const Symbol& b) {
    Symbol result(a.ring());
    fmpq_mpoly_add(result.get(), a.get(), b.get(), a.ring().context());
    return result;
}

Symbol operator-(const Symbol& a, const Symbol& b) {
    Symbol result(a.ring());
    fmpq_mpoly_sub(result.get(), a.get(), b.get(), a.ring().context());
    return result;
}

Symbol operator*(const Symbol& a, const Symbol& b) {
    a.ring().charge(a, b);
    Symbol result(a.ring());
    fmpq_mpoly_mul(result.get(), a.get(), b.get(), a.ring().context());
    return a.ring().reduced(std::move(result));
}

Symbols::Symbols() { fmpq_mpoly_ctx_init(context_, symbols::most_names + 1, ORD_LEX); }

Symbols::~Symbols() {
    names_.clear();
    fmpq_mpoly_ctx_clear(context_);
}

Symbol Symbols::unknown() {
    Symbol result(*this);
    fmpq_mpoly_gen(result.get(), 0, context_);
    return result;
}

Symbol Symbols::named(const Ball& value) {
    Symbol result(*this);
    prove(value.is_finite(), "the formulas are defined");
    if (arb_is_exact(value.get()) != 0 &&
        (arb_is_zero(value.get()) != 0 || (1e-300 < abs(value) && abs(value) < 1e300))) {
        Fraction exact;
        arf_get_fmpq(exact.get(), arb_midref(value.get()));
        fmpq_mpoly_set_fmpq(result.get(), exact.get(), context_);
    } else {
        prove(std::ssize(names_) < symbols::most_names, symbols::affordable);
        fmpq_mpoly_gen(result.get(), symbols::variable_of(names_.size()), context_);
        names_.push_back({value, {}});
    }
    return result;
}

void Symbols::relate(const Symbol& name, const Symbol& square) {
    for (std::size_t j = 0; j < names_.size(); ++j) {
        if (fmpq_mpoly_is_gen(name.get(), symbols::variable_of(j), context_) != 0) {
            names_[j].relation = name * name - square;
        }
    }
}

Symbol Symbols::reduced(Symbol p) const {
    for (std::size_t j = names_.size(); j-- > 0;) {
        if (names_[j].relation &&
            fmpq_mpoly_degree_si(p.get(), symbols::variable_of(j), context_) > 1) {
            Symbol quotient(p.ring());
            Symbol rest(p.ring());
            fmpq_mpoly_divrem(quotient.get(), rest.get(), p.get(), names_[j].relation->get(),
                              context_);
            p = std::move(rest);
        }
    }
    return p;
}

void Symbols::charge(const Symbol& a, const Symbol& b) {
    double terms = 1;
    double bits = 0;
    for (const fmpq_mpoly_struct* p : {a.get(), b.get()}) {
        terms *= static_cast<double>(fmpq_mpoly_length(p, context_));
        bits += static_cast<double>(fmpq_height_bits(p->content)) +
                static_cast<double>(std::abs(fmpz_mpoly_max_bits(p->zpoly)));
        prove(fmpq_mpoly_total_degree_fits_si(p, context_) != 0 &&
                  fmpq_mpoly_total_degree_si(p, context_) < 4096,
              symbols::affordable);
    }
    work_ += 50 + terms * (4 + bits / 8);
    prove(work_ < symbols::most_work && terms < symbols::most_terms, symbols::affordable);
}

Symbol Symbols::without_repeats(Symbol p) {
    const auto squarefree = [&](const Symbol& q) {
        charge(q, q);
        Symbol slope(*this);
        Symbol common(*this);
        Symbol result(*this);
        fmpq_mpoly_derivative(slope.get(), q.get(), 0, context_);
        prove(fmpq_mpoly_gcd(common.get(), q.get(), slope.get(), context_) != 0 &&
                  fmpq_mpoly_divides(result.get(), q.get(), common.get(), context_) != 0,
              symbols::affordable);
        return result;
    };
    p = reduced(squarefree(reduced(p)));
    // (u + v r) (u - v r) is free of the root r. Among free names a gcd finds every repetition.
    for (std::size_t j = names_.size(); j-- > 0;) {
        const slong root = symbols::variable_of(j);
        if (names_[j].relation && fmpq_mpoly_degree_si(p.get(), root, context_) > 0) {
            Symbol even(*this);
            prove(fmpq_mpoly_evaluate_one_fmpq(even.get(), p.get(), root, Fraction().get(),
                                               context_) != 0,
                  symbols::affordable);
            p = reduced(squarefree(p * (even + even - p)));
        }
    }
    return p;
}

}  // namespace angspec::detail::balls
