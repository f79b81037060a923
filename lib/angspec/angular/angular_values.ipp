#pragma once

#include "angspec/angular/angular_values.hpp"
#include "angspec/angular/mean_angle.hpp"
#include "angspec/angular/spectrum_rules.hpp"

#include <set>

namespace angspec {

template <Real T>
AngularValues<T> outer_values(const AngularSpectrum<T>& spectrum) {
    Interval<T> liminf(spectrum.components.at(0).lower_witness.tail.lower());
    Interval<T> limsup(spectrum.components.at(0).lower_witness.tail.upper());
    for (const Component<T>& component : spectrum.components) {
        for (const Witness<T>* witness : {&component.lower_witness, &component.upper_witness}) {
            liminf = liminf.including(witness->tail.lower());
            limsup = limsup.including(witness->tail.upper());
        }
    }
    return {liminf.lower(), limsup.lower(), liminf.upper(), limsup.upper()};
}

template <Real T>
T witness_cauchy_defect(const AngularSpectrum<T>& spectrum) {
    T defect(0);
    for (const Component<T>& component : spectrum.components) {
        defect = std::max(
            {defect, component.lower_witness.tail.width(), component.upper_witness.tail.width()});
    }
    return defect;
}

template <Real T>
AngularValues<T> inner_values(const Splitting<T>& splitting, Index s, Index from,
                              const SpectrumOptions& options) {
    const Index steps = splitting.window().steps;
    static_cast<void>(detail::statistic_of({.kind = SpectrumKind::united, .length = from}, steps));
    SpectrumOptions inner = options;
    inner.kind = SpectrumKind::inner;
    inner.effort = options.effort / 4;

    // For each length, the range of the means of all witnesses so far.
    std::vector<Interval<T>> ranges;
    std::set<Index> searched;
    const auto search = [&](Index length) {
        if (!searched.insert(length).second) {
            return;
        }
        const Component<T> found = angular_spectrum(splitting.head(length), s, inner).components[0];
        for (const Witness<T>* witness : {&found.lower_witness, &found.upper_witness}) {
            const std::vector<T> means = prefix_means(step_angles(splitting, witness->space));
            ranges.resize(means.size(), Interval<T>(0));
            const bool first = searched.size() == 1 && witness == &found.lower_witness;
            for (std::size_t n = 0; n < means.size(); ++n) {
                ranges[n] = first ? Interval<T>(means[n]) : ranges[n].including(means[n]);
            }
        }
    };
    constexpr int parts = 6;
    const double ratio = static_cast<double>(steps) / static_cast<double>(from);
    for (int k = 0; k <= parts; ++k) {
        search(std::lround(static_cast<double>(from) *
                           std::pow(ratio, static_cast<double>(k) / parts)));
    }
    const auto by_lower = [](const Interval<T>& a, const Interval<T>& b) {
        return a.lower() < b.lower();
    };
    const auto by_upper = [](const Interval<T>& a, const Interval<T>& b) {
        return a.upper() < b.upper();
    };
    const auto begin = [&] { return ranges.begin() + (from - 1); };
    search(std::max_element(begin(), ranges.end(), by_lower) - ranges.begin() + 1);
    search(std::min_element(begin(), ranges.end(), by_upper) - ranges.begin() + 1);

    // Between the lengths searched the ranges are too narrow, which would bias the middle two
    // values.
    AngularValues<T> values{std::min_element(begin(), ranges.end(), by_lower)->lower(), T(0),
                            pi<T>(), std::max_element(begin(), ranges.end(), by_upper)->upper()};
    for (const Index length : searched) {
        values.inf_limsup = std::max(values.inf_limsup, ranges[to_size(length - 1)].lower());
        values.sup_liminf = std::min(values.sup_liminf, ranges[to_size(length - 1)].upper());
    }
    return values;
}

}  // namespace angspec
