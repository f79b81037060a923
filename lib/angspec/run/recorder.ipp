#pragma once

#include "angspec/run/recorder.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec::detail {

template <std::equality_comparable Item>
void add_once(std::vector<Item>& list, const std::vector<Item>& more) {
    for (const Item& item : more) {
        if (std::find(list.begin(), list.end(), item) == list.end()) {
            list.push_back(item);
        }
    }
}

template <Real T>
run::Number Recorder<T>::number(const T& value) const {
    return rounds || std::same_as<T, double> ? run::Number(to_double(value))
                                             : run::Number(to_text(value, decimal_digits<T>));
}

template <Real T>
std::vector<run::Number> Recorder<T>::numbers(const std::vector<T>& values, const T& unit) const {
    std::vector<run::Number> list;
    for (const T& value : values) {
        list.push_back(number(value / unit));
    }
    return list;
}

template <Real T>
run::Rows Recorder<T>::rows(const Matrix<T>& a) const {
    run::Rows rows(to_size(a.rows()));
    for (Index e = 0; e < a.size(); ++e) {
        rows[to_size(e % a.rows())].push_back(number(a(e)));
    }
    return rows;
}

template <Real T>
run::Parts Recorder<T>::parts(const IntervalUnion<T>& set, const T& unit) const {
    run::Parts list;
    for (const Interval<T>& part : set.parts()) {
        list.push_back(numbers({part.lower(), part.upper()}, unit));
    }
    return list;
}

template <Real T>
run::ValuesResult Recorder<T>::values(const AngularValues<T>& values) const {
    return {number(values.inf_liminf), number(values.inf_limsup), number(values.sup_liminf),
            number(values.sup_limsup)};
}

template <Real T>
run::SpectrumOfDimension Recorder<T>::spectrum(const AngularSpectrum<T>& spectrum) const {
    run::SpectrumOfDimension result{.s = spectrum.s, .kind = spectrum.kind};
    const auto witness = [&](const Witness<T>& own) -> std::optional<run::WitnessResult> {
        if (own.basis.size() == 0) {
            return std::nullopt;
        }
        if (spectrum.length == endless) {
            return {{own.space.time, rows(own.basis)}};
        }
        return {{own.space.time, rows(own.basis), rows(own.space.coordinates), own.steps.begin,
                 own.steps.size()}};
    };
    for (const Component<T>& own : spectrum.components) {
        run::ComponentResult& part = result.components.emplace_back();
        part.type = own.type;
        part.lower = number(own.range.lower());
        part.upper = number(own.range.upper());
        part.status = own.status;
        part.gap = own.gap;
        part.error = error(own.error);
        part.standard_error = own.standard_error;
        part.lower_witness = witness(own.lower_witness);
        part.upper_witness = witness(own.upper_witness);
        if (time_step) {
            part.lower_per_time = number(own.range.lower() / *time_step);
            part.upper_per_time = number(own.range.upper() / *time_step);
        }
    }
    const IntervalUnion<T> set = spectrum.set();
    result.parts = parts(set);
    if (time_step) {
        result.parts_per_time = parts(set, *time_step);
    }
    if (spectrum.kind == SpectrumKind::united) {
        result.from = spectrum.length;
    }
    if (spectrum.kind == SpectrumKind::uniform) {
        result.window = spectrum.length;
    } else if (spectrum.kind != SpectrumKind::inner && spectrum.length != endless) {
        result.outer_values = values(outer_values(spectrum));
    }
    return result;
}

template <Real T>
void Recorder<T>::add_exponents(run::Spectra& result, const std::vector<T>& exponents,
                                const std::vector<double>& errors) const {
    result.digits = rounds ? decimal_digits<double> : decimal_digits<T>;
    result.lyapunov = numbers(exponents);
    for (std::size_t k = 0; k < errors.size(); ++k) {
        result.lyapunov_error.push_back(error(errors[k], std::abs(result.lyapunov[k])));
    }
    if (time_step) {
        result.time_step = number(*time_step);
        result.lyapunov_per_time = numbers(exponents, *time_step);
    }
}

