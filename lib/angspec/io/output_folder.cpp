#include "angspec/io/output_folder.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/output_file.hpp"
#include "angspec/io/own_files.hpp"
#include "angspec/scalar/error.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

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

std::string_view bytes_of(const std::vector<double>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)};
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

void OutputFolder::add_npy(const std::string& name, const std::vector<Index>& shape,
                           std::vector<double> values) {
    std::string header = detail::npy_header(shape, std::ssize(values));
    files_[name] = Content{.text = std::move(header), .values = std::move(values)};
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
            content ? detail::checksum({content->text, bytes_of(content->values)}) : "";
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
            detail::write_pieces(folder_ / name, {content->text, bytes_of(content->values)});
        } else {
            std::filesystem::remove(folder_ / name, ignored);
        }
    }
    own.settle(checksums);
    files_.clear();
}

}  // namespace angspec
