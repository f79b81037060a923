#pragma once

// The words of the infinite-time spectra, kept out of the templates.

#include "angspec/angular/limit.hpp"

namespace angspec::detail::limit {

/// Throws InputError, naming the flag and its value, for an option out of range.
void require_valid(const LimitOptions& options);

/// For eigenvalues that grow by about `rate` in a step, and are too uncertain to be called equal.
[[nodiscard]] std::string hypothesis_failure(double rate, Time period, int digits);

/// What is taken to be equal inside one bundle.
struct Equalities {
    Index eigenvalues = 0;
    /// Different eigenvalues share the modulus.
    bool moduli = false;
    bool repeats = false;
    /// The greatest relative distance of computed moduli that are taken to be equal, and that of
    /// repeated eigenvalues from their mean.
    double spread = 0;
    double scatter = 0;
    /// The dimensions of FloquetBundle::kernels.
    std::vector<Index> kernels = {};
};

void describe(const Equalities& equalities, std::size_t bundle, double epsilon,
              std::vector<std::string>& assumptions, std::vector<std::string>& warnings);

/// For the relative distance between the moduli of this bundle and of the one before it.
void warn_of_close_moduli(double distance, std::size_t bundle, std::vector<std::string>& warnings);

[[nodiscard]] std::string open_range(Index s, double gap, double wanted);

[[nodiscard]] std::string coarse_integral(Index s, double error);

[[nodiscard]] std::string unresolved(const std::string& what, int digits_needed);

[[nodiscard]] std::string few_digits_left(double error);

}  // namespace angspec::detail::limit
