#pragma once

#include "angspec/io/file_bytes.hpp"
#include "angspec/scalar/real.hpp"

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace angspec {
namespace detail {

/// As write_file, for the pieces one after the other.
void write_pieces(const std::filesystem::path& path,
                  std::initializer_list<std::string_view> pieces);
void write_bytes(const std::filesystem::path& path, const ByteSource& source);

/// What precedes `count` doubles in a .npy file. Throws DimensionMismatch.
[[nodiscard]] std::string npy_header(const std::vector<Index>& shape, Index count);

/// Throws InputError unless files can be made in the folder, or it can be made. Creates nothing.
void require_writable_folder(const std::filesystem::path& folder);

}  // namespace detail

/// Creates missing folders and replaces the file in one step, so that a reader or a crash finds
/// the old content or the new. A device or a pipe is written in place. Throws InputError.
void write_file(const std::filesystem::path& path, std::string_view content);

/// As write_file, for an array of NumPy with the values in C order: the last index runs fastest.
void write_npy(const std::filesystem::path& path, const std::vector<Index>& shape,
               std::span<const double> values);

/// One field of a CSV row, quoted where RFC 4180 asks for it. Text that a spreadsheet would run
/// as a formula gets a leading apostrophe; numbers stay as they are.
[[nodiscard]] std::string csv_field(std::string_view text);

/// The fields, joined by commas and ended by a newline.
[[nodiscard]] std::string csv_row(const std::vector<std::string>& fields);

}  // namespace angspec
