#pragma once

#include <filesystem>
#include <string>

namespace angspec::report {

/// Draws the CSV file of a whole sweep beside it, as write_figure does: one panel for each s and
/// one for the exponents, over the first one or two parameters. Where the user's files have the
/// plot's names, it takes others. Returns a summary for the terminal. Throws InputError.
[[nodiscard]] std::string plot_sweep(const std::filesystem::path& csv);

}  // namespace angspec::report
