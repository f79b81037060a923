#pragma once

// From a trace type to the subspaces whose means make up its limits.

#include "angspec/enclosures/ball_splitting.hpp"
#include "angspec/enclosures/step_angle.hpp"

namespace angspec::detail::balls {

/// Every space of a type tends to one of these, and each of these has the type.
struct TraceFamily {
    /// At the times 0, ..., period.
    std::vector<TraceFrame> frames;
    /// The bundle of the free line, if there is one.
    std::optional<std::size_t> free_bundle = {};
    /// One period takes the free line x + t y to x - t y.
    bool flips = false;
};

/// Nothing if that takes more than one free line.
[[nodiscard]] std::optional<TraceFamily> family_of(const std::vector<BallBundle>& bundles,
                                                   const std::vector<Index>& type);

/// Whether every space of the type tends to one that the product keeps, since it cuts only bundles
/// with a single real eigenvalue.
[[nodiscard]] bool comes_to_rest(const std::vector<BallBundle>& bundles,
                                 const std::vector<Index>& type);

/// The least and the greatest limit, for one matrix that commutes with its transpose.
[[nodiscard]] std::array<Ball, 2> normal_range(const std::vector<BallBundle>& bundles,
                                               const std::vector<Index>& type);

}  // namespace angspec::detail::balls
