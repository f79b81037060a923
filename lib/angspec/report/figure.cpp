#include "angspec/report/figure.hpp"

#include "angspec/io/output_file.hpp"
#include "angspec/report/escape.hpp"
#include "angspec/report/gnuplot.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace angspec::report {
namespace {

using detail::gnuplot_string;

bool has_points(const Series& series) {
    return std::any_of(series.pieces.begin(), series.pieces.end(),
                       [](const auto& piece) { return !piece.empty(); });
}

bool has_third(const Series& series) {
    return series.style == Style::band || series.style == Style::coloured;
}

std::string data_block(const std::string& name, const Series& series) {
    std::string text = name + " << END\n";
    for (const auto& piece : series.pieces) {
        for (const auto& [x, y, z] : piece) {
            text += fmt::format("{:.12g} {:.12g} {:.12g}\n", x, y, z);
        }
        // After one blank line gnuplot sees the next row of a grid, after two another curve.
        text += series.style == Style::surface ? "\n" : "\n\n";
    }
    return text + "END\n";
}

std::string axis_commands(char letter, const Axis& axis) {
    std::string text = fmt::format("set {}label {}\n", letter, gnuplot_string(axis.label));
    if (axis.logarithmic) {
        text += fmt::format("set logscale {0}\nset format {0} '%g'\nunset m{0}tics\n", letter);
    }
    if (axis.range) {
        text += fmt::format("set {}range [{}:{}]\n", letter, (*axis.range)[0], (*axis.range)[1]);
    } else if (!axis.names.empty()) {
        text += fmt::format("set {}range [-0.7:{}.7]\n", letter, axis.names.size() - 1);
    }
    for (std::size_t k = 0; k < axis.names.size(); ++k) {
        // gnuplot takes the name of a tic for a format.
        std::string name;
        for (const char c : axis.names[k]) {
            name.append(c == '%' ? 2 : 1, c);
        }
        text += fmt::format("set {}tics {}({} {})\n", letter, k == 0 ? "" : "add ",
                            gnuplot_string(name), k);
    }
    return text;
}

std::string plot_clause(const std::string& name, const Series& series, std::size_t position,
                        bool in_space) {
    // After Okabe and Ito, whose colours stay apart for colour-blind readers.
    constexpr std::array colours = {"#0072b2", "#e69f00", "#009e73", "#d55e00",
                                    "#cc79a7", "#56b4e9", "#999999", "#000000"};
    constexpr std::array styles = {"lines lw 1.6",
                                   "lines lw 1.4 dt 2",
                                   "lines lw 0.5",
                                   "lines lw 5",
                                   "points pt 7 ps 0.65",
                                   "points pt 7 ps 0.22",
                                   "linespoints pt 7 ps 0.4 lw 0.8",
                                   "filledcurves fs transparent solid 0.35 noborder",
                                   "lines lw 0.7",
                                   "points pt 7 ps 0.4"};
    const std::size_t colour = series.colour ? to_size(*series.colour) : position;
    return fmt::format(
        "{} using 1:2{} with {} lc {} title {}", name, in_space || has_third(series) ? ":3" : "",
        styles.at(static_cast<std::size_t>(series.style)),
        series.style == Style::coloured ? "palette"
                                        : fmt::format("rgb '{}'", colours[colour % colours.size()]),
        gnuplot_string(series.title));
}

std::string panel_commands(const Panel& panel, std::size_t index, std::string& data) {
    // gnuplot leaves too much room for a long title in the key, and too little for a short one.
    const bool is_terse = std::ranges::all_of(
        panel.series, [](const Series& series) { return series.title.size() < 6; });
    std::string text =
        "reset\nset grid lc rgb '#dddddd' lt 1\nset key below center Left reverse samplen 2 height "
        "0.7 width ";
    text += is_terse ? "2\n" : "-1\n";
    text += "set title " + gnuplot_string(panel.title) + "\n" + axis_commands('x', panel.x) +
            axis_commands('y', panel.y);
    if (panel.z) {
        text += axis_commands('z', *panel.z) +
                fmt::format(
                    "set view {}, {}, 1, 1.2\nset xyplane 0\nset tics font ',11'\n"
                    "set xtics offset 0,-0.4\nset ytics offset 0,-0.4\n"
                    "set zlabel rotate parallel offset 1.5,0\n",
                    panel.view[0], panel.view[1]);
    } else {
        text +=
            "set offsets graph 0.02, graph 0.02, graph 0.04, graph 0.04\nset autoscale noextend\n";
    }
    if (std::ranges::count(panel.series, Style::coloured, &Series::style) > 0) {
        text +=
            "set palette defined (0 '#3b2a80', 1 '#0072b2', 2 '#009e73', 3 '#e6c000')\nset cbrange "
            "[0:1.571]\n";
    }
    std::string clauses;
    for (std::size_t k = 0; k < panel.series.size(); ++k) {
        if (has_points(panel.series[k])) {
            const std::string name = fmt::format("$panel{}_series{}", index + 1, k + 1);
            data += data_block(name, panel.series[k]);
            clauses += (clauses.empty() ? "" : ", ") +
                       plot_clause(name, panel.series[k], k, panel.z.has_value());
        }
    }
    return clauses.empty() ? "set multiplot next\n"
                           : text + (panel.z ? "splot " : "plot ") + clauses + "\n";
}

/// A script that holds its data and writes SVG to the standard output. No text can run as code.
std::string gnuplot_script(const Figure& figure) {
    const std::size_t columns = std::clamp<std::size_t>(figure.panels.size(), 1, 2);
    const std::size_t rows = std::max<std::size_t>(1, (figure.panels.size() + 1) / 2);
    const bool in_space = std::any_of(figure.panels.begin(), figure.panels.end(),
                                      [](const Panel& panel) { return panel.z.has_value(); });
    std::string data;
    std::string commands;
    for (std::size_t k = 0; k < figure.panels.size(); ++k) {
        commands += panel_commands(figure.panels[k], k, data);
    }
    return fmt::format(
        "set encoding utf8\n"
        "set terminal svg size {},{} noenhanced font 'sans-serif,13' background '#ffffff'\n"
        "{}set multiplot layout {},{}\n{}unset multiplot\n",
        columns == 1 ? 800 : 1100,
        rows * (in_space       ? 580
                : columns == 1 ? 460
                               : 400),
        data, rows, columns, commands);
}

}  // namespace