template <Real T>
run::SpectrumResult Recorder<T>::analysis(const Analysis<T>& analysis) const {
    const Growth<T>& growth = analysis.growth;
    run::SpectrumResult result;
    result.dimension = growth.dimension;
    result.window = growth.window;
    for (const SpectralInterval<T>& own : growth.dichotomy) {
        run::BundleResult& bundle = result.dichotomy.emplace_back();
        bundle.lower = number(own.rates.lower());
        bundle.upper = number(own.rates.upper());
        bundle.dimension = own.dimension;
        bundle.relative_error = error(own.rate_error);
        bundle.bundle_error = error(own.bundle_error);
        bundle.half_run_lower = number(own.half_run_rates.lower());
        bundle.half_run_upper = number(own.half_run_rates.upper());
        bundle.least_angle = own.least_angle;
        bundle.least_angle_time =
            own.least_angle ? std::optional(own.least_angle_time) : std::nullopt;
    }
    result.splitting = to_string(growth.kind);
    result.dichotomy_constant = growth.constant;
    if (!growth.lyapunov_standard_error.empty()) {
        result.lyapunov_standard_error = growth.lyapunov_standard_error;
    }
    add_exponents(result, growth.lyapunov, growth.lyapunov_error);
    result.warnings = growth.warnings;
    for (const AngularSpectrum<T>& own : analysis.spectra) {
        result.spectra.push_back(spectrum(own));
        add_once(result.warnings, own.warnings);
    }
    return result;
}

template <Real T>
run::HistoryResult Recorder<T>::history(const History<T>& history) const {
    run::HistoryResult result{history.trend, history.verdict, {}, history.order, history.limit};
    for (const Stage<T>& stage : history.stages) {
        const Growth<T>& growth = stage.analysis.growth;
        run::Spectra exponents;
        add_exponents(exponents, growth.lyapunov, growth.lyapunov_error);
        run::StageResult& entry = result.stages.emplace_back();
        entry = {growth.window.steps, exponents.lyapunov, exponents.lyapunov_error};
        if (!growth.lyapunov_standard_error.empty()) {
            entry.lyapunov_standard_error = growth.lyapunov_standard_error;
        }
        for (std::size_t k = 0; k < stage.defects.size(); ++k) {
            const AngularSpectrum<T>& own = stage.analysis.spectra[k];
            run::StageSpectrum& part = entry.spectra.emplace_back();
            part = {.s = own.s, .parts = parts(own.set()), .cauchy_defect = stage.defects[k]};
            for (const Component<T>& component : own.components) {
                const double bound = component.status == Status::bounded ? *component.gap : 0;
                part.error = std::max(part.error, error(component.error) + bound);
                part.standard_error = std::max(part.standard_error, component.standard_error);
            }
            if (!stage.distances.empty()) {
                part.hausdorff = stage.distances[k];
            }
        }
    }
    return result;
}

template <Real T>
run::SubspaceResult Recorder<T>::subspace(const SubspaceMeans<T>& means,
                                          const Splitting<T>& splitting) const {
    run::SubspaceResult result{means.trace.space.coordinates.cols(), means.trace.type,
                               rows(subspace_of(splitting, means.trace.space).basis()),
                               number(means.means.back())};
    for (std::size_t power = 1; power < 2 * means.means.size(); power *= 2) {
        const std::size_t n = std::min(power, means.means.size()) - 1;
        result.means.push_back({static_cast<Index>(n + 1), number(means.means[n]),
                                error(means.errors[n]), number(means.trace_means[n]),
                                error(means.trace_errors[n])});
    }
    return result;
}

template <Real T>
run::LimitResult Recorder<T>::limit(const Floquet<T>& floquet,
                                    const std::vector<LimitSpectrum<T>>& spectra) const {
    run::LimitResult result;
    result.dimension = floquet.dimension;
    result.period = floquet.period;
    result.assumptions = floquet.assumptions;
    result.warnings = floquet.warnings;
    std::vector<T> exponents;
    std::vector<double> errors;
    for (const FloquetBundle<T>& own : floquet.bundles) {
        run::BundleResult& bundle = result.dichotomy.emplace_back();
        bundle.lower = bundle.upper = number(exp(own.exponent));
        bundle.dimension = own.dimension();
        bundle.relative_error = own.exponent_error;
        bundle.rotation = number(own.rotation);
        bundle.rotation_error = own.rotation_error;
        if (own.dimension() > (own.modes.front().turns ? 2 : 1)) {
            bundle.rotations.emplace();
            bundle.mode_dimensions.emplace();
            for (const FloquetMode<T>& mode : own.modes) {
                bundle.rotations->push_back(number(mode.rotation));
                bundle.mode_dimensions->push_back(mode.dimension);
            }
        }
        exponents.insert(exponents.end(), to_size(own.dimension()), own.exponent);
        errors.resize(exponents.size(), own.exponent_error);
    }
    add_exponents(result, exponents, errors);
    for (const LimitSpectrum<T>& found : spectra) {
        result.spectra.push_back(spectrum(found.spectrum));
        for (std::size_t k = 0; k < found.methods.size(); ++k) {
            result.spectra.back().components[k].method = to_string(found.methods[k]);
        }
        add_once(result.resonances, found.resonances);
        add_once(result.assumptions, found.assumptions);
        add_once(result.warnings, found.spectrum.warnings);
    }
    return result;
}

}  // namespace angspec::detail
