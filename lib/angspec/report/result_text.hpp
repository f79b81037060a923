#pragma once

// Results for a terminal, as the commands print them. Options and commands are named by their
// marks.

#include "angspec/report/precision_layout.hpp"
#include "angspec/report/result_json.hpp"
#include "angspec/report/table.hpp"

namespace angspec::report {

[[nodiscard]] std::string text(const run::SpectrumResult& result);
[[nodiscard]] std::string text(const run::LimitResult& result);
[[nodiscard]] std::string text(const run::AnglesResult& result);
[[nodiscard]] std::string text(const std::vector<systems::Entry>& catalogue);

/// The same from the JSON of the commands `spectrum` and `limit`.
[[nodiscard]] std::string result_text(const Json& result);
[[nodiscard]] std::string limit_text(const Json& result);

/// The heading and then a row for each component of one entry of "spectra".
[[nodiscard]] TextRows component_rows(const Json& spectrum, double time_step = 0);

}  // namespace angspec::report
