#include "angspec/dichotomy/grouping.hpp"

#include <fmt/core.h>

namespace angspec::detail {
namespace grouping_rules {

/// Two intervals stay apart if the buffers shrink the error of their bundles by e^10 or more.
constexpr double separation = 10;

/// The logarithmic gap between the intervals before direction `cut` and those from it on.
double gap_at(const std::vector<LogRates>& rates, Index cut) {
    double faster = HUGE_VAL;
    double slower = -HUGE_VAL;
    for (Index i = 0; i < std::ssize(rates); ++i) {
        if (i < cut) {
            faster = std::min(faster, rates[to_size(i)].lower);
        } else {
            slower = std::max(slower, rates[to_size(i)].upper);
        }
    }
    return faster - slower;
}

}  // namespace grouping_rules

Grouping group_rates(const std::vector<LogRates>& rates, const Window& nominal,
                     const WindowOptions& options) {
    using namespace grouping_rules;
    const Index columns = std::ssize(rates);
    const Index kept = options.leading.value_or(columns);
    // Without buffers, the window itself must separate the bundles.
    const auto reach = static_cast<double>(std::max(
        {nominal.buffer_before, nominal.buffer_after, std::min<Index>(nominal.steps / 4, 500)}));
    Grouping grouping;
    const auto note_cut = [&](Index cut) {
        const double gap = std::max(0.0, rates[to_size(cut - 1)].mean - rates[to_size(cut)].mean);
        grouping.least_gap = std::min(gap, grouping.least_gap.value_or(gap));
    };
    Index start = 0;
    for (Index cut = 1; cut < kept; ++cut) {
        const double gap = gap_at(rates, cut);
        const bool declared = !options.bundles.empty();
        if (declared ? cut - start == options.bundles[grouping.bundles.size()]
                     : gap * reach >= separation) {
            grouping.bundles.push_back(cut - start);
            start = cut;
            note_cut(cut);
            if (gap <= 0) {
                grouping.warnings.push_back(fmt::format(
                    "‹bundles› cuts after direction {}, where the dichotomy spectrum has no gap",
                    cut));
            }
        } else if (!declared && gap * reach >= 2 && grouping.warnings.size() < 3) {
            // Smaller gaps come and go with the starting frame, and three examples make the point.
            grouping.warnings.push_back(fmt::format(
                "directions {} and {} grow at rates {:.2g}% apart, too close for the buffers to "
                "separate them; they share a bundle. To part them, use ‹bundles› or ‹buffer={}›",
                cut, cut + 1, 100 * std::expm1(gap), 100 * std::ceil(separation / gap / 50)));
        }
    }
    grouping.bundles.push_back(kept - start);
    if (kept < columns) {
        if (gap_at(rates, kept) * reach >= separation) {
            note_cut(kept);
        } else {
            grouping.warnings.push_back(fmt::format(
                "‹leading={0}› cuts through a bundle: directions {0} and {1} are not separated, so "
                "the last bundle is only a part of one; raise ‹leading›",
                kept, kept + 1));
        }
    }
    return grouping;
}

Index forgetting_time(const Grouping& grouping, double epsilon, Index limit) {
    if (!grouping.least_gap) {
        return 0;
    }
    // A tenth more and a few steps allow for a start near a slower direction.
    const double steps = 8 - 1.1 * std::log(epsilon) / *grouping.least_gap;
    return static_cast<Index>(std::min(steps, static_cast<double>(limit)));
}

Index buffer_limit(Index dimension, Index columns, int digits) {
    const Index operations = digits > 16 ? 10'000'000 : 500'000'000;
    return std::clamp<Index>(operations / (dimension * dimension * columns), 2000, 100'000);
}

std::vector<std::string> buffer_warnings(const BundleErrors& errors, const Window& window,
                                         double epsilon) {
    std::vector<std::string> warnings;
    // The error estimates carry smaller effects; half the digits lost is worth a sentence.
    const auto check = [&](double error, Index buffer, const char* side, const char* which) {
        if (error <= std::sqrt(epsilon) || !errors.is_truncation(error, epsilon)) {
            return;
        }
        warnings.push_back(
            buffer == 0
                ? fmt::format("with no buffer {} the window, the {} bundles are not unique; they "
                              "are taken orthogonal to the others there",
                              side, which)
                : fmt::format("the buffer of {} steps {} the window leaves the {} bundles "
                              "uncertain by {:.0e} there; a longer one gives more digits",
                              buffer, side, which, std::min(error, 1.0)));
    };
    check(errors.start, window.buffer_before, "before", "faster");
    check(errors.end, window.buffer_after, "after", "slower");
    return warnings;
}

}  // namespace angspec::detail
