#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace angspec {

/// Files whose names angspec chooses, gathered and written together. No file is replaced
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

    /// Adds to the end of a file. What outgrows 8 MB waits in a file without a name.
    void append(const std::string& name, std::string_view bytes);

    /// Starts an array as from write_npy, whose values are then appended.
    void start_npy(const std::string& name, const std::vector<std::ptrdiff_t>& shape);
    void append(const std::string& name, std::span<const double> values);

    /// Has an earlier run's file of this name removed. Any other file of that name stays.
    void withdraw(const std::string& name);

    /// Writes each file as write_file does. If a name is taken, it throws InputError and touches
    /// nothing.
    void commit();

private:
    struct Content {
        std::string text;
        /// What comes before the text.
        std::shared_ptr<std::FILE> spool = {};

        void hand_over(const std::function<void(std::string_view)>& take) const;
    };

    std::filesystem::path folder_;
    std::map<std::string, std::optional<Content>> files_;
};

}  // namespace angspec
