#include "angspec/report/spectrum_page.hpp"
#include "angspec/systems/catalogue.hpp"
#include "angspec/systems/henon.hpp"
#include "reference/closed_forms/closed_forms.hpp"
#include "reference/paper/parts.hpp"

#include <nlohmann/json.hpp>

namespace angspec::paper {
namespace {

/// The invariant manifolds of the fixed point. A point of an eigenspace is shrunk by the linear map
/// until it lies on the manifold to plotting accuracy, and is then carried back by the map itself.
class Manifolds {
public:
    /// The line's parameter is that of the eigenvector.
    [[nodiscard]] report::Point unstable(double t) const {
        constexpr int steps = 40;
        const double size = t / std::pow(form_.scale * form_.lambda, steps);
        report::Point x = near_fixed_point({size * form_.w.x, size * form_.w.y, size});
        for (int n = 0; n < steps; ++n) {
            map_.evaluate(0, report::Point(x).data(), x.data(), nullptr);
        }
        return x;
    }

    [[nodiscard]] report::Point stable(double radius, double angle) const {
        constexpr int steps = 60;
        const double size = radius * std::pow(form_.scale, steps);
        const double turned = angle + steps * form_.phi;
        report::Point x = near_fixed_point({size * cos(turned), size * form_.rho * sin(turned), 0});
        for (int n = 0; n < steps; ++n) {
            x = preimage(x);
        }
        return x;
    }

private:
    /// The last two components of the map are a rotation, and the first is linear in x3.
    [[nodiscard]] report::Point preimage(const report::Point& y) const {
        report::Point x = {a_(1, 0) * y[1] + a_(2, 0) * y[2], a_(1, 1) * y[1] + a_(2, 1) * y[2], 0};
        report::Point image{};
        map_.evaluate(0, x.data(), image.data(), nullptr);
        x[2] = (y[0] - image[0]) / a_(0, 2);
        return x;
    }

    [[nodiscard]] report::Point near_fixed_point(const report::Point& in_frame) const {
        report::Point x{};
        for (Index i = 0; i < 3; ++i) {
            x[to_size(i)] = rest_(i) + form_.frame(i, 0) * in_frame[0] +
                            form_.frame(i, 1) * in_frame[1] + form_.frame(i, 2) * in_frame[2];
        }
        return x;
    }

