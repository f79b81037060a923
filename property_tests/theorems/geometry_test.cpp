// Section 2.1: principal angles and the metric of the Grassmannian.

#include "property_tests/theorems/generators.hpp"

namespace angspec::test::geometry_theorems {

template <Real T>
Subspace<T> any_subspace(Findings& found) {
    const Index d = draw::integer(1, 8);
    const Index s = draw::integer(1, d);
    found.cover("several angles", 1 < s && s < d - 1);
    return gen::subspace<T>(d, s);
}

template <Real T>
Matrix<T> projector(const Subspace<T>& v) {
    return product(v.basis(), transposed_product(v.basis(), identity<T>(v.ambient_dimension())));
}

/// The largest of the principal angles, also for unequal dimensions.
template <Real T>
T last_angle(const Subspace<T>& v, const Subspace<T>& w) {
    return principal_angles(v, w).back();
}

template <Real T>
void check_triangle(Findings& found, const Subspace<T>& u, const Subspace<T>& v,
                    const Subspace<T>& w) {
    const T allowed = rounding<T>(u.ambient_dimension(), 1);
    found.at_most("triangle inequality of the angle", last_angle(u, w),
                  last_angle(u, v) + last_angle(v, w), allowed);
    found.at_most<T>("triangle inequality of its sine", sin(last_angle(u, w)),
                     sin(last_angle(u, v)) + sin(last_angle(v, w)), allowed);
}

THEOREM(Geometry, AngleAndItsSineAreMetrics) {
    const Subspace<T> u = any_subspace<T>(found);
    const Subspace<T> v = gen::near(u);
    const T allowed = rounding<T>(u.ambient_dimension(), 1);
    const T angle = largest_angle(u, v);
    const T distance = grassmann_distance(u, v);
    found.cover("an angle that arccos would lose", allowed < angle && angle < sqrt(epsilon<T>()));
    check_triangle(found, u, v, gen::near(v));
    found.vanishes<T>("symmetry", angle - largest_angle(v, u), allowed);
    found.vanishes(
        "independence of the basis",
        largest_angle(u, Subspace<T>(product(u.basis(), draw::orthogonal<T>(u.dimension())))),
        allowed);
    // This also shows that only equal spaces have the distance 0.
    found.vanishes<T>("distance of the projectors",
                      distance - gap_between(projector(u), projector(v)), allowed);
    found.at_most<T>("angle / pi <= distance", angle / pi<T>(), distance, allowed);
    found.at_most("distance <= angle", distance, angle, allowed);
}

THEOREM(Geometry, LargestAngleIsAMaximumOfMinima) {
    const Subspace<T> v = any_subspace<T>(found);
    const Subspace<T> w = gen::near(v);
    const Index d = v.ambient_dimension();
    const T allowed = rounding<T>(d, 1);
    const Matrix<T> onto = projector(w);
    const auto angle_to_w = [&](const Matrix<T>& x) {
        return atan2(gap_between(x, product(onto, x)), spectral_norm(product(onto, x)));
    };
    const Matrix<T> x = product(v.basis(), gen::subspace<T>(v.dimension(), 1).basis());
    const Matrix<T> y = product(w.basis(), gen::subspace<T>(v.dimension(), 1).basis());
    found.at_most("no line of W is nearer than the projection", angle_to_w(x),
                  largest_angle(Subspace<T>(x), Subspace<T>(y)), allowed);
    const T angle = largest_angle(v, w);
    found.at_most("no line of V is further from W", angle_to_w(x), angle, allowed);
    // The sine finds the furthest line for small angles, and the cosine for large ones.
    const Matrix<T> inside = product(onto, v.basis());
    const bool small = 4 * angle < pi<T>();
    const Matrix<T> axes = svd(small ? added(v.basis(), -1, inside) : inside).v;
    const Matrix<T> furthest = axes.col(small ? 0 : axes.cols() - 1);
    found.vanishes<T>("the maximum is attained", angle_to_w(product(v.basis(), furthest)) - angle,
                      allowed);
}

THEOREM(Geometry, PlanesInSpaceMeetLikeTheLinesAcrossTheirAxis) {
    const Matrix<T> frame = draw::orthogonal<T>(3);
    const T turn = draw::between<T>(0, pi<T>());
    const T slant = draw::between<T>(0, 2);
    const Matrix<T> v{{T(1), T(0)}, {T(0), T(0)}, {slant, T(1)}};
    const Matrix<T> w{{T(0), cos(turn)}, {T(0), sin(turn)}, {T(1), -slant}};
    found.vanishes<T>(
        "angle of two planes",
        largest_angle(Subspace<T>(product(frame, v)), Subspace<T>(product(frame, w))) -
            std::min<T>(turn, pi<T>() - turn),
        rounding<T>(3, 1 + slant));
}

template <Real T>
void check_both_mapped(Findings& found, const Matrix<T>& s, const T& condition,
                       const Subspace<T>& v, const Subspace<T>& w) {
    const T mapped = grassmann_distance(image(s, v), image(s, w));
    const T allowed = rounding<T>(s.rows(), condition);
    found.at_most("both spaces mapped", mapped,
                  pi<T>() * condition * (1 + condition) * grassmann_distance(v, w), allowed);
    // The other suites use this sharper form.
    found.at_most("both spaces mapped, with kappa alone", mapped,
                  condition * grassmann_distance(v, w), allowed);
}

THEOREM(Geometry, MappingBothSpacesIsLipschitz) {
    const Subspace<T> v = any_subspace<T>(found);
    const Index d = v.ambient_dimension();
    const Matrix<T> s = draw::conditioned<T>(d, pow(T(10), draw::integer(0, 3)));
    check_both_mapped(found, s, spectral_norm(s) * spectral_norm(inverse(s)), v, gen::near(v));
}

THEOREM(Geometry, MappingOneSpaceMovesTheAngleLittle) {
    const Subspace<T> v = any_subspace<T>(found);
    const Subspace<T> w = gen::near(v);
    const Index d = v.ambient_dimension();
    const T size = draw::between<T>(T(1) / 8, 2) / pow(T(10), draw::integer(0, 2));
    const Matrix<T> s = added(identity<T>(d), 1, gen::perturbation(found, d, {0, 2}, size)(0));
    const T least = singular_values(s)(d - 1);
    RC_PRE(least > sqrt(epsilon<T>()));
    found.at_most<T>("one space mapped", abs(largest_angle(image(s, v), w) - largest_angle(v, w)),
                     angle_constant<T>() * size, rounding<T>(d, (1 + size) / least));
}

GENERIC_TEST(Geometry, FailsForUnequalDimensions) {
    const Subspace<T> first(Matrix<T>{{T(1)}, {T(0)}});
    Findings found;
    check_triangle(found, first, Subspace<T>(identity<T>(2)), orthogonal_complement(first));
    EXPECT_TRUE(found.violated("triangle inequality of the angle"));
}

GENERIC_TEST(Geometry, FailsWithoutTheConditionNumber) {
    Findings found;
    check_both_mapped<T>(found, Matrix<T>{{T(1), T(0)}, {T(0), T(100)}}, 1,
                         Subspace<T>(Matrix<T>{{T(1)}, {T(0)}}),
                         Subspace<T>(Matrix<T>{{T(100)}, {T(1)}}));
    EXPECT_TRUE(found.violated("both spaces mapped"));
}

}  // namespace angspec::test::geometry_theorems
