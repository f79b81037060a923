#pragma once

// Results as JSON; docs/commands.md describes the keys. Computed values are numbers in double and
// decimal strings above it. Error estimates are always numbers.

#include "angspec/angular/angular_values.hpp"
#include "angspec/angular/convergence.hpp"
#include "angspec/angular/limit.hpp"
#include "angspec/angular/mean_angle.hpp"

#include <nlohmann/json_fwd.hpp>

namespace angspec {

using Json = nlohmann::ordered_json;

/// The version of the JSON that the commands write.
inline constexpr int result_format = 1;

template <Real T>
[[nodiscard]] Json json_number(const T& value);

/// With a time step, the values are also given per unit time.
template <Real T>
[[nodiscard]] Json as_json(const AngularSpectrum<T>& spectrum,
                           const std::optional<T>& time_step = {});

template <Real T>
[[nodiscard]] Json as_json(const Analysis<T>& analysis, const std::optional<T>& time_step = {});

/// Spectra for infinite time, with the decomposition that they come from; see docs/limit.md.
template <Real T>
[[nodiscard]] Json as_json(const Floquet<T>& floquet, const std::vector<LimitSpectrum<T>>& spectra,
                           const std::optional<T>& time_step = {});

template <Real T>
[[nodiscard]] Json as_json(const AngularValues<T>& values);

template <Real T>
[[nodiscard]] Json as_json(const History<T>& history);

/// The means for the lengths 1, 2, 4, ... and N.
template <Real T>
[[nodiscard]] Json as_json(const SubspaceMeans<T>& means, const Splitting<T>& splitting);

/// Indented, with each list of numbers on one line. Bytes that are not UTF-8 are replaced.
[[nodiscard]] std::string json_text(const Json& value);

/// Turns a result of a higher precision into one in double, and adds that rounding to its errors.
void round_to_double(Json& result);

/// A computed value in either form, rounded to double.
[[nodiscard]] double json_double(const Json& value);

}  // namespace angspec
