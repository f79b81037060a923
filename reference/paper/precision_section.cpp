// Where digits get lost, on the paper's systems and in three traps.

#include "angspec/angular/analysis.hpp"
#include "angspec/angular/mean_angle.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/report/digits.hpp"
#include "angspec/run/precision.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/text.hpp"
#include "long_swaps.hpp"
#include "reference/paper/parts.hpp"

#include <fmt/format.h>

#include <sstream>

namespace angspec::paper {
namespace lost_digits {

using report::Style;

constexpr Index steps = 200;

report::Table systems_table() {
    report::Table table{
        "precision-systems",
        fmt::format("The worst spectral value of each system, for N = {} and s = 1, 2", steps),
        {"system", "correct digits in double", "at 50 digits", "rounding", "buffer", "finite N"}};
    for (const char* name : {"rotation", "normal-form", "mixed", "henon3-fixed",
                             "henon3-homoclinic", "henon3-humps", "lorenz"}) {
        const run::PrecisionResult study =
            run::precision({.system = {name}, .analysis = {.window = {.steps = steps}}});
        std::vector<std::string> row{name};
        for (const int digits : {16, 50}) {
            int least = digits;
            for (const run::PrecisionRow& entry : study.rows) {
                if (entry.digits == digits && entry.quantity.starts_with("s=")) {
                    least = std::min(least, entry.correct_digits);
                }
            }
            row.push_back(std::to_string(least));
        }
        using run::ErrorSources;
        for (const auto source :
             {&ErrorSources::rounding, &ErrorSources::buffer, &ErrorSources::finite_time}) {
            row.push_back(report::error_text(std::ranges::max(study.sources, {}, source).*source));
        }
        table.rows.push_back(row);
    }
    return table;
}

report::Panel arccos_panel() {
    report::Series printed{"arccos of the cosine", Style::points, {{}}};
    report::Series ours{"from sine and cosine", Style::points, {{}}};
    constexpr int count = 100;
    for (int k = 0; k <= count; ++k) {
        const double angle =
            1e-16 * std::pow(pi<double>() / 2 / 1e-16, static_cast<double>(k) / count);
        const Matrix<double> v{{1}, {0}};
        const Matrix<double> w{{std::cos(angle)}, {std::sin(angle)}};
        const Float50 truth = atan2(Float50(w(1)), Float50(w(0)));
        const auto point = [&](double found) {
            return report::Point{angle, std::max(1e-18, to_double<Float50>(abs(found / truth - 1))),
                                 0};
        };
        printed.pieces[0].push_back(point(std::acos(transposed_product(v, w)(0))));
        ours.pieces[0].push_back(point(largest_angle(Subspace<double>(v), Subspace<double>(w))));
    }
    return {.title = "The angle of two lines, in double",
            .x = {"angle", true},
            .y = {"relative error", true},
            .series = {printed, ours}};
}

/// The step angles of a line of the stable plane of the Henon fixed point.
template <Real T>
report::Series slow_line(const std::string& title, bool in_bundle) {
    const Cocycle<T> cocycle = systems::make_system<T>("henon3-fixed").cocycle;
    const Splitting<T> splitting = spectral_splitting(cocycle, {.steps = 2 * steps});
    const Subspace<T> line(splitting.bundle(1, 0).basis().leftCols(1));
    const std::vector<T> means =
        prefix_means(in_bundle ? step_angles(splitting, anchor(splitting, line, 0))
                               : step_angles(cocycle, line, 0, 2 * steps));
    report::Series series{title, Style::line, {{}}};
    for (const T& mean : means) {
        series.pieces[0].push_back(
            {static_cast<double>(series.pieces[0].size() + 1), to_double(mean), 0});
    }
    return series;
}

report::Panel slow_vector_panel() {
    return {.title = "A stable line at the Hénon fixed point",
            .x = {"n"},
            .y = {"mean angle of the first n steps"},
            .series = {slow_line<double>("pushed by A, double", false),
                       slow_line<Float50>("pushed by A, 50 digits", false),
                       slow_line<double>("moved in its bundle, double", true)}};
}

template <Real T>
Cocycle<T> long_swaps() {
    std::istringstream text(long_swaps_csv);
    std::vector<Matrix<T>> matrices;
    std::string line;
    for (std::getline(text, line); std::getline(text, line);) {
        Matrix<T>& a = matrices.emplace_back(2, 2);
        std::istringstream cells(line);
        std::string cell;
        for (Index e = 0; std::getline(cells, cell, ','); ++e) {
            a(e / 2, e % 2) = from_text<T>(cell);
        }
    }
    return finite_cocycle(matrices);
}

template <Real T>
std::vector<std::string> swaps_row() {
    const std::string method = fmt::format("bounded search, {} digits", decimal_digits<T>);
    try {
        const Cocycle<T> cocycle = long_swaps<T>();
        const Component<T> found =
            analyse(cocycle, {.window = {.first = 0, .steps = cocycle.range().end, .bundles = {2}},
                              .dimensions = {1}})
                .spectra[0]
                .components[0];
        return {method, fmt::format("[{}, {}]", to_fixed_text(found.range.lower(), 6),
                                    to_fixed_text(found.range.upper(), 6))};
    } catch (const PrecisionError& error) {
        return {method, fmt::format("refused: it needs {} digits or more", error.digits_needed())};
    }
}

report::Table swaps_table() {
    const Cocycle<double> cocycle = long_swaps<double>();
    constexpr int lines = 2000;
    std::vector<double> means;
    for (int k = 0; k < lines; ++k) {
        const double direction = pi<double>() * k / lines;
        const Subspace<double> line(Matrix<double>{{std::cos(direction)}, {std::sin(direction)}});
        means.push_back(mean_angle(cocycle, line, 0, cocycle.range().end));
    }
    const auto [least, greatest] = std::minmax_element(means.begin(), means.end());
    return {"long-swaps",
            fmt::format("Σ_1 of {} matrices of size 2 × 2 whose directions grow apart by more than "
                        "1e16 and then swap",
                        cocycle.range().end),
            {"method", "result"},
            {{fmt::format("{} lines at time 0, pushed in double", lines),
              fmt::format("[{:.6f}, {:.6f}]", *least, *greatest)},
             swaps_row<double>(),
             swaps_row<Float50>()}};
}

}  // namespace lost_digits

Finding precision_section() {
    using namespace lost_digits;
    return {
        "Each system is computed in double and in higher precisions, as by `angspec precision`. "
        "Rounding costs at most a digit or two, provided that three traps are avoided: the "
        "arccosine, pushing a slow vector forward, and planes whose directions swap.",
        {},
        {systems_table(),
         report::Figure{"precision-traps",
                        "Left: the arccosine loses half the digits at 1e-4 and all at 1e-8; errors "
                        "below 1e-18 are drawn there. Right: rounding turns a stable line into the "
                        "unstable one, and more digits only delay that.",
                        {arccos_panel(), slow_vector_panel()}},
         swaps_table()}};
}

}  // namespace angspec::paper
