#include "angspec/orbits/jacobian_check.hpp"

#include "angspec/orbits/forward_orbit.hpp"
#include "property_tests/support/draw.hpp"

namespace angspec::test::jacobian_check_test {

/// x -> B sin(x) + c in a random unit, and in double or in float. Its Jacobian is `spoiled`.
bool is_doubted(const Matrix<double>& b, const std::function<void(Matrix<double>&)>& spoil,
                bool in_float) {
    const Index d = b.rows();
    const double unit = std::pow(10, draw::integer(-8, 8));
    const Matrix<double> c = draw::matrix<double>(d, 1);
    const auto evaluate = [=](const double&, const double* x, double* value, double* jacobian) {
        Matrix<double> a(d, d);
        for (Index i = 0; i < d; ++i) {
            value[i] = unit * c(i);
            for (Index j = 0; j < d; ++j) {
                value[i] += unit * b(i, j) * std::sin(x[j] / unit);
                a(i, j) = b(i, j) * std::cos(x[j] / unit);
            }
            value[i] = in_float ? static_cast<float>(value[i]) : value[i];
        }
        spoil(a);
        std::copy_n(a.data(), jacobian == nullptr ? 0 : d * d, jacobian);
    };
    const VectorFunction<double> map{d, evaluate};
    const Vector<double> start = Vector<double>::Constant(d, 0.3 * unit);
    return std::ranges::any_of(
        with_checked_jacobian(ForwardOrbit(map, start).system(0), map).remarks(),
        [](const std::string& remark) { return remark.starts_with("the Jacobian is not"); });
}

PROPERTY(JacobianCheck, ATrueJacobianIsNotDoubted, 300) {
    const Index d = draw::integer(1, 5);
    RC_ASSERT(!is_doubted(
        3 * draw::matrix<double>(d, d), [](Matrix<double>&) {}, draw::integer(0, 1) == 1));
}

PROPERTY(JacobianCheck, AnEntryThatIsOffByAHundredthIsNamed, 300) {
    const Index d = draw::integer(1, 5);
    const Index entry = draw::integer(0, d * d - 1);
    Matrix<double> b = 3 * draw::matrix<double>(d, d);
    b(entry) = draw::between(0.5, 3.0);
    RC_ASSERT(is_doubted(
        b, [entry](Matrix<double>& a) { a(entry) *= 1.01; }, false));
}

}  // namespace angspec::test::jacobian_check_test
