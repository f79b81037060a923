#pragma once

// Polynomials with rational coefficients in numbers that are known only as balls. An identity
// between them holds for the numbers; the converse need not be true.

#include "angspec/enclosures/nature.hpp"

// After Boost, since it brings Arb's macros.
#include "angspec/enclosures/ball_algebra.hpp"

namespace angspec::detail::balls {

/// FLINT's rational number.
class Fraction {
public:
    explicit Fraction(const Rational& x = Rational(0)) {
        fmpq_init(value_);
        fmpz_set_mpz(fmpq_numref(value_), mpq_numref(x.backend().data()));
        fmpz_set_mpz(fmpq_denref(value_), mpq_denref(x.backend().data()));
    }
    Fraction(const Fraction&) = delete;
    Fraction& operator=(const Fraction&) = delete;
    ~Fraction() { fmpq_clear(value_); }

    [[nodiscard]] fmpq* get() { return value_; }

    [[nodiscard]] Ball ball() const {
        Ball result;
        arb_set_fmpq(result.get(), value_, WorkingBits::current());
        return result;
    }

private:
    fmpq_t value_;
};

class Symbols;

/// Arithmetic throws NotProven once the Symbols have used up their budget.
class Symbol {
public:
    explicit Symbol(Symbols& ring, const Rational& constant = Rational(0));
    Symbol(const Symbol& other);
    Symbol(Symbol&& other) noexcept;
    Symbol& operator=(Symbol other) noexcept;
    ~Symbol();

    [[nodiscard]] Symbols& ring() const { return *ring_; }
    [[nodiscard]] const fmpq_mpoly_struct* get() const { return value_; }
    [[nodiscard]] fmpq_mpoly_struct* get() { return value_; }

    [[nodiscard]] bool is_constant() const;
    /// True only if the number is 0.
    [[nodiscard]] bool vanishes() const;
    [[nodiscard]] Ball value() const;

    /// By the powers of Symbols::unknown(), the constant first.
    [[nodiscard]] std::vector<Symbol> coefficients() const;

private:
    Symbols* ring_;
    fmpq_mpoly_t value_;
};

[[nodiscard]] Symbol operator+(const Symbol& a, const Symbol& b);
[[nodiscard]] Symbol operator-(const Symbol& a, const Symbol& b);
[[nodiscard]] Symbol operator*(const Symbol& a, const Symbol& b);

/// The named numbers, and what is known of their squares. It must outlive its symbols.
class Symbols {
public:
    Symbols();
    Symbols(const Symbols&) = delete;
    Symbols& operator=(const Symbols&) = delete;
    ~Symbols();

    [[nodiscard]] const fmpq_mpoly_ctx_struct* context() const { return context_; }

    /// The variable of a polynomial equation.
    [[nodiscard]] Symbol unknown();

    /// A new name for the number in the ball, or that number if the ball is exact.
    [[nodiscard]] Symbol named(const Ball& value);

    /// Records the square of a name, in terms of earlier ones. Does nothing for a constant.
    void relate(const Symbol& name, const Symbol& square);

    /// For a monic polynomial in the unknown: one that has all its roots, and repeats none of them
    /// unless by an accident of the numbers. Those for the other signs of square roots come along.
    [[nodiscard]] Symbol without_repeats(Symbol p);

private:
    friend Symbol;
    friend Symbol operator*(const Symbol& a, const Symbol& b);

    struct Name {
        Ball value;
        /// name^2 - square.
        std::optional<Symbol> relation;
    };

    [[nodiscard]] Symbol reduced(Symbol p) const;
    void charge(const Symbol& a, const Symbol& b);

    fmpq_mpoly_ctx_t context_;
    std::vector<Name> names_;
    double work_ = 0;
};

}  // namespace angspec::detail::balls
