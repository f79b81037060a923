#pragma once

// The library's own templates over GMP's rational numbers, and random rational systems.

#include "property_tests/support/draw.hpp"

#include "angspec/cocycle/periodicity.hpp"
#include "angspec/theorems/roughness.hpp"

#include <boost/multiprecision/gmp.hpp>

namespace angspec::test {
using Rational = boost::multiprecision::number<boost::multiprecision::gmp_rational,
                                               boost::multiprecision::et_off>;
}

template <>
struct Eigen::NumTraits<angspec::test::Rational>
    : Eigen::GenericNumTraits<angspec::test::Rational> {
    enum { ReadCost = 10, AddCost = 100, MulCost = 100 };
    static int digits10() { return 0; }
};

namespace angspec::test::exact {

using Mat = Matrix<Rational>;
using Sequence = MatrixSequence<Rational>;

[[nodiscard]] Mat add(const Mat& a, const Mat& b);
[[nodiscard]] Mat subtract(const Mat& a, const Mat& b);
[[nodiscard]] Mat times(const Rational& factor, const Mat& a);
[[nodiscard]] bool equal(const Mat& a, const Mat& b);
[[nodiscard]] Mat zero(Index size);
[[nodiscard]] Mat column(const std::vector<Rational>& entries);
[[nodiscard]] Mat diagonal(const std::vector<Rational>& entries);
[[nodiscard]] Rational power(const Rational& base, Index exponent);

/// The sum of the squares of the entries; at rank one, the square of the spectral norm.
[[nodiscard]] Rational squared_norm(const Mat& a);

/// The angle between the lines of two columns, in right angles. Throws unless it is 0, 1/2 or 1.
[[nodiscard]] Rational right_angles(const Mat& v, const Mat& w);

/// The same between the successive images of a column, from time 0 on.
[[nodiscard]] std::vector<Rational> step_right_angles(const Cocycle<Rational>& cocycle, Mat v,
                                                      Index steps);

/// The mean of the first so many terms.
[[nodiscard]] Rational mean(const std::vector<Rational>& terms, Index count);

[[nodiscard]] Mat draw_matrix(Index size);
[[nodiscard]] Mat draw_invertible(Index size);

/// Independent matrices at these times.
[[nodiscard]] Sequence draw_sequence(Index size, TimeRange times);

/// A_n = S_{n+1} D_n S_n^-1 with block diagonal D_n, and the projectors onto the blocks. The rates
/// are labels: no identity depends on them.
struct SplitSystem {
    Cocycle<Rational> cocycle;
    Ced<Rational> ced;

    [[nodiscard]] Index dimension() const { return cocycle.dimension(); }
    [[nodiscard]] Index count() const { return std::ssize(ced.rates); }
    [[nodiscard]] Time draw_time() const {
        return draw::integer(ced.times.begin, ced.times.end - 1);
    }
    [[nodiscard]] Mat phi(Time n, Time m) const { return solution_operator(cocycle, n, m); }
};

[[nodiscard]] TimeRange draw_times();
[[nodiscard]] SplitSystem draw_system(const std::vector<Index>& dimensions, TimeRange times);

/// Two to four bundles in at most five dimensions.
[[nodiscard]] std::vector<Index> draw_dimensions();

}  // namespace angspec::test::exact
