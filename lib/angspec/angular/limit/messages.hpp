#pragma once

// The words of the infinite-time spectra, kept out of the templates.

#include "angspec/angular/limit.hpp"

namespace angspec::detail::limit {

/// Throws InputError, naming the flag and its value, for an option out of range.
void require_valid(const LimitOptions& options);

/// For two eigenvalues of one modulus, which grow by `rate` in a step.
[[nodiscard]] std::string hypothesis_failure(bool semisimple, double rate, Time period, int digits);

[[nodiscard]] std::string unresolved(const std::string& what, int digits_needed);

[[nodiscard]] std::string few_digits_left(double error);

}  // namespace angspec::detail::limit
