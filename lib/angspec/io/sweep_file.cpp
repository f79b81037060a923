#include "angspec/io/sweep_file.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>
#include <nlohmann/json.hpp>

#include <cerrno>
#include <charconv>

namespace angspec::detail {

std::string checksum(std::string_view bytes) {
    std::uint64_t hash = 0xcbf29ce484222325U;
    for (const char c : bytes) {
        hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3U;
    }
    return fmt::format("{:016x}", hash);
}

SweepRecord read_record(const std::filesystem::path& csv) {
    const std::string name = csv.string() + ".json";
    std::error_code ignored;
    if (!std::filesystem::exists(name, ignored)) {
        throw InputError(
            fmt::format("{} is not known to be a sweep, since {} is missing", csv.string(), name));
    }
    try {
        const auto json = nlohmann::ordered_json::parse(read_bytes(name).bytes);
        SweepRecord record{.settings = json.at("settings").get<Settings>(),
                           .points = json.at("points").get<Index>(),
                           .shard = {json.at("shard").get<Index>(), json.at("shards").get<Index>()},
                           .checksum = json.at("checksum").get<std::string>()};
        const auto [number, count] = record.shard;
        if (json.at("format") == 1 && number >= 1 && number <= count && count <= max_grid_points) {
            return record;
        }
    } catch (const nlohmann::json::exception& error) {
        throw InputError(fmt::format("{} is damaged: {}", name, error.what()));
    }
    throw InputError(name + " is not the record of a sweep in format 1");
}

void write_record(const std::filesystem::path& csv, const SweepRecord& record) {
    nlohmann::ordered_json json;
    json["format"] = 1;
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
    csv.remove_prefix(std::min(csv.find('\n'), csv.size()));
    for (std::size_t start = 1, end = 0; (end = csv.find('\n', start)) != std::string_view::npos;
         start = end + 1) {
        const std::string_view line = csv.substr(start, end + 1 - start);
        ++line_number;
        Index number = -1;
        std::from_chars(line.data() + (line.rfind(',') + 1), &line.back(), number);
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

SweepJournal::SweepJournal(std::filesystem::path csv, SweepRecord record, const std::string& header)
    : csv_(std::move(csv)), record_(std::move(record)) {
    std::error_code ignored;
    std::filesystem::create_directories(csv_.parent_path(), ignored);
    if (std::filesystem::exists(csv_, ignored) &&
        !std::filesystem::is_regular_file(csv_, ignored)) {
        throw InputError(csv_.string() + " is not a regular file, which a sweep needs");
    }
    descriptor_ = ::open(csv_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    require(descriptor_ >= 0);
    closer_ = {nullptr, [descriptor = descriptor_](void*) { ::close(descriptor); }};
    // Some network file systems have no locks; that is no reason to stop.
    if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        throw InputError("another sweep is writing " + csv_.string());
    }
    const FileBytes file = read_bytes(csv_);
    if (header.starts_with(file.bytes)) {
        write_record(csv_, record_);
        append(std::string_view(header).substr(file.bytes.size()));
    } else {
        resume(file.bytes, header);
    }
}

void SweepJournal::resume(std::string_view content, const std::string& header) {
    const SweepRecord old = read_record(csv_);
    std::string change = difference(old, record_);
    if (change.empty() &&
        (old.shard.number != record_.shard.number || old.shard.count != record_.shard.count)) {
        change = fmt::format("it is shard {}/{}", old.shard.number, old.shard.count);
    }
    if (change.empty() && !content.starts_with(header)) {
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
    if (!finished_) {
        write_record(csv_, record_);
        done_ = std::max<Index>(0, done_ - 1);
        require(::ftruncate(descriptor_, points.empty()
                                             ? std::ssize(header)
                                             : points.back().data() - content.data()) == 0);
    }
}

SweepJournal::~SweepJournal() {
    if (done_ == 0 && !finished_) {
        ::unlink(csv_.c_str());
        ::unlink((csv_.string() + ".json").c_str());
    }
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

void SweepJournal::append_point(std::string_view rows) {
    append(rows);
    ++done_;
}

void SweepJournal::finish() {
    if (!finished_) {
        require(::fdatasync(descriptor_) == 0);
        record_.checksum = checksum(read_bytes(csv_).bytes);
        write_record(csv_, record_);
        finished_ = true;
    }
}

}  // namespace angspec::detail
