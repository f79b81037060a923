#include "angspec/dichotomy/grouping.hpp"

#include "angspec/scalar/option.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace angspec::detail {
namespace grouping_rules {

/// Growth apart by less than this over a whole run is taken for the errors of the matrices.
constexpr double negligible = 1e-4;

/// In a rotating plane one half of any run gains at most log 4, or half of what the run loses
/// somewhere, however slow and skew the rotation.
double likely_rise(const Course& course) { return 2 + course.drawdown / 2; }

/// A random walk without drift gains this in both halves about once in a thousand runs.
double sure_rise(const Course& course) { return 3 + 2 * course.drawdown; }

/// Whether the run shows a sum that stays bounded.
bool is_bounded(const Course& course) {
    return course.between <= negligible ||
           (course.between <= course.within / 2 && course.straightness < 0.9);
}

struct Cut {
    bool made = false;
    /// The run cannot decide.
    bool doubtful = false;
    /// The eigenvalues have it; or they differ there, but by less than their errors.
    bool exact = false;
    bool blurred = false;
    /// Per step, and whether it lies between two clusters.
    double gap = 0;
    bool open = true;
};

/// The cut before each direction but the first.
std::vector<Cut> cuts_of(const Evidence& evidence) {
    const std::vector<Separation>& separations = evidence.separations;
    // Each direction's growth over the run, relative to the first.
    std::vector<double> levels{0};
    for (const Separation& separation : separations) {
        levels.push_back(levels.back() - separation.course.rise);
    }
    std::vector<Cut> cuts;
    for (std::size_t k = 0; k < separations.size(); ++k) {
        const Course& course = separations[k].course;
        const auto at = levels.begin() + static_cast<Index>(k + 1);
        const bool ordered =
            *std::min_element(levels.begin(), at) > *std::max_element(at, levels.end());
        const bool sure = ordered && course.half_rise >= sure_rise(course);
        Cut cut{.made = ordered && course.half_rise >= likely_rise(course),
                .gap = std::max(0.0, course.rise / static_cast<double>(separations[k].steps))};
        cut.doubtful = cut.made ? !sure : !is_bounded(course);
        if (!evidence.multipliers.empty()) {
            const Multiplier& own = evidence.multipliers[k + 1];
            const double error = own.error + evidence.multipliers[k].error;
            const bool open = own.cluster == static_cast<Index>(k + 1);
            const bool exact = open || own.gap > 4 * error;
            // In a large cluster rounding can blur moduli that the run parts beyond doubt.
            const bool made =
                exact || (sure && cut.gap <= 4 * error + own.gap && cut.gap >= own.gap / 4);
            cut = {made,
                   false,
                   exact,
                   !made && own.gap * static_cast<double>(separations[k].steps) > negligible,
                   exact ? own.gap : cut.gap,
                   open || !exact};
        }
        cuts.push_back(cut);
    }
    return cuts;
}

std::vector<Index> sizes_of(const std::vector<Cut>& cuts, Index kept, bool doubts_reversed) {
    std::vector<Index> sizes{1};
    for (Index k = 0; k + 1 < kept; ++k) {
        if (cuts[to_size(k)].made != (doubts_reversed && cuts[to_size(k)].doubtful)) {
            sizes.push_back(0);
        }
        ++sizes.back();
    }
    return sizes;
}

/// Such as "directions 1 and 2, 3 and 4".
std::string pairs_text(const std::vector<std::size_t>& cuts) {
    constexpr std::size_t most = 3;
    std::vector<std::string> pairs;
    for (std::size_t k = 0; k < std::min(most, cuts.size()); ++k) {
        pairs.push_back(fmt::format("{} and {}", cuts[k] + 1, cuts[k] + 2));
    }
    return fmt::format(
        "directions {}{}", fmt::join(pairs, ", "),
        cuts.size() > most ? fmt::format(" and {} more pairs", cuts.size() - most) : "");
}

std::string bundles_mark(const std::vector<Index>& sizes) {
    const bool lines = sizes.size() > 3 && std::ranges::max(sizes) == 1;
    return mention(Option::bundles, lines ? "lines" : fmt::format("{}", fmt::join(sizes, ",")));
}

/// If the drift so far goes on, with half as much again for the losses of a longer run.
double steps_to_decide(const Separation& separation) {
    const Course& course = separation.course;
    const double factor =
        course.rise > 0 ? std::clamp(3 * sure_rise(course) / course.rise, 2.0, 1e6) : 10;
    const double steps = factor * static_cast<double>(separation.steps);
    const double unit = std::pow(10, std::floor(std::log10(steps)));
    return std::ceil(steps / unit) * unit;
}

std::vector<std::string> doubts_of(const Evidence& evidence, const std::vector<Cut>& cuts,
                                   Index kept, Index steps) {
    std::vector<std::size_t> undecided;
    std::vector<std::size_t> blurred;
    std::vector<std::size_t> narrow;
    double needed = 0;
    double least = HUGE_VAL;
    for (std::size_t k = 0; k + 1 < to_size(kept); ++k) {
        if (cuts[k].doubtful) {
            undecided.push_back(k);
            needed = std::max(needed, steps_to_decide(evidence.separations[k]));
        } else if (cuts[k].blurred) {
            blurred.push_back(k);
        } else if (cuts[k].exact && cuts[k].gap < 1e-3 &&
                   cuts[k].gap * static_cast<double>(steps) < 10) {
            narrow.push_back(k);
            least = std::min(least, cuts[k].gap);
        }
    }
    std::vector<std::string> warnings;
    if (!undecided.empty()) {
        warnings.push_back(
            fmt::format("this run is too short to decide whether {} grow apart. It takes {}; the "
                        "other grouping is {}, and about {:.0f} steps would decide",
                        pairs_text(undecided), bundles_mark(sizes_of(cuts, kept, false)),
                        bundles_mark(sizes_of(cuts, kept, true)), needed));
    }
    if (!blurred.empty()) {
        warnings.push_back(
            fmt::format("the moduli of {} are too sensitive to tell from equal ones, as in a "
                        "Jordan block, so they share a bundle; if they differ, raise ‹digits›",
                        pairs_text(blurred)));
    }
    if (!narrow.empty()) {
        std::vector<Cut> wide = cuts;
        for (const std::size_t k : narrow) {
            wide[k].made = false;
        }
        warnings.push_back(fmt::format(
            "the moduli of {} differ by as little as {:.1e}, so other subspaces take some {:.0e} "
            "steps to reach their bundles; "
            "if only rounded entries part them, give {}",
            pairs_text(narrow), least, 1 / least, bundles_mark(sizes_of(wide, kept, false))));
    }
    return warnings;
}

}  // namespace grouping_rules

