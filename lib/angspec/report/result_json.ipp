#pragma once

#include "angspec/report/result_json.hpp"

#include <nlohmann/json.hpp>

namespace angspec {

template <Real T>
Json json_number(const T& value) {
    return as_json(detail::Recorder<T>().number(value));
}

template <Real T>
Json as_json(const AngularValues<T>& values) {
    return as_json(detail::Recorder<T>().values(values));
}

template <Real T>
Json as_json(const AngularSpectrum<T>& spectrum, const std::optional<T>& time_step) {
    return as_json(detail::Recorder<T>{time_step}.spectrum(spectrum));
}

template <Real T>
Json as_json(const Analysis<T>& analysis, const std::optional<T>& time_step) {
    return as_json(detail::Recorder<T>{time_step}.analysis(analysis));
}

template <Real T>
Json as_json(const Floquet<T>& floquet, const std::vector<LimitSpectrum<T>>& spectra,
             const std::optional<T>& time_step) {
    return as_json(detail::Recorder<T>{time_step}.limit(floquet, spectra));
}

template <Real T>
Json as_json(const History<T>& history) {
    return as_json(detail::Recorder<T>().history(history));
}

template <Real T>
Json as_json(const SubspaceMeans<T>& means, const Splitting<T>& splitting) {
    return as_json(detail::Recorder<T>().subspace(means, splitting));
}

}  // namespace angspec
