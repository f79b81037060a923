#pragma once

#include "angspec/cocycle/system.hpp"

namespace angspec {

inline constexpr Index max_axis_values = 1'000'000;
inline constexpr Index max_grid_points = 1'000'000'000;

struct GridAxis {
    std::string name;
    /// Decimals, so that a point can be set again from what a sweep has written.
    std::vector<std::string> values;
};

/// From NAME=FROM:TO:COUNT, with both ends, or from NAME=VALUE,VALUE,... The values are formulas,
/// and the results are rounded for a run with so many digits. Throws InputError.
[[nodiscard]] GridAxis parse_axis(const std::string& text, int digits);

/// All combinations of the axes' values. They are numbered from 0, with the last axis fastest.
class ParameterGrid {
public:
    /// Throws InputError for a name that comes twice, and past max_grid_points.
    explicit ParameterGrid(std::vector<GridAxis> axes);

    [[nodiscard]] const std::vector<GridAxis>& axes() const { return axes_; }
    [[nodiscard]] Index size() const { return size_; }
    [[nodiscard]] Settings point(Index number) const;

private:
    std::vector<GridAxis> axes_;
    Index size_ = 1;
};

/// Part `number` of `count`, counted from 1: every count-th point, so that all cost about the same.
struct Shard {
    Index number = 1;
    Index count = 1;
};

/// From K/M. Throws InputError.
[[nodiscard]] Shard parse_shard(const std::string& text);

}  // namespace angspec
