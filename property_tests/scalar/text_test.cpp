#include "angspec/scalar/text.hpp"

#include "angspec/report/digits.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/precision.hpp"
#include "property_tests/support/draw.hpp"

#include <nlohmann/json.hpp>

namespace angspec::test::scalar_text_test {

GENERIC_TEST(Numbers, AreReadAtTheWorkingPrecision) {
    EXPECT_TRUE(from_text<T>("0.1") == T(1) / 10);
    EXPECT_TRUE(from_text<T>("-3/5") == T(-3) / 5);
    EXPECT_TRUE(from_text<T>("+1D-3") == T(1) / 1000);
    EXPECT_TRUE(from_text<T>(".5E1") == 5);
    for (const char* bad : {"", "-", ".", "1e", "1 ", "nan", "inf", "0x10", "1/0", "1/2/3", "1,5",
                            "1e99999999999", "1e-99999999999"}) {
        EXPECT_FALSE(parse_real<T>(bad)) << bad;
    }
}

GENERIC_PROPERTY(Numbers, SurviveTheWayThroughText) {
    const T value = ldexp(draw::between<T>(-1, 1) / 3, static_cast<int>(draw::integer(-900, 900)));
    RC_ASSERT(from_text<T>(to_text(value)) == value);
}

PROPERTY(Numbers, PrintedDigitsAreWithinOneUnitOfAnyValueThatTheErrorAllows, 300) {
    const double truth = draw::between<double>(-2, 2);
    const double error = std::pow(10.0, draw::between<double>(-12, -0.4));
    const std::string text =
        report::supported_text(truth + draw::between<double>(-error, error), error);
    const std::size_t point = text.find('.');
    const double unit = point == std::string::npos
                            ? 1
                            : std::pow(10.0, -static_cast<double>(text.size() - point - 1));
    RC_ASSERT(std::abs(from_text<double>(text) - truth) <= unit + 8 * epsilon<double>());
    RC_ASSERT(unit <= 20.001 * error);
}

TEST(Numbers, TheCheapestSufficientScalarIsChosen) {
    const auto digits = []<Real T>(std::type_identity<T>) { return decimal_digits<T>; };
    EXPECT_EQ(with_precision(16, digits), 16);
    EXPECT_EQ(with_precision(17, digits), 50);
    EXPECT_THROW(with_precision(201, digits), InputError);
}

TEST(Threads, TheErrorOfTheLowestIndexIsPassedOn) {
    try {
        parallel_for(1000, [](Index k) {
            if (k % 100 == 99) {
                throw InputError(std::to_string(k));
            }
        });
        FAIL();
    } catch (const InputError& error) {
        EXPECT_STREQ(error.what(), "99");
    }
}

}  // namespace angspec::test::scalar_text_test
