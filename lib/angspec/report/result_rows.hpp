#pragma once

// The tables and phrases that the text and the page of a result share. The first row is the
// heading.

#include "angspec/report/table.hpp"
#include "angspec/run/results.hpp"

namespace angspec::detail::layout {

/// What decides how many digits a value gets.
struct Scale {
    /// Whether values lead with their sampling error.
    bool sampled = false;
    /// 0 if there is none.
    double time_step = 0;
};

[[nodiscard]] Scale scale_of(const run::SpectrumResult& result);

/// Estimates of limits and ends without a tight bound have errors that nobody knows; they get few
/// decimals.
inline constexpr double tail_resolution = 5e-5;
inline constexpr double search_resolution = 5e-7;

/// Whether the true ends may lie visibly beyond those that are attained.
[[nodiscard]] bool is_only_attained(const run::ComponentResult& part);

/// How far the printed ends of a component may be from what they stand for.
[[nodiscard]] double resolution(const run::ComponentResult& part, bool sampled);

[[nodiscard]] std::string type_text(const TraceType& type);

[[nodiscard]] report::TextRows component_rows(const run::SpectrumOfDimension& spectrum,
                                              Scale scale);
[[nodiscard]] report::TextRows bundle_rows(const run::SpectrumResult& result);

/// Each exponent over the unit of time, with its sampling error if it has one.
[[nodiscard]] std::vector<std::string> exponent_texts(const run::SpectrumResult& result,
                                                      bool per_time);

/// How the bundles were found; empty if the result does not say.
[[nodiscard]] std::string splitting_text(const run::SpectrumResult& result);

[[nodiscard]] report::TextRows limit_rows(const Extrapolation& limit);

}  // namespace angspec::detail::layout
