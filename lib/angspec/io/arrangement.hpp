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
};

/// Both throw InputError if no reading fits, if two do, or if a size is past its limit.
[[nodiscard]] Arrangement arrange(const StoredArray& array, const std::optional<Layout>& layout);
[[nodiscard]] Arrangement arrange(const TextTable& table, const std::string& name,
                                  const std::optional<Layout>& layout);

}  // namespace angspec::detail
