#pragma once

#include <filesystem>
#include <string>

namespace angspec::detail {

struct Drawing {
    std::string svg;
    /// Why there is none.
    std::string failure;
};

/// Runs gnuplot on a script, without a shell and without the user's start-up files.
[[nodiscard]] Drawing run_gnuplot(const std::filesystem::path& script);

}  // namespace angspec::detail
