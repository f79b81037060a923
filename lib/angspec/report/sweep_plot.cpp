#include "angspec/report/sweep_plot.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/sweep_file.hpp"
#include "angspec/report/figure.hpp"
#include "angspec/scalar/text.hpp"

#include <fmt/format.h>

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
    explicit SweepPicture(std::string_view header)
        : names_(sweep_fields(header)), columns_(detail::ExponentColumns::of(header)) {
        parameters_ = to_size(std::find(names_.begin(), names_.end(), "s") - names_.begin());
    }

    /// Returns whether the point has failed.
    bool add_point(std::string_view rows, bool draw) {
        bool failed = false;
        if (draw) {
            add_exponents(rows.substr(0, rows.find('\n')));
        }
        for (std::size_t end = 0; (end = rows.find('\n')) != std::string_view::npos;
             rows.remove_prefix(end + 1)) {
            const std::vector<std::string_view> fields = sweep_fields(rows.substr(0, end));
            failed = fields.at(parameters_ + 4) == "failed";
            if (draw && fields[parameters_ + 4] != "exponents") {
                add_row(fields, failed);
            }
        }
        return failed;
    }

    [[nodiscard]] std::vector<Panel> panels() {
        if (panels_.empty() && exponents_.empty()) {
            panels_[1] = angle_panel(1);
        }
        std::vector<Panel> result;
        for (auto& entry : panels_) {
            entry.second.series.push_back({"failed", Style::points, {failures_}, 3});
            result.push_back(entry.second);
        }
        if (!exponents_.empty()) {
            Panel& panel = result.emplace_back(
                empty_panel("Lyapunov exponents", columns_.timed ? "per unit time" : "per step"));
            panel.series = exponents_;
            panel.series.push_back({"failed", Style::points, {failures_}, 3});
        }
        return result;
    }

private:
    [[nodiscard]] Panel angle_panel(Index s) const {
        Panel panel = empty_panel(fmt::format("s = {}", s), "mean angle (rad)");
        panel.series = {{"interval", Style::line, {}, 5}, {"point or end", Style::dots, {}, 0}};
        panel.series[1].pieces.emplace_back();
        return panel;
    }

    [[nodiscard]] Panel empty_panel(const std::string& title, const std::string& values) const {
        Panel panel{
            .title = title, .x = {.label = std::string(names_.at(0))}, .y = {.label = values}};
        if (parameters_ > 1) {
            panel.z = std::exchange(panel.y, {.label = std::string(names_[1])});
        }
        return panel;
    }

    [[nodiscard]] Point point_at(const std::vector<std::string_view>& fields, double value) const {
        const auto parameter = [&](std::size_t k) {
            return parse_real<double>(fields.at(k)).value_or(0);
        };
        return parameters_ > 1 ? Point{parameter(0), parameter(1), value}
                               : Point{parameter(0), value};
    }

    void add_exponents(std::string_view row) {
        // Red is kept for the failures, and more curves than colours could not be told apart.
        constexpr std::array colours = {0, 1, 2, 4, 5, 6, 7};
        const std::vector<std::string_view> fields = sweep_fields(row);
        const std::vector<std::string_view> last = detail::last_fields(row, columns_.size());
        const double step = columns_.timed ? parse_real<double>(last.back()).value_or(1) : 1;
        for (std::size_t k = 0; k < std::min(to_size(columns_.exponents), colours.size()); ++k) {
            const std::optional<double> exponent = parse_real<double>(last[k]);
            if (!exponent) {
                return;
            }
            if (k == exponents_.size()) {
                exponents_.push_back(
                    {fmt::format("exponent {}", k + 1), Style::dots, {}, colours[k]});
                exponents_[k].pieces.emplace_back();
            }
            exponents_[k].pieces[0].push_back(point_at(fields, *exponent / step));
        }
    }

    void add_row(const std::vector<std::string_view>& fields, bool failed) {
        const auto number = [&](std::size_t k) {
            return parse_real<double>(fields[k]).value_or(0);
        };
        const auto at = [&](double angle) { return point_at(fields, angle); };
        if (failed) {
            failures_.push_back(at(0));
            return;
        }
        const auto s = static_cast<Index>(number(parameters_));
        if (!panels_.contains(s)) {
            panels_[s] = angle_panel(s);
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
    detail::ExponentColumns columns_;
    std::size_t parameters_ = 0;
    std::vector<Series> exponents_;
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
    const std::string stem = (csv.extension() == ".csv" ? csv.stem() : csv.filename()).string();
    OutputFolder folder(csv.parent_path());
    std::string name = stem;
    for (int k = 2; !folder.is_free(name + ".svg") || !folder.is_free(name + ".gp") ||
                    !folder.is_free(name + ".data.csv");
         ++k) {
        name = fmt::format("{}-{}", stem, k);
    }
    const auto missing = add_figure(folder, {.name = name, .panels = picture.panels()});
    folder.commit();
    const std::string detour =
        name == stem ? ""
                     : fmt::format(
                           "Warning: {0}.svg, {0}.gp or {0}.data.csv is not as angspec wrote "
                           "it, so they were left alone.\n",
                           stem);
    return fmt::format("{} holds {} points, of which {} failed.\n{}{}{}\n", csv.string(),
                       points.size(), failed, detour,
                       missing ? "Warning: " + *missing
                               : "The plot is " + (csv.parent_path() / name).string() + ".svg",
                       stride > 1 ? fmt::format("; it shows one point in {}", stride) : "");
}

}  // namespace angspec::report
