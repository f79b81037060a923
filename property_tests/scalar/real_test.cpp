#include "angspec/scalar/real.hpp"

#include <gtest/gtest.h>

namespace angspec::test::real_test {

// A limit that waited for its first use could be raced for, and here it would take the narrow range
// of exponents. No other test has this precision.
TEST(Limits, AreComputedBeforeAnyThreadCanAskForThem) {
    using T = Multiprecision<37>;
    const mpfr_exp_t greatest = mpfr_get_emax();
    mpfr_set_emax(100);
    static_cast<void>(std::numeric_limits<T>::max());
    mpfr_set_emax(greatest);
    EXPECT_TRUE(std::numeric_limits<T>::max() == ldexp(T(1), static_cast<int>(greatest - 1)));
    EXPECT_TRUE(epsilon<T>() == ldexp(T(1), 1 - std::numeric_limits<T>::digits));
}

}  // namespace angspec::test::real_test
