#pragma once

// The checks, error model and warnings that every way of computing a spectrum shares.

#include "angspec/angular/series/statistic.hpp"

namespace angspec::detail {

/// The one range of these two options, in every command. Throws InputError.
void require_valid_search(double gap, double effort);

/// Throws InputError for options that do not fit a window of so many steps.
[[nodiscard]] Statistic statistic_of(const SpectrumOptions& options, Index steps);

/// The dimensions asked for, less 0, or by default 1 and 2 as far as there are directions.
[[nodiscard]] std::vector<Index> dimensions_or_default(const std::vector<Index>& asked,
                                                       Index directions);

/// The error estimate of a mean angle, from the mean distance between the angles of the two runs.
[[nodiscard]] double angle_error(double difference, Index dimension, double epsilon);

/// Throws PrecisionError if the plane that starts at this direction needs more digits.
void require_digits_for_plane(int needed, int available, Index first_direction);

/// Says so if few digits are left or a bound is wider than wanted.
[[nodiscard]] std::vector<std::string> accuracy_warnings(Index s, double error, double gap,
                                                         double wanted_gap);

/// Adds to each component's error what the probe cannot be trusted to show: the buffers' share,
/// which moves both subspaces of a step, and after the warnings that of the matrices themselves,
/// which neither digits nor buffers mend.
template <Real T>
void finish_errors(AngularSpectrum<T>& spectrum, const Growth<T>& growth, double wanted_gap) {
    double error = 0;
    double gap = 0;
    for (Component<T>& component : spectrum.components) {
        for (std::size_t k = 0; k < growth.dichotomy.size(); ++k) {
            component.error += component.type.empty() || component.type[k] > 0
                                   ? 2 * growth.dichotomy[k].buffer_error
                                   : 0;
        }
        error = std::max(error, component.error);
        component.error += growth.matrix_error;
        gap = std::max(gap, component.gap.value_or(0));
    }
    spectrum.warnings = accuracy_warnings(spectrum.s, error, gap, wanted_gap);
}

/// Whether a type takes all or nothing of each bundle, and so has one space.
[[nodiscard]] bool is_point(const std::vector<Index>& bundles, const TraceType& type);

/// The coordinates of that space.
template <Real T>
[[nodiscard]] Matrix<T> whole_bundles(const std::vector<Index>& bundles, const TraceType& type) {
    std::vector<Index> rows;
    Index offset = 0;
    for (std::size_t k = 0; k < bundles.size(); offset += bundles[k], ++k) {
        for (Index i = 0; i < type[k]; ++i) {
            rows.push_back(offset + i);
        }
    }
    Matrix<T> coordinates = Matrix<T>::Zero(offset, std::ssize(rows));
    for (Index j = 0; j < coordinates.cols(); ++j) {
        coordinates(rows[to_size(j)], j) = 1;
    }
    return coordinates;
}

}  // namespace angspec::detail
