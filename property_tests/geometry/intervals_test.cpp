#include "angspec/geometry/intervals.hpp"

#include "property_tests/support/draw.hpp"

namespace angspec::test::intervals_test {

std::vector<Interval<double>> whole_intervals() {
    std::vector<Interval<double>> intervals;
    for (Index k = draw::integer(1, 5); k > 0; --k) {
        const auto lower = static_cast<double>(draw::integer(0, 30));
        intervals.emplace_back(lower, lower + static_cast<double>(draw::integer(0, 9)));
    }
    return intervals;
}

double scanned_distance(double x, const std::vector<Interval<double>>& intervals) {
    double nearest = 100;
    for (const auto& part : intervals) {
        nearest = std::min(nearest, std::abs(x - std::clamp(x, part.lower(), part.upper())));
    }
    return nearest;
}

// With whole ends the farthest point is a multiple of 1/2, so a scan is exact.
PROPERTY(Intervals, HausdorffDistanceEqualsAScan, 300) {
    const auto a = whole_intervals();
    const auto b = whole_intervals();
    double farthest = 0;
    for (int half = 0; half <= 80; ++half) {
        const double to_a = scanned_distance(half / 2.0, a);
        const double to_b = scanned_distance(half / 2.0, b);
        farthest = std::max({farthest, to_a == 0 ? to_b : 0, to_b == 0 ? to_a : 0});
    }
    RC_ASSERT(hausdorff_distance(IntervalUnion(a), IntervalUnion(b)) == farthest);
}

TEST(Intervals, TouchingPartsMergeAndBadEndsAreRefused) {
    const IntervalUnion<double> set({{3, 4}, {0, 1}, {1, 2}});
    EXPECT_EQ(set.parts(), (std::vector<Interval<double>>{{0, 2}, {3, 4}}));
    EXPECT_EQ(set.hull(), Interval<double>(0, 4));
    EXPECT_THROW(Interval<double>(1, 0), InputError);
    EXPECT_THROW(Interval<double>(0, std::nan("")), InputError);
    EXPECT_THROW(static_cast<void>(hausdorff_distance(set, {})), InputError);
}

}  // namespace angspec::test::intervals_test
