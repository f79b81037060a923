#include "angspec/dichotomy/splitting.hpp"
#include "reference/paper/lorenz_runs.hpp"
#include "reference/paper/parts.hpp"

namespace angspec::paper {

Finding lorenz_bundles_figure() {
    constexpr Index buffer = 500;
    constexpr Time shown = buffer + 2400;
    const ForwardOrbit<double> orbit = papers_lorenz_orbit(0.05);
    const Splitting<double> splitting = spectral_splitting(
        orbit.cocycle(), {.first = buffer, .steps = 2500, .buffer = buffer, .bundles = {1, 1, 1}});
    const Matrix<double> x = orbit.points(shown - 100, 201);
    std::vector<report::Point> path;
    for (Index n = 0; n < x.cols(); ++n) {
        path.push_back({x(0, n), x(1, n), x(2, n)});
    }
    report::Panel panel{.x = {.label = "y₁"},
                        .y = {.label = "y₂"},
                        .z = report::Axis{.label = "y₃"},
                        .view = {70, 30},
                        .series = {{"orbit", report::Style::line_points, {path}, 6}}};
    for (const char* name : {"W1, unstable", "W2, along the flow", "W3, stable"}) {
        const Index k = std::ssize(panel.series) - 1;
        const Matrix<double> v = splitting.bundle(k, shown).basis();
        const auto end = [&](double length) {
            return report::Point{x(0, 100) + length * v(0), x(1, 100) + length * v(1),
                                 x(2, 100) + length * v(2)};
        };
        panel.series.push_back(
            {name, report::Style::bar, {{end(-9), end(9)}}, static_cast<int>(k)});
    }
    return {
        "An orbit of the time-0.05 map in the paper's set-up. It is chaotic, so this stretch is "
        "not the one that the paper shows.",
        {},
        {report::Figure{"lorenz-bundles",
                        "The points n = 2300 to 2500, with the three bundles at n = 2400.",
                        {panel}}}};
}

}  // namespace angspec::paper
