#pragma once

#include "cli/command.hpp"

namespace angspec::cli {

[[nodiscard]] Command spectrum_command();
[[nodiscard]] Command limit_command();
[[nodiscard]] Command certify_command();
[[nodiscard]] Command verify_command();
[[nodiscard]] Command angles_command();
[[nodiscard]] Command precision_command();
[[nodiscard]] Command sweep_command();
[[nodiscard]] Command merge_command();
[[nodiscard]] Command paper_command();
[[nodiscard]] Command systems_command();

}  // namespace angspec::cli
