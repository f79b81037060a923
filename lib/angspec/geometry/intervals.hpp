#pragma once

#include "angspec/scalar/error.hpp"
#include "angspec/scalar/real.hpp"

#include <algorithm>
#include <vector>

namespace angspec {

/// A closed interval that is not empty.
template <Field T>
class Interval {
public:
    /// Throws InputError unless lower <= upper.
    Interval(const T& lower, const T& upper) : lower_(lower), upper_(upper) {
        if (!(lower <= upper)) {
            throw InputError("an interval needs lower <= upper");
        }
    }
    explicit Interval(const T& point) : Interval(point, point) {}

    [[nodiscard]] const T& lower() const { return lower_; }
    [[nodiscard]] const T& upper() const { return upper_; }
    [[nodiscard]] T width() const { return upper_ - lower_; }
    [[nodiscard]] bool contains(const T& x) const { return lower_ <= x && x <= upper_; }
    /// The least interval that contains this one and x.
    [[nodiscard]] Interval including(const T& x) const {
        return {std::min(lower_, x), std::max(upper_, x)};
    }
    bool operator==(const Interval&) const = default;

private:
    T lower_;
    T upper_;
};

/// A finite union of closed intervals, held as disjoint parts in ascending order.
template <Field T>
class IntervalUnion {
public:
    IntervalUnion() = default;

    explicit IntervalUnion(std::vector<Interval<T>> intervals) {
        std::sort(intervals.begin(), intervals.end(),
                  [](const Interval<T>& a, const Interval<T>& b) { return a.lower() < b.lower(); });
        for (const Interval<T>& next : intervals) {
            if (parts_.empty() || parts_.back().upper() < next.lower()) {
                parts_.push_back(next);
            } else {
                parts_.back() = {parts_.back().lower(),
                                 std::max(parts_.back().upper(), next.upper())};
            }
        }
    }

    [[nodiscard]] const std::vector<Interval<T>>& parts() const { return parts_; }
    [[nodiscard]] bool empty() const { return parts_.empty(); }

    /// From the least to the greatest value. Throws InputError if the union is empty.
    [[nodiscard]] Interval<T> hull() const {
        if (empty()) {
            throw InputError("an empty union of intervals has no least or greatest value");
        }
        return {parts_.front().lower(), parts_.back().upper()};
    }

    bool operator==(const IntervalUnion&) const = default;

private:
    std::vector<Interval<T>> parts_;
};

template <Field T>
[[nodiscard]] IntervalUnion<T> unite(const IntervalUnion<T>& a, const IntervalUnion<T>& b) {
    std::vector<Interval<T>> parts = a.parts();
    parts.insert(parts.end(), b.parts().begin(), b.parts().end());
    return IntervalUnion<T>(std::move(parts));
}

/// The distance from a point to a set. Throws InputError if the set is empty.
template <Field T>
[[nodiscard]] T distance(const T& x, const IntervalUnion<T>& set) {
    const Interval<T> hull = set.hull();
    if (!hull.contains(x)) {
        return std::max<T>(hull.lower() - x, x - hull.upper());
    }
    const auto above = std::partition_point(set.parts().begin(), set.parts().end(),
                                            [&](const Interval<T>& p) { return p.upper() < x; });
    return above->contains(x) ? T(0) : std::min<T>(above->lower() - x, x - (above - 1)->upper());
}

/// The paper's dist(from, to): how far a point of `from` can be from `to`.
template <Field T>
[[nodiscard]] T semidistance(const IntervalUnion<T>& from, const IntervalUnion<T>& to) {
    // The distance to `to` peaks at an end of a part of `from`, or in the middle of a gap of `to`.
    T farthest = distance(from.hull().lower(), to);
    for (const Interval<T>& part : from.parts()) {
        farthest = std::max({farthest, distance(part.lower(), to), distance(part.upper(), to)});
    }
    for (std::size_t k = 1; k < to.parts().size(); ++k) {
        const T middle = (to.parts()[k - 1].upper() + to.parts()[k].lower()) / 2;
        if (distance(middle, from) == 0) {
            farthest = std::max(farthest, distance(middle, to));
        }
    }
    return farthest;
}

template <Field T>
[[nodiscard]] T hausdorff_distance(const IntervalUnion<T>& a, const IntervalUnion<T>& b) {
    return std::max(semidistance(a, b), semidistance(b, a));
}

}  // namespace angspec
