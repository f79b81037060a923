// The finite-time spectra of the Henon map.

#include "angspec/angular/analysis.hpp"
#include "angspec/report/line_profiles.hpp"
#include "angspec/scalar/text.hpp"
#include "angspec/systems/catalogue.hpp"
#include "reference/paper/parts.hpp"
#include "reference/paper/published.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace angspec::paper {
namespace {

/// Compares the rows of one table, and gathers the evidence where our interval is wider.
class HenonTable {
public:
    HenonTable(std::string name, std::string letter, const std::string& method)
        : name_(std::move(name)), letter_(std::move(letter)), finding_{method} {}

    void add(const published::Row& row, const Cocycle<double>& cocycle, Index steps) {
        // The paper's grouping, and its buffers of 500 steps.
        const std::vector<Index> bundles =
            row.dichotomy.size() == 2 ? std::vector<Index>{1, 2} : std::vector<Index>{1, 1, 1};
        const Splitting<double> splitting = spectral_splitting(
            cocycle, {.first = 0, .steps = steps, .buffer = 500, .bundles = bundles});
        const std::string lead = letter_ + " = " + row.parameter;
        for (std::size_t k = 0; k < bundles.size(); ++k) {
            finding_.comparisons.push_back(
                compare_estimate(fmt::format("{}, dichotomy, W{}", lead, k + 1),
                                 row.dichotomy[bundles.size() - 1 - k],
                                 splitting.growth().dichotomy[k].half_run_rates));
        }
        report::Figure figure{fmt::format("{}-profile-{}", name_, row.parameter),
                              lead +
                                  ": the mean angle over all lines of the plane, with the "
                                  "published ends. Where there are two panels, they show the same "
                                  "lines at the start and at the time of the witness."};
        for (const Index s : {1, 2}) {
            std::vector<Component<double>> components = angular_spectrum(splitting, s).components;
            std::sort(components.begin(), components.end(), [](const auto& a, const auto& b) {
                return a.range.lower() < b.range.lower();
            });
            for (std::size_t k = 0; k < components.size(); ++k) {
                const std::string entry =
                    fmt::format("{}, {}, {}", lead, s == 1 ? "Σ₁" : "Σ₂",
                                report::type_label(components[k].type, bundles));
                const Printed& printed = (s == 1 ? row.first : row.second).at(k);
                add_component(entry, printed, components[k]);
                if (finding_.comparisons.back().verdict == Verdict::contains) {
                    add_evidence(entry, printed, splitting, components[k], figure);
                }
            }
        }
        if (!figure.panels.empty()) {
            finding_.blocks.emplace_back(figure);
        }
    }

    Finding finish() {
        if (!witnesses_.rows.empty()) {
            witnesses_.name = name_ + "-witnesses";
            finding_.blocks.insert(finding_.blocks.begin(), witnesses_);
        }
        return finding_;
    }

private:
    void add_component(const std::string& entry, const Printed& printed,
                       const Component<double>& ours) {
        // The paper prints its own rounding noise for the exact value 0.
        finding_.comparisons.push_back(
            printed.lower.starts_with("1e-")
                ? compare_exactly(entry, printed, ours.range.upper(),
                                  ours.error + from_text<double>(printed.lower))
                : compare(entry, printed, ours.range));
    }

    void add_evidence(const std::string& entry, const Printed& printed,
                      const Splitting<double>& splitting, const Component<double>& ours,
                      report::Figure& figure) {
        for (const bool upper : {false, true}) {
            const Witness<double>& witness = upper ? ours.upper_witness : ours.lower_witness;
            std::vector<std::string> vectors;
            for (Index j = 0; j < witness.basis.cols(); ++j) {
                const double* v = &witness.basis(0, j);
                vectors.push_back(fmt::format("({:.8f})", fmt::join(v, v + 3, ", ")));
            }
            witnesses_.rows.push_back(
                {entry, upper ? "upper" : "lower",
                 to_fixed_text(upper ? ours.range.upper() : ours.range.lower(), 6),
                 std::to_string(witness.space.time), fmt::format("{}", fmt::join(vectors, " "))});
        }
        report::Series ends{.title = "published ends", .style = report::Style::dashed, .colour = 1};
        for (const std::string& end : {printed.lower, printed.upper}) {
            ends.pieces.push_back(
                {{0, from_text<double>(end)}, {pi<double>(), from_text<double>(end)}});
        }
        for (report::Panel& panel : report::profile_panels(splitting, ours)) {
            panel.series.push_back(ends);
            figure.panels.push_back(panel);
        }
    }

    std::string name_;
    std::string letter_;
    Finding finding_;
    report::Table witnesses_{"",
                             "Where our interval is wider: the subspaces that attain its ends",
                             {"entry", "end", "mean angle", "time", "basis at that time"}};
};

}  // namespace

Finding homoclinic_table() {
    HenonTable table(
        "homoclinic", "N",
        "The paper does not say which homoclinic orbit it took, nor exactly where its window lies. "
        "The orbit above meets the published points with N - 1 steps and its farthest point at "
        "time N/2 + 2. Our interval ends are attained, and bounded to 1e-6 over all lines. The "
        "paper finds its ends by a local search, which can miss a narrow peak.");
    for (const published::Row& row : published::homoclinic) {
        const Index n = std::stol(row.parameter);
        const Settings settings = {{"peak", std::to_string(n / 2 + 2)}};
        table.add(row, systems::make_system<double>("henon3-homoclinic", settings).cocycle, n - 1);
    }
    return table.finish();
}

Finding autonomous_table() {
    HenonTable table("autonomous", "N",
                     "The constant matrix DF(ξ) over N steps, by the method for general systems.");
    for (const published::Row& row : published::autonomous) {
        table.add(row, systems::make_system<double>("henon3-fixed").cocycle,
                  std::stol(row.parameter));
    }
    return table.finish();
}

Finding humps_table() {
    HenonTable table(
        "humps", "M",
        "The orbit of period M over 2000 steps, with its humps at M/2, 3M/2, and so on. At M = 400 "
        "the two slow bundles are merged into a plane, as in the paper. The range over that plane "
        "depends on where the window starts, but it always holds the values of both bundles.");
    for (const published::Row& row : published::humps) {
        table.add(row,
                  systems::make_system<double>("henon3-humps", {{"period", row.parameter}}).cocycle,
                  2000);
    }
    return table.finish();
}

}  // namespace angspec::paper
