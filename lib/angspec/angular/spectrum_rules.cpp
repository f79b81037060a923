#include "angspec/angular/spectrum_rules.hpp"

#include "angspec/angular/search/frontier.hpp"
#include "angspec/scalar/precision.hpp"

#include <fmt/format.h>

namespace angspec {

const char* to_string(Status status) {
    constexpr std::array names{"point", "bounded", "searched"};
    return names.at(static_cast<std::size_t>(status));
}

const char* to_string(SpectrumKind kind) {
    constexpr std::array names{"outer", "union", "inner", "uniform"};
    return names.at(static_cast<std::size_t>(kind));
}

namespace detail {

void require_valid_search(double gap, double effort) {
    if (!(gap > 0)) {
        throw InputError(fmt::format("‹gap› is {}; it must be positive", gap));
    }
    if (!(effort > 0 && effort <= 1e4)) {
        throw InputError(
            fmt::format("‹effort› is {}; it must be positive and at most 10000", effort));
    }
}

Statistic statistic_of(const SpectrumOptions& options, Index steps) {
    require_valid_search(options.gap, options.effort);
    Statistic statistic{options.kind, steps};
    if (!statistic.is_plain_mean()) {
        const bool united = options.kind == SpectrumKind::united;
        statistic.length = options.length.value_or(std::max<Index>(1, steps / (united ? 4 : 10)));
        if (statistic.length < 1 || statistic.length > steps) {
            throw InputError(fmt::format("{} is {}; it must lie between 1 and the {} steps",
                                         united ? "‹from›" : "‹window›", statistic.length, steps));
        }
    }
    return statistic;
}

std::vector<Index> dimensions_or_default(const std::vector<Index>& asked, Index directions) {
    for (const Index s : asked) {
        if (s < 0 || s > directions) {
            throw InputError(fmt::format(
                "‹dim› has {}, but it must lie between 0 and the {} directions that are followed",
                s, directions));
        }
    }
    if (!asked.empty()) {
        std::vector<Index> wanted = asked;
        std::erase(wanted, 0);
        return wanted;
    }
    return directions > 1 ? std::vector<Index>{1, 2} : std::vector<Index>{1};
}

bool is_point(const std::vector<Index>& bundles, const TraceType& type) {
    return std::equal(type.begin(), type.end(), bundles.begin(),
                      [](Index taken, Index size) { return taken == 0 || taken == size; });
}

double angle_error(double difference, Index dimension, double epsilon) {
    // One probe is one sample, and may land near the main run by chance: hence the factor. The
    // second term is the rounding of the angle itself, which both runs can share.
    return 4 * difference + epsilon * (4 + std::sqrt(static_cast<double>(dimension)));
}

void require_digits_for_plane(int needed, int available, Index first_direction) {
    if (needed > available) {
        throw PrecisionError(
            fmt::format(
                "directions {} and {} share a bundle in which they grow apart by about 1e{} "
                "or more and then swap, so its lines cannot be followed with {} digits; "
                "that takes {}",
                first_direction + 1, first_direction + 2, needed - 6, available,
                needed <= available_digits().back()
                    ? fmt::format("‹digits={}› or more", needed)
                    : fmt::format("{} digits, more than there are; use fewer ‹steps›", needed)),
            needed);
    }
}

std::vector<std::string> accuracy_warnings(Index s, double error, double gap, double wanted_gap) {
    std::vector<std::string> warnings;
    if (error > 1e-4) {
        warnings.push_back(fmt::format(
            "s = {}: few digits are left, with an estimated error of up to {:.0e}; longer buffers "
            "help if the bundles have not converged, and ‹digits› if the matrices are "
            "ill-conditioned",
            s, error));
    }
    if (gap > std::max(wanted_gap, finest_gap)) {
        warnings.push_back(fmt::format(
            "s = {}: the search used up its budget at a gap of {:.1e}, not {:g}; {}", s, gap,
            wanted_gap,
            gap < 1e-2 ? "raise ‹effort›"
                       : "the ends are attained, and more ‹effort› may move them outwards"));
    }
    return warnings;
}

}  // namespace detail
}  // namespace angspec
