#include "angspec/angular/limit/messages.hpp"

#include "angspec/scalar/precision.hpp"

#include <fmt/format.h>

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
    require(options.gap > 0, "‹gap›", options.gap, "be positive");
    require(options.effort > 0 && options.effort <= 1e4, "‹effort›", options.effort,
            "be positive and at most 10000");
}

std::string hypothesis_failure(bool semisimple, double rate, Time period, int digits) {
    const char* matrix = period == 1 ? "the matrix" : "the product over one period";
    return fmt::format(
        "the limit needs {}, but {} digits cannot tell {} from one {} by {:.6g} in a step; raise "
        "‹digits› if the eigenvalues are only close or sensitive, or use ‹spectrum()› for a "
        "finite time",
        semisimple ? "moduli that are distinct apart from conjugate pairs"
                   : "semisimple eigenvalues",
        digits, matrix,
        semisimple ? "with several eigenvalues that grow"
                   : "with an eigenvalue that is not semisimple and grows",
        rate);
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
