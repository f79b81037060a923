#pragma once

// Sizes that are refused before anything is allocated for them.

#include "angspec/scalar/real.hpp"

namespace angspec {

inline constexpr Index max_dimension = 4096;
inline constexpr Index max_steps = 2'000'000'000;
inline constexpr Index max_trace_types = 200'000;

/// The most that one table of matrices, frames or orbit points may take.
inline constexpr double max_table_bytes = 8.0 * 1024 * 1024 * 1024;

namespace detail {

/// Throws InputError, naming `what`, if so many items of this size exceed max_table_bytes.
void require_table_fits(double items, std::size_t item_bytes, const char* what);

}  // namespace detail
}  // namespace angspec
