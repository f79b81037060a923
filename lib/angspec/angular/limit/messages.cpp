#include "angspec/angular/limit/messages.hpp"

#include "angspec/angular/limit.hpp"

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

std::string hypothesis_failure(bool semisimple, double rate, Time period, int digits) {
    const char* matrix = period == 1 ? "the matrix" : "the product over one period";
    return fmt::format(
        "the limit needs {}, but {} digits cannot tell {} from one {} by {:.6g} in a step; raise "
        "--digits if the eigenvalues are only close or sensitive, or use `angspec spectrum` for a "
        "finite time",
        semisimple ? "moduli that are distinct apart from conjugate pairs"
                   : "semisimple eigenvalues",
        digits, matrix,
        semisimple ? "with several eigenvalues that grow"
                   : "with an eigenvalue that is not semisimple and grows",
        rate);
}

std::string unresolved(const std::string& what, int digits_needed) {
    return fmt::format("rounding errors swamp {}; try --digits {}", what, digits_needed);
}

std::string few_digits_left(double error) {
    return fmt::format("rounding errors reach about {:.1g}; raise --digits", error);
}

}  // namespace detail::limit
}  // namespace angspec
