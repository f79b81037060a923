#pragma once

// For the library's .cpp files only: its users do not get oneTBB's headers.

#include <tbb/enumerable_thread_specific.h>

#include <concepts>
#include <memory>

namespace angspec::detail {

/// A value for each thread. ThreadSanitizer cannot see oneTBB's own allocator hand memory from one
/// thread to another, and would report that as a race.
template <std::destructible Value>
using PerThread = tbb::enumerable_thread_specific<Value, std::allocator<Value>>;

}  // namespace angspec::detail
