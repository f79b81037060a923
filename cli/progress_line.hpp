#pragma once

#include "angspec/scalar/progress.hpp"

namespace angspec::cli {

/// Keeps one line of progress on stderr, if that is a terminal and the work takes a while.
[[nodiscard]] Progress progress_line();

void clear_progress_line();

}  // namespace angspec::cli
