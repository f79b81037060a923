#pragma once

// Every table and figure of Beyn and Hüls, "Angular spectra of linear dynamical systems in discrete
// time", computed anew.

#include "angspec/scalar/progress.hpp"
#include "reference/paper/parts.hpp"

namespace angspec::paper {

struct Part {
    /// For --only, and for "table" in results.json.
    std::string name;
    std::string title;
    Finding (*compute)();
};

/// In the order of the report.
[[nodiscard]] const std::vector<Part>& parts();

/// Throws InputError, with the known names.
[[nodiscard]] const Part& find_part(const std::string& name);

/// Writes the page and results.json for these parts, or for all if none is named. Returns a summary
/// for the terminal. Throws InputError if the folder cannot be written.
[[nodiscard]] std::string write_report(const std::filesystem::path& folder,
                                       const std::vector<std::string>& only = {},
                                       const Progress& progress = {});

}  // namespace angspec::paper
