#pragma once

#include "angspec/run/bundles.hpp"
#include "angspec/run/columns.hpp"
#include "angspec/run/request.hpp"
#include "angspec/run/results.hpp"

namespace angspec::run {

struct SpectrumRequest {
    SystemRequest system;
    AnalysisRequest analysis = {};
    /// Repeat for N/2, N/4, ... and judge whether the spectra settle.
    bool history = false;
    /// Double N until the spectra change by at most this, up to so many steps.
    std::optional<double> until = {};
    std::optional<Index> max_steps = {};
    /// The time that one matrix stands for, as a decimal or a fraction.
    std::optional<std::string> time_step = {};
    /// Also follow this subspace from the start of the window.
    std::optional<Columns> subspace = {};
    Resources resources = {};
};

/// The finite-time spectra, as from the command. The precision is raised for as long as the problem
/// asks for that; a result that was wanted in double is then rounded to double.
/// Throws InputError and ComputationError.
///
///     const auto result = run::spectrum({.system = {"henon3-homoclinic"}});
///     std::cout << report::text(result);  // {0.008829051} ∪ [1.330268495, 1.335251823]
[[nodiscard]] SpectrumResult spectrum(const SpectrumRequest& request);

}  // namespace angspec::run
