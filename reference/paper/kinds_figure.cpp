// The outer, inner and uniform spectra of the three examples of the paper's last section.

#include "angspec/angular/analysis.hpp"
#include "angspec/systems/catalogue.hpp"
#include "reference/paper/parts.hpp"

namespace angspec::paper {
namespace three_kinds {

constexpr Index steps = 1024;

report::Panel panel_of(const std::string& name, const std::string& title) {
    System<double> system = systems::make_system<double>(name);
    system.window.steps = steps;
    const Splitting<double> splitting = spectral_splitting(system.cocycle, system.window);
    report::Panel panel{.title = title,
                        .x = {.label = "mean angle", .range = {{-0.05, pi<double>() / 2 + 0.05}}},
                        .y = {.label = "kind of spectrum", .range = {{-0.5, 3.5}}}};
    for (const SpectrumKind kind :
         {SpectrumKind::uniform, SpectrumKind::inner, SpectrumKind::united, SpectrumKind::outer}) {
        const int row = static_cast<int>(panel.y.names.size());
        panel.y.names.emplace_back(to_string(kind));
        report::Series bars{.style = report::Style::bar, .colour = row};
        const IntervalUnion<double> set = angular_spectrum(splitting, 1, {.kind = kind}).set();
        for (const Interval<double>& part : set.parts()) {
            bars.pieces.push_back({{part.lower(), static_cast<double>(row), 0},
                                   {part.upper(), static_cast<double>(row), 0}});
        }
        panel.series.push_back(bars);
        bars.style = report::Style::points;
        panel.series.push_back(bars);
    }
    return panel;
}

}  // namespace three_kinds

Finding kinds_figure() {
    using three_kinds::panel_of;
    return {
        "The spectra of the paper's section 5 for s = 1 and N = 1024. The union is that of the "
        "outer spectra from N / 4 on, and the uniform spectrum takes stretches of N / 10 steps.",
        {},
        {report::Figure{
            "kinds",
            "For the reflections and contractions the limits of the outer and the uniform spectrum "
            "are {0}: each line comes to rest, but no finite N shows it.",
            {panel_of("rotation", "Rotation by 1 with a stretch"),
             panel_of("switching-rotation", "Rotations switching between π/6 and π/3"),
             panel_of("reflect-contract", "Reflections and contractions")}}}};
}

}  // namespace angspec::paper
