#pragma once

// A theorem's conclusions as named inequalities. A property requires that all hold; a test that
// drops a hypothesis makes the same check and requires that one fails.

#include "angspec/theorems/bounds.hpp"
#include "angspec/theorems/conclusions.hpp"
#include "property_tests/support/draw.hpp"

#include <string>
#include <vector>

namespace angspec::test {

class Findings : public detail::Ledger {
public:
    /// The library's own statements, which `verify` applies to a user's system.
    template <Real T>
    [[nodiscard]] detail::Conclusions<T> theorem() {
        return {*this};
    }

    /// The double run fails unless several of its cases meet the condition.
    void cover(const char* label, bool condition) { labels_.emplace_back(label, condition); }

    /// Whether an inequality fails whose claim begins so.
    [[nodiscard]] bool violated(const std::string& claim) const;

    /// One line for each inequality that fails.
    [[nodiscard]] std::string violations() const;

private:
    friend void check_theorem(int cases, const std::function<void(Findings&)>& theorem);

    std::vector<std::pair<const char*, bool>> labels_;
};

/// Runs a property, then prints for each claim the greatest part of its bound that was reached, or
/// for an identity the greatest part of its allowance.
void check_theorem(int cases, const std::function<void(Findings&)>& theorem);

using detail::bounds::rounding;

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
