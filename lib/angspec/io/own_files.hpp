#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>

namespace angspec::detail {

/// Which files of a folder are as angspec wrote them. The list .angspec-files has a line with its
/// format, and then a checksum and a name in each line.
class OwnFiles {
public:
    /// Reads the list, if there is one. Throws InputError if another file has its name.
    explicit OwnFiles(std::filesystem::path folder);

    /// Whether nothing has this name, or an unchanged file of angspec.
    [[nodiscard]] bool is_free(const std::string& name) const;

    /// Empty unless it is a regular file that can be read.
    [[nodiscard]] std::string checksum_of(const std::string& name) const;

    /// Both store the list with these checksums by name; an empty one stands for no file. The first
    /// also keeps what the files hold now.
    void announce(const std::map<std::string, std::string>& checksums);
    void settle(const std::map<std::string, std::string>& checksums);

private:
    [[nodiscard]] bool is_unlisted_output(const std::string& name) const;
    void store() const;

    std::filesystem::path folder_;
    std::map<std::string, std::set<std::string>> listed_;
};

}  // namespace angspec::detail
