#pragma once

#include "angspec/io/grid_table.hpp"
#include "angspec/run/request.hpp"
#include "angspec/run/results.hpp"

#include <filesystem>

namespace angspec::run {

struct SweepRequest {
    SystemRequest system;
    /// Each as for parse_axis: NAME=FROM:TO:COUNT or NAME=A,B,...
    std::vector<std::string> vary = {};
    /// The table. An unfinished one is resumed.
    std::filesystem::path out = {};
    AnalysisRequest analysis = {};
    /// Spectra for infinite time, with these two as in LimitOptions.
    bool limit = false;
    std::optional<Index> max_denominator = {};
    std::optional<double> tolerance = {};
    Shard shard = {};
    Resources resources = {};
    /// The options that decide the rows, as the front end got them. A sweep resumes only with the
    /// same. By default they are taken from this request.
    std::optional<Settings> recorded = {};
};

struct SweepResult {
    std::filesystem::path table;
    /// The points that this call computed.
    Index computed = 0;
    Shard shard = {};
};

/// Spectra over a grid of parameters, written to a table as docs/sweeps.md describes.
/// Throws InputError.
///
///     const auto result = run::sweep({.system = {"rotation"}, .vary = {"phi=0.5:1:3"}, .out =
///     "phi.csv"}); std::cout << result.computed;  // 3
[[nodiscard]] SweepResult sweep(const SweepRequest& request);

struct MergeRequest {
    std::vector<std::filesystem::path> shards;
    std::filesystem::path out;
};

/// Joins all shards of one sweep, as merge_sweep does.
[[nodiscard]] SweepResult merge(const MergeRequest& request);

}  // namespace angspec::run

namespace angspec::detail {

[[nodiscard]] PointCells cells_of(const run::Spectra& result);

}  // namespace angspec::detail