    VectorFunction<double> map_ = systems::henon_map<double>();
    Vector<double> rest_ = systems::henon_fixed_point<double>();
    Matrix<double> a_ = systems::make_system<double>("henon3-fixed").cocycle(0);
    closed_forms::MixedForm<double> form_ = closed_forms::reduce_to_mixed_form(a_);
};

constexpr double box = 3;

/// Adds the parts of the curve f(u), 0 <= u <= 1, that lie in the box.
void add_clipped(report::Series& series, int samples,
                 const std::function<report::Point(double)>& f) {
    bool was_inside = false;
    for (int k = 0; k <= samples; ++k) {
        const report::Point x = f(static_cast<double>(k) / samples);
        const bool inside = std::all_of(x.begin(), x.end(), [](double c) { return abs(c) <= box; });
        if (inside && !was_inside) {
            series.pieces.emplace_back();
        }
        if (inside) {
            series.pieces.back().push_back(x);
        }
        was_inside = inside;
    }
}

report::Panel phase_space(const HomoclinicOrbit<double>& orbit) {
    const Manifolds manifolds;
    report::Series unstable{"unstable manifold", report::Style::line, {}, 3};
    add_clipped(unstable, 3000, [&](double u) { return manifolds.unstable(40 * (2 * u - 1)); });
    report::Series stable{"stable manifold", report::Style::thin, {}, 5};
    constexpr double reach = 6;
    for (int k = 1; k <= 24; ++k) {
        add_clipped(stable, 240, [&](double u) {
            return manifolds.stable(reach * k / 24, 2 * pi<double>() * u);
        });
    }
    for (int k = 0; k < 72; ++k) {
        add_clipped(stable, 60,
                    [&](double u) { return manifolds.stable(reach * u, pi<double>() * k / 36); });
    }
    report::Series points{"orbit", report::Style::points, {}, 7};
    points.pieces.resize(1);
    for (Time n = -20; n <= 20; ++n) {
        points.pieces[0].push_back({orbit(n)(0), orbit(n)(1), orbit(n)(2)});
    }
    const auto axis = [](const char* label) {
        return report::Axis{.label = label, .range = {{-box, box}}};
    };
    return {.x = axis("x₁"),
            .y = axis("x₂"),
            .z = axis("x₃"),
            .view = {65, 35},
            .series = {stable, unstable, points}};
}

report::Series over_time(const std::string& title, report::Style style, Time first, Time last,
                         const std::function<double(Time)>& value) {
    std::vector<report::Point> points;
    for (Time n = first; n <= last; ++n) {
        points.push_back({static_cast<double>(n), value(n)});
    }
    return {title, style, {points}};
}

}  // namespace

Finding homoclinic_orbit_figure() {
    const HomoclinicOrbit<double> orbit = systems::henon_homoclinic_orbit<double>();
    report::Panel centre{.x = {.label = "n"}, .y = {.label = "coordinate"}};
    for (const char* name : {"x₁", "x₂", "x₃"}) {
        const Index i = std::ssize(centre.series);
        centre.series.push_back(over_time(name, report::Style::line_points, -20, 20,
                                          [&](Time n) { return orbit(n)(i); }));
    }
    return {
        "The homoclinic orbit comes from Newton's method on a periodic boundary value problem. "
        "The manifolds are the eigenspaces of the fixed point, carried outwards by the map or "
        "its inverse.",
        {},
        {report::Figure{"homoclinic-orbit",
                        "The centre of the orbit, and the orbit in phase space with parts of the "
                        "stable and unstable manifolds of the fixed point.",
                        {centre, phase_space(orbit)}}}};
}

Finding distance_figure() {
    const HomoclinicOrbit<Float50> orbit = systems::henon_homoclinic_orbit<Float50>();
    report::Series distance = over_time("", report::Style::line, 0, 2000, [&](Time n) {
        Float50 squares = 0;
        for (Index i = 0; i < 3; ++i) {
            squares += pow(orbit(n - 1000)(i) - orbit.fixed_point(i), 2);
        }
        return to_double(Float50(sqrt(squares)));
    });
    std::erase_if(distance.pieces[0], [](const report::Point& point) { return point[1] < 1e-48; });
    const report::Panel panel{.x = {.label = "n", .range = {{0, 2000}}},
                              .y = {.label = "distance to the fixed point", .logarithmic = true},
                              .series = {distance}};
    return {
        "The orbit leaves the fixed point at the unstable rate and returns at the stable one. It "
        "is computed with 50 digits, and drawn as far as they resolve it.",
        {},
        {report::Figure{"distance",
                        "The distance to the fixed point, with the excursion at n = 1000.",
                        {panel}}}};
}

Finding humps_orbit_figure() {
    constexpr Index period = 50;
    const HomoclinicOrbit<double> primary = systems::henon_homoclinic_orbit<double>();
    const Matrix<double> x = systems::henon_humps<double>(period);
    const report::Panel panel{
        .x = {.label = "n"},
        .y = {.label = "x₁"},
        .series = {over_time("orbit of period 50", report::Style::line, 0, 4 * period,
                             [&](Time n) { return x(0, n % period); }),
                   over_time("centre of the homoclinic orbit", report::Style::points, 0, period - 1,
                             [&](Time n) { return primary(n - period / 2)(0); })}};
    return {
        "M points from the centre of the homoclinic orbit are repeated, and Newton's method turns "
        "them into a true orbit.",
        {},
        {report::Figure{"humps-orbit", "Four humps of the orbit with M = 50.", {panel}}}};
}

Finding spectral_gaps_figure() {
    const Cocycle<double> cocycle =
        systems::make_system<double>("henon3-humps", {{"period", "200"}}).cocycle;
    report::Figure figure =
        report::spectra_figure(detail::Recorder<double>().analysis(analyse(cocycle)));
    figure.name = "spectral-gaps";
    figure.caption = "The Hénon map along the orbit with humps 200 steps apart. " + figure.caption;
    return {
        "The paper sketches how the gaps of the dichotomy spectrum define the bundles. Here the "
        "intervals are computed. Each gap splits the space into a slower and a faster part, and "
        "the bundle of an interval is where the parts from its two gaps meet.",
        {},
        {figure}};
}

}  // namespace angspec::paper
