#pragma once

// Results for a terminal. They are laid out from the JSON, so the two forms cannot disagree.

#include "angspec/io/result_json.hpp"

namespace angspec {

using TextRows = std::vector<std::vector<std::string>>;

/// Left-aligned columns, indented by two spaces.
[[nodiscard]] std::string aligned(const TextRows& rows);

/// An error estimate, rounded up to one digit.
[[nodiscard]] std::string error_text(double error);

/// The heading and then a row for each component of one entry of "spectra".
[[nodiscard]] TextRows component_rows(const Json& spectrum, double time_step = 0);

/// One entry of "spectra": its components, their union and the angular values.
[[nodiscard]] std::string spectrum_text(const Json& spectrum, double time_step = 0);

/// A whole result of `angspec spectrum`.
[[nodiscard]] std::string result_text(const Json& result);

}  // namespace angspec
