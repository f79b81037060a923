#pragma once

// The results of one run, in a scalar that holds those of every other.

#include "angspec/angular/analysis.hpp"
#include "angspec/systems/known_spectrum.hpp"

namespace angspec::detail::study {

struct Reading {
    std::string quantity;
    Finest value = 0;
    /// The run's own estimate of the absolute error.
    double error = 0;
    /// Digits count from here: the value itself for a growth rate, 1 for the others.
    double scale = 1;
    /// For a spectral value, its dimension.
    Index s = 0;
    /// For a bundle, in place of a value: its bases at some times of the window.
    std::vector<Matrix<Finest>> bases = {};
    /// For a bounded end.
    double gap = 0;
};

struct Readings {
    int digits = 0;
    Window window;
    std::vector<Index> bundles;
    std::vector<Reading> list;
    std::vector<std::string> warnings;
    double seconds = 0;
};

[[nodiscard]] Readings read_at(int digits, const systems::SystemRequest& request,
                               const AnalysisOptions& options);

/// The absolute difference, or for bundles the mean of their angles.
[[nodiscard]] double difference(const Reading& a, const Reading& b);

/// The first time at which the system's matrices in double and in 50 digits differ in the third
/// digit, if that is before `end`.
[[nodiscard]] std::optional<Time> parting_time(const systems::SystemRequest& request,
                                               const Cocycle<double>& in_double, Time end);

}  // namespace angspec::detail::study
