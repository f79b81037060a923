#include "angspec/io/sweep_file.hpp"

#include "angspec/io/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>
#include <nlohmann/json.hpp>

#include <cerrno>
#include <charconv>
#include <utility>

namespace angspec::detail {

namespace sweep_rows {

/// Rows that end with the columns `from`, made to end with the columns `to`.
std::string refitted(std::string_view rows, const ExponentColumns& from,
                     const ExponentColumns& to) {
    std::string result;
    for (std::size_t end = 0; (end = rows.find('\n')) != std::string_view::npos;
         rows.remove_prefix(end + 1)) {
        const std::vector<std::string_view> fields = last_fields(rows.substr(0, end), from.size());
        result.append(rows.data(),
                      fields.empty() ? end : to_size(fields[0].data() - 1 - rows.data()));
        for (Index k = 0; k < to.exponents; ++k) {
            result.append(",").append(k < from.exponents ? fields[to_size(k)] : "");
        }
        if (to.timed) {
            result.append(",").append(from.timed ? fields.back() : "");
        }
        result += '\n';
    }
    return result;
}

}  // namespace sweep_rows

ExponentColumns ExponentColumns::of(std::string_view csv) {
    std::string_view names = csv.substr(0, csv.find('\n'));
    names.remove_prefix(std::min(names.rfind(",point,"), names.size()));
    if (names.empty()) {
        return {};
    }
    const bool timed = names.ends_with(",time_step");
    return {.exponents = std::count(names.begin(), names.end(), ',') - (timed ? 2 : 1),
            .timed = timed};
}

std::string ExponentColumns::names() const {
    std::string text;
    for (Index k = 1; k <= exponents; ++k) {
        text += fmt::format(",lyapunov_{}", k);
    }
    return timed ? text + ",time_step" : text;
}

std::vector<std::string_view> last_fields(std::string_view line, Index count) {
    std::vector<std::string_view> fields(to_size(count), line.substr(line.size()));
    for (auto field = fields.rbegin(); field != fields.rend(); ++field) {
        const std::size_t comma = line.rfind(',');
        if (comma == std::string_view::npos) {
            break;
        }
        *field = line.substr(comma + 1);
        line = line.substr(0, comma);
    }
    return fields;
}

SweepRecord read_record(const std::filesystem::path& csv) {
    const std::string name = csv.string() + ".json";
    std::error_code ignored;
    if (!std::filesystem::exists(name, ignored)) {
        throw InputError(
            fmt::format("{} is not known to be a sweep, since {} is missing", csv.string(), name));
    }
    if (!std::filesystem::is_regular_file(name, ignored)) {
        throw InputError(name + " is not the record of a sweep");
    }
    try {
        const auto json = nlohmann::ordered_json::parse(read_bytes(name).bytes);
        SweepRecord record{.settings = json.at("settings").get<Settings>(),
                           .points = json.at("points").get<Index>(),
                           .shard = {json.at("shard").get<Index>(), json.at("shards").get<Index>()},
                           .checksum = json.at("checksum").get<std::string>(),
                           .format = json.at("format").get<int>()};
        const auto [number, count] = record.shard;
        if (record.format >= 1 && record.format <= sweep_format && number >= 1 && number <= count &&
            count <= max_grid_points) {
            return record;
        }
    } catch (const nlohmann::json::exception& error) {
        throw InputError(
            fmt::format("{} is damaged, or not the record of a sweep: {}", name, error.what()));
    }
    throw InputError(name + " is not the record of a sweep in format 1 or 2");
}

void write_record(const std::filesystem::path& csv, const SweepRecord& record) {
    nlohmann::ordered_json json;
    json["format"] = record.format;
    json["settings"] = record.settings;
    json["points"] = record.points;
    json["shard"] = record.shard.number;
    json["shards"] = record.shard.count;
    json["checksum"] = record.checksum;
    write_file(csv.string() + ".json",
               json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
}

std::string difference(const SweepRecord& old, const SweepRecord& now) {
    const auto value = [](const SweepRecord& record, const std::string& name) {
        const auto found = record.settings.find(name);
        return found == record.settings.end() ? "not given" : "'" + found->second + "'";
    };
    for (const SweepRecord* record : {&old, &now}) {
        for (const auto& entry : record->settings) {
            if (value(old, entry.first) != value(now, entry.first)) {
                return fmt::format("{} was {} and is now {}", entry.first, value(old, entry.first),
                                   value(now, entry.first));
            }
        }
    }
    return old.points == now.points ? "" : "the number of points has changed";
}

std::vector<std::string_view> rows_by_point(std::string_view csv, const Shard& shard,
                                            const std::string& name) {
    std::vector<std::string_view> points;
    Index expected = shard.number - 1;
    Index line_number = 1;
    const Index trailing = ExponentColumns::of(csv).size();
    csv.remove_prefix(std::min(csv.find('\n'), csv.size()));
    for (std::size_t start = 1, end = 0; (end = csv.find('\n', start)) != std::string_view::npos;
         start = end + 1) {
        const std::string_view line = csv.substr(start, end + 1 - start);
        ++line_number;
        Index number = -1;
        const std::string_view field = last_fields(line.substr(0, end - start), trailing + 1)[0];
        std::from_chars(field.data(), field.data() + field.size(), number);
        if (number == expected) {
            points.push_back(line);
            expected += shard.count;
        } else if (!points.empty() && number == expected - shard.count) {
            points.back() = {points.back().data(), points.back().size() + line.size()};
        } else {
            throw InputError(fmt::format(
                "{}, line {}: this is not the row that the sweep wrote there; delete it and all "
                "after it to go on",
                name, line_number));
        }
    }
    return points;
}

SweepJournal::SweepJournal(std::filesystem::path csv, SweepRecord record, const Header& header)
    : csv_(std::move(csv)), record_(std::move(record)), header_(header(record_.format)) {
    std::error_code ignored;
    FileBytes file;
    if (std::filesystem::exists(csv_, ignored)) {
        if (!std::filesystem::is_regular_file(csv_, ignored)) {
            throw InputError(csv_.string() + " is not a regular file, which a sweep needs");
        }
        lock(0);
        file = read_bytes(csv_);
    }
    require_writable_folder(csv_.parent_path());
    // A file that ends inside its header holds nothing to go on from.
    const bool is_blank = file.bytes.find('\n') == std::string_view::npos &&
                          header_.starts_with(file.bytes.substr(0, header_.size()));
    if (!is_blank) {
        resume(file.bytes, header);
    } else if (is_present(csv_.string() + ".json")) {
        try {
            static_cast<void>(read_record(csv_));
        } catch (const InputError&) {
            throw InputError(fmt::format(
                "{0}.json is not the record of a sweep, and a sweep into {0} would replace it; "
                "nothing was written: move it away, or give the table another name",
                csv_.string()));
        }
    }
}

void SweepJournal::lock(int flags) {
    const int descriptor = ::open(csv_.c_str(), O_RDWR | O_APPEND | O_CLOEXEC | flags, 0666);
    require(descriptor >= 0);
    descriptor_ = descriptor;
    closer_ = {nullptr, [descriptor](void*) { ::close(descriptor); }};
    // Some network file systems have no locks; that is no reason to stop.
    if ((::flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
        ((flags & O_CREAT) != 0 && ::lseek(descriptor, 0, SEEK_END) != 0)) {
        throw InputError("another sweep is writing " + csv_.string());
    }
}

void SweepJournal::resume(std::string_view content, const Header& header) {
    const SweepRecord old = read_record(csv_);
    record_.format = old.format;
    header_ = header(old.format);
    columns_ = ExponentColumns::of(content);
    std::string change = difference(old, record_);
    if (change.empty() &&
        (old.shard.number != record_.shard.number || old.shard.count != record_.shard.count)) {
        change = fmt::format("it is shard {}/{}", old.shard.number, old.shard.count);
    }
    if (change.empty() && !content.starts_with(header_ + columns_.names() + '\n')) {
        change = "its columns differ";
    }
    if (!change.empty()) {
        throw InputError(fmt::format(
            "{} holds a sweep with other settings: {}; remove it or choose another ‹out›",
            csv_.string(), change));
    }
    const std::vector<std::string_view> points =
        rows_by_point(content, record_.shard, csv_.string());
    finished_ = old.checksum == checksum(content);
    done_ = std::ssize(points);
    if (!finished_ && done_ > 0) {
        --done_;
        kept_ = done_ == 0 ? 0 : points.back().data() - content.data();
    }
}

void SweepJournal::begin() {
    if (std::exchange(begun_, true)) {
        return;
    }
    if (descriptor_ < 0) {
        std::error_code ignored;
        std::filesystem::create_directories(csv_.parent_path(), ignored);
        lock(O_CREAT);
    }
    write_record(csv_, record_);
    require(::ftruncate(descriptor_, kept_) == 0);
    if (kept_ == 0) {
        append(header_ + columns_.names() + '\n');
    }
}

void SweepJournal::widen(const ExponentColumns& columns) {
    const FileBytes file = read_bytes(csv_);
    const std::string_view rows = file.bytes.substr(file.bytes.find('\n') + 1);
    write_pieces(csv_,
                 {header_, columns.names(), "\n", sweep_rows::refitted(rows, columns_, columns)});
    columns_ = columns;
    lock(0);
}

void SweepJournal::require(bool success) const {
    if (!success) {
        throw InputError(fmt::format("cannot write {}: {}", csv_.string(),
                                     std::generic_category().message(errno)));
    }
}

void SweepJournal::append(std::string_view text) {
    while (!text.empty()) {
        const ssize_t count = ::write(descriptor_, text.data(), text.size());
        require(count >= 0 || errno == EINTR);
        text.remove_prefix(to_size(std::max<ssize_t>(count, 0)));
    }
}

void SweepJournal::append_point(std::string_view rows, const ExponentColumns& columns) {
    ExponentColumns widest = columns_;
    if (record_.format > 1) {
        widest = {std::max(columns_.exponents, columns.exponents), columns_.timed || columns.timed};
    }
    if (done_ == 0) {
        columns_ = widest;
    }
    begin();
    if (widest != columns_) {
        widen(widest);
    }
    append(sweep_rows::refitted(rows, columns, columns_));
    ++done_;
}

void SweepJournal::finish() {
    if (!finished_) {
        begin();
        require(::fdatasync(descriptor_) == 0);
        record_.checksum = checksum(read_bytes(csv_).bytes);
        write_record(csv_, record_);
        finished_ = true;
    }
}

}  // namespace angspec::detail
