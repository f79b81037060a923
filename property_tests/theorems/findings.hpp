#pragma once

// A theorem's conclusions as named inequalities. A property requires that all hold; a test that
// drops a hypothesis makes the same check and requires that one fails.

#include "property_tests/support/draw.hpp"

#include <string>
#include <type_traits>
#include <vector>

namespace angspec::test {

class Findings {
public:
    /// value <= bound, up to the rounding allowance.
    template <Real T>
    void at_most(const char* claim, const T& value, const std::type_identity_t<T>& bound,
                 const std::type_identity_t<T>& rounding) {
        entries_.push_back({claim, to_double(value), to_double(bound), to_double(rounding),
                            value <= bound + rounding});
    }

    /// The defect of an identity is zero, up to the rounding allowance.
    template <Real T>
    void vanishes(const char* claim, const T& defect, const std::type_identity_t<T>& rounding) {
        at_most<T>(claim, abs(defect), 0, rounding);
    }

    /// The double run fails unless several of its cases meet the condition.
    void cover(const char* label, bool condition) { labels_.emplace_back(label, condition); }

    [[nodiscard]] bool violated(const std::string& claim) const;

    /// One line for each inequality that fails.
    [[nodiscard]] std::string violations() const;

private:
    friend void check_theorem(int cases, const std::function<void(Findings&)>& theorem);

    struct Entry {
        const char* claim;
        double value;
        double bound;
        double rounding;
        bool holds;
    };

    std::vector<Entry> entries_;
    std::vector<std::pair<const char*, bool>> labels_;
};

/// Runs a property, then prints for each claim the greatest part of its bound that was reached, or
/// for an identity the greatest part of its allowance.
void check_theorem(int cases, const std::function<void(Findings&)>& theorem);

/// The error of a few products and factorisations in d dimensions, magnified by a condition number.
template <Real T>
T rounding(Index d, const T& condition) {
    return 16 * T(d) * condition * epsilon<T>();
}

}  // namespace angspec::test

/// A property over double and Float50 whose body reports to `found`.
#define THEOREM(Suite, Name)                                              \
    template <::angspec::Real T>                                          \
    void Suite##_##Name##_case(::angspec::test::Findings& found);         \
    GENERIC_TEST(Suite, Name) {                                           \
        ::angspec::test::check_theorem(::angspec::test::default_cases<T>, \
                                       Suite##_##Name##_case<T>);         \
    }                                                                     \
    template <::angspec::Real T>                                          \
    void Suite##_##Name##_case(::angspec::test::Findings& found)
