#pragma once

#include "angspec/angular/spectrum.hpp"
#include "proofs_checks/enclosures/provers.hpp"
#include "property_tests/support/property.hpp"

namespace angspec::test::enclosure {

/// The ball is tiny, and all its points round to the decimal.
inline void expect_proven(const Ball& ball, const char* decimal) {
    EXPECT_TRUE(ball.inside(Ball::rounded(decimal))) << ball << " does not round to " << decimal;
    EXPECT_TRUE(ball.radius() < 1e-45) << ball;
}

template <Real T>
void expect_within(const T& value, double error, const Ball& truth) {
    EXPECT_TRUE(abs(Ball::from(value) - truth) < error)
        << to_text(value) << " +/- " << error << " misses " << truth;
}

/// The stated error covers the true one, and gives up at most four digits.
template <Real T>
void expect_within(const Component<T>& component, const Ball& lower, const Ball& upper) {
    expect_within(component.range.lower(), component.error, lower);
    expect_within(component.range.upper(), component.error, upper);
    EXPECT_LE(component.error, 10'000 * epsilon<T>());
}

}  // namespace angspec::test::enclosure
