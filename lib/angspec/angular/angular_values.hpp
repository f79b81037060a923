#pragma once

// Estimates of the paper's angular values, which are limits as n grows. A finite run cannot bound
// their error; convergence.hpp gathers evidence.

#include "angspec/angular/spectrum.hpp"

namespace angspec {

/// `inf` and `sup` range over the subspaces, `liminf` and `limsup` over the lengths. The outer
/// values take the limit first and the inner values take it last.
template <Real T>
struct AngularValues {
    T inf_liminf;
    T inf_limsup;
    T sup_liminf;
    T sup_limsup;
};

/// From the tails of the witnesses of a spectrum over trace spaces.
template <Real T>
[[nodiscard]] AngularValues<T> outer_values(const AngularSpectrum<T>& spectrum);

/// The largest |alpha_n(V) - alpha_m(V)| over the witnesses and their tails: what the paper's
/// uniform Cauchy condition wants to vanish.
template <Real T>
[[nodiscard]] T witness_cauchy_defect(const AngularSpectrum<T>& spectrum);

/// From inner spectra for several lengths between `from` and N, and the means of their witnesses
/// for all these lengths. Throws InputError unless 1 <= from <= N.
template <Real T>
[[nodiscard]] AngularValues<T> inner_values(const Splitting<T>& splitting, Index s, Index from,
                                            const SpectrumOptions& options = {});

}  // namespace angspec
