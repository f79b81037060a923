#include <angspec/angular/analysis.hpp>
#include <angspec/orbits/differentiate.hpp>
#include <angspec/orbits/forward_orbit.hpp>
#include <angspec/orbits/newton.hpp>

#include <cstdio>

int main() {
    using namespace angspec;
    const auto map = differentiate<double>(2, [](const auto& x) {
        return std::array{1 - 1.4 * x[0] * x[0] + x[1], 0.3 * x[0]};
    });
    const Vector<double> start = Vector<double>::Constant(2, 0.1);

    const Cocycle<double> attractor = ForwardOrbit(map, start).cocycle();
    const Analysis<double> result = analyse(attractor, {.window = {.steps = 100000}});
    std::printf("exponents: %.2f %.2f\n", result.growth.lyapunov[0], result.growth.lyapunov[1]);
    for (const Component<double>& line : result.spectra[0].components) {
        std::printf("mean angle: %.2f\n", line.range.lower());
    }

    std::printf("fixed point: %.9f\n", fixed_point(map, start)(0));
}
