#pragma once

// The tables and figures of the report. To add one, write a function that returns a Finding and
// list it in reproduce.cpp.

#include "angspec/report/page.hpp"
#include "reference/paper/comparison.hpp"

namespace angspec::paper {

struct Finding {
    /// How it was computed; this opens the section.
    std::string method;
    /// They become the section's table and its rows of results.json.
    std::vector<Comparison> comparisons = {};
    /// What follows that table.
    std::vector<report::Block> blocks = {};
};

[[nodiscard]] Finding rotation_table();
[[nodiscard]] Finding henon_limits_table();
[[nodiscard]] Finding homoclinic_table();
[[nodiscard]] Finding autonomous_table();
[[nodiscard]] Finding humps_table();
[[nodiscard]] Finding lorenz_table();
[[nodiscard]] Finding lorenz_secants_table();
[[nodiscard]] Finding lorenz_continuous_table();

[[nodiscard]] Finding normal_form_figure();
[[nodiscard]] Finding nonresonant_figure();
[[nodiscard]] Finding resonant_figure();
[[nodiscard]] Finding homoclinic_orbit_figure();
[[nodiscard]] Finding distance_figure();
[[nodiscard]] Finding humps_orbit_figure();
[[nodiscard]] Finding lorenz_bundles_figure();
[[nodiscard]] Finding spectral_gaps_figure();
[[nodiscard]] Finding kinds_figure();

[[nodiscard]] Finding precision_section();

}  // namespace angspec::paper
