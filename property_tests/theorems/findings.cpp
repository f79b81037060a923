#include "property_tests/theorems/findings.hpp"

#include <fmt/format.h>

#include <map>

namespace angspec::test {

bool Findings::violated(const std::string& claim) const {
    return std::any_of(entries.begin(), entries.end(), [&](const Inequality& entry) {
        return entry.claim.starts_with(claim) && !entry.holds();
    });
}

std::string Findings::violations() const {
    std::string text;
    for (const Inequality& entry : entries) {
        if (!entry.holds()) {
            text += fmt::format("\n  {}: {:.17g} > {:.17g} + {:.2g}", entry.claim, entry.value,
                                entry.bound, entry.allowance + entry.gap);
        }
    }
    return text;
}

void check_theorem(int cases, const std::function<void(Findings&)>& theorem) {
    std::map<std::string, double> of_bound;
    std::map<std::string, double> of_allowance;
    std::map<std::string, int> covered;
    check_property(cases, [&] {
        Findings found;
        theorem(found);
        RC_ASSERT(!found.entries.empty());
        if (const std::string text = found.violations(); !text.empty()) {
            RC_FAIL(text);
        }
        for (const Inequality& entry : found.entries) {
            // A bound that rounding can blur says nothing about sharpness.
            if (entry.bound > 1000 * entry.allowance) {
                of_bound[entry.claim] = std::max(of_bound[entry.claim], entry.value / entry.bound);
            } else if (entry.bound == 0 && entry.allowance > 0) {
                of_allowance[entry.claim] = std::max(of_allowance[entry.claim],
                                                     entry.value / (entry.allowance + entry.gap));
            }
        }
        for (const auto& [label, condition] : found.labels_) {
            covered[label] += condition ? 1 : 0;
        }
    });
    for (const auto& [claim, part] : of_bound) {
        std::cout << fmt::format("nearness: {}: {:.3g} of its bound\n", claim, part);
        of_allowance.erase(claim);
    }
    for (const auto& [claim, part] : of_allowance) {
        std::cout << fmt::format("nearness: {}: {:.3g} of its allowance\n", claim, part);
    }
    for (const auto& [label, count] : covered) {
        std::cout << fmt::format("cases: {}: {}\n", label, count);
        if (cases >= default_cases<double> && !testing::Test::HasFailure()) {
            EXPECT_GE(count, 3) << "too few cases have this trait: " << label;
        }
    }
}

}  // namespace angspec::test
