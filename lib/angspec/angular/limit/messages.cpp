#include "angspec/angular/limit/messages.hpp"

#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/scalar/precision.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace angspec {

const char* to_string(LimitMethod method) {
    switch (method) {
        case LimitMethod::period_mean:
            return "period mean";
        case LimitMethod::quadrature:
            return "quadrature";
        case LimitMethod::resonant_range:
            return "resonant range";
        case LimitMethod::cubature:
            return "cubature";
        case LimitMethod::torus_search:
            break;
    }
    return "torus search";
}

namespace detail::limit {

void require_valid(const LimitOptions& options) {
    const auto require = [](bool holds, const char* flag, auto value, const std::string& rule) {
        if (!holds) {
            throw InputError(fmt::format("{} is {}; it must {}", flag, value, rule));
        }
    };
    require(options.max_denominator >= 1 && options.max_denominator <= max_resonance_denominator,
            "‹max_denominator›", options.max_denominator,
            fmt::format("lie between 1 and {}", max_resonance_denominator));
    require(options.tolerance >= 0 && options.tolerance <= 1e-5, "‹tolerance›", options.tolerance,
            "lie between 0 and 1e-5");
    require_valid_search(options.gap, options.effort);
}

std::string hypothesis_failure(double rate, Time period, int digits) {
    return fmt::format(
        "the limit depends on which eigenvalues and moduli are equal, but {} digits cannot tell "
        "that for those of {} that grow by about {:.6g} in a step; raise ‹digits›, or use "
        "‹spectrum()› for a finite time",
        digits, period == 1 ? "the matrix" : "the product over one period", rate);
}

void describe(const Equalities& equalities, std::size_t bundle, double epsilon,
              std::vector<std::string>& assumptions, std::vector<std::string>& warnings) {
    if (!equalities.moduli && !equalities.repeats) {
        return;
    }
    // Each kernel exceeds the one before it by the number of blocks of at least that size.
    std::vector<Index> blocks;
    Index before = 0;
    for (const Index kernel : equalities.kernels) {
        const auto count = to_size(kernel - std::exchange(before, kernel));
        blocks.resize(std::max(blocks.size(), count), 0);
        std::for_each_n(blocks.begin(), count, [](Index& size) { ++size; });
    }
    const double miss = std::max(equalities.spread, equalities.scatter);
    // Rounding scatters the eigenvalues of an exact block of size k by its k-th root.
    const double change = std::max(
        equalities.spread, std::pow(equalities.scatter, blocks.empty() ? 1 : blocks.front()));
    const bool by_rounding = change <= 1e4 * epsilon;
    assumptions.push_back(fmt::format(
        "the {} eigenvalues of bundle {} have one modulus{}: as computed, they miss that by "
        "{:.1g}{}",
        equalities.eigenvalues, bundle + 1,
        !blocks.empty()
            ? fmt::format(" and form Jordan blocks of the sizes {}", fmt::join(blocks, ", "))
        : equalities.repeats ? ", and those that repeat are equal and semisimple"
                             : "",
        miss,
        by_rounding && miss > change ? ", as rounding makes those of exact blocks do; distinct "
                                       "ones that close take more ‹digits›"
                                     : ""));
    if (!by_rounding) {
        warnings.push_back(fmt::format(
            "eigenvalues or moduli of bundle {} that differ by {:.1g} are taken to be equal; if "
            "they "
            "are only close, the limit is another, and more ‹digits› or less ‹tolerance› part them",
            bundle + 1, miss));
    }
}

void warn_of_close_moduli(double distance, std::size_t bundle, std::vector<std::string>& warnings) {
    // The greatest tolerance.
    if (distance < 1e-5) {
        warnings.push_back(
            fmt::format("the moduli of the bundles {} and {} differ by only {:.1g}, so finite runs "
                        "will see one "
                        "bundle for long; if they are meant to be equal, raise ‹tolerance›",
                        bundle, bundle + 1, distance));
    }
}

std::string open_range(Index s, double gap, double wanted) {
    return fmt::format(
        "s = {}: the bounds end at a gap of {:.1e}, not {:g}; the ends are attained, and more "
        "‹effort› may move them outwards",
        s, gap, wanted);
}

std::string coarse_integral(Index s, double error) {
    return fmt::format(
        "s = {}: an integral over a torus stopped at an error of {:.1g}, short of the working "
        "precision; raise ‹effort›",
        s, error);
}

std::string unresolved(const std::string& what, int digits_needed) {
    if (digits_needed > available_digits().back()) {
        return fmt::format("rounding errors swamp {}, and {} digits are the most there are", what,
                           available_digits().back());
    }
    return fmt::format("rounding errors swamp {}; try ‹digits={}›", what, digits_needed);
}

std::string few_digits_left(double error) {
    return fmt::format("rounding errors reach about {:.1g}; raise ‹digits›", error);
}

}  // namespace detail::limit
}  // namespace angspec
