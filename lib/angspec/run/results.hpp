#pragma once

// What the commands give, whatever the scalar. The members are named as the keys of the JSON, which
// docs/commands.md and docs/limit.md describe.

#include "angspec/angular/convergence.hpp"
#include "angspec/angular/limit.hpp"
#include "angspec/run/number.hpp"

namespace angspec::run {

/// What every result about a system holds.
struct Provenance {
    std::string version = {};
    std::string system = {};
    Settings parameters = {};
    /// How the input was read.
    std::string input = {};
    Index dimension = 0;
    std::vector<std::string> warnings = {};
};

struct WitnessResult {
    Time time = 0;
    Rows basis = {};
    /// These three are for a finite window only.
    std::optional<Rows> coordinates = {};
    std::optional<Time> first = {};
    std::optional<Index> steps = {};
};

struct ComponentResult {
    TraceType type = {};
    Number lower = {};
    Number upper = {};
    Status status = Status::point;
    std::optional<double> gap = {};
    double error = 0;
    std::optional<double> standard_error = {};
    std::optional<Number> lower_per_time = {};
    std::optional<Number> upper_per_time = {};
    std::optional<WitnessResult> lower_witness = {};
    std::optional<WitnessResult> upper_witness = {};
    /// For infinite time only.
    std::optional<std::string> method = {};
};

/// As AngularValues.
struct ValuesResult {
    Number inf_liminf;
    Number inf_limsup;
    Number sup_liminf;
    Number sup_limsup;
};

/// Disjoint intervals in ascending order, each as its two ends.
using Parts = Rows;

struct SpectrumOfDimension {
    Index s = 0;
    SpectrumKind kind = SpectrumKind::outer;
    std::optional<Index> from = {};
    std::optional<Index> window = {};
    std::vector<ComponentResult> components = {};
    /// The JSON's `union`.
    Parts parts = {};
    std::optional<Parts> parts_per_time = {};
    std::optional<ValuesResult> outer_values = {};
    std::optional<ValuesResult> inner_values = {};

    [[nodiscard]] const Number& least() const { return parts.at(0).at(0); }
    [[nodiscard]] const Number& greatest() const { return parts.at(parts.size() - 1).at(1); }
};

struct BundleResult {
    Number lower = {};
    Number upper = {};
    Index dimension = 0;
    double relative_error = 0;
    /// For a finite window.
    std::optional<double> bundle_error = {};
    std::optional<Number> half_run_lower = {};
    std::optional<Number> half_run_upper = {};
    /// The least angle to the next slower bundle over the window, and its time.
    std::optional<double> least_angle = {};
    std::optional<Time> least_angle_time = {};
    /// For infinite time.
    std::optional<Number> rotation = {};
    std::optional<double> rotation_error = {};
    /// Only if the bundle is neither a line nor one rotating plane: the rotation and the dimension
    /// of each mode.
    std::optional<std::vector<Number>> rotations = {};
    std::optional<std::vector<Index>> mode_dimensions = {};
};

/// What the results for finite and for infinite time share.
struct Spectra : Provenance {
    int digits = 0;
    /// Only if the precision was raised.
    std::optional<int> working_digits = {};
    std::vector<BundleResult> dichotomy = {};
    std::vector<Number> lyapunov = {};
    std::vector<double> lyapunov_error = {};
    std::optional<Number> time_step = {};
    std::optional<std::vector<Number>> lyapunov_per_time = {};
    std::vector<SpectrumOfDimension> spectra = {};
};

struct StageSpectrum {
    Index s = 0;
    Parts parts = {};
    double error = 0;
    std::optional<double> hausdorff = {};
    double cauchy_defect = 0;
    /// The largest sampling error of a component.
    std::optional<double> standard_error = {};
};

struct StageResult {
    Index steps = 0;
    std::vector<Number> lyapunov = {};
    std::vector<double> lyapunov_error = {};
    std::optional<std::vector<double>> lyapunov_standard_error = {};
    std::vector<StageSpectrum> spectra = {};
};

struct HistoryResult {
    Trend trend = Trend::unknown;
    std::string verdict = {};
    std::vector<StageResult> stages = {};
    /// The changes fall like N^-order.
    std::optional<double> order = {};
    std::optional<Extrapolation> limit = {};
};

struct SubspaceMean {
    Index steps = 0;
    Number alpha = {};
    double error = 0;
    Number trace_alpha = {};
    double trace_error = 0;
};

struct SubspaceResult {
    Index s = 0;
    TraceType trace_type = {};
    Rows trace_basis = {};
    Number mean_angle = {};
    /// For the lengths 1, 2, 4, ... and N.
    std::vector<SubspaceMean> means = {};
};

class Bundles;

struct SpectrumResult : Spectra {
    Window window = {};
    bool iterated = false;
    /// See SplittingKind.
    std::optional<std::string> splitting = {};
    std::optional<double> dichotomy_constant = {};
    /// Whether the run is a sample, so that its values are known only to their sampling errors.
    bool sampled = false;
    std::optional<std::vector<double>> lyapunov_standard_error = {};
    std::optional<HistoryResult> history = {};
    std::optional<SubspaceResult> subspace = {};
    /// The bundles over time; see run/bundles.hpp. They are no part of the JSON.
    std::shared_ptr<const Bundles> bundles = {};
};

struct LimitResult : Spectra {
    Time period = 0;
    std::optional<Index> max_denominator = {};
    std::vector<Resonance> resonances = {};
    std::vector<std::string> assumptions = {};
};

}  // namespace angspec::run
