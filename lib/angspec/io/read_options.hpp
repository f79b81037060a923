#pragma once

#include <optional>
#include <string>

namespace angspec {

/// How a two-dimensional table holds a sequence of d x d matrices.
enum class Layout {
    /// Each row has the d^2 entries of one matrix, row after row.
    rows,
    /// Each d rows of d entries are one matrix.
    stacked,
    /// As `rows`, but column after column, as from MATLAB's J(:)' or Julia's vec.
    columns,
};

struct ReadOptions {
    /// Needed only where both layouts fit and the file does not tell which is meant.
    std::optional<Layout> layout = {};
    /// The array to take from a file that names them, such as J or res.A. The default is the only
    /// one that fits.
    std::optional<std::string> variable = {};
    /// The file holds one period.
    bool periodic = false;
    /// Which columns of a table are matrix entries; docs/formats.md has the notation.
    std::optional<std::string> columns = {};
    /// Leaves the test of invertibility to the passes of a splitting, which see most of it for
    /// free.
    bool unchecked = false;
};

}  // namespace angspec