Grouping group_directions(const Evidence& evidence, const Window& nominal,
                          const WindowOptions& options) {
    using namespace grouping_rules;
    const std::vector<Cut> cuts = cuts_of(evidence);
    const Index kept = options.leading.value_or(std::ssize(cuts) + 1);
    const std::vector<Index> own = sizes_of(cuts, kept, false);
    const bool given = !options.bundles.empty();
    Grouping grouping{.bundles = given ? options.bundles : own,
                      .fits_eigenvalues = !evidence.multipliers.empty()};
    if (!given) {
        grouping.warnings = doubts_of(evidence, cuts, kept, nominal.steps);
        grouping.undecided = std::any_of(cuts.begin(), cuts.begin() + (kept - 1),
                                         [](const Cut& cut) { return cut.doubtful; });
        grouping.may_part = std::any_of(cuts.begin(), cuts.begin() + (kept - 1),
                                        [](const Cut& cut) { return cut.doubtful && !cut.made; });
    }
    std::vector<std::size_t> unseen;
    Index end = 0;
    for (const Index size : grouping.bundles) {
        end += size;
        if (end > std::ssize(cuts)) {
            break;
        }
        const Cut& cut = cuts[to_size(end - 1)];
        grouping.fits_eigenvalues = grouping.fits_eigenvalues && cut.exact;
        if (end == kept && !cut.made) {
            grouping.is_cut_short = !cut.doubtful;
            grouping.warnings.push_back(fmt::format(
                "‹leading={0}› {2} through a bundle: directions {0} and {1} are not separated{3}, "
                "so the last bundle is only a part of one; raise ‹leading›",
                kept, kept + 1, cut.doubtful ? "may cut" : "cuts",
                cut.doubtful ? " in this run" : ""));
            break;
        }
        if (!cut.made) {
            unseen.push_back(to_size(end - 1));
        }
        grouping.least_gap = std::min(cut.gap, grouping.least_gap.value_or(cut.gap));
        if (cut.open) {
            grouping.open_gap = std::min(cut.gap, grouping.open_gap.value_or(cut.gap));
        }
    }
    if (!unseen.empty()) {
        grouping.warnings.push_back(
            fmt::format("‹bundles› parts {}, between which {} no gap", pairs_text(unseen),
                        evidence.multipliers.empty() ? "this run shows" : "the eigenvalues have"));
    }
    grouping.is_exact = !evidence.multipliers.empty() && grouping.bundles == own;
    if (grouping.is_exact) {
        grouping.kind = evidence.periodic ? SplittingKind::eigenvalues : SplittingKind::limit;
    } else if (given) {
        grouping.kind = SplittingKind::given;
    }
    return grouping;
}

Index forgetting_time(std::optional<double> gap, double epsilon, Index limit) {
    if (!gap) {
        return 0;
    }
    // A tenth more and a few steps allow for a start near a slower direction.
    const double steps = 8 - 1.1 * std::log(epsilon) / *gap;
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

const char* angspec::to_string(SplittingKind kind) {
    constexpr std::array names{"eigenvalues", "limit", "dichotomy", "oseledets", "given"};
    return names.at(static_cast<std::size_t>(kind));
}
