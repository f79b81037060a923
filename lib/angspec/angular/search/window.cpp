#include "angspec/angular/search/window.hpp"

#include "angspec/angular/search/spaces.hpp"
#include "angspec/angular/spectrum_rules.hpp"

#include <memory>

namespace angspec::detail {
namespace windows {

Landscape landscape_of(const BundleSeries<double>& series, Index steps, Index s,
                       const Statistic& statistic, const std::shared_ptr<const Spaces>& spaces) {
    const double size = static_cast<double>(series.shape.dimension * series.shape.kept() * s) / 48;
    const double usual = std::clamp(6e7 / static_cast<double>(steps + 100), 6000.0, 200'000.0);
    return {.heights =
                [=, &series](const Point& point, const double* chart) {
                    const AnchoredSpace<double> space = spaces->space(point, chart);
                    const Vector<double> angles =
                        moved_angles(series, steps, space.time, space.coordinates);
                    return std::array{
                        -extreme_mean(statistic, End::lower, angles.data(), steps).value,
                        extreme_mean(statistic, End::upper, angles.data(), steps).value};
                },
            .draw = std::bind_front(&Spaces::draw, spaces),
            .vary = std::bind_front(&Spaces::vary, spaces),
            .place = std::bind_front(&Spaces::place, spaces),
            .evaluations = std::max(500.0, usual / std::max(1.0, size)),
            .rechart = std::bind_front(&Spaces::rechart, spaces),
            .enlarge = std::bind_front(&Spaces::enlarge, spaces)};
}

}  // namespace windows

Chain window_chain(const BundleSeries<double>& series, Index steps, const TraceType& type,
                   Index s) {
    using namespace windows;
    std::vector<Part> parts = parts_of(series, type, s);
    std::ranges::stable_partition(parts, [](const Part& part) { return part.freedom() == 0; });
    Chain chain{.steps = steps};
    std::vector<Dense> units;
    Index columns = 0;
    for (const Part& part : parts) {
        if (part.freedom() > 0) {
            chain.parts.push_back({std::ssize(part.rows), part.dimension});
        } else {
            chain.fixed += part.dimension;
        }
        units.push_back(identity<double>(std::ssize(part.rows)));
        columns += std::ssize(part.rows);
    }
    const auto frame = [&series, parts, columns](Index time, const std::vector<Dense>& carried) {
        Dense result(series.shape.dimension, columns);
        Index first = 0;
        for (std::size_t k = 0; k < parts.size(); first += carried[k++].cols()) {
            result.middleCols(first, carried[k].cols()) =
                product(vectors_of(series, parts[k], time), carried[k]);
        }
        return result;
    };
    chain.step = [=, &series](Index n) {
        std::vector<Dense> moved = units;
        for (std::size_t k = 0; k < parts.size(); ++k) {
            if (parts[k].freedom() > 0) {
                moved[k] = transition_of(series, parts[k], n);
            }
        }
        return std::array{frame(n, units), frame(n + 1, moved)};
    };
    chain.frames = [=, &series](const auto& visit) {
        std::vector<std::vector<Dense>> bases;
        for (const Part& part : parts) {
            bases.push_back(part.freedom() > 0 ? covariant_bases(series, part, steps)
                                               : std::vector<Dense>());
        }
        std::vector<Dense> carried = units;
        for (Index n = 0; n <= steps; ++n) {
            for (std::size_t k = 0; k < parts.size(); ++k) {
                carried[k] = bases[k].empty() ? units[k] : bases[k][to_size(n)];
            }
            if (!visit(n, frame(n, carried))) {
                return;
            }
        }
    };
    return chain;
}

WindowEnds search_window(const BundleSeries<double>& series, Index steps, const TraceType& type,
                         Index s, const Statistic& statistic, const SpectrumOptions& options) {
    using namespace windows;
    const auto spaces = std::make_shared<const Spaces>(series, steps, type, s);
    const Chain chain = window_chain(series, steps, type, s);
    Landscape landscape = landscape_of(series, steps, s, statistic, spaces);
    // With two variables the cells find the ends. With more, small parts allow more evaluations.
    if (chain.freedom() > 2 && !type.empty() && std::ranges::all_of(chain.parts, [](FreePart part) {
            return small_mover(part.size, part.taken) != nullptr;
        })) {
        landscape.evaluations *= 4;
    }
    for (std::size_t k = 0; k < type.size() && chain.freedom() > 2; ++k) {
        TraceType less = type;
        if (0 < less[k] && less[k]-- < series.shape.bundles[k] &&
            !is_point(series.shape.bundles, less)) {
            landscape.smaller.push_back(
                landscape_of(series, steps, s - 1, statistic,
                             std::make_shared<const Spaces>(series, steps, less, s - 1)));
        }
    }
    const Ends ends = search_ends(landscape, chain, series.shape.dimension, statistic, options);
    return {{spaces->space(ends.points[0], nullptr), spaces->space(ends.points[1], nullptr)},
            ends.bounds};
}

}  // namespace angspec::detail
