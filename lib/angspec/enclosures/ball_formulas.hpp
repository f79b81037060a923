#pragma once

// A system's formulas on balls.

#include "angspec/enclosures/nature.hpp"

// After Boost, since it brings Arb's macros.
#include "angspec/enclosures/ball_algebra.hpp"

namespace angspec::detail::balls {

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

private:
    [[nodiscard]] std::vector<Ball> nodes_at(Time n, const BallMatrix& x) const;

    const ExactSystem& system_;
    const Natures& natures_;
    Ball stretch_;
};

}  // namespace angspec::detail::balls
