#include "angspec/scalar/error.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "reference/closed_forms/closed_forms.hpp"

namespace angspec::closed_forms {
namespace {

template <Real T>
void require_finite_square(const Matrix<T>& a, Index size) {
    if (a.rows() != size || a.cols() != size) {
        throw DimensionMismatch("this form needs a matrix with " + std::to_string(size) +
                                " rows and columns");
    }
    for (Index k = 0; k < a.size(); ++k) {
        if (!isfinite(a(k))) {
            throw InputError("the matrix is not finite");
        }
    }
}

/// The unit vector that a - lambda I shrinks the most.
template <Real T>
Matrix<T> eigenvector(Matrix<T> a, const T& lambda) {
    for (Index k = 0; k < a.rows(); ++k) {
        a(k, k) -= lambda;
    }
    return svd(a).v.rightCols(1);
}

}  // namespace

template <Real T>
Tilt<T> tilt_at_angle(const T& gamma) {
    if (!(0 < gamma && gamma <= pi<T>() / 2)) {
        throw InputError("the angle between the eigenvector and the plane must lie in (0, pi/2]");
    }
    return {cos(gamma) / sin(gamma), 0};
}

template <Real T>
Matrix<T> mixed_form(const T& rho, const T& phi, const Tilt<T>& w, const T& lambda) {
    const Matrix<T> b = normal_form(rho, phi);
    return Matrix<T>{{b(0, 0), b(0, 1), (lambda - b(0, 0)) * w.x - b(0, 1) * w.y},
                     {b(1, 0), b(1, 1), (lambda - b(1, 1)) * w.y - b(1, 0) * w.x},
                     {T(0), T(0), lambda}};
}

template <Real T>
T mixed_rho(const T& rho, const Tilt<T>& w) {
    if (!(0 < rho && rho <= 1 && isfinite(w.x) && isfinite(w.y))) {
        throw InputError("the 3 x 3 form needs 0 < rho <= 1 and a finite w");
    }
    // The Gram matrix of Q diag(1, rho), over 1 + |w|^2. Its determinant is rho^2 (1 + |w|^2).
    const T first = 1 + w.y * w.y;
    const T second = rho * rho * (1 + w.x * w.x);
    const T larger = (first + second + hypot(first - second, 2 * rho * w.x * w.y)) / 2;
    return std::min<T>(1, rho * sqrt(1 + w.x * w.x + w.y * w.y) / larger);
}

template <Real T>
T mixed_value(const T& rho, const T& phi, const Tilt<T>& w) {
    return normal_form_value(mixed_rho(rho, w), phi);
}

template <Real T>
Range<T> mixed_range(const T& rho, const Resonance& phi, const Tilt<T>& w) {
    return normal_form_range(mixed_rho(rho, w), phi);
}

template <Real T>
NormalForm<T> reduce_to_normal_form(const Matrix<T>& a) {
    require_finite_square(a, 2);
    // a is a multiple of I, plus a rotation by a right angle, plus a reflection.
    const T mean = (a(0, 0) + a(1, 1)) / 2;
    const T spin = (a(1, 0) - a(0, 1)) / 2;
    const T shear = (a(1, 0) + a(0, 1)) / 2;
    const T split = (a(0, 0) - a(1, 1)) / 2;
    const T mirror = hypot(shear, split);
    if (!(abs(spin) > mirror)) {
        throw InputError("the normal form needs eigenvalues that are not real");
    }
    const T below = sqrt(abs(spin) - mirror);
    const T above = sqrt(abs(spin) + mirror);
    const int sense = spin > 0 ? 1 : -1;
    const T turn = mirror == 0 ? T(0) : atan2(split, -sense * shear) / 2;
    return {
        .rho = below / above,
        .phi = atan2(below * above, mean),
        .scale = hypot(below * above, mean),
        .frame = Matrix<T>{{cos(turn), -sin(turn)}, {sense * sin(turn), sense * cos(turn)}},
    };
}

template <Real T>
MixedForm<T> reduce_to_mixed_form(const Matrix<T>& a) {
    require_finite_square(a, 3);
    const Matrix<T> schur = real_schur(a).t;
    if (schur(1, 0) == 0 && schur(2, 1) == 0) {
        throw InputError("the 3 x 3 form needs a pair of eigenvalues that are not real");
    }
    const T real = schur(1, 0) == 0 ? schur(0, 0) : schur(2, 2);
    // The left eigenvector is normal to the invariant plane.
    const Matrix<T> completed = qr(eigenvector<T>(a.transpose(), real)).q;
    const Matrix<T> plane = completed.rightCols(2);
    const NormalForm<T> block = reduce_to_normal_form(transposed_product(plane, product(a, plane)));
    const T lambda = real / block.scale;
    // The Schur form moves an eigenvalue by a few epsilon times the norm, at the least.
    const T noise = 16 * epsilon<T>() * max_norm(a) / block.scale;
    if (abs(abs(lambda) - 1) <= noise || abs(lambda) <= noise) {
        throw InputError("the real eigenvalue must differ in modulus from the pair, and from 0");
    }
    const Matrix<T> turned = product(plane, block.frame);
    Matrix<T> frame(3, 3);
    std::copy_n(turned.data(), 6, frame.data());
    std::copy_n(completed.data(), 3, frame.data() + 6);
    const Matrix<T> w = transposed_product(frame, eigenvector(a, real));
    return {block.rho, block.phi, {w(0) / w(2), w(1) / w(2)}, lambda, block.scale, frame};
}

#define ANGSPEC_INSTANTIATE(T)                                                   \
    template Tilt<T> tilt_at_angle(const T&);                                    \
    template Matrix<T> mixed_form(const T&, const T&, const Tilt<T>&, const T&); \
    template T mixed_rho(const T&, const Tilt<T>&);                              \
    template T mixed_value(const T&, const T&, const Tilt<T>&);                  \
    template Range<T> mixed_range(const T&, const Resonance&, const Tilt<T>&);   \
    template NormalForm<T> reduce_to_normal_form(const Matrix<T>&);              \
    template MixedForm<T> reduce_to_mixed_form(const Matrix<T>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::closed_forms
