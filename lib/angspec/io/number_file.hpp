#pragma once

#include "angspec/io/arrangement.hpp"

#include <variant>

namespace angspec::detail {

/// Tells the format by the content. A table of text gives its UTF-8, and all else an array.
/// For `square` see parse_npz. Throws InputError.
[[nodiscard]] std::variant<StoredArray, FileBytes> open_numbers(const FileBytes& file,
                                                                const std::filesystem::path& path,
                                                                const ReadOptions& options,
                                                                bool square);

}  // namespace angspec::detail
