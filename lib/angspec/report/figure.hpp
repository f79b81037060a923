#pragma once

#include "angspec/io/output_folder.hpp"

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace angspec::report {

enum class Style {
    line,
    dashed,
    /// A faint line, for a background.
    thin,
    /// A thick line, for an interval.
    bar,
    points,
    dots,
    line_points,
    /// The area between two curves; each point is (x, lower, upper).
    band,
    /// A wire mesh in space; each piece is one row of the grid.
    surface,
    /// Dots in a plane, each (x, y, the value that gives its colour).
    coloured,
};

/// (x, y), or (x, y, z) for a band and in space.
using Point = std::array<double, 3>;

struct Series {
    /// Its name in the legend; empty for none.
    std::string title = {};
    Style style = Style::line;
    /// Lines are not joined from one piece to the next.
    std::vector<std::vector<Point>> pieces = {};
    /// Blue, orange, green, red, purple, cyan, grey and black are 0 to 7. The default is the
    /// series' position.
    std::optional<int> colour = {};
};

struct Axis {
    std::string label = {};
    bool logarithmic = false;
    std::optional<std::array<double, 2>> range = {};
    /// Names at the positions 0, 1, ..., in place of numbers.
    std::vector<std::string> names = {};
};

struct Panel {
    std::string title = {};
    Axis x = {};
    Axis y = {};
    /// With it the panel shows space, seen from `view`: gnuplot's two angles in degrees.
    std::optional<Axis> z = {};
    std::array<double, 2> view = {60, 30};
    std::vector<Series> series = {};
};

struct Figure {
    /// The stem of its files: letters, digits, - and _.
    std::string name;
    std::string caption = {};
    /// Two in each row.
    std::vector<Panel> panels = {};
};

/// One row for each point.
[[nodiscard]] std::string to_csv(const Figure& figure);

/// Adds NAME.gp and NAME.data.csv and, through gnuplot, NAME.svg. If gnuplot is missing or fails,
/// it returns a sentence that says so.
[[nodiscard]] std::optional<std::string> add_figure(OutputFolder& folder, const Figure& figure);

/// Writes the files of add_figure at once. Throws InputError as OutputFolder does.
[[nodiscard]] std::optional<std::string> write_figure(const std::filesystem::path& folder,
                                                      const Figure& figure);

}  // namespace angspec::report
