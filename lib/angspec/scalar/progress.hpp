#pragma once

#include <functional>
#include <string_view>
#include <utility>

namespace angspec {

/// Told the name of the running stage and the part of it that is done, in [0, 1]. It may be empty,
/// and it may be called from several threads at once.
using Progress = std::function<void(std::string_view stage, double done)>;

namespace detail {

inline void notify(const Progress& progress, std::string_view stage, double done) {
    if (progress) {
        progress(stage, done);
    }
}

/// While one of these lives, it is told of long work that is handed no Progress, on this thread and
/// in the jobs of its parallel_for. Reading a matrix is such work: an orbit must first get there.
class AmbientProgress {
public:
    explicit AmbientProgress(const Progress* progress) : outer_(std::exchange(slot(), progress)) {}
    ~AmbientProgress() { slot() = outer_; }
    AmbientProgress(const AmbientProgress&) = delete;
    AmbientProgress& operator=(const AmbientProgress&) = delete;

    /// It may be null.
    [[nodiscard]] static const Progress* current() { return slot(); }

private:
    static const Progress*& slot() {
        thread_local const Progress* progress = nullptr;
        return progress;
    }

    const Progress* outer_;
};

}  // namespace detail
}  // namespace angspec
