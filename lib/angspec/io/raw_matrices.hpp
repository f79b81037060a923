#pragma once

// The matrices of a file as it holds them: unrounded, and singular ones too.

#include "angspec/io/read_options.hpp"
#include "angspec/scalar/real.hpp"

#include <filesystem>
#include <vector>

namespace angspec::detail {

struct RawMatrices {
    Index dimension = 0;
    Index count = 0;
    /// The entries, matrix after matrix and column by column: from text as parse_real reads them,
    /// and otherwise as they are stored. One of the two is empty.
    std::vector<std::string> spelled = {};
    std::vector<long double> stored = {};
    std::string reading = {};
    std::vector<std::string> notes = {};
};

/// Reads what read_system does. Throws InputError, also for an entry that is not finite.
[[nodiscard]] RawMatrices read_raw_matrices(const std::filesystem::path& path,
                                            const ReadOptions& options = {});

}  // namespace angspec::detail
