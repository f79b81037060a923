#include "angspec/io/output_file.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/text.ipp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <atomic>
#include <bit>
#include <cerrno>
#include <initializer_list>

namespace angspec {
namespace detail::file_output {

/// Returns errno, or 0.
int write_to(const std::filesystem::path& path, int flags, const ByteSource& pieces) {
    const int descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666);
    if (descriptor < 0) {
        return errno;
    }
    int code = 0;
    pieces([&](std::string_view rest) {
        while (code == 0 && !rest.empty()) {
            const ssize_t count = ::write(descriptor, rest.data(), rest.size());
            if (count >= 0) {
                rest.remove_prefix(to_size(count));
            } else if (errno != EINTR) {
                code = errno;
            }
        }
    });
    if (code == 0 && (flags & O_CREAT) != 0 && ::fdatasync(descriptor) != 0 && errno != EINVAL) {
        code = errno;
    }
    return ::close(descriptor) != 0 && code == 0 ? errno : code;
}

std::error_code replace(std::filesystem::path path, const ByteSource& pieces) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status old = fs::status(path, error);
    if (fs::exists(old) && !fs::is_regular_file(old)) {
        return {write_to(path, 0, pieces), std::generic_category()};
    }
    error.clear();
    if (fs::exists(old)) {
        // Replace the target of a link, not the link.
        path = fs::canonical(path, error);
    } else if (path.has_parent_path()) {
        fs::create_directories(path.parent_path(), error);
    }
    if (error) {
        return error;
    }
    // Jobs on several machines may share a folder and a process number, hence the retry.
    static std::atomic<int> serial = 0;
    fs::path draft;
    do {
        draft = path.parent_path() / fmt::format(".angspec-{}-{}.part", ::getpid(), serial++);
        error.assign(write_to(draft, O_CREAT | O_EXCL, pieces), std::generic_category());
    } while (error == std::errc::file_exists);
    if (!error && fs::exists(old)) {
        fs::permissions(draft, old.permissions(), error);
    }
    if (!error) {
        fs::rename(draft, path, error);
    }
    if (error) {
        ::unlink(draft.c_str());
    }
    return error;
}

}  // namespace detail::file_output

void detail::write_pieces(const std::filesystem::path& path,
                          std::initializer_list<std::string_view> pieces) {
    write_bytes(path, [&](const auto& take) { std::for_each(pieces.begin(), pieces.end(), take); });
}

void detail::write_bytes(const std::filesystem::path& path, const ByteSource& source) {
    if (const std::error_code error = file_output::replace(path, source)) {
        throw InputError(fmt::format("cannot write {}: {}", path.string(), error.message()));
    }
}

void detail::require_writable_folder(const std::filesystem::path& folder) {
    std::filesystem::path nearest = folder;
    while (nearest.has_relative_path() && !is_present(nearest)) {
        nearest = nearest.parent_path();
    }
    if (::access((nearest / ".").c_str(), W_OK | X_OK) != 0) {
        const std::string cause = std::generic_category().message(errno);
        throw InputError(fmt::format("cannot write {}: {}", (folder / "").string(), cause));
    }
}

std::string detail::npy_header(const std::vector<Index>& shape, Index count) {
    Index needed = 1;
    for (const Index size : shape) {
        needed *= size;
    }
    if (needed != count) {
        throw DimensionMismatch(fmt::format("{} values do not fill an array of shape ({})", count,
                                            fmt::join(shape, ", ")));
    }
    std::string header = fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}{})}}",
                                     std::endian::native == std::endian::little ? '<' : '>',
                                     fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
    std::string lead("\x93NUMPY\x01\0\0\0", 10);
    // The format asks for the data to start at a multiple of 64 bytes.
    header.append(63 - (lead.size() + header.size()) % 64, ' ').push_back('\n');
    lead[8] = static_cast<char>(header.size() % 256);
    lead[9] = static_cast<char>(header.size() / 256);
    return lead + header;
}

void write_file(const std::filesystem::path& path, std::string_view content) {
    detail::write_pieces(path, {content});
}

void write_npy(const std::filesystem::path& path, const std::vector<Index>& shape,
               std::span<const double> values) {
    detail::write_pieces(path,
                         {detail::npy_header(shape, std::ssize(values)),
                          {reinterpret_cast<const char*>(values.data()), values.size_bytes()}});
}

std::string csv_field(std::string_view text) {
    const bool is_formula = text.find_first_of("=+-@\t\r") == 0 && !detail::is_decimal(text);
    std::string field = is_formula ? "'" : "";
    for (const char c : text) {
        field.append(c == '"' ? 2 : 1, c);
    }
    return text.find_first_of(",\"\r\n") == std::string_view::npos ? field : '"' + field + '"';
}

std::string csv_row(const std::vector<std::string>& fields) {
    std::string row;
    for (std::size_t k = 0; k < fields.size(); ++k) {
        row += (k == 0 ? "" : ",") + csv_field(fields[k]);
    }
    return row + '\n';
}

}  // namespace angspec
