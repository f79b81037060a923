#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace angspec {

/// Files whose names angspec chooses, gathered in memory and written together. No file is replaced
/// or removed unless angspec wrote it and nobody has changed it since. The hidden file
/// .angspec-files in the folder lists those; output without such a list is known by its content.
class OutputFolder {
public:
    /// Touches nothing. Throws InputError if the folder cannot be written or one of the `expected`
    /// names is taken, so that this is found before the work.
    explicit OutputFolder(std::filesystem::path folder,
                          const std::vector<std::string>& expected = {});

    [[nodiscard]] const std::filesystem::path& path() const { return folder_; }

    /// Whether the name is unused, or that of a file which may be replaced.
    [[nodiscard]] bool is_free(const std::string& name) const;

    /// A later call with the same name wins.
    void add(const std::string& name, std::string content);

    /// An array as from write_npy.
    void add_npy(const std::string& name, const std::vector<std::ptrdiff_t>& shape,
                 std::vector<double> values);

    /// Has an earlier run's file of this name removed. Any other file of that name stays.
    void withdraw(const std::string& name);

    /// Writes each file as write_file does. If a name is taken, it throws InputError and touches
    /// nothing.
    void commit();

private:
    struct Content {
        std::string text;
        std::vector<double> values = {};
    };

    std::filesystem::path folder_;
    std::map<std::string, std::optional<Content>> files_;
};

}  // namespace angspec
