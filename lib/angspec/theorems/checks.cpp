#include "angspec/theorems/checks.hpp"

#include <algorithm>
#include <tuple>

namespace angspec {
namespace detail::verdicts {

/// A comparison that is blurred by more than this, and by more than its bound, shows nothing.
constexpr double most_blur = 1e-3;
/// Allowances are for the worst case. One that is not drawn on by more than this blurs nothing.
constexpr double negligible = 1e-8;

bool fails(const Inequality& each) {
    return each.excess > each.allowance + each.gap && !each.estimated;
}

/// Why an inequality that does not fail is no evidence; null if it is.
const char* doubt(const Inequality& each) {
    const double blur = std::max(each.bound, most_blur);
    if (!std::isfinite(each.excess + each.allowance)) {
        return "a side has overflowed; try fewer steps";
    }
    if (each.allowance > blur && each.excess > negligible) {
        return "rounding may exceed the bound; try more digits or fewer steps";
    }
    if (!each.holds()) {
        return "the bound is exceeded, but it leaves out how far the bundles lag behind their "
               "limit";
    }
    if (each.excess > each.allowance && each.gap > blur) {
        return "the searches have not bounded the ranges closely enough";
    }
    return each.of_angles && each.bound >= pi<double>() / 2
               ? "the bound exceeds every angle; try more steps"
               : nullptr;
}

/// The verdict and its reason.
std::pair<const char*, std::string> judged(const Check& check) {
    if (std::ranges::any_of(check.hypotheses, [](const Hypothesis& h) { return h.met == false; })) {
        return {"not applicable", "a hypothesis is not met"};
    }
    if (std::ranges::any_of(check.hypotheses, [](const Hypothesis& h) { return !h.met; })) {
        return {"undecided", "a finite run cannot settle the hypothesis that is marked unknown"};
    }
    if (const auto failed = std::ranges::find_if(check.inequalities, fails);
        failed != check.inequalities.end()) {
        return {"fails", "'" + failed->claim + "' exceeds its bound"};
    }
    if (!check.obstacle.empty() || check.inequalities.empty()) {
        return {"undecided", check.obstacle.empty() ? "nothing was compared" : check.obstacle};
    }
    for (const Inequality& each : check.inequalities) {
        if (const char* why = doubt(each)) {
            return {"undecided", "for '" + each.claim + "', " + why};
        }
    }
    return {"holds", ""};
}

}  // namespace detail::verdicts

void Check::enter(const Inequality& inequality) {
    const auto badness = [](const Inequality& each) {
        using namespace detail::verdicts;
        return std::tuple(fails(each), doubt(each) != nullptr,
                          each.value / (each.bound + each.allowance + each.gap));
    };
    const auto same = std::ranges::find(inequalities, inequality.claim, &Inequality::claim);
    if (same == inequalities.end()) {
        inequalities.push_back(inequality);
    } else if (badness(*same) < badness(inequality)) {
        *same = inequality;
    }
}

std::string Check::verdict() const { return detail::verdicts::judged(*this).first; }

std::string Check::reason() const { return detail::verdicts::judged(*this).second; }

}  // namespace angspec
