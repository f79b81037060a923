#include "angspec/geometry/angles.hpp"

#include "angspec/scalar/error.hpp"
#include "property_tests/support/draw.hpp"

namespace angspec::test::angles_test {

/// An angle of any size: tiny, ordinary or just short of pi/2.
template <Real T>
T any_angle() {
    const T small = pow(T(10), -draw::integer(0, decimal_digits<T>));
    const Index sort = draw::integer(0, 2);
    return sort == 0 ? small : sort == 1 ? pi<T>() / 2 - small : draw::between<T>(0, pi<T>() / 2);
}

GENERIC_PROPERTY(Angles, AreRecoveredNearZeroAndNearARightAngleInOnePair) {
    const Index s = draw::integer(1, 4);
    const Index d = 2 * s + draw::integer(0, 2);
    std::vector<T> angles;
    Matrix<T> v = Matrix<T>::Zero(d, s);
    Matrix<T> w = v;
    for (Index k = 0; k < s; ++k) {
        angles.push_back(any_angle<T>());
        v(k, k) = 1;
        w(k, k) = cos(angles.back());
        w(s + k, k) = sin(angles.back());
    }
    std::sort(angles.begin(), angles.end());
    const Matrix<T> turn = draw::orthogonal<T>(d);
    const auto found = principal_angles(Subspace<T>(product(turn, v, draw::orthogonal<T>(s))),
                                        Subspace<T>(product(turn, w, draw::orthogonal<T>(s))));
    RC_ASSERT(found.size() == angles.size());
    for (std::size_t k = 0; k < found.size(); ++k) {
        // Two products and a QR factorisation of d rows stand behind each basis.
        RC_ASSERT(abs(found[k] - angles[k]) <= 4 * T(d) * epsilon<T>());
    }
}

GENERIC_PROPERTY(Angles, ComplementsHaveTheSameLargestAngle) {
    const Index d = draw::integer(2, 6);
    const Index s = draw::integer(1, d - 1);
    const Subspace<T> v(draw::orthogonal<T>(d).leftCols(s));
    const Subspace<T> w(draw::orthogonal<T>(d).leftCols(s));
    const T dual = largest_angle(orthogonal_complement(v), orthogonal_complement(w));
    RC_ASSERT(abs(largest_angle(v, w) - dual) <= 8 * T(d) * epsilon<T>());
}

TEST(Angles, UnequalDimensionsGiveTheSmallerCount) {
    const Subspace<double> plane(Matrix<double>{{1, 0}, {0, 1}, {0, 0}});
    const Subspace<double> line(Matrix<double>{{1e200}, {0}, {1e200}});
    const auto angles = principal_angles(line, plane);
    ASSERT_EQ(angles.size(), 1U);
    EXPECT_NEAR(angles[0], pi<double>() / 4, 2 * epsilon<double>());
    EXPECT_THROW(static_cast<void>(largest_angle(line, plane)), DimensionMismatch);
}

TEST(Subspaces, RefuseDependentZeroAndNonFiniteColumns) {
    using Columns = Matrix<double>;
    EXPECT_THROW(Subspace<double>(Columns{{1, 0.1}, {2, 0.2}, {3, 0.3}}), InputError);
    EXPECT_THROW(Subspace<double>(Columns{{1, 0}, {2, 0}}), InputError);
    EXPECT_THROW(Subspace<double>(Columns{{1, 0}, {2, std::nan("")}}), InputError);
    EXPECT_THROW(Subspace<double>(Columns{{1, 0, 1}, {2, 1, 5}}), InputError);
}

}  // namespace angspec::test::angles_test
