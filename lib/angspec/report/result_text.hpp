#pragma once

// Results for a terminal. They are laid out from the JSON, so the two forms cannot disagree.

#include "angspec/report/result_json.hpp"
#include "angspec/report/table.hpp"

namespace angspec::report {

/// The heading and then a row for each component of one entry of "spectra".
[[nodiscard]] TextRows component_rows(const Json& spectrum, double time_step = 0);

/// A whole result of `angspec spectrum`.
[[nodiscard]] std::string result_text(const Json& result);

/// A whole result of `angspec limit`.
[[nodiscard]] std::string limit_text(const Json& result);

}  // namespace angspec::report
