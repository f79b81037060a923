#include "angspec/io/grid_table.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/output_file.hpp"
#include "angspec/io/sweep_file.hpp"
#include "angspec/scalar/parallel.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <atomic>
#include <mutex>
#include <thread>
#include <utility>

namespace angspec {
namespace detail::parameter_sweep {

struct PointRows {
    std::string text;
    ExponentColumns columns = {};
};

std::string header(const ParameterGrid& grid, int format) {
    const std::vector<std::string> own = {"s",      "type",     "lower", "upper",
                                          "status", "gap",      "error", "standard_error",
                                          "reason", "warnings", "point"};
    std::vector<std::string> names;
    for (const GridAxis& axis : grid.axes()) {
        const bool clashes =
            std::count(own.begin(), own.end(), axis.name) > 0 ||
            (format > 1 && (axis.name.starts_with("lyapunov_") || axis.name == "time_step"));
        names.push_back((clashes ? "parameter_" : "") + axis.name);
    }
    names.insert(names.end(), own.begin(), own.end());
    std::string line = csv_row(names);
    line.pop_back();
    return line;
}

/// Each row is one line.
std::string row(const ParameterGrid& grid, Index number, const std::vector<std::string>& fields,
                const std::vector<std::string>& exponents = {}) {
    Settings point = grid.point(number);
    std::vector<std::string> all;
    for (const GridAxis& axis : grid.axes()) {
        all.push_back(point[axis.name]);
    }
    for (std::string field : fields) {
        std::replace_if(
            field.begin(), field.end(), [](char c) { return c == '\n' || c == '\r'; }, ' ');
        all.push_back(field);
    }
    all.push_back(std::to_string(number));
    all.insert(all.end(), exponents.begin(), exponents.end());
    return csv_row(all);
}

PointRows result_rows(const ParameterGrid& grid, Index number, const PointCells& cells) {
    std::vector<std::string> exponents = cells.exponents;
    const ExponentColumns columns{std::ssize(exponents), cells.time_step.has_value()};
    if (columns.timed) {
        exponents.push_back(*cells.time_step);
    }
    std::string warnings = fmt::format("{}", fmt::join(cells.warnings, "; "));
    std::string rows;
    for (std::vector<std::string> fields : cells.components) {
        fields.insert(fields.end(), {"", std::exchange(warnings, "")});
        rows += row(grid, number, fields, exponents);
    }
    if (rows.empty()) {
        rows =
            row(grid, number, {"0", "", "", "", "exponents", "", "", "", "", warnings}, exponents);
    }
    return {rows, columns};
}

bool is_refused_alike(const CellJob& job, const Settings& point, const InputError& first) {
    try {
        static_cast<void>(job(point));
    } catch (const InputError& error) {
        return std::string_view(error.what()) == first.what();
    } catch (const ComputationError&) {
        return false;
    }
    return false;
}

PointRows point_rows(const SweepPlan& plan, Index number, const CellJob& job,
                     const Spelling& spelling) {
    const ParameterGrid& grid = plan.grid;
    std::string reason;
    try {
        return result_rows(grid, number, job(grid.point(number)));
    } catch (const InputError& error) {
        const auto alike = [&](Index k) {
            return k == number || is_refused_alike(job, grid.point(k), error);
        };
        if (number < plan.shard.count && alike(0) && alike(grid.size() / 2) &&
            alike(grid.size() - 1)) {
            throw;
        }
        reason = error.what();
    } catch (const ComputationError& error) {
        reason = error.what();
    }
    return {
        row(grid, number, {"", "", "", "", "failed", "", "", "", spelled(reason, spelling), ""})};
}

SweepRecord record_of(const SweepPlan& plan) {
    SweepRecord record{.settings = plan.settings, .points = plan.grid.size(), .shard = plan.shard};
    for (std::size_t k = 0; k < plan.grid.axes().size(); ++k) {
        const GridAxis& axis = plan.grid.axes()[k];
        record.settings[fmt::format("axis {}", k + 1)] =
            fmt::format("{} from {} to {}, {} values, checksum {}", axis.name, axis.values.front(),
                        axis.values.back(), axis.values.size(),
                        checksum(fmt::format("{}", fmt::join(axis.values, ","))));
    }
    return record;
}

}  // namespace detail::parameter_sweep

Index detail::fill_grid(const SweepPlan& plan, const std::filesystem::path& csv, const CellJob& job,
                        const Progress& progress, const Spelling& spelling) {
    using namespace detail::parameter_sweep;
    const Shard shard = plan.shard;
    if (shard.number < 1 || shard.number > shard.count) {
        throw InputError("shards are numbered from 1 to their count");
    }
    detail::SweepJournal journal(csv, record_of(plan),
                                 [&](int format) { return header(plan.grid, format); });
    const Index total = (plan.grid.size() - shard.number + shard.count) / shard.count;
    const Index before = journal.done();
    std::atomic<Index> next = before;
    std::mutex mutex;
    std::map<Index, PointRows> waiting;
    // Points are handed out in order, so that few wait for an earlier one and a kill costs little.
    parallel_for(std::max(1U, std::thread::hardware_concurrency()), [&](Index /*worker*/) {
        try {
            for (Index k = next++; k < total; k = next++) {
                PointRows rows =
                    point_rows(plan, shard.number - 1 + k * shard.count, job, spelling);
                const std::lock_guard lock(mutex);
                waiting[k] = std::move(rows);
                // A point whose write failed has left the map, so nothing can follow it.
                while (waiting.contains(journal.done())) {
                    const auto first = waiting.extract(journal.done());
                    journal.append_point(first.mapped().text, first.mapped().columns);
                }
                detail::notify(progress, "sweep",
                               static_cast<double>(journal.done()) / static_cast<double>(total));
            }
        } catch (...) {
            next = total;
            throw;
        }
    });
    journal.finish();
    return total - before;
}

void merge_sweep(const std::vector<std::filesystem::path>& shards,
                 const std::filesystem::path& csv) {
    if (shards.empty()) {
        throw InputError("there are no shards to merge");
    }
    detail::SweepRecord whole = detail::read_record(shards.front());
    const Index count = whole.shard.count;
    std::vector<detail::FileBytes> files;
    std::map<Index, std::vector<std::string_view>> parts;
    std::map<Index, detail::ExponentColumns> columns;
    std::map<int, std::string> headers;
    for (const std::filesystem::path& path : shards) {
        const detail::SweepRecord record = detail::read_record(path);
        files.push_back(detail::read_bytes(path));
        const std::string change = record.shard.count == count ? detail::difference(whole, record)
                                                               : "the number of shards differs";
        if (!change.empty()) {
            throw InputError(fmt::format("{} and {} are from different sweeps: {}",
                                         shards.front().string(), path.string(), change));
        }
        if (record.checksum != detail::checksum(files.back().bytes)) {
            throw InputError(path.string() + " is unfinished or was changed; run its sweep again");
        }
        if (!parts
                 .emplace(record.shard.number,
                          detail::rows_by_point(files.back().bytes, record.shard, path.string()))
                 .second) {
            throw InputError(fmt::format("shard {}/{} is given twice", record.shard.number, count));
        }
        const std::string_view content = files.back().bytes;
        const auto last = columns[record.shard.number] = detail::ExponentColumns::of(content);
        headers[record.format] = content.substr(0, content.find('\n') - last.names().size());
    }
    for (Index k = 1; k <= count; ++k) {
        if (!parts.contains(k) || std::ssize(parts[k]) != (whole.points - k + count) / count) {
            throw InputError(fmt::format("shard {}/{} is missing", k, count));
        }
    }
    whole.shard = {};
    whole.checksum.clear();
    whole.format = headers.rbegin()->first;
    detail::SweepJournal journal(csv, whole, [&](int format) {
        return headers.at(headers.contains(format) ? format : whole.format);
    });
    for (Index k = journal.done(); k < whole.points; ++k) {
        journal.append_point(parts[k % count + 1][to_size(k / count)], columns[k % count + 1]);
    }
    journal.finish();
}

}  // namespace angspec
