#include "reference/paper/lorenz_runs.hpp"

#include "angspec/orbits/flow.hpp"
#include "angspec/systems/lorenz.hpp"

#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>

#include <array>

namespace angspec::paper {
namespace {

using LorenzPoint = std::array<double, 3>;

LorenzPoint runge_kutta_image(LorenzPoint x, double h) {
    constexpr double step = 1e-4;
    const auto field = [](const LorenzPoint& y, LorenzPoint& rate, double /*t*/) {
        rate = {10 * (y[1] - y[0]), 28 * y[0] - y[1] - y[0] * y[2], y[0] * y[1] - 8.0 / 3 * y[2]};
    };
    boost::numeric::odeint::runge_kutta4_classic<LorenzPoint> stepper;
    for (long k = std::lround(h / step); k > 0; --k) {
        stepper.do_step(field, x, 0, step);
    }
    return x;
}

}  // namespace

ForwardOrbit<double> papers_lorenz_orbit(double h) {
    const auto map = [h](double /*n*/, const double* x, double* image, double* jacobian) {
        // The paper does not give its increment. This one balances truncation and rounding for
        // coordinates of size 10.
        const double increment = 10 * std::cbrt(epsilon<double>());
        const LorenzPoint point = {x[0], x[1], x[2]};
        std::copy_n(runge_kutta_image(point, h).begin(), 3, image);
        for (std::size_t j = 0; jacobian != nullptr && j < 3; ++j) {
            LorenzPoint above = point;
            LorenzPoint below = point;
            above[j] += increment;
            below[j] -= increment;
            above = runge_kutta_image(above, h);
            below = runge_kutta_image(below, h);
            for (std::size_t i = 0; i < 3; ++i) {
                *jacobian++ = (above[i] - below[i]) / (2 * increment);
            }
        }
    };
    return {{3, map}, Vector<double>::Constant(3, 10)};
}

ForwardOrbit<double> ensemble_lorenz_orbit(double h, Index member) {
    const VectorFunction<double> field = systems::lorenz_field<double>(10, 28, 8.0 / 3);
    Vector<double> start = Vector<double>::Constant(3, 10);
    const Index substeps = plan_integration(field, start, h).substeps;
    start(0) += 1e-9 * static_cast<double>(member);
    return {time_h_map(field, h, substeps), start};
}

}  // namespace angspec::paper
