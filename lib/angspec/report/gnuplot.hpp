#pragma once

#include <string>
#include <string_view>

namespace angspec::detail {

struct Drawing {
    std::string svg;
    /// Why there is none.
    std::string failure;
};

/// Runs gnuplot on the text of a script, without a shell and without the user's start-up files.
[[nodiscard]] Drawing run_gnuplot(std::string_view script);

}  // namespace angspec::detail
