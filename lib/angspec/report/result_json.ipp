#pragma once

#include "angspec/report/result_json.hpp"
#include "angspec/scalar/text.hpp"

#include <nlohmann/json.hpp>

namespace angspec {
namespace detail {

template <Real T>
Json json_list(const std::vector<T>& values, const T& unit = T(1)) {
    Json list = Json::array();
    for (const T& value : values) {
        list.push_back(json_number<T>(value / unit));
    }
    return list;
}

/// A list of rows.
template <Real T>
Json json_matrix(const Matrix<T>& a) {
    Json rows = Json::array();
    for (Index i = 0; i < a.rows(); ++i) {
        Json& row = rows.emplace_back(Json::array());
        for (Index j = 0; j < a.cols(); ++j) {
            row.push_back(json_number(a(i, j)));
        }
    }
    return rows;
}

template <Real T>
Json json_union(const IntervalUnion<T>& set, const T& unit = T(1)) {
    Json list = Json::array();
    for (const Interval<T>& part : set.parts()) {
        list.push_back(json_list<T>({part.lower(), part.upper()}, unit));
    }
    return list;
}

template <Real T>
Json json_witness(const Witness<T>& witness) {
    Json json;
    json["time"] = witness.space.time;
    json["basis"] = json_matrix(witness.basis);
    json["coordinates"] = json_matrix(witness.space.coordinates);
    json["first"] = witness.steps.begin;
    json["steps"] = witness.steps.size();
    return json;
}

template <Real T>
Json json_component(const Component<T>& component, const std::optional<T>& time_step) {
    Json json;
    json["type"] = component.type;
    json["lower"] = json_number(component.range.lower());
    json["upper"] = json_number(component.range.upper());
    json["status"] = to_string(component.status);
    if (component.gap) {
        json["gap"] = *component.gap;
    }
    json["error"] = component.error;
    if (component.standard_error) {
        json["standard_error"] = *component.standard_error;
    }
    if (time_step) {
        json["lower_per_time"] = json_number<T>(component.range.lower() / *time_step);
        json["upper_per_time"] = json_number<T>(component.range.upper() / *time_step);
    }
    if (component.lower_witness.basis.size() > 0) {
        json["lower_witness"] = json_witness(component.lower_witness);
        json["upper_witness"] = json_witness(component.upper_witness);
    }
    return json;
}

inline void add_once(Json& list, const Json& item) {
    if (std::find(list.begin(), list.end(), item) == list.end()) {
        list.push_back(item);
    }
}

/// Leaves out what only a finite window has.
inline Json as_limit(Json spectrum, const std::vector<LimitMethod>& methods) {
    spectrum.erase("outer_values");
    for (std::size_t k = 0; k < methods.size(); ++k) {
        Json& component = spectrum["components"][k];
        component["method"] = to_string(methods[k]);
        for (const char* end : {"lower_witness", "upper_witness"}) {
            for (const char* key : {"coordinates", "first", "steps"}) {
                component[end].erase(key);
            }
        }
    }
    return spectrum;
}

template <Real T>
void add_bundle(Json& result, const FloquetBundle<T>& bundle) {
    Json& entry = result["dichotomy"].emplace_back();
    entry["lower"] = json_number<T>(exp(bundle.exponent));
    entry["upper"] = json_number<T>(exp(bundle.exponent));
    entry["dimension"] = bundle.dimension();
    entry["relative_error"] = bundle.exponent_error;
    entry["rotation"] = json_number(bundle.rotation);
    entry["rotation_error"] = bundle.rotation_error;
    for (Index k = 0; k < bundle.dimension(); ++k) {
        result["lyapunov"].push_back(json_number(bundle.exponent));
        result["lyapunov_error"].push_back(bundle.exponent_error);
    }
}

}  // namespace detail

template <Real T>
Json json_number(const T& value) {
    if constexpr (std::same_as<T, double>) {
        return value;
    } else {
        return to_text(value, decimal_digits<T>);
    }
}

template <Real T>
Json as_json(const AngularValues<T>& values) {
    Json json;
    json["inf_liminf"] = json_number(values.inf_liminf);
    json["inf_limsup"] = json_number(values.inf_limsup);
    json["sup_liminf"] = json_number(values.sup_liminf);
    json["sup_limsup"] = json_number(values.sup_limsup);
    return json;
}

template <Real T>
Json as_json(const AngularSpectrum<T>& spectrum, const std::optional<T>& time_step) {
    const IntervalUnion<T> set = spectrum.set();
    Json json;
    json["s"] = spectrum.s;
    json["kind"] = to_string(spectrum.kind);
    if (spectrum.kind == SpectrumKind::united || spectrum.kind == SpectrumKind::uniform) {
        json[spectrum.kind == SpectrumKind::united ? "from" : "window"] = spectrum.length;
    }
    for (const Component<T>& component : spectrum.components) {
        json["components"].push_back(detail::json_component(component, time_step));
    }
    json["union"] = detail::json_union(set);
    json["least"] = json_number(set.hull().lower());
    json["greatest"] = json_number(set.hull().upper());
    if (time_step) {
        json["union_per_time"] = detail::json_union(set, *time_step);
    }
    if (spectrum.kind == SpectrumKind::uniform) {
        json["uniform_values"]["inf"] = json_number(set.hull().lower());
        json["uniform_values"]["sup"] = json_number(set.hull().upper());
    } else if (spectrum.kind != SpectrumKind::inner) {
        json["outer_values"] = as_json(outer_values(spectrum));
    }
    return json;
}

template <Real T>
Json as_json(const Analysis<T>& analysis, const std::optional<T>& time_step) {
    const Growth<T>& growth = analysis.growth;
    Json json;
    json["format"] = result_format;
    json["dimension"] = growth.dimension;
    json["first"] = growth.window.first;
    json["steps"] = growth.window.steps;
    json["digits"] = decimal_digits<T>;
    json["buffer_before"] = growth.window.buffer_before;
    json["buffer_after"] = growth.window.buffer_after;
    for (const SpectralInterval<T>& interval : growth.dichotomy) {
        Json& entry = json["dichotomy"].emplace_back();
        entry["lower"] = json_number(interval.rates.lower());
        entry["upper"] = json_number(interval.rates.upper());
        entry["dimension"] = interval.dimension;
        entry["relative_error"] = interval.rate_error;
        entry["bundle_error"] = interval.bundle_error;
    }
    json["lyapunov"] = detail::json_list(growth.lyapunov);
    json["lyapunov_error"] = growth.lyapunov_error;
    if (time_step) {
        json["time_step"] = json_number(*time_step);
        json["lyapunov_per_time"] = detail::json_list(growth.lyapunov, *time_step);
    }
    std::vector<std::string> warnings = growth.warnings;
    for (const AngularSpectrum<T>& spectrum : analysis.spectra) {
        json["spectra"].push_back(as_json(spectrum, time_step));
        warnings.insert(warnings.end(), spectrum.warnings.begin(), spectrum.warnings.end());
    }
    json["warnings"] = warnings;
    return json;
}

template <Real T>
Json as_json(const Floquet<T>& floquet, const std::vector<LimitSpectrum<T>>& spectra,
             const std::optional<T>& time_step) {
    Json json;
    json["format"] = result_format;
    json["dimension"] = floquet.dimension;
    json["period"] = floquet.period;
    json["digits"] = decimal_digits<T>;
    for (const FloquetBundle<T>& bundle : floquet.bundles) {
        detail::add_bundle(json, bundle);
    }
    for (const char* key : {"spectra", "resonances", "assumptions", "warnings"}) {
        json[key] = Json::array();
    }
    for (const LimitSpectrum<T>& found : spectra) {
        json["spectra"].push_back(
            detail::as_limit(as_json(found.spectrum, time_step), found.methods));
        for (const Resonance& resonance : found.resonances) {
            detail::add_once(json["resonances"], {{"coefficients", resonance.coefficients},
                                                  {"multiple", resonance.multiple},
                                                  {"defect", resonance.defect}});
        }
        for (const std::string& assumption : found.assumptions) {
            detail::add_once(json["assumptions"], assumption);
        }
        for (const std::string& warning : found.spectrum.warnings) {
            detail::add_once(json["warnings"], warning);
        }
    }
    if (time_step) {
        json["time_step"] = json_number(*time_step);
    }
    return json;
}

template <Real T>
Json as_json(const History<T>& history) {
    Json json;
    json["trend"] = to_string(history.trend);
    json["verdict"] = history.verdict;
    for (const Stage<T>& stage : history.stages) {
        Json& entry = json["stages"].emplace_back();
        entry["steps"] = stage.analysis.growth.window.steps;
        entry["lyapunov"] = detail::json_list(stage.analysis.growth.lyapunov);
        entry["lyapunov_error"] = stage.analysis.growth.lyapunov_error;
        for (std::size_t k = 0; k < stage.defects.size(); ++k) {
            const AngularSpectrum<T>& spectrum = stage.analysis.spectra[k];
            double error = 0;
            for (const Component<T>& component : spectrum.components) {
                error = std::max(error, component.error + component.gap.value_or(0));
            }
            Json& part = entry["spectra"].emplace_back();
            part["s"] = spectrum.s;
            part["union"] = detail::json_union(spectrum.set());
            part["error"] = error;
            part["hausdorff"] = stage.distances.empty() ? Json() : Json(stage.distances[k]);
            part["cauchy_defect"] = stage.defects[k];
        }
    }
    return json;
}

template <Real T>
Json as_json(const SubspaceMeans<T>& means, const Splitting<T>& splitting) {
    Json json;
    json["s"] = means.trace.space.coordinates.cols();
    json["trace_type"] = means.trace.type;
    json["trace_basis"] = detail::json_matrix(subspace_of(splitting, means.trace.space).basis());
    json["mean_angle"] = json_number(means.means.back());
    for (std::size_t power = 1; power < 2 * means.means.size(); power *= 2) {
        const std::size_t n = std::min(power, means.means.size());
        Json& entry = json["means"].emplace_back();
        entry["steps"] = n;
        entry["alpha"] = json_number(means.means[n - 1]);
        entry["error"] = means.errors[n - 1];
        entry["trace_alpha"] = json_number(means.trace_means[n - 1]);
        entry["trace_error"] = means.trace_errors[n - 1];
    }
    return json;
}

}  // namespace angspec