std::string to_csv(const Figure& figure) {
    std::string text = "panel,series,title,piece,x,y,z\n";
    for (std::size_t i = 0; i < figure.panels.size(); ++i) {
        const Panel& panel = figure.panels[i];
        for (std::size_t j = 0; j < panel.series.size(); ++j) {
            const Series& series = panel.series[j];
            const std::string title = csv_field(series.title);
            const bool has_z = panel.z || has_third(series);
            for (std::size_t k = 0; k < series.pieces.size(); ++k) {
                for (const auto& [x, y, z] : series.pieces[k]) {
                    text += fmt::format("{},{},{},{},{},{},{}\n", i + 1, j + 1, title, k + 1, x, y,
                                        has_z ? fmt::format("{}", z) : "");
                }
            }
        }
    }
    return text;
}

std::optional<std::string> add_figure(OutputFolder& folder, const Figure& figure) {
    std::string script = gnuplot_script(figure);
    detail::Drawing drawing = detail::run_gnuplot(script);
    folder.add(figure.name + ".data.csv", to_csv(figure));
    folder.add(figure.name + ".gp", std::move(script));
    if (drawing.failure.empty()) {
        folder.add(figure.name + ".svg", std::move(drawing.svg));
        return std::nullopt;
    }
    // A picture from an earlier run would pass for this one.
    folder.withdraw(figure.name + ".svg");
    return fmt::format("{0}.svg is missing, since {1}; its data is in {0}.data.csv and {0}.gp",
                       figure.name, drawing.failure);
}

std::optional<std::string> write_figure(const std::filesystem::path& folder, const Figure& figure) {
    OutputFolder output(folder);
    std::optional<std::string> missing = add_figure(output, figure);
    output.commit();
    return missing;
}

}  // namespace angspec::report
