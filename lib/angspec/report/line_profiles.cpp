#include "angspec/report/line_profiles.hpp"

#include "angspec/angular/mean_angle.hpp"
#include "angspec/angular/plane/family.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/parallel.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace angspec::report {
namespace profiles {

/// In [0, pi).
template <Real T>
double direction_of(const T& x, const T& y) {
    const double angle = to_double(T(atan2(y, x)));
    return angle - pi<double>() * floor(angle / pi<double>());
}

/// The lines of one plane, with their means, as seen at two times.
template <Real T>
class Plane {
public:
    Plane(const Splitting<T>& splitting, const TraceType& type, Time later)
        : splitting_(splitting), type_(type) {
        const std::vector<Index> bundles = splitting.growth().dimensions();
        Index k = 0;
        for (; bundles[to_size(k)] != 2 || type[to_size(k)] != 1; ++k) {
            row_ += bundles[to_size(k)];
        }
        for (Time n = splitting.window().first; n < later; ++n) {
            forward_ = product(splitting.transition(k, n), forward_);
            forward_ /= max_norm(forward_);
        }
    }

    /// Evenly spread lines at a time.
    [[nodiscard]] std::vector<Point> sample(Time time) const {
        // Each line costs a hundred times more in MPFR.
        constexpr Index count = std::same_as<T, double> ? 720 : 90;
        constexpr Index batch = count / 10;
        std::vector<Point> points(count);
        parallel_for(count / batch, [&](Index part) {
            std::vector<T> directions;
            for (Index k = part * batch; k < (part + 1) * batch; ++k) {
                directions.push_back(pi<T>() * T(k) / T(count));
            }
            const std::vector<T> means = line_profile(splitting_, type_, time, directions);
            for (std::size_t k = 0; k < means.size(); ++k) {
                points[to_size(part * batch) + k] = {to_double(directions[k]), to_double(means[k])};
            }
        });
        return points;
    }

    /// A point at the later time, with the direction that its line had at the start.
    [[nodiscard]] Point pulled_back(const Point& point) const {
        const T x(cos(point[0]));
        const T y(sin(point[0]));
        return {direction_of<T>(forward_(1, 1) * x - forward_(0, 1) * y,
                                forward_(0, 0) * y - forward_(1, 0) * x),
                point[1]};
    }

    /// The witness at the later time, which is its own.
    [[nodiscard]] Point mark(const Matrix<T>& coordinates, const T& value) const {
        Index best = 0;
        const auto size = [&](Index j) {
            return abs(coordinates(row_, j)) + abs(coordinates(row_ + 1, j));
        };
        for (Index j = 1; j < coordinates.cols(); ++j) {
            best = size(j) > size(best) ? j : best;
        }
        return {direction_of(coordinates(row_, best), coordinates(row_ + 1, best)),
                to_double(value)};
    }

private:
    const Splitting<T>& splitting_;
    const TraceType& type_;
    Index row_ = 0;
    Matrix<T> forward_ = identity<T>(2);
};

Panel panel(const std::string& title, std::vector<Point> points, const std::vector<Point>& ends) {
    points.insert(points.end(), ends.begin(), ends.end());
    std::sort(points.begin(), points.end());
    return {
        .title = title,
        .x = {.label = "direction of the line in its plane (rad)", .range = {{0, pi<double>()}}},
        .y = {.label = "mean angle (rad)"},
        .series = {{.title = "all lines", .pieces = {points}},
                   {.title = "witness", .style = Style::points, .pieces = {ends}, .colour = 3}}};
}

}  // namespace profiles

std::string type_label(const TraceType& type, const std::vector<Index>& bundles) {
    std::vector<std::string> parts;
    for (std::size_t k = 0; k < type.size(); ++k) {
        if (type[k] > 0) {
            parts.push_back(fmt::format("{}W{}",
                                        type[k] == bundles.at(k) ? ""
                                        : type[k] == 1           ? "line in "
                                                       : fmt::format("{}-space in ", type[k]),
                                        k + 1));
        }
    }
    return parts.empty() ? "any" : fmt::format("{}", fmt::join(parts, "+"));
}

template <Real T>
std::vector<Panel> profile_panels(const Splitting<T>& splitting, const Component<T>& component) {
    const std::vector<Index> bundles = splitting.growth().dimensions();
    if (component.type.size() != bundles.size() || !detail::free_line(bundles, component.type)) {
        return {};
    }
    const Time start = splitting.window().first;
    const auto title = [&](Time time) {
        return fmt::format("{}, at time {}", type_label(component.type, bundles), time);
    };
    std::vector<Point> at_start =
        profiles::Plane<T>(splitting, component.type, start).sample(start);
    std::vector<Point> ends;
    std::vector<Panel> panels(1);
    for (const bool upper : {false, true}) {
        const AnchoredSpace<T>& witness =
            (upper ? component.upper_witness : component.lower_witness).space;
        const profiles::Plane<T> plane(splitting, component.type, witness.time);
        const Point end = plane.mark(witness.coordinates,
                                     upper ? component.range.upper() : component.range.lower());
        ends.push_back(plane.pulled_back(end));
        if (witness.time == start) {
            continue;
        }
        // The lines of the witness's time fill in a peak that an even grid would step over.
        const std::vector<Point> later = plane.sample(witness.time);
        for (const Point& point : later) {
            at_start.push_back(plane.pulled_back(point));
        }
        panels.resize(2);
        panels[1] = profiles::panel(title(witness.time), later, {end});
    }
    panels[0] = profiles::panel(title(start), at_start, ends);
    return panels;
}

template <Real T>
std::vector<Figure> profile_figures(const Splitting<T>& splitting,
                                    const std::vector<AngularSpectrum<T>>& spectra) {
    std::vector<Figure> figures;
    for (const AngularSpectrum<T>& spectrum : spectra) {
        for (const Component<T>& component : spectrum.components) {
            if (spectrum.kind != SpectrumKind::outer || figures.size() == 12) {
                break;
            }
            if (std::vector<Panel> panels = profile_panels(splitting, component); !panels.empty()) {
                figures.push_back({.name = fmt::format("profile-{}", figures.size() + 1),
                                   .caption = fmt::format(
                                       "The mean angle α_N over the lines of type ({}), s = {}.",
                                       fmt::join(component.type, ","), spectrum.s),
                                   .panels = std::move(panels)});
            }
        }
    }
    return figures;
}

#define ANGSPEC_INSTANTIATE(T)                                                            \
    template std::vector<Panel> profile_panels(const Splitting<T>&, const Component<T>&); \
    template std::vector<Figure> profile_figures(const Splitting<T>&,                     \
                                                 const std::vector<AngularSpectrum<T>>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::report
