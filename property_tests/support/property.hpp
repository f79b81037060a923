#pragma once

// Properties that run over double and an MPFR type.

#include <gtest/gtest.h>

#include "angspec/scalar/real.hpp"

#include <rapidcheck.h>

#include <cstdlib>
#include <iostream>
#include <sstream>

namespace angspec::test {

/// How many times more cases than usual to run: the value of ANGSPEC_LONG_RUN.
inline int case_multiplier() {
    const char* text = std::getenv("ANGSPEC_LONG_RUN");
    return text == nullptr ? 1 : std::max(1, static_cast<int>(std::strtol(text, nullptr, 10)));
}

template <Real T>
inline constexpr int default_cases = std::same_as<T, double> ? 100 : 10;

/// Runs a property so many times, and fails the current test with the shrunk counterexample and
/// the command that replays it.
inline void check_property(int cases, const std::function<void()>& property) {
    const auto* info = testing::UnitTest::GetInstance()->current_test_info();
    const std::string name = std::string(info->test_suite_name()) + "." + info->name();
    auto parameters = rc::detail::configuration().testParams;
    parameters.maxSuccess = cases * case_multiplier();
    const auto result = rc::detail::checkTestable([&] { property(); },
                                                  rc::detail::TestMetadata{name, name}, parameters);
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    if (result.is<rc::detail::SuccessResult>()) {
        std::cout << message.str() << '\n';
        return;
    }
    FAIL() << message.str() << "\nReplay it with:\n  RC_PARAMS=seed=" << parameters.seed
           << " ANGSPEC_LONG_RUN=" << case_multiplier() << " ctest --test-dir build -R '^" << name
           << "$' --output-on-failure";
}

}  // namespace angspec::test

/// A test whose body is a template on the scalar T, run for double and for Float50.
#define GENERIC_TEST(Suite, Name)                                      \
    template <::angspec::Real T>                                       \
    void Suite##_##Name();                                             \
    TEST(Suite, Name##_double) { Suite##_##Name<double>(); }           \
    TEST(Suite, Name##_mpfr) { Suite##_##Name<::angspec::Float50>(); } \
    template <::angspec::Real T>                                       \
    void Suite##_##Name()

/// A RapidCheck property of the same form: 100 cases in double and 10 in Float50.
#define GENERIC_PROPERTY(Suite, Name)                                      \
    template <::angspec::Real T>                                           \
    void Suite##_##Name##_case();                                          \
    GENERIC_TEST(Suite, Name) {                                            \
        ::angspec::test::check_property(::angspec::test::default_cases<T>, \
                                        Suite##_##Name##_case<T>);         \
    }                                                                      \
    template <::angspec::Real T>                                           \
    void Suite##_##Name##_case()

/// A property without a scalar parameter, run for so many cases.
#define PROPERTY(Suite, Name, cases)                                                     \
    void Suite##_##Name##_case();                                                        \
    TEST(Suite, Name) { ::angspec::test::check_property(cases, Suite##_##Name##_case); } \
    void Suite##_##Name##_case()
