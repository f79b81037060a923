#pragma once

#include "angspec/angular/angular_values.hpp"
#include "angspec/angular/mean_angle.hpp"
#include "angspec/run/results.hpp"

namespace angspec::detail {

/// Turns what was computed in T into the results of run/.
template <Real T>
struct Recorder {
    /// With it, values are also given per unit time.
    std::optional<T> time_step = {};
    /// Values are rounded to double, and their errors grow by that rounding.
    bool rounds = false;

    [[nodiscard]] run::Number number(const T& value) const;
    [[nodiscard]] run::ValuesResult values(const AngularValues<T>& values) const;
    [[nodiscard]] run::SpectrumOfDimension spectrum(const AngularSpectrum<T>& spectrum) const;
    [[nodiscard]] run::SpectrumResult analysis(const Analysis<T>& analysis) const;
    [[nodiscard]] run::HistoryResult history(const History<T>& history) const;
    [[nodiscard]] run::SubspaceResult subspace(const SubspaceMeans<T>& means,
                                               const Splitting<T>& splitting) const;
    [[nodiscard]] run::LimitResult limit(const Floquet<T>& floquet,
                                         const std::vector<LimitSpectrum<T>>& spectra) const;

    /// The error of a value of at most this size.
    [[nodiscard]] double error(double estimate, double size = 1) const {
        return estimate + (rounds ? epsilon<double>() * size : 0);
    }
    [[nodiscard]] std::vector<run::Number> numbers(const std::vector<T>& values,
                                                   const T& unit = T(1)) const;
    [[nodiscard]] run::Rows rows(const Matrix<T>& a) const;
    [[nodiscard]] run::Parts parts(const IntervalUnion<T>& set, const T& unit = T(1)) const;
    void add_exponents(run::Spectra& result, const std::vector<T>& exponents,
                       const std::vector<double>& errors) const;
};

}  // namespace angspec::detail
