#pragma once

// What the theorems of Beyn and Hüls conclude, as inequalities on a window. The property tests
// apply these to drawn systems, and `verify` to the user's.

#include "angspec/angular/mean_angle.hpp"
#include "angspec/angular/spectrum.hpp"
#include "angspec/theorems/bounds.hpp"
#include "angspec/theorems/ledger.hpp"
#include "angspec/theorems/roughness.hpp"

namespace angspec::detail {

/// The greatest condition number of A_n on the steps between these times; infinite if one is
/// singular.
template <Real T>
[[nodiscard]] T greatest_condition(const MatrixSequence<T>& matrices, TimeRange times);

/// Compiled for double and Float50.
template <Real T>
struct Conclusions {
    Ledger& ledger;
    /// The relative error of the projectors that are given.
    T unit = epsilon<T>();
    /// The library's error estimates are allowed for up to this. On a well-conditioned system, one
    /// that gives up half the digits would hide any fault.
    T most_error = sqrt(epsilon<T>());

    [[nodiscard]] T rounding(Index d, const T& condition) const {
        return bounds::rounding<T>(d, condition * (unit / epsilon<T>()));
    }

    /// Section 2.4: V has the means of `trace`, which it nears as bounds::reduction_bound says.
    SubspaceMeans<T> reduction(const Splitting<T>& splitting, const Subspace<T>& v,
                               const Subspace<T>& trace, const T& offset, const T& decay,
                               const T& allowance) const;

    /// Sections 3.1, 3.2 and 4.1: two ranges lie within a Hausdorff distance, or all ranges of two
    /// spectra do, type by type.
    void ranges_agree(const std::string& claim, const Component<T>& a, const Component<T>& b,
                      const T& bound, const T& allowance) const;
    void spectra_agree(const std::string& claim, const AngularSpectrum<T>& a,
                       const AngularSpectrum<T>& b, const T& bound, const T& allowance) const;

    /// A limit of a periodic system is a mean of means over whole periods, and so lies in their
    /// range.
    void limit_inside(const Component<T>& limit, const Component<T>& finite,
                      const T& allowance) const;

    /// Section 3.4: `moved` is the GED that the roughness theorem promises for this q.
    void ged_persists(const Cocycle<T>& cocycle, const Ged<T>& ged, const MatrixSequence<T>& errors,
                      const Ged<T>& moved, const T& q) const;

    /// Section 3.4: the estimates in the proof that two CEDs are kinematically similar. Returns the
    /// transform that is anchored at `late`.
    MatrixSequence<T> similarity(const Cocycle<T>& cocycle, const Ced<T>& ced,
                                 const MatrixSequence<T>& errors, const Ced<T>& moved, Time early,
                                 Time late) const;

    /// Section 3.2: the exponents over the CED's window are its rates, up to its constant.
    void exponents_persist(const Growth<T>& growth, const Ced<T>& moved, const T& allowance) const;
};

}  // namespace angspec::detail
