#pragma once

// Equations between the eigenvalues of one period, which balls alone cannot prove.

#include "angspec/enclosures/ball_formulas.hpp"
#include "angspec/enclosures/symbols.hpp"

namespace angspec::detail::balls {

/// The product M over one period, in symbols. Sums, products, quotients, square roots and
/// sin^2 + cos^2 = 1 are known; any other number is only a name, and so is a coordinate of an
/// orbit. All members throw NotProven if that takes too long.
class ExactProduct {
public:
    /// `points` are those of a map's orbit, and empty for a system of matrices.
    ExactProduct(const BallFormulas& formulas, const std::vector<BallMatrix>& points);

    /// A real polynomial that has all eigenvalues among its roots.
    [[nodiscard]] Polynomial eigenvalue_polynomial();

    /// One that has all products of two eigenvalues, and so all squared moduli.
    [[nodiscard]] Polynomial product_polynomial();

    /// Whether the first is proven to vanish at M. If its roots are simple, M is then semisimple.
    [[nodiscard]] bool satisfies_its_polynomial();

    /// Whether M is proven to commute with its transpose.
    [[nodiscard]] bool is_normal() const;

private:
    /// Column by column.
    using Square = std::vector<Symbol>;

    [[nodiscard]] Square times(const Square& a, const Square& b) const;
    [[nodiscard]] const Symbol& eigenvalue_equation();

    Symbols ring_;
    std::size_t d_;
    /// `scale_` times M, so that it has no denominators.
    Square product_;
    Ball scale_ = 1;
    /// Its characteristic polynomial, the leading 1 first, and the traces of its powers from 1 on.
    std::vector<Symbol> characteristic_;
    std::vector<Symbol> traces_;
    std::optional<Symbol> equation_;
};

}  // namespace angspec::detail::balls
