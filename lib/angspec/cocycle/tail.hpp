#pragma once

// Whether the matrices of a run come to repeat: along a homoclinic orbit, on the way to a fixed
// point or a cycle, or in a file that holds many periods. It is read from the matrices, and so says
// nothing about times that were not looked at.

#include "angspec/cocycle/cocycle.hpp"

namespace angspec::detail {

template <Real T>
struct Tail {
    /// Periodic, and in phase: its A_n is the one that the system's A_n tends to.
    Cocycle<T> limit;
    /// Outside these times the two agree to eight digits. It may be empty.
    TimeRange transient = {0, 0};
    /// Whether they agree as they are, and not only up to scalar factors.
    bool same_scale = true;
    /// The estimated relative error of the limit's matrices, beyond rounding.
    double error = 0;
};

/// A cocycle with a period is its own tail. Any other has one if all of the given times but a
/// stretch of at most a third repeat their end, with a period of at most 1000. An endless cocycle
/// must keep that up for as long again.
template <Real T>
[[nodiscard]] std::optional<Tail<T>> tail_of(const Cocycle<T>& cocycle, TimeRange times);

}  // namespace angspec::detail
