#pragma once

// A system's formulas on balls.

#include "angspec/enclosures/nature.hpp"

// After Boost, since it brings Arb's macros.
#include "angspec/enclosures/ball_algebra.hpp"

namespace angspec::detail::balls {

/// A map's derivative, column by column, from the coefficient of each slot of its pattern.
template <std::copyable Number, std::invocable<std::size_t> Coefficient>
[[nodiscard]] std::vector<Number> jacobian_entries(const TangentPattern& pattern,
                                                   const Number& zero, const Number& one,
                                                   const Coefficient& coefficient) {
    std::vector<Number> entries;
    for (std::size_t column = 0; column < pattern.inputs; ++column) {
        // The slopes of the variables, of the inner rows and of the outputs.
        std::vector<Number> slopes(pattern.inputs, zero);
        slopes[column] = one;
        for (std::size_t row = 0; row + 1 < pattern.starts.size(); ++row) {
            Number sum = zero;
            for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
                sum = sum + coefficient(pattern.terms[k].slot) * slopes[pattern.terms[k].source];
            }
            slopes.push_back(std::move(sum));
        }
        entries.insert(entries.end(), slopes.end() - static_cast<Index>(pattern.outputs),
                       slopes.end());
    }
    return entries;
}

/// A result is finite only if its formula is smooth on the whole of the balls: no kink, jump or
/// pole lies in them.
class BallFormulas {
public:
    /// The arguments of all exponentials of algebraic numbers are multiplied by `stretch`.
    BallFormulas(const ExactSystem& system, const Natures& natures, Ball stretch = 1);

    /// A_0, ..., A_{P-1} of a system that is given by its matrices.
    [[nodiscard]] std::vector<BallMatrix> matrices() const;

    /// F(n, x) for a column x, and its derivative.
    [[nodiscard]] BallMatrix image(Time n, const BallMatrix& x) const;
    [[nodiscard]] BallMatrix jacobian(Time n, const BallMatrix& x) const;

    /// All nodes of the graph. A system of matrices needs no x.
    [[nodiscard]] std::vector<Ball> nodes_at(Time n, const BallMatrix& x) const;

    [[nodiscard]] const ExactSystem& system() const { return system_; }
    [[nodiscard]] const Natures& natures() const { return natures_; }

private:
    const ExactSystem& system_;
    const Natures& natures_;
    Ball stretch_;
};

}  // namespace angspec::detail::balls
