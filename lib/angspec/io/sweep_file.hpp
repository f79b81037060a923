#pragma once

// A sweep is a CSV file whose rows are in the order of the grid and end with their point's number,
// and a record beside it, FILE.json, of what made them. The rows are their own journal: all points
// before the last one in the file are known to be whole.

#include "angspec/io/parameter_grid.hpp"

#include <filesystem>

namespace angspec::detail {

struct SweepRecord {
    /// Everything that decides the rows, by name.
    Settings settings;
    Index points = 0;
    Shard shard;
    /// Of the CSV file, once it is finished.
    std::string checksum = {};
};

/// FNV-1a. It tells files apart that differ by accident.
[[nodiscard]] std::string checksum(std::string_view bytes);

/// Throws InputError if the record is missing or faulty.
[[nodiscard]] SweepRecord read_record(const std::filesystem::path& csv);

/// The first setting in which they differ, in words; empty if there is none. Shards do not count.
[[nodiscard]] std::string difference(const SweepRecord& old, const SweepRecord& now);

/// The rows of each point after the header, as far as lines are whole. Throws InputError, naming
/// the line, unless the points are those of the shard, in order.
[[nodiscard]] std::vector<std::string_view> rows_by_point(std::string_view csv, const Shard& shard,
                                                          const std::string& name);

/// Appends to a sweep's file, which it holds locked against other processes.
class SweepJournal {
public:
    /// Starts the file, or cuts it back to its whole points. Throws InputError, and changes
    /// nothing, if it is in use or holds anything but the rows of this sweep.
    SweepJournal(std::filesystem::path csv, SweepRecord record, const std::string& header);
    SweepJournal(const SweepJournal&) = delete;
    SweepJournal& operator=(const SweepJournal&) = delete;
    /// Removes the files if they hold no point.
    ~SweepJournal();

    /// How many points are in the file.
    [[nodiscard]] Index done() const { return done_; }

    void append_point(std::string_view rows);
    void finish();

private:
    void resume(std::string_view content, const std::string& header);
    void require(bool success) const;
    void append(std::string_view text);

    std::filesystem::path csv_;
    SweepRecord record_;
    int descriptor_ = -1;
    std::shared_ptr<void> closer_;
    Index done_ = 0;
    bool finished_ = false;
};

}  // namespace angspec::detail
