#include "angspec/enclosures/ball_algebra.hpp"

namespace angspec::detail::balls {

BallMatrix BallMatrix::unit(Index size) {
    BallMatrix result(size, size);
    arb_mat_one(result.value_);
    return result;
}

BallMatrix BallMatrix::part(Index first_column, Index count) const {
    BallMatrix result(rows(), count);
    for (Index k = 0; k < rows() * count; ++k) {
        result.set(k / count, k % count, (*this)(k / count, first_column + k % count));
    }
    return result;
}

BallMatrix BallMatrix::beside(const BallMatrix& right) const {
    BallMatrix result(rows(), columns() + right.columns());
    for (Index i = 0; i < rows(); ++i) {
        for (Index j = 0; j < result.columns(); ++j) {
            result.set(i, j, j < columns() ? (*this)(i, j) : right(i, j - columns()));
        }
    }
    return result;
}

BallMatrix BallMatrix::transposed() const {
    BallMatrix result(columns(), rows());
    arb_mat_transpose(result.value_, value_);
    return result;
}

BallMatrix BallMatrix::middle() const {
    BallMatrix result(rows(), columns());
    arb_mat_get_mid(result.value_, value_);
    return result;
}

BallMatrix BallMatrix::widened(const Ball& by) const {
    BallMatrix result = *this;
    for (Index k = 0; k < rows() * columns(); ++k) {
        arb_add_error(arb_mat_entry(result.value_, k / columns(), k % columns()), by.get());
    }
    return result;
}

bool BallMatrix::is_finite() const { return norm().is_finite(); }

Ball BallMatrix::norm() const {
    Ball result;
    for (Index i = 0; i < rows(); ++i) {
        Ball sum;
        for (Index j = 0; j < columns(); ++j) {
            sum = sum + abs((*this)(i, j));
        }
        if (!sum.is_finite()) {
            return Ball::unknown();
        }
        result = greatest(result, sum.upper()).upper();
    }
    return result;
}

Ball BallMatrix::determinant() const {
    Ball result;
    arb_mat_det(result.get(), value_, WorkingBits::current());
    return result;
}

BallMatrix BallMatrix::inverse() const {
    BallMatrix result(rows(), rows());
    prove(arb_mat_inv(result.value_, value_, WorkingBits::current()) != 0,
          "the bundles are independent");
    return result;
}

BallMatrix operator+(const BallMatrix& a, const BallMatrix& b) {
    BallMatrix result(a.rows(), a.columns());
    arb_mat_add(result.get(), a.get(), b.get(), WorkingBits::current());
    return result;
}

BallMatrix operator-(const BallMatrix& a, const BallMatrix& b) { return a + Ball(-1) * b; }

BallMatrix operator*(const BallMatrix& a, const BallMatrix& b) {
    BallMatrix result(a.rows(), b.columns());
    arb_mat_mul(result.get(), a.get(), b.get(), WorkingBits::current());
    return result;
}

BallMatrix operator*(const Ball& factor, const BallMatrix& a) {
    BallMatrix result(a.rows(), a.columns());
    arb_mat_scalar_mul_arb(result.get(), a.get(), factor.get(), WorkingBits::current());
    return result;
}

Polynomial characteristic_polynomial(const BallMatrix& a) {
    Polynomial result(to_size(a.rows() + 1));
    arb_poly_t p;
    arb_poly_init(p);
    arb_mat_charpoly(p, a.get(), WorkingBits::current());
    for (Index k = 0; k <= a.rows(); ++k) {
        arb_poly_get_coeff_arb(result[to_size(k)].get(), p, k);
    }
    arb_poly_clear(p);
    return result;
}

Polynomial interpolant(const std::vector<Ball>& nodes, std::vector<Ball> values) {
    // Newton's divided differences, then his form multiplied out.
    const std::size_t count = nodes.size();
    for (std::size_t order = 1; order < count; ++order) {
        for (std::size_t k = count - 1; k >= order; --k) {
            values[k] = (values[k] - values[k - 1]) / (nodes[k] - nodes[k - order]);
        }
    }
    for (std::size_t j = count - 1; j-- > 0;) {
        for (std::size_t k = j; k + 1 < count; ++k) {
            arb_submul(values[k].get(), nodes[j].get(), values[k + 1].get(),
                       WorkingBits::current());
        }
    }
    return values;
}

Polynomial centred(Polynomial p, const Ball& centre) {
    for (std::size_t j = 0; j + 1 < p.size(); ++j) {
        for (std::size_t k = p.size() - 1; k > j; --k) {
            arb_addmul(p[k - 1].get(), p[k].get(), centre.get(), WorkingBits::current());
        }
    }
    return p;
}

Ball variation(const Polynomial& p, const Ball& radius) {
    const WorkingBits few(40);
    Ball sum;
    for (std::size_t k = p.size() - 1; k > 0; --k) {
        sum = (sum + abs(p[k])) * radius;
    }
    return sum.upper();
}

}  // namespace angspec::detail::balls
