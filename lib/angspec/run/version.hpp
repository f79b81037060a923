#pragma once

namespace angspec::run {

[[nodiscard]] const char* version();

}  // namespace angspec::run
