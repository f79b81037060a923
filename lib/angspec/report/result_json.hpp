#pragma once

// Results as JSON; docs/commands.md describes the keys. Computed values are numbers in double and
// decimal strings above it. Error estimates are always numbers.

#include "angspec/run/angles.hpp"
#include "angspec/run/precision.hpp"
#include "angspec/run/recorder.hpp"

#include <nlohmann/json_fwd.hpp>

namespace angspec {

using Json = nlohmann::ordered_json;

/// The version of the JSON that the commands write.
inline constexpr int result_format = 1;

/// What the commands print.
[[nodiscard]] Json as_json(const run::SpectrumResult& result);
[[nodiscard]] Json as_json(const run::LimitResult& result);
[[nodiscard]] Json as_json(const run::AnglesResult& result);
[[nodiscard]] Json as_json(const run::PrecisionResult& result);
[[nodiscard]] Json as_json(const std::vector<systems::Entry>& catalogue);

/// Parts of these.
[[nodiscard]] Json as_json(const run::Number& number);
[[nodiscard]] Json as_json(const run::SpectrumOfDimension& spectrum);
[[nodiscard]] Json as_json(const run::ValuesResult& values);
[[nodiscard]] Json as_json(const run::HistoryResult& history);
[[nodiscard]] Json as_json(const run::SubspaceResult& subspace);

/// Opens a stored result. A missing key leaves its member as it was. Throws InputError.
void read_json(const Json& json, run::SpectrumResult& result);
void read_json(const Json& json, run::LimitResult& result);
void read_json(const Json& json, run::PrecisionResult& result);
void read_json(const Json& json, run::SpectrumOfDimension& result);

namespace detail {

[[nodiscard]] run::Number number_of(const Json& value);

template <std::default_initializable Result>
[[nodiscard]] Result stored(const Json& json) {
    Result result;
    read_json(json, result);
    return result;
}

}  // namespace detail

// The same for what the functions of angular/ return. With a time step, the values are also given
// per unit time.

template <Real T>
[[nodiscard]] Json json_number(const T& value);

template <Real T>
[[nodiscard]] Json as_json(const AngularSpectrum<T>& spectrum,
                           const std::optional<T>& time_step = {});

template <Real T>
[[nodiscard]] Json as_json(const Analysis<T>& analysis, const std::optional<T>& time_step = {});

template <Real T>
[[nodiscard]] Json as_json(const Floquet<T>& floquet, const std::vector<LimitSpectrum<T>>& spectra,
                           const std::optional<T>& time_step = {});

template <Real T>
[[nodiscard]] Json as_json(const AngularValues<T>& values);

template <Real T>
[[nodiscard]] Json as_json(const History<T>& history);

template <Real T>
[[nodiscard]] Json as_json(const SubspaceMeans<T>& means, const Splitting<T>& splitting);

/// Indented, with each list of numbers on one line. Bytes that are not UTF-8 are replaced.
[[nodiscard]] std::string json_text(const Json& value);

/// Turns a result of a higher precision into one in double, and adds that rounding to its errors.
void round_to_double(Json& result);

/// A computed value in either form, rounded to double.
[[nodiscard]] double json_double(const Json& value);

}  // namespace angspec
