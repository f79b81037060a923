#pragma once

// Where the entries of each matrix lie among the numbers of a file.

#include "angspec/io/read_options.hpp"
#include "angspec/io/stored_array.hpp"
#include "angspec/io/text_table.hpp"

namespace angspec::detail {

struct Arrangement {
    Index count = 0;
    Index dimension = 0;
    /// Entry k of matrix n, counted column by column, is number n * stride + offsets[k].
    Index stride = 0;
    std::vector<Index> offsets;
    /// Choices that the user should know about.
    std::vector<std::string> notes;
    /// One line on what was read from where, and what was left out.
    std::string reading;
};

/// Both throw InputError if no reading fits, if two do, or if a size is past its limit.
[[nodiscard]] Arrangement arrange(const StoredArray& array, const ReadOptions& options);

/// `number(k)` is about the k-th number that the table's sink took.
[[nodiscard]] Arrangement arrange(const TextTable& table,
                                  const std::function<double(Index)>& number,
                                  const std::string& name, const ReadOptions& options);

}  // namespace angspec::detail
