#include "angspec/scalar/parallel.hpp"

#include "angspec/scalar/progress.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <mutex>
#include <thread>

namespace angspec {

void parallel_for(Index count, const std::function<void(Index)>& job) {
    if (count == 1) {
        job(0);
        return;
    }
    std::mutex mutex;
    std::atomic<Index> first_failure = count;
    std::exception_ptr failure;
    const Progress* const progress = detail::AmbientProgress::current();
    const auto guarded = [&](Index index) {
        if (index > first_failure) {
            return;
        }
        try {
            const detail::AmbientProgress inherited(progress);
            job(index);
        } catch (...) {
            const std::lock_guard lock(mutex);
            if (index < first_failure) {
                first_failure = index;
                failure = std::current_exception();
            }
        }
    };
#ifdef ANGSPEC_PLAIN_THREADS
    // ThreadSanitizer cannot see the synchronisation inside a oneTBB that was built without it.
    std::atomic<Index> next = 0;
    const auto drain = [&] {
        for (Index index = next++; index < count; index = next++) {
            guarded(index);
        }
    };
    std::thread second(drain);
    drain();
    second.join();
#else
    // Isolation keeps a waiting thread from starting an outer job while it holds that job's locks.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(Index{0}, count, guarded); });
#endif
    if (failure) {
        std::rethrow_exception(failure);
    }
}

void with_threads(int threads, const std::function<void()>& job) {
    if (threads <= 0) {
        job();
        return;
    }
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, to_size(threads));
    tbb::task_arena(threads).execute(job);
}

}  // namespace angspec
