#pragma once

#include <functional>
#include <string_view>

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

}  // namespace detail
}  // namespace angspec
