#pragma once

// A published number beside ours, and the rules that judge the pair.

#include "angspec/geometry/intervals.hpp"

#include <optional>
#include <string>
#include <vector>

namespace angspec::paper {

enum class Verdict { agrees, contains, within_sampling_error, differs };

[[nodiscard]] const char* to_string(Verdict verdict);

/// A number or an interval with the digits that the paper prints.
struct Printed {
    std::string lower;
    /// Empty for a number.
    std::string upper = {};
};

struct Comparison {
    std::string entry;
    Printed published;
    /// For an ensemble, its mean.
    Interval<double> computed;
    Verdict verdict = Verdict::differs;
    std::string reason = {};
    /// For an ensemble: the standard deviation between its orbits, of each end, and the value on
    /// the orbit of the paper's own set-up.
    std::optional<std::pair<double, double>> deviation = {};
    std::optional<Interval<double>> own_setup = {};
};

/// The rules below in words, one for each verdict.
[[nodiscard]] std::vector<std::pair<Verdict, std::string>> verdict_rules();

/// For a quantity that the paper's definitions fix.
[[nodiscard]] Comparison compare(const std::string& entry, const Printed& published,
                                 const Interval<double>& computed);

/// For a value that is known exactly, or is printed as mere rounding noise. `error` bounds ours.
[[nodiscard]] Comparison compare_exactly(const std::string& entry, const Printed& published,
                                         double computed, double error);

/// For a dichotomy interval, which depends on the stretches over which rates are sampled.
[[nodiscard]] Comparison compare_estimate(const std::string& entry, const Printed& published,
                                          const Interval<double>& computed);

/// For a quantity along one chaotic orbit, against at least two orbits of ours.
[[nodiscard]] Comparison compare_with_ensemble(const std::string& entry, const Printed& published,
                                               const std::vector<Interval<double>>& ensemble,
                                               const Interval<double>& own_setup);

}  // namespace angspec::paper
