#pragma once

// A sweep is a CSV file whose rows are in the order of the grid and have their point's number, and
// a record beside it, FILE.json, of what made them. The rows are their own journal: all points
// before the last one in the file are known to be whole.

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/parameter_grid.hpp"

#include <filesystem>
#include <functional>

namespace angspec::detail {

/// In format 1 a row ends with its point's number. Format 2 adds the exponents.
inline constexpr int sweep_format = 2;

struct SweepRecord {
    /// Everything that decides the rows, by name.
    Settings settings;
    Index points = 0;
    Shard shard;
    /// Of the CSV file, once it is finished.
    std::string checksum = {};
    int format = sweep_format;
};

/// The columns after the point's number: lyapunov_1, lyapunov_2, ... and, for a flow, time_step.
struct ExponentColumns {
    Index exponents = 0;
    bool timed = false;

    [[nodiscard]] static ExponentColumns of(std::string_view csv);
    [[nodiscard]] Index size() const { return exponents + (timed ? 1 : 0); }
    /// Each with a comma before it.
    [[nodiscard]] std::string names() const;
    bool operator==(const ExponentColumns&) const = default;
};

/// Throws InputError if the record is missing or faulty.
[[nodiscard]] SweepRecord read_record(const std::filesystem::path& csv);

/// The first setting in which they differ, in words; empty if there is none. Shards do not count.
[[nodiscard]] std::string difference(const SweepRecord& old, const SweepRecord& now);

/// The rows of each point after the header, as far as lines are whole. Throws InputError, naming
/// the line, unless the points are those of the shard, in order.
[[nodiscard]] std::vector<std::string_view> rows_by_point(std::string_view csv, const Shard& shard,
                                                          const std::string& name);

/// The last so many fields of a line without its newline. They must not be quoted.
[[nodiscard]] std::vector<std::string_view> last_fields(std::string_view line, Index count);

/// Appends to a sweep's file, which it holds locked against other processes. Nothing is created or
/// changed before the first point is appended, so a sweep that is refused leaves no trace.
class SweepJournal {
public:
    /// The names up to the point's number in a given format, without a newline.
    using Header = std::function<std::string(int format)>;

    /// Finds the whole points of an earlier run, whose format it keeps. Throws InputError if the
    /// file is in use, or if it or its record holds anything but this sweep.
    SweepJournal(std::filesystem::path csv, SweepRecord record, const Header& header);

    /// How many points are in the file.
    [[nodiscard]] Index done() const { return done_; }

    /// The rows end with these columns. The file gets as many as its widest point needs.
    void append_point(std::string_view rows, const ExponentColumns& columns);
    void finish();

private:
    void lock(int flags);
    void resume(std::string_view content, const Header& header);
    void begin();
    void widen(const ExponentColumns& columns);
    void require(bool success) const;
    void append(std::string_view text);

    std::filesystem::path csv_;
    SweepRecord record_;
    std::string header_;
    ExponentColumns columns_;
    int descriptor_ = -1;
    std::shared_ptr<void> closer_;
    Index done_ = 0;
    /// The bytes of the header and the whole points, or 0 if there is no such point.
    Index kept_ = 0;
    bool begun_ = false;
    bool finished_ = false;
};

}  // namespace angspec::detail
