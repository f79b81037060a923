#pragma once

#include "angspec/scalar/real.hpp"

#include <functional>

namespace angspec {

/// Calls job(0), ..., job(count - 1) on oneTBB's threads. If some throw, the exception of the
/// lowest index is passed on, so that errors too are independent of the number of threads.
void parallel_for(Index count, const std::function<void(Index)>& job);

/// Runs a job with at most so many threads; 0 means one for each core.
void with_threads(int threads, const std::function<void()>& job);

}  // namespace angspec
