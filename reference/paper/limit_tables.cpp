// The values for infinite time: the rotation with a stretch, and the Henon map's fixed point.

#include "angspec/angular/limit.hpp"
#include "angspec/angular/mean_angle.hpp"
#include "angspec/systems/catalogue.hpp"
#include "angspec/systems/henon.hpp"
#include "reference/closed_forms/closed_forms.hpp"
#include "reference/paper/parts.hpp"

#include <fmt/format.h>

namespace angspec::paper {
namespace {

Subspace<double> span_of_axes(const std::vector<Index>& axes) {
    Matrix<double> basis = Matrix<double>::Zero(3, std::ssize(axes));
    for (Index k = 0; k < basis.cols(); ++k) {
        basis(axes[to_size(k)], k) = 1;
    }
    return Subspace<double>(basis);
}

/// A 3 x 3 decomposition and an angle, each good to a few epsilon.
constexpr double rounding_error = 32 * std::numeric_limits<double>::epsilon();

/// The paper's form of DF: it makes the real eigenvalue and the entry (2, 1) positive. What is left
/// open is the common sign of the last column's first two entries.
Matrix<double> as_in_paper(const closed_forms::MixedForm<double>& form) {
    Matrix<double> a = closed_forms::mixed_form(form.rho, form.phi, form.w, form.lambda);
    const auto reflect = [&](Index k) {
        a.row(k) *= -1;
        a.col(k) *= -1;
    };
    if (a(2, 2) < 0) {
        a *= -1;
        reflect(1);
    }
    if (a(0, 2) > 0) {
        reflect(2);
    }
    return a;
}

}  // namespace

Finding rotation_table() {
    Finding finding{
        "The paper's table is symbolic, so it is checked at φ = 1. The least and the greatest "
        "value of each spectrum come from the limit for infinite time. The subspace that the paper "
        "names for each is then followed for 100 steps; e1, e2, e3 are the unit vectors."};
    const Cocycle<double> a = systems::make_system<double>("rotation", {{"phi", "1"}}).cocycle;
    const auto add = [&](const std::string& entry, const char* published, double value) {
        finding.comparisons.push_back(compare_exactly(entry, {published}, value, rounding_error));
    };
    for (const Index s : {1, 2}) {
        const Interval<double> hull = limit_spectrum(a, s).spectrum.set().hull();
        const auto mean = [&](const std::vector<Index>& axes) {
            return mean_angle(a, span_of_axes(axes), 0, 100);
        };
        add(fmt::format("s = {}, least", s), "0", hull.lower());
        add(fmt::format("s = {}, greatest (φ)", s), "1", hull.upper());
        if (s == 1) {
            add("s = 1, at span(e3)", "0", mean({2}));
            add("s = 1, at span(e1)", "1", mean({0}));
        } else {
            add("s = 2, at span(e1, e2)", "0", mean({0, 1}));
            add("s = 2, at span(e3, e1)", "1", mean({2, 0}));
        }
    }
    return finding;
}

Finding henon_limits_table() {
    Finding finding{
        "The numbers that the paper quotes for the fixed point ξ. A is DF(ξ) in the scaled 3 × 3 "
        "normal form; the form leaves the common sign of A13 and A23 open, and we take the "
        "paper's. The spectra come from the limit for infinite time, and again from the paper's "
        "formulas."};
    const auto add = [&](const std::string& entry, const char* published, double value) {
        finding.comparisons.push_back(compare(entry, {published}, Interval(value)));
    };
    const Vector<double> point = systems::henon_fixed_point<double>();
    const Cocycle<double> cocycle = systems::make_system<double>("henon3-fixed").cocycle;
    const auto form = closed_forms::reduce_to_mixed_form(cocycle(0));
    add("ξ1", "0.5674", point(0));
    add("ξ2", "0.4639", point(1));
    add("ξ3", "0.5674", point(2));
    add("unstable eigenvalue", "-1.4736", form.scale * form.lambda);
    add("stable pair, real part", "0.0701", form.scale * cos(form.phi));
    add("stable pair, imaginary part", "0.7784", abs(form.scale) * sin(form.phi));
    add("skewness", "1.062", closed_forms::skewness(form.rho, form.phi));
    add("ρ", "0.697", form.rho);
    const Matrix<double> a = as_in_paper(form);
    add("A11", "-0.08965", a(0, 0));
    add("A12", "-1.42890", a(0, 1));
    add("A13", "-0.70779", a(0, 2));
    add("A21", "0.69421", a(1, 0));
    add("A22", "-0.08965", a(1, 1));
    add("A23", "-0.33648", a(1, 2));
    add("A33", "1.88559", a(2, 2));
    for (const Index s : {1, 2}) {
        const Interval<double> hull = limit_spectrum(cocycle, s).spectrum.set().hull();
        const std::string name = s == 1 ? "Σ₁" : "Σ₂";
        finding.comparisons.push_back(
            compare_exactly(name + ", least", {"0"}, hull.lower(), rounding_error));
        add(name + ", greatest", s == 1 ? "1.33566342" : "1.32818438", hull.upper());
        const double formula = s == 1 ? closed_forms::normal_form_value(form.rho, form.phi)
                                      : closed_forms::mixed_value(form.rho, form.phi, form.w);
        finding.comparisons.back().reason +=
            fmt::format("; the paper's formula gives {:.11f}", formula);
    }
    return finding;
}

}  // namespace angspec::paper
