#include "angspec/report/sweep_plot.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/sweep_file.hpp"
#include "angspec/report/figure.hpp"
#include "angspec/scalar/text.hpp"

#include <fmt/core.h>

namespace angspec::report {
namespace {

/// Only the free text at the end of a row is ever quoted, so the fields before it split plainly.
std::vector<std::string_view> sweep_fields(std::string_view line) {
    std::vector<std::string_view> fields;
    for (std::size_t start = 0, end = 0; (end = line.find(',', start)) != std::string_view::npos;
         start = end + 1) {
        fields.push_back(line.substr(start, end - start));
    }
    return fields;
}

class SweepPicture {
public:
    explicit SweepPicture(std::string_view header) : names_(sweep_fields(header)) {
        parameters_ = to_size(std::find(names_.begin(), names_.end(), "s") - names_.begin());
    }

    /// Returns whether the point has failed.
    bool add_point(std::string_view rows, bool draw) {
        bool failed = false;
        for (std::size_t end = 0; (end = rows.find('\n')) != std::string_view::npos;
             rows.remove_prefix(end + 1)) {
            const std::vector<std::string_view> fields = sweep_fields(rows.substr(0, end));
            failed = fields.at(parameters_ + 4) == "failed";
            if (draw) {
                add_row(fields, failed);
            }
        }
        return failed;
    }

    [[nodiscard]] std::vector<Panel> panels() {
        if (panels_.empty()) {
            panels_[1] = empty_panel(1);
        }
        std::vector<Panel> result;
        for (auto& entry : panels_) {
            entry.second.series.push_back({"failed", Style::points, {failures_}, 3});
            result.push_back(entry.second);
        }
        return result;
    }

private:
    [[nodiscard]] Panel empty_panel(Index s) const {
        Panel panel{
            .title = fmt::format("s = {}", s),
            .x = {.label = std::string(names_.at(0))},
            .y = {.label = "mean angle (rad)"},
            .series = {{"interval", Style::line, {}, 5}, {"point or end", Style::dots, {}, 0}}};
        panel.series[1].pieces.emplace_back();
        if (parameters_ > 1) {
            panel.z = std::exchange(panel.y, {.label = std::string(names_[1])});
        }
        return panel;
    }

    void add_row(const std::vector<std::string_view>& fields, bool failed) {
        const auto number = [&](std::size_t k) {
            return parse_real<double>(fields[k]).value_or(0);
        };
        const auto at = [&](double angle) {
            return parameters_ > 1 ? Point{number(0), number(1), angle} : Point{number(0), angle};
        };
        if (failed) {
            failures_.push_back(at(0));
            return;
        }
        const auto s = static_cast<Index>(number(parameters_));
        if (!panels_.contains(s)) {
            panels_[s] = empty_panel(s);
        }
        const Point lower = at(number(parameters_ + 2));
        const Point upper = at(number(parameters_ + 3));
        std::vector<Series>& series = panels_[s].series;
        series[1].pieces[0].push_back(lower);
        if (lower != upper) {
            series[0].pieces.push_back({lower, upper});
            series[1].pieces[0].push_back(upper);
        }
    }

    std::vector<std::string_view> names_;
    std::size_t parameters_ = 0;
    std::map<Index, Panel> panels_;
    std::vector<Point> failures_;
};

}  // namespace

std::string plot_sweep(const std::filesystem::path& csv) {
    const detail::FileBytes file = detail::read_bytes(csv);
    const std::vector<std::string_view> points =
        detail::rows_by_point(file.bytes, {}, csv.string());
    SweepPicture picture(file.bytes.substr(0, file.bytes.find('\n')));
    // Beyond some 50 000 dots a browser gives up.
    const auto stride = to_size(1 + std::count(file.bytes.begin(), file.bytes.end(), '\n') / 50000);
    Index failed = 0;
    for (std::size_t k = 0; k < points.size(); ++k) {
        failed += picture.add_point(points[k], k % stride == 0) ? 1 : 0;
    }
    const std::string name = (csv.extension() == ".csv" ? csv.stem() : csv.filename()).string();
    const auto missing =
        write_figure(csv.parent_path(), {.name = name, .panels = picture.panels()});
    return fmt::format("{} holds {} points, of which {} failed.\n{}{}\n", csv.string(),
                       points.size(), failed,
                       missing ? "Warning: " + *missing
                               : "The plot is " + (csv.parent_path() / name).string() + ".svg",
                       stride > 1 ? fmt::format("; it shows one point in {}", stride) : "");
}

}  // namespace angspec::report
