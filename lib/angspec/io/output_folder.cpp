#include "angspec/io/output_folder.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/output_file.hpp"
#include "angspec/io/own_files.hpp"
#include "angspec/scalar/error.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/file.h>
#include <unistd.h>

#include <numeric>

namespace angspec {
namespace detail::folder_output {

void refuse_if_any(const std::filesystem::path& folder, const std::vector<std::string>& taken) {
    if (!taken.empty()) {
        throw InputError(fmt::format(
            "{} holds {}, which angspec did not write or which changed since; nothing was "
            "written: move {} away, or choose another folder",
            folder.string(), fmt::join(taken, ", "), taken.size() == 1 ? "it" : "them"));
    }
}

/// Runs that share a folder take turns with its list. Some network file systems have no locks.
std::shared_ptr<void> lock(const std::filesystem::path& folder) {
    const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) {
        return nullptr;
    }
    ::flock(descriptor, LOCK_EX);
    return {nullptr, [descriptor](void*) { ::close(descriptor); }};
}

constexpr std::size_t most_held = std::size_t{8} << 20U;

/// On the disk of the folder if it can be, since the system's place for such files may be memory.
std::shared_ptr<std::FILE> nameless_file(std::filesystem::path folder) {
    std::FILE* file = nullptr;
#ifdef O_TMPFILE
    while (folder.has_relative_path() && !is_present(folder)) {
        folder = folder.parent_path();
    }
    const int descriptor = ::open((folder / ".").c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    file = descriptor < 0 ? nullptr : ::fdopen(descriptor, "w+b");
#endif
    file = file != nullptr ? file : std::tmpfile();
    return file == nullptr
               ? nullptr
               : std::shared_ptr<std::FILE>(file, [](std::FILE* own) { std::fclose(own); });
}

}  // namespace detail::folder_output

OutputFolder::OutputFolder(std::filesystem::path folder, const std::vector<std::string>& expected)
    : folder_(folder.empty() ? "." : std::move(folder)) {
    detail::require_writable_folder(folder_);
    const detail::OwnFiles own(folder_);
    std::vector<std::string> taken;
    for (const std::string& name : expected) {
        if (!own.is_free(name)) {
            taken.push_back(name);
        }
    }
    detail::folder_output::refuse_if_any(folder_, taken);
}

bool OutputFolder::is_free(const std::string& name) const {
    return detail::OwnFiles(folder_).is_free(name);
}

void OutputFolder::add(const std::string& name, std::string content) {
    files_[name] = Content{.text = std::move(content)};
}

void OutputFolder::append(const std::string& name, std::string_view bytes) {
    std::optional<Content>& content = files_[name];
    (content ? *content : content.emplace()).text += bytes;
    std::string& text = content->text;
    if (text.size() > detail::folder_output::most_held) {
        content->spool =
            content->spool ? content->spool : detail::folder_output::nameless_file(folder_);
        std::FILE* const file = content->spool.get();
        if (file == nullptr || std::fwrite(text.data(), 1, text.size(), file) < text.size() ||
            std::fflush(file) != 0) {
            throw InputError(fmt::format("cannot write {}: {}", (folder_ / name).string(),
                                         std::generic_category().message(errno)));
        }
        text.clear();
    }
}

void OutputFolder::start_npy(const std::string& name, const std::vector<Index>& shape) {
    add(name, detail::npy_header(shape, std::accumulate(shape.begin(), shape.end(), Index{1},
                                                        std::multiplies<>())));
}

void OutputFolder::append(const std::string& name, std::span<const double> values) {
    append(name,
           std::string_view(reinterpret_cast<const char*>(values.data()), values.size_bytes()));
}

void OutputFolder::Content::hand_over(const std::function<void(std::string_view)>& take) const {
    if (spool) {
        std::rewind(spool.get());
        std::string piece(detail::folder_output::most_held, 0);
        while (const std::size_t count = std::fread(piece.data(), 1, piece.size(), spool.get())) {
            take({piece.data(), count});
        }
        if (std::ferror(spool.get()) != 0) {
            throw InputError("a temporary file could not be read back");
        }
    }
    take(text);
}

void OutputFolder::withdraw(const std::string& name) { files_[name].reset(); }

void OutputFolder::commit() {
    using namespace detail::folder_output;
    std::error_code ignored;
    std::filesystem::create_directories(folder_, ignored);
    const std::shared_ptr<void> turn = lock(folder_);
    detail::OwnFiles own(folder_);
    std::vector<std::string> taken;
    std::map<std::string, std::string> checksums;
    for (const auto& [name, content] : files_) {
        const std::string sum =
            content ? detail::checksum(std::bind_front(&Content::hand_over, &*content)) : "";
        if (own.is_free(name)) {
            checksums[name] = sum;
        } else if (content && own.checksum_of(name) != sum) {
            taken.push_back(name);
        }
    }
    refuse_if_any(folder_, taken);
    // The list has the old and the new content of each file, for a run that is killed in between.
    own.announce(checksums);
    for (const auto& [name, sum] : checksums) {
        if (const std::optional<Content>& content = files_[name]) {
            detail::write_bytes(folder_ / name, std::bind_front(&Content::hand_over, &*content));
        } else {
            std::filesystem::remove(folder_ / name, ignored);
        }
    }
    own.settle(checksums);
    files_.clear();
}

}  // namespace angspec
