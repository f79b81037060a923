#pragma once

// The table of a sweep over a grid of parameters.

#include "angspec/io/parameter_grid.hpp"
#include "angspec/scalar/option.hpp"
#include "angspec/scalar/progress.hpp"

#include <filesystem>

namespace angspec {

struct SweepPlan {
    ParameterGrid grid;
    /// Everything else that decides the results, by name. A sweep resumes only with the same.
    Settings settings = {};
    Shard shard = {};
};

/// Joins all shards of one sweep, in any order, to the file that it would have written unsharded.
/// Throws InputError if one is missing, doubled, unfinished or from another sweep.
void merge_sweep(const std::vector<std::filesystem::path>& shards,
                 const std::filesystem::path& csv);

namespace detail {

/// What one point gives, as it goes into the table.
struct PointCells {
    /// For each component: s, type, lower, upper, status, gap, error and standard_error.
    std::vector<std::vector<std::string>> components = {};
    std::vector<std::string> exponents = {};
    std::optional<std::string> time_step = {};
    std::vector<std::string> warnings = {};
};

using CellJob = std::function<PointCells(const Settings& point)>;

/// As run_sweep. The spelling is for the reasons why points failed.
Index fill_grid(const SweepPlan& plan, const std::filesystem::path& csv, const CellJob& job,
                const Progress& progress, const Spelling& spelling = {});

}  // namespace detail
}  // namespace angspec
