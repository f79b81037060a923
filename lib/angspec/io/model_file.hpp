#pragma once

#include "angspec/orbits/model.hpp"

#include <filesystem>

namespace angspec {

inline constexpr std::size_t max_model_bytes = std::size_t{4} << 20U;

/// Reads the TOML format of docs/models.md; model_system then parses the formulas. A number keeps
/// the digits that were written. Throws InputError with the line.
[[nodiscard]] Model read_model(const std::filesystem::path& path);

/// The same from UTF-8 text. `source` names it in messages.
///
///     const Model model = parse_model("matrix = [['1 + n']]");
///     std::cout << model_system<double>(model).cocycle(2);  // 3
[[nodiscard]] Model parse_model(std::string_view text, const std::string& source = "model");

}  // namespace angspec
