// The figures that come from the closed forms.

#include "angspec/scalar/parallel.hpp"
#include "reference/closed_forms/closed_forms.hpp"
#include "reference/paper/parts.hpp"

#include <numeric>

namespace angspec::paper {
namespace {

using report::Style;
using Curve = std::vector<report::Point>;

/// f at 1/count, 2/count, ..., 1.
Curve sampled(Index count, const std::function<report::Point(double)>& f) {
    Curve points(to_size(count));
    parallel_for(count, [&](Index k) {
        points[to_size(k)] = f(static_cast<double>(k + 1) / static_cast<double>(count));
    });
    return points;
}

/// f over (0, pi/2] x (0, 1].
std::vector<Curve> mesh(Index count, const std::function<double(double angle, double rho)>& f) {
    std::vector<Curve> rows;
    for (Index k = 1; k <= count; ++k) {
        const double rho = static_cast<double>(k) / static_cast<double>(count);
        rows.push_back(sampled(count, [&](double u) {
            const double angle = u * pi<double>() / 2;
            return report::Point{angle, rho, f(angle, rho)};
        }));
    }
    return rows;
}

/// The angles p pi / q up to pi / 2.
std::vector<closed_forms::Resonance> resonances_up_to(Index most) {
    std::vector<closed_forms::Resonance> list;
    for (Index q = 2; q <= most; ++q) {
        for (Index p = 1; 2 * p <= q; ++p) {
            if (std::gcd(p, q) == 1) {
                list.emplace_back(p, q);
            }
        }
    }
    return list;
}

report::Panel mixed_surface() {
    return {.x = {.label = "γ"},
            .y = {.label = "ρ"},
            .z = report::Axis{.label = "Σ₂"},
            .view = {65, 320},
            .series = {{"0", Style::surface, mesh(6, [](double, double) { return 0.0; }), 3}}};
}

report::Panel mixed_slice() {
    return {.title = "ρ = 0.2",
            .x = {.label = "γ, the angle between the eigenvector and the plane"},
            .y = {.label = "Σ₂"},
            .series = {{"0", Style::line, {{{0, 0}, {pi<double>() / 2, 0}}}, 3}}};
}

}  // namespace

Finding normal_form_figure() {
    constexpr double slice_rho = 0.2;
    const auto value = [](double phi, double rho) {
        return closed_forms::normal_form_value(rho, phi);
    };
    report::Series bars{"intervals, φ = pπ/q", Style::line, {}, 3};
    report::Series slice_bars = bars;
    for (const closed_forms::Resonance& resonance : resonances_up_to(12)) {
        const auto phi = resonance.angle<double>();
        for (int k = 1; k <= 8; ++k) {
            const auto range = closed_forms::normal_form_range(k / 10.0, resonance);
            bars.pieces.push_back({{phi, k / 10.0, range.lower}, {phi, k / 10.0, range.upper}});
        }
    }
    for (const closed_forms::Resonance& resonance : resonances_up_to(30)) {
        const auto range = closed_forms::normal_form_range(slice_rho, resonance);
        slice_bars.pieces.push_back(
            {{resonance.angle<double>(), range.lower}, {resonance.angle<double>(), range.upper}});
    }
    const Curve border = sampled(100, [](double rho) {
        const double phi = asin(2 * rho / (1 + rho * rho));
        return report::Point{phi, rho, phi};
    });
    const Curve slice = sampled(300, [&](double u) {
        return report::Point{u * pi<double>() / 2, value(u * pi<double>() / 2, slice_rho)};
    });
    const report::Panel surface{
        .title = "q up to 12",
        .x = {.label = "φ"},
        .y = {.label = "ρ"},
        .z = report::Axis{.label = "Σ₁"},
        .view = {65, 320},
        .series = {{"point, φ/π irrational", Style::surface, mesh(30, value), 0},
                   bars,
                   {"skewness 1", Style::line, {border}, 7}}};
    const report::Panel section{
        .title = "ρ = 0.2, q up to 30",
        .x = {.label = "φ"},
        .y = {.label = "Σ₁"},
        .series = {{"point, φ/π irrational", Style::line, {slice}, 0}, slice_bars}};
    return {
        "The first angular spectrum of A(ρ, φ), from the paper's formula. Up to skewness 1 it is "
        "the point φ. Beyond, it is a smaller point if φ/π is irrational, and an interval if not.",
        {},
        {report::Figure{
            "normal-form", "Σ₁ over (φ, ρ), and its slice at ρ = 0.2.", {surface, section}}}};
}

Finding nonresonant_figure() {
    const auto value = [](double gamma, double rho) {
        return closed_forms::mixed_value(rho, 1.25, closed_forms::tilt_at_angle(gamma));
    };
    report::Panel surface = mixed_surface();
    surface.series.push_back({"second point", Style::surface, mesh(30, value), 0});
    report::Panel slice = mixed_slice();
    const Curve curve = sampled(300, [&](double u) {
        return report::Point{u * pi<double>() / 2, value(u * pi<double>() / 2, 0.2)};
    });
    slice.series.push_back({"second point", Style::line, {curve}, 0});
    return {
        "The second angular spectrum of the 3 × 3 form at φ = 1.25 has two points. The real "
        "eigenvector is (cot γ, 0, 1), which meets the plane at the angle γ. The paper states "
        "another length for its first entry, so its γ axis may differ from ours.",
        {},
        {report::Figure{
            "nonresonant", "Σ₂ over (γ, ρ) for φ = 1.25, and its slice.", {surface, slice}}}};
}

Finding resonant_figure() {
    const auto range = [](double gamma, double rho) {
        return closed_forms::mixed_range(rho, closed_forms::Resonance(2, 5),
                                         closed_forms::tilt_at_angle(gamma));
    };
    report::Panel surface = mixed_surface();
    surface.series.push_back({"lower end", Style::surface,
                              mesh(30, [&](double g, double r) { return range(g, r).lower; }), 1});
    surface.series.push_back({"upper end", Style::surface,
                              mesh(30, [&](double g, double r) { return range(g, r).upper; }), 0});
    const Curve band = sampled(300, [&](double u) {
        const auto ends = range(u * pi<double>() / 2, 0.2);
        return report::Point{u * pi<double>() / 2, ends.lower, ends.upper};
    });
    Curve upper = band;
    for (report::Point& point : upper) {
        point[1] = point[2];
    }
    report::Panel slice = mixed_slice();
    slice.series.insert(slice.series.end(), {{"", Style::band, {band}, 6},
                                             {"lower end", Style::line, {band}, 1},
                                             {"upper end", Style::line, {upper}, 0}});
    return {"At φ = 2π/5, less than 0.007 from 1.25, the second point opens into an interval.",
            {},
            {report::Figure{
                "resonant", "Σ₂ over (γ, ρ) for φ = 2π/5, and its slice.", {surface, slice}}}};
}

}  // namespace angspec::paper
