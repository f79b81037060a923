#pragma once

// A theorem's conclusions as named inequalities, for the property tests and for `verify`.

#include "angspec/scalar/real.hpp"

#include <string>
#include <type_traits>
#include <vector>

namespace angspec {

/// value <= bound + allowance + gap.
struct Inequality {
    std::string claim;
    double value = 0;
    double bound = 0;
    /// For rounding.
    double allowance = 0;
    /// value - bound, formed in the working precision.
    double excess = value - bound;
    /// By so much a search may have missed an end of a range.
    double gap = 0;
    /// It compares angles, so that a bound of pi/2 says nothing.
    bool of_angles = false;
    /// The bound leaves out a term that is unknown, so that a violation refutes nothing.
    bool estimated = false;

    [[nodiscard]] bool holds() const { return excess <= allowance + gap; }
};

namespace detail {

struct Ledger {
    std::vector<Inequality> entries;
    /// It is put before each claim.
    std::string prefix;

    template <Real T>
    Inequality& at_most(const std::string& claim, const T& value,
                        const std::type_identity_t<T>& bound,
                        const std::type_identity_t<T>& allowance) {
        return entries.emplace_back(Inequality{prefix + claim, to_double(value), to_double(bound),
                                               to_double(allowance), to_double<T>(value - bound)});
    }

    /// The defect of an identity is zero, up to the allowance.
    template <Real T>
    Inequality& vanishes(const std::string& claim, const T& defect,
                         const std::type_identity_t<T>& allowance) {
        return at_most<T>(claim, abs(defect), 0, allowance);
    }
};

}  // namespace detail
}  // namespace angspec
