#pragma once

#include "angspec/dichotomy/growth.hpp"
#include "angspec/dichotomy/pass.hpp"

namespace angspec::detail {

inline bool same_buffers(const Window& a, const Window& b) {
    return a.buffer_before == b.buffer_before && a.buffer_after == b.buffer_after;
}

/// The bundles of one grouping, with buffers as long as they need. `nominal_pass` is the main
/// run's forward pass over the nominal window.
template <Real T>
[[nodiscard]] Splitting<T> splitting_for(const Cocycle<T>& cocycle, const WindowOptions& options,
                                         const Progress& progress, PassShape shape,
                                         const Outlook<T>& outlook, Grouping grouping,
                                         ForwardPass<T> nominal_pass, bool may_regroup);

}  // namespace angspec::detail
