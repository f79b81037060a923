#pragma once

#include <filesystem>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>

namespace angspec::detail {

/// The content of a file, valid for as long as a copy of `owner` lives.
struct FileBytes {
    std::string_view bytes;
    std::shared_ptr<const void> owner;
};

/// Maps a regular file, and reads anything else, such as a pipe. Throws InputError.
[[nodiscard]] FileBytes read_bytes(const std::filesystem::path& path);

/// Counts bytes as read. Now and then it hands the pages of a mapped file back to the system, which
/// would otherwise count the whole file as memory in use. They come back when they are touched.
void note_read(const FileBytes& file, std::size_t bytes);

[[nodiscard]] FileBytes owned_bytes(std::string content);

/// Whether anything has this name, if only a broken link.
[[nodiscard]] bool is_present(const std::filesystem::path& path);

/// Bytes that need not fit the memory: it hands them, piece by piece, to the function that it gets.
using ByteSource = std::function<void(const std::function<void(std::string_view)>& take)>;

/// FNV-1a. It tells files apart that differ by accident.
[[nodiscard]] std::string checksum(const ByteSource& source);
[[nodiscard]] std::string checksum(std::string_view bytes);

/// Text without its byte-order mark, converted to UTF-8 if it is UTF-16 or UTF-32.
/// Throws InputError, naming the file, if it is not text.
[[nodiscard]] FileBytes decoded_text(const FileBytes& file, const std::string& name);

/// A piece of input for a message: in quotes, shortened, and with odd bytes spelled out.
[[nodiscard]] std::string quote_input(std::string_view text);

}  // namespace angspec::detail
