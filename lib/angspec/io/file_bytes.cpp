#include "angspec/io/file_bytes.hpp"

#include "angspec/cocycle/limits.hpp"
#include "angspec/scalar/error.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <iconv.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdint>
#include <system_error>

namespace angspec::detail {
namespace file_input {

/// The deleter of a mapped file.
struct Mapping {
    void* start;
    std::size_t size;
    std::shared_ptr<std::atomic<std::size_t>> read = std::make_shared<std::atomic<std::size_t>>(0);

    void operator()(void* /*start*/) const { ::munmap(start, size); }
};

[[noreturn]] void fail(const std::filesystem::path& path, int code) {
    throw InputError(
        fmt::format("cannot read {}: {}", path.string(), std::generic_category().message(code)));
}

std::string read_to_end(int descriptor, const std::filesystem::path& path) {
    std::string content;
    std::array<char, 65536> buffer{};
    while (true) {
        const ssize_t count = ::read(descriptor, buffer.data(), buffer.size());
        if (count == 0) {
            return content;
        }
        if (count > 0) {
            // A growing string briefly takes three times its size.
            require_table_fits(static_cast<double>(content.size()), 4, "reading this stream");
            content.append(buffer.data(), to_size(count));
        } else if (errno != EINTR) {
            fail(path, errno);
        }
    }
}

/// The encoding's name for iconv, or nothing for one with a byte to each ASCII character.
const char* wide_encoding(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
        return "UTF-32";
    }
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        return "UTF-16";
    }
    if (bytes.size() >= 2 && bytes.size() % 2 == 0 && (bytes[0] == 0) != (bytes[1] == 0)) {
        return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    }
    return nullptr;
}

std::string to_utf8(std::string_view bytes, const char* encoding, const std::string& name) {
    // Two bytes of UTF-16 become at most three.
    std::string text(bytes.size() / 2 * 3 + 4, '\0');
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw InputError(
            fmt::format("{}: {} cannot be read here; save it as UTF-8", name, encoding));
    }
    char* in = const_cast<char*>(bytes.data());
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (in_left > 0) {
        throw InputError(fmt::format("{}: the {} text is cut off or damaged at byte {}", name,
                                     encoding, bytes.size() - in_left));
    }
    text.resize(text.size() - out_left);
    return text;
}

}  // namespace file_input

FileBytes owned_bytes(std::string content) {
    auto owner = std::make_shared<const std::string>(std::move(content));
    return {.bytes = *owner, .owner = owner};
}

FileBytes read_bytes(const std::filesystem::path& path) {
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        file_input::fail(path, errno);
    }
    const std::shared_ptr<void> closer(nullptr, [descriptor](void*) { ::close(descriptor); });
    struct stat status {};
    if (::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0) {
        const std::size_t size = to_size(status.st_size);
        void* start = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        if (reinterpret_cast<std::intptr_t>(start) != -1) {
            return {.bytes = {static_cast<const char*>(start), size},
                    .owner = std::shared_ptr<void>(start, file_input::Mapping{start, size})};
        }
    }
    return owned_bytes(file_input::read_to_end(descriptor, path));
}

void note_read(const FileBytes& file, std::size_t bytes) {
    constexpr std::size_t most_kept = std::size_t{64} << 20U;
    const auto* const mapping = std::get_deleter<file_input::Mapping>(file.owner);
    if (mapping != nullptr && mapping->size > most_kept &&
        mapping->read->fetch_add(bytes) % most_kept + bytes >= most_kept) {
        // It is only advice, so a refusal changes nothing.
        static_cast<void>(::madvise(mapping->start, mapping->size, MADV_DONTNEED));
    }
}

bool is_present(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
}

std::string checksum(const ByteSource& source) {
    std::uint64_t hash = 0xcbf29ce484222325U;
    source([&](std::string_view piece) {
        for (const char c : piece) {
            hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3U;
        }
    });
    return fmt::format("{:016x}", hash);
}

std::string checksum(std::string_view bytes) {
    return checksum([&](const auto& take) { take(bytes); });
}

FileBytes decoded_text(const FileBytes& file, const std::string& name) {
    FileBytes text = file;
    if (const char* encoding = file_input::wide_encoding(file.bytes)) {
        text = owned_bytes(file_input::to_utf8(file.bytes, encoding, name));
    }
    while (text.bytes.starts_with("\xEF\xBB\xBF")) {
        text.bytes.remove_prefix(3);
    }
    // The end-of-file mark of DOS.
    if (text.bytes.ends_with('\x1A')) {
        text.bytes.remove_suffix(1);
    }
    if (text.bytes.substr(0, 4096).find('\0') != std::string_view::npos) {
        throw InputError(name + ": this is neither text nor a .npy, .npz or .mat file");
    }
    return text;
}

std::string quote_input(std::string_view text) {
    constexpr std::size_t longest = 40;
    std::string result = "'";
    for (const char c : text.substr(0, longest)) {
        const auto code = static_cast<unsigned char>(c);
        result += code >= 32 && code < 127 ? std::string(1, c) : fmt::format("\\x{:02x}", code);
    }
    return result + (text.size() > longest ? "...'" : "'");
}

}  // namespace angspec::detail
