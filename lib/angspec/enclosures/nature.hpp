#pragma once

// What kind of number each node of a formula is. Balls cannot prove an equation; this can.

#include "angspec/enclosures/certificate.hpp"

#include <boost/multiprecision/gmp.hpp>

#include <set>

namespace angspec::detail::balls {

using Rational = boost::multiprecision::number<boost::multiprecision::gmp_rational,
                                               boost::multiprecision::et_off>;

/// Throws InputError for an exponent that no computation could use.
[[nodiscard]] Rational rational_of(const std::string& spelling);

struct Nature {
    enum class Sort {
        /// An algebraic number, or an algebraic function of the variables.
        algebraic,
        /// The same with exponentials, real or imaginary, of algebraic numbers.
        exponential,
        other,
    };

    Sort sort = Sort::algebraic;
    /// Its value, or its value over pi, if that is rational.
    std::optional<Rational> rational = {};
    std::optional<Rational> over_pi = {};
    /// It is a quotient of algebraic integers, all of whose conjugates are below 2 to these powers
    /// (Burnikel, Funke, Mehlhorn, Schirra and Schmitt). They are infinite where this is unknown.
    double numerator_bits = 0;
    double denominator_bits = 0;
    /// As a rational function of the variables; infinite if it is none.
    double numerator_degree = 0;
    double denominator_degree = 0;
    bool varies = false;
    /// It is sin, cos, tan, exp or a hyperbolic function of an algebraic number.
    bool is_exponential = false;
};

/// The natures of a system's formulas over one period.
class Natures {
public:
    explicit Natures(const ExactSystem& system);

    /// One for each node of the graph.
    [[nodiscard]] const std::vector<Nature>& at(Time n) const {
        return tables_[to_size(n) % tables_.size()];
    }

    /// That of the least special entry.
    [[nodiscard]] Nature::Sort sort() const { return sort_; }

    /// For the sort `algebraic`: the binary logarithm of a bound on the degree of the field that
    /// holds all matrices and a root of unity of this order. It may be infinite.
    [[nodiscard]] double degree_bits(Index order) const;

    /// Likewise for H: some multiple of the product over a period has eigenvalues that are
    /// algebraic integers, with all conjugates below H.
    [[nodiscard]] double height_bits() const { return height_bits_; }

private:
    Nature nature_of(NodeId id, Time n, const std::vector<Nature>& known);
    void gather(const std::vector<Nature>& known, const NodeId* values, Index count);

    const ExactSystem& system_;
    std::vector<std::vector<Nature>> tables_;
    Nature::Sort sort_ = Nature::Sort::algebraic;
    /// The constants lie in the field of the roots of unity of this order, with so many square
    /// roots added. The order is 0 once it is too large to be of use.
    Index order_ = 1;
    std::set<std::pair<NodeId, Time>> roots_;
    /// Of Bézout's bound on the degree of the orbit.
    double orbit_bits_ = 0;
    double height_bits_ = 0;
};

}  // namespace angspec::detail::balls
