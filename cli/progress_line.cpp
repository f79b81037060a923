#include "cli/progress_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <mutex>
#include <utility>

namespace angspec::cli {
namespace terminal {

using Clock = std::chrono::steady_clock;

std::mutex mutex;
bool shown = false;
Clock::time_point next_update;

}  // namespace terminal

Progress progress_line() {
    using namespace std::chrono_literals;
    if (isatty(STDERR_FILENO) == 0) {
        return {};
    }
    const auto start = terminal::Clock::now();
    return [start](std::string_view stage, double done) {
        const std::lock_guard lock(terminal::mutex);
        const auto now = terminal::Clock::now();
        if (now - start > 500ms && now >= terminal::next_update) {
            fmt::print(stderr, "\r\033[K{}: {:.0f}% ({} s)", stage, 100 * done, (now - start) / 1s);
            terminal::shown = true;
            terminal::next_update = now + 100ms;
        }
    };
}

void clear_progress_line() {
    const std::lock_guard lock(terminal::mutex);
    if (std::exchange(terminal::shown, false)) {
        fmt::print(stderr, "\r\033[K");
    }
}

}  // namespace angspec::cli
