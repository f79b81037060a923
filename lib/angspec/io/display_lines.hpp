#pragma once

// The lines that MATLAB, Octave, Julia, R and SciPy print around the numbers of a matrix.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace angspec::detail::display {

/// The line without the prompt of an interpreter, such as ">>" or "Out[3]=", if it has one.
[[nodiscard]] std::optional<std::string_view> after_prompt(std::string_view line);

/// The factor of a line such as "1.0e+03 *", as it is spelled.
[[nodiscard]] std::optional<std::string_view> scale_factor(std::string_view line);

/// A warning if a line that is passed over may give a factor, as "all times 1e-3" does.
[[nodiscard]] std::optional<std::string> doubt_about_title(std::string_view line,
                                                           const std::string& file);

/// The first column, from 1, of "Columns 8 through 12" or of R's "[,8] [,9]".
[[nodiscard]] std::optional<long> first_column(std::string_view line);

/// The sizes in "2×2×5 Array{Float64, 3}:" or "2×2 single matrix"; empty for other lines.
[[nodiscard]] std::vector<std::ptrdiff_t> stated_sizes(std::string_view line);

/// The name in "A =", "A(:,:,2) =", "[:, :, 2] =", R's ", , 2", "[[2]]" or "$A".
[[nodiscard]] std::optional<std::string> caption(std::string_view line);

struct SparseEntry {
    long row = 0;
    long column = 0;
    std::string_view value;
    /// SciPy, which counts from 0, puts a space after the comma and a tab before the value.
    bool is_from_zero = false;
};

/// Of a line such as "(2,1) 0.5".
[[nodiscard]] std::optional<SparseEntry> sparse_entry(std::string_view line);

}  // namespace angspec::detail::display
