#include "angspec/report/orbit_figures.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/dichotomy/bundle_tables.hpp"

#include <fmt/format.h>

#include <set>

namespace angspec::detail {
namespace sketching {

constexpr Index most_points = 3000;
constexpr Index most_bundles = 3;
constexpr Index most_pairs = 6;
constexpr Index bins = 45;
/// The bundles are drawn at one point in each cell of a grid of this width.
constexpr double cells = 22;

}  // namespace sketching

template <Real T>
void OrbitSketch::add(const System<T>& system, const Splitting<T>& piece) {
    const Index d = piece.dimension();
    const Window& window = piece.window();
    bundles_ = piece.growth().dimensions();
    if (bundles_[0] == d) {
        return;
    }
    TraceType fastest(bundles_.size(), 0);
    fastest[0] = bundles_[0];
    std::vector<double> angles;
    for (const T& angle :
         step_angles(piece, AnchoredSpace<T>{window.first, whole_bundles<T>(bundles_, fastest)})) {
        angles.push_back(to_double(angle));
    }
    if (steps_ == 0) {
        first_ = window.first;
        angles_.assign(angles.begin(),
                       angles.begin() + std::min(window.steps, sketching::most_points));
        const BundleSeries<T>& series = piece.tables().main;
        const Index shown = std::min(piece.bundle_count(), sketching::most_bundles);
        for (Index n = 0; system.point && n < std::ssize(angles_); ++n) {
            points_.push_back(system.point(first_ + n));
            points_.back().conservativeResize(std::min<Index>(d, 3));
            Matrix<double>& vectors = vectors_.emplace_back(points_.back().size(), shown);
            for (Index k = 0; k < shown; ++k) {
                for (Index i = 0; i < vectors.rows(); ++i) {
                    vectors(i, k) = to_double(series.bases(n, series.offset(k) * d + i));
                }
            }
        }
    }
    extend_means(angles);
    if (bundles_.size() > 1) {
        count(bundle_angles(piece));
    }
}

void OrbitSketch::count(const Matrix<double>& angles) {
    using sketching::bins;
    if (counts_.size() == 0) {
        counts_.setZero(bins, std::min(angles.cols(), sketching::most_pairs));
    }
    for (Index k = 0; k < counts_.cols(); ++k) {
        // The last time of a piece is the first of the next.
        for (Index n = 0; n + 1 < angles.rows(); ++n) {
            const auto bin = static_cast<Index>(angles(n, k) / (pi<double>() / 2) * bins);
            counts_(std::clamp<Index>(bin, 0, bins - 1), k) += 1;
        }
    }
}

void OrbitSketch::extend_means(const std::vector<double>& angles) {
    for (const double angle : angles) {
        sum_.add(angle);
        const auto n = static_cast<double>(++steps_);
        if (means_.empty() || n >= 1.02 * means_.back()[0]) {
            means_.push_back({n, sum_.value() / n});
        }
    }
}

std::vector<report::Panel> OrbitSketch::orbit_panels(Index across, Index up) const {
    using namespace report;
    const Panel empty{.x = {fmt::format("variable {}", across + 1)},
                      .y = {fmt::format("variable {}", up + 1)}};
    std::vector<Point> path;
    for (std::size_t n = 0; n < points_.size(); ++n) {
        path.push_back({points_[n](across), points_[n](up), angles_[n]});
    }
    Panel coloured = empty;
    coloured.title = "The orbit, by the step angle of W1 (rad)";
    coloured.series = {{.style = Style::coloured, .pieces = {path}}};

    std::array<double, 2> cell{};
    for (std::size_t i = 0; i < 2; ++i) {
        const auto [least, greatest] =
            std::ranges::minmax(path, {}, [i](const Point& p) { return p[i]; });
        cell[i] = greatest[i] > least[i] ? (greatest[i] - least[i]) / sketching::cells : 1;
    }
    Panel lines = empty;
    lines.title = "The bundles that are lines";
    lines.series = {{.style = Style::dots, .pieces = {path}, .colour = 6}};
    for (Index k = 0; k < vectors_[0].cols(); ++k) {
        Series series{.title = fmt::format("W{}", k + 1),
                      .colour = k == 1 ? 3 : static_cast<int>(k)};
        std::set<std::pair<double, double>> visited;
        for (std::size_t n = 0; n < path.size() && bundles_[to_size(k)] == 1; ++n) {
            const auto [x, y, angle] = path[n];
            const double u = vectors_[n](across, k);
            const double v = vectors_[n](up, k);
            const double length = 2.2 * std::hypot(u / cell[0], v / cell[1]);
            if (visited.emplace(std::floor(x / cell[0]), std::floor(y / cell[1])).second &&
                length > 0) {
                series.pieces.push_back(
                    {{x - u / length, y - v / length}, {x + u / length, y + v / length}});
            }
        }
        lines.series.push_back(series);
    }
    return {coloured, lines};
}

report::Figure OrbitSketch::orbit_figure() const {
    using namespace report;
    Figure figure{
        "orbit",
        fmt::format("The first {} steps of the window. W1 is the fastest bundle.", angles_.size())};
    if (points_.empty()) {
        std::vector<Point> curve;
        for (const double angle : angles_) {
            curve.push_back({static_cast<double>(first_ + std::ssize(curve)), angle});
        }
        figure.panels = {{.title = "The step angle of W1",
                          .x = {"time n"},
                          .y = {"rad"},
                          .series = {{.style = Style::dots, .pieces = {curve}}}}};
        return figure;
    }
    for (Index up = 1; up < points_[0].size(); ++up) {
        std::ranges::move(orbit_panels(0, up), std::back_inserter(figure.panels));
    }
    return figure;
}

report::Figure OrbitSketch::histogram_figure() const {
    using namespace report;
    const double width = pi<double>() / 2 / sketching::bins;
    Panel panel{.title = "Angles between bundles",
                .x = {.label = "least angle (rad)", .range = {{0, pi<double>() / 2}}},
                .y = {"share of the steps"}};
    for (Index k = 0; k < counts_.cols(); ++k) {
        std::vector<Point> outline{{0, 0}};
        for (Index bin = 0; bin < sketching::bins; ++bin) {
            for (const Index edge : {bin, bin + 1}) {
                outline.push_back({width * static_cast<double>(edge),
                                   counts_(bin, k) / static_cast<double>(steps_)});
            }
        }
        outline.push_back({pi<double>() / 2, 0});
        panel.series.push_back(
            {.title = fmt::format("W{} and W{}", k + 1, k + 2), .pieces = {outline}});
    }
    return {"bundle-angles",
            "The whole window, in bins of two degrees. Weight at 0 means near tangencies.",
            {panel}};
}

report::Figure OrbitSketch::mean_figure(const run::SpectrumResult& result) const {
    using namespace report;
    const auto steps = static_cast<double>(steps_);
    const double mean = sum_.value() / steps;
    Series curve{.title = "α_n", .pieces = {{}}, .colour = 0};
    std::ranges::copy_if(means_, std::back_inserter(curve.pieces[0]),
                         [&](const Point& p) { return p[0] >= std::min(steps / 100, 100.0); });
    curve.pieces[0].push_back({steps, mean});
    Figure figure{"convergence", "The mean angle of W1 over the first n steps."};
    Series band{
        .title = "α_N ± 2 standard errors", .style = Style::band, .pieces = {{}}, .colour = 5};
    for (const run::SpectrumOfDimension& spectrum : result.spectra) {
        for (const run::ComponentResult& part : spectrum.components) {
            if (!result.sampled || spectrum.kind != SpectrumKind::outer ||
                spectrum.s != bundles_[0] || part.type[0] != spectrum.s || !part.standard_error) {
                continue;
            }
            figure.caption += " The band scales the estimated sampling error at N by √(N/n).";
            for (const Point& p : curve.pieces[0]) {
                const double reach = 2 * *part.standard_error * std::sqrt(steps / p[0]);
                band.pieces[0].push_back({p[0], mean - reach, mean + reach});
            }
        }
    }
    figure.panels = {{.title = "Convergence",
                      .x = {.label = "steps n", .logarithmic = true},
                      .y = {"mean angle (rad)"},
                      .series = {band, curve}}};
    return figure;
}

std::vector<report::Figure> OrbitSketch::figures(const run::SpectrumResult& result) const {
    std::vector<report::Figure> figures;
    if (steps_ > 1) {
        figures = {orbit_figure(), mean_figure(result)};
    }
    if (counts_.size() > 0) {
        figures.push_back(histogram_figure());
    }
    return figures;
}

#define ANGSPEC_INSTANTIATE(T) \
    template void OrbitSketch::add(const System<T>&, const Splitting<T>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::detail
