#pragma once

// Matrices and polynomials of balls.

#include "angspec/enclosures/ball.hpp"

#include <vector>

namespace angspec::detail::balls {

class BallMatrix {
public:
    explicit BallMatrix(Index rows = 0, Index columns = 0) { arb_mat_init(value_, rows, columns); }
    BallMatrix(const BallMatrix& other) : BallMatrix(other.rows(), other.columns()) {
        arb_mat_set(value_, other.value_);
    }
    BallMatrix(BallMatrix&& other) noexcept : BallMatrix() { arb_mat_swap(value_, other.value_); }
    BallMatrix& operator=(BallMatrix other) noexcept {
        arb_mat_swap(value_, other.value_);
        return *this;
    }
    ~BallMatrix() { arb_mat_clear(value_); }

    [[nodiscard]] static BallMatrix unit(Index size);

    [[nodiscard]] Index rows() const { return arb_mat_nrows(value_); }
    [[nodiscard]] Index columns() const { return arb_mat_ncols(value_); }
    [[nodiscard]] const arb_mat_struct* get() const { return value_; }
    [[nodiscard]] arb_mat_struct* get() { return value_; }
    [[nodiscard]] arb_srcptr entry(Index i, Index j) const { return arb_mat_entry(value_, i, j); }
    [[nodiscard]] Ball operator()(Index i, Index j) const { return Ball::copy_of(entry(i, j)); }
    void set(Index i, Index j, const Ball& x) { arb_set(arb_mat_entry(value_, i, j), x.get()); }

    [[nodiscard]] BallMatrix part(Index first_column, Index count) const;
    [[nodiscard]] BallMatrix beside(const BallMatrix& right) const;
    [[nodiscard]] BallMatrix transposed() const;
    [[nodiscard]] BallMatrix middle() const;
    [[nodiscard]] BallMatrix widened(const Ball& by) const;
    [[nodiscard]] bool is_finite() const;

    /// An exact number that is at least the greatest sum of the moduli in a row.
    [[nodiscard]] Ball norm() const;
    [[nodiscard]] Ball determinant() const;

    /// Throws NotProven unless every matrix in this one is invertible.
    [[nodiscard]] BallMatrix inverse() const;

private:
    arb_mat_t value_;
};

[[nodiscard]] BallMatrix operator+(const BallMatrix& a, const BallMatrix& b);
[[nodiscard]] BallMatrix operator-(const BallMatrix& a, const BallMatrix& b);
[[nodiscard]] BallMatrix operator*(const BallMatrix& a, const BallMatrix& b);
[[nodiscard]] BallMatrix operator*(const Ball& factor, const BallMatrix& a);

/// Coefficients, the constant first.
using Polynomial = std::vector<Ball>;

/// det(x - a).
[[nodiscard]] Polynomial characteristic_polynomial(const BallMatrix& a);

[[nodiscard]] Polynomial interpolant(const std::vector<Ball>& nodes, std::vector<Ball> values);

/// p(centre + x).
[[nodiscard]] Polynomial centred(Polynomial p, const Ball& centre);

/// At least |p(x) - p(0)| for all complex |x| <= radius.
[[nodiscard]] Ball variation(const Polynomial& p, const Ball& radius);

}  // namespace angspec::detail::balls
