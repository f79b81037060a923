#pragma once

// Running text for a terminal.

#include "angspec/run/results.hpp"

namespace angspec::detail {

/// Broken into lines of about a hundred characters; all but the first are indented further.
[[nodiscard]] std::string paragraph(const std::string& text, const std::string& indent = "");

/// The system with its parameters, the details, how it was read, and an empty line.
[[nodiscard]] std::string heading(const run::Provenance& result, const std::string& details);

[[nodiscard]] std::string warning_lines(const run::Provenance& result);

}  // namespace angspec::detail
