#include "angspec/theorems/conclusions.hpp"

#include "angspec/geometry/angles.hpp"
#include "angspec/theorems/bounds.hpp"

namespace angspec::detail {

template <Real T>
T greatest_condition(const MatrixSequence<T>& matrices, TimeRange times) {
    T greatest = 1;
    for (Time n = times.begin; n + 1 < times.end; ++n) {
        const Vector<T> values = singular_values(matrices(n));
        if (!(values(values.size() - 1) > 0)) {
            return std::numeric_limits<T>::infinity();
        }
        greatest = std::max<T>(greatest, values(0) / values(values.size() - 1));
    }
    return greatest;
}

template <Real T>
SubspaceMeans<T> Conclusions<T>::reduction(const Splitting<T>& splitting, const Subspace<T>& v,
                                           const Subspace<T>& trace, const T& offset,
                                           const T& decay, const T& allowance) const {
    SubspaceMeans<T> means = follow_subspace(splitting, v);
    ledger
        .vanishes("angle of T(V) to the trace space that V was built on",
                  largest_angle(subspace_of(splitting, means.trace.space), trace), allowance)
        .of_angles = true;
    const T error = std::min<T>(means.errors.back() + means.trace_errors.back(), most_error);
    ledger
        .at_most<T>(
            "|alpha_N(V) - alpha_N(T(V))|", abs(means.means.back() - means.trace_means.back()),
            bounds::reduction_bound(offset, decay, splitting.window().steps), allowance + error)
        .of_angles = true;
    return means;
}

template <Real T>
void Conclusions<T>::ranges_agree(const std::string& claim, const Component<T>& a,
                                  const Component<T>& b, const T& bound, const T& allowance) const {
    Inequality& entry = ledger.at_most<T>(
        claim,
        std::max<T>(abs(a.range.lower() - b.range.lower()), abs(a.range.upper() - b.range.upper())),
        bound, allowance + std::min<T>(a.error + b.error, most_error));
    entry.gap = std::max(a.gap.value_or(0), b.gap.value_or(0));
    entry.of_angles = true;
}

template <Real T>
void Conclusions<T>::spectra_agree(const std::string& claim, const AngularSpectrum<T>& a,
                                   const AngularSpectrum<T>& b, const T& bound,
                                   const T& allowance) const {
    if (!std::ranges::equal(a.components, b.components, {}, &Component<T>::type,
                            &Component<T>::type)) {
        throw ComputationError("the two spectra have different trace types");
    }
    for (std::size_t k = 0; k < a.components.size(); ++k) {
        ranges_agree(claim, a.components[k], b.components[k], bound, allowance);
    }
}

template <Real T>
void Conclusions<T>::limit_inside(const Component<T>& limit, const Component<T>& finite,
                                  const T& allowance) const {
    const T outside = std::max<T>({T(0), finite.range.lower() - limit.range.lower(),
                                   limit.range.upper() - finite.range.upper()});
    ledger
        .vanishes<T>("reach of the limit beyond the finite spectrum", outside,
                     allowance + std::min<T>(limit.error + finite.error, most_error))
        .gap = finite.gap.value_or(0);
}

template <Real T>
void Conclusions<T>::ged_persists(const Cocycle<T>& cocycle, const Ged<T>& ged,
                                  const MatrixSequence<T>& errors, const Ged<T>& moved,
                                  const T& q) const {
    const Cocycle<T> perturbed = perturbed_cocycle(cocycle, errors);
    const T constant = least_constant(perturbed, moved);
    const T allowed =
        rounding(cocycle.dimension(), constant * ged.constant *
                                          (greatest_condition<T>(perturbed, ged.times) +
                                           greatest_condition<T>(cocycle, ged.times)));
    const T shift = q * ged.constant / (1 - q);
    ledger.at_most<T>("new constant, against K / (1 - q)", constant, ged.constant / (1 - q),
                      allowed);
    if (ged.fast_rate && ged.slow_rate > 0) {
        ledger.vanishes("defect of the new projectors' invariance",
                        invariance_defect(perturbed, moved.slow, ged.times), allowed);
        ledger.at_most("shift of the projectors, against q K / (1 - q)",
                       bounds::greatest_gap(ged.slow, moved.slow, ged.times), shift, allowed);
    }
    // Near the beginning, where a summable perturbation is largest and no weight overflows.
    Ged<T> early = ged;
    Ged<T> early_moved = moved;
    early.times.end = early_moved.times.end = std::min(ged.times.end, ged.times.begin + 10);
    const Time m = (early.times.begin + early.times.end) / 2;
    const MatrixSequence<T> before = green_function(cocycle, early, m);
    const MatrixSequence<T> after = green_function(perturbed, early_moved, m);
    for (Time n = early.times.begin; n < early.times.end; ++n) {
        ledger.at_most<T>("shift of Green's function, against q K / (1 - q)",
                          green_weight(ged, n, m) * bounds::gap_between(before(n), after(n)), shift,
                          allowed);
    }
}

template <Real T>
MatrixSequence<T> Conclusions<T>::similarity(const Cocycle<T>& cocycle, const Ced<T>& ced,
                                             const MatrixSequence<T>& errors, const Ced<T>& moved,
                                             Time early, Time late) const {
    using bounds::gap_between;
    const Cocycle<T> perturbed = perturbed_cocycle(cocycle, errors);
    const Index d = cocycle.dimension();
    const T both = ced.constant * moved.constant;
    const T allowed = rounding(d, T(ced.times.size()) * both *
                                      (greatest_condition<T>(perturbed, ced.times) +
                                       greatest_condition<T>(cocycle, ced.times)));
    MatrixSequence<T> q = similarity_transform(cocycle, ced, perturbed, moved, late);
    for (Time n = ced.times.begin; n < ced.times.end; ++n) {
        ledger.at_most<T>("size of Q", spectral_norm(q(n)), both * T(ced.rates.size()), allowed);
        if (n + 1 < ced.times.end) {
            ledger.vanishes<T>(
                "defect of Q's conjugacy",
                gap_between(product(perturbed(n), q(n)), product(q(n + 1), cocycle(n))) /
                    ced.rates.front(),
                allowed);
        }
    }
    T inverse_rates = 0;
    T shifts = 0;
    for (std::size_t k = 0; k < ced.rates.size(); ++k) {
        inverse_rates += 1 / ced.rates[k];
        shifts += gap_between(ced.projectors[k](late), moved.projectors[k](late));
    }
    ledger.at_most<T>(
        "Cauchy estimate of Q",
        bounds::greatest_gap(q, similarity_transform(cocycle, ced, perturbed, moved, early),
                             ced.times),
        both * both * inverse_rates * l1_norm(errors, {early, late}), allowed);
    ledger.at_most<T>("distance of the last Q from I", gap_between(q(late), identity<T>(d)),
                      ced.constant * shifts, allowed);
    return q;
}

template <Real T>
void Conclusions<T>::exponents_persist(const Growth<T>& growth, const Ced<T>& moved,
                                       const T& allowance) const {
    std::size_t direction = 0;
    for (std::size_t k = 0; k < moved.rates.size(); ++k) {
        for (Index j = 0; j < growth.dichotomy.at(k).dimension; ++j) {
            ledger.at_most<T>("distance of the new exponents from the old rates",
                              abs(growth.lyapunov[direction++] - log(moved.rates[k])),
                              log(moved.constant) / T(growth.window.steps), allowance);
        }
    }
}

template double greatest_condition(const MatrixSequence<double>&, TimeRange);
template Float50 greatest_condition(const MatrixSequence<Float50>&, TimeRange);
template struct Conclusions<double>;
template struct Conclusions<Float50>;

}  // namespace angspec::detail
