#pragma once

// The explicit spectra of Beyn and Hüls, "Angular spectra of linear dynamical systems in discrete
// time". They share nothing with the library but scalars and linear algebra. Parameters outside the
// stated ranges throw InputError.

#include "angspec/scalar/matrix.hpp"

#include <vector>

namespace angspec::closed_forms {

/// The angle p pi / q, exactly. A floating-point angle is always taken to be no such angle.
class Resonance {
public:
    /// Cancels common factors. Needs 0 < p < q.
    Resonance(Index p, Index q);

    [[nodiscard]] Index p() const { return p_; }
    [[nodiscard]] Index q() const { return q_; }

    template <Real T>
    [[nodiscard]] T angle() const {
        return pi<T>() * T(p_) / T(q_);
    }

private:
    Index p_;
    Index q_;
};

/// A closed interval; a point has equal ends.
template <Real T>
struct Range {
    T lower;
    T upper;
};

/// Ascending.
template <Real T>
using Spectrum = std::vector<Range<T>>;

/// diag(T_phi, 2) for 0 < phi <= pi/2 and s = 1 or 2: {0, phi} (sections 2.3 and 2.4).
template <Real T>
[[nodiscard]] Spectrum<T> rotation_spectrum(const T& phi);

/// Its inner spectrum, [0, phi] (section 5.3).
template <Real T>
[[nodiscard]] Range<T> rotation_inner_spectrum(const T& phi);

/// The normal form A(rho, phi) of section 2.3, for 0 < rho <= 1 and 0 < phi < pi.
template <Real T>
[[nodiscard]] Matrix<T> normal_form(const T& rho, const T& phi);

/// sk = (rho + 1 / rho) sin(phi) / 2. Up to 1, no line turns by more than a right angle.
template <Real T>
[[nodiscard]] T skewness(const T& rho, const T& phi);

/// The one point of Sigma_1 of the normal form, if phi / pi is irrational or sk <= 1.
template <Real T>
[[nodiscard]] T normal_form_value(const T& rho, const T& phi);

/// The paper's G_q: the mean angle of the line with direction theta, at a resonance.
template <Real T>
[[nodiscard]] T resonant_mean(const T& rho, const Resonance& phi, const T& theta);

/// Sigma_1 of the normal form at a resonance: the range of G_q, from its kinks and a search on each
/// smooth piece between them.
template <Real T>
[[nodiscard]] Range<T> normal_form_range(const T& rho, const Resonance& phi);

/// The eigenvector (x, y, 1) of the real eigenvalue in the 3 x 3 form of section 2.4.
template <Real T>
struct Tilt {
    T x;
    T y;
};

/// The tilt (cot gamma, 0), whose eigenvector meets the plane at the angle gamma in (0, pi/2].
template <Real T>
[[nodiscard]] Tilt<T> tilt_at_angle(const T& gamma);

/// The 3 x 3 form with the block A(rho, phi), the real eigenvalue lambda and its eigenvector.
template <Real T>
[[nodiscard]] Matrix<T> mixed_form(const T& rho, const T& phi, const Tilt<T>& w, const T& lambda);

/// The planes through (w, 1) turn like the lines of a normal form with this rho and the same phi:
/// the paper's Q maps the ellipse diag(1, rho) S^1 onto an ellipse with this ratio of axes.
template <Real T>
[[nodiscard]] T mixed_rho(const T& rho, const Tilt<T>& w);

/// The point of Sigma_2 of the 3 x 3 form besides 0, if phi / pi is irrational.
template <Real T>
[[nodiscard]] T mixed_value(const T& rho, const T& phi, const Tilt<T>& w);

/// The part of Sigma_2 of the 3 x 3 form besides 0, at a resonance.
template <Real T>
[[nodiscard]] Range<T> mixed_range(const T& rho, const Resonance& phi, const Tilt<T>& w);

/// a = scale * frame * A(rho, phi) * frame^T with an orthogonal frame.
template <Real T>
struct NormalForm {
    T rho;
    T phi;
    T scale;
    Matrix<T> frame;
};

/// For a 2 x 2 matrix with eigenvalues that are not real.
template <Real T>
[[nodiscard]] NormalForm<T> reduce_to_normal_form(const Matrix<T>& a);

/// a = scale * frame * mixed_form(rho, phi, w, lambda) * frame^T with an orthogonal frame.
template <Real T>
struct MixedForm {
    T rho;
    T phi;
    Tilt<T> w;
    T lambda;
    T scale;
    Matrix<T> frame;
};

/// For a 3 x 3 matrix with a conjugate pair and a real eigenvalue of another modulus, not 0. Its
/// Sigma_1 is 0 and normal_form_value(rho, phi); its Sigma_2 is 0 and mixed_value(rho, phi, w).
template <Real T>
[[nodiscard]] MixedForm<T> reduce_to_mixed_form(const Matrix<T>& a);

/// Rotations that switch between 0 <= phi0 < phi1 <= pi/2 at the powers of two (section 4.1): the
/// outer spectrum, which is also the inner one.
template <Real T>
[[nodiscard]] Range<T> switching_rotation_spectrum(const T& phi0, const T& phi1);

/// Their uniform spectrum, [phi0, phi1].
template <Real T>
[[nodiscard]] Range<T> switching_rotation_uniform_spectrum(const T& phi0, const T& phi1);

/// Their alpha_N, the same for all lines.
template <Real T>
[[nodiscard]] T switching_rotation_mean(const T& phi0, const T& phi1, Index steps);

/// Reflections that alternate with contractions (section 4.1): the outer spectrum {0}.
template <Real T>
[[nodiscard]] Range<T> reflect_contract_spectrum();

/// [0, pi/12], which the paper finds inside their finite-time and inner spectra.
template <Real T>
[[nodiscard]] Range<T> reflect_contract_inner_part();

/// The Jordan block with the rows (1, 1) and (0, 1) (section 3.7): Sigma_1 = {0}.
template <Real T>
[[nodiscard]] Range<T> jordan_spectrum();

/// Its Sigma_1^N = [0, 2 atan(N / 2) / N]. Lines turn one way only, and the one through (-N/2, 1)
/// turns the most.
template <Real T>
[[nodiscard]] Range<T> jordan_finite_spectrum(Index steps);

}  // namespace angspec::closed_forms
