#pragma once

#include "angspec/angular/trace_space.hpp"

namespace angspec {

/// What is known about the range of a component, beyond that both ends are attained.
enum class Status {
    /// The type holds one subspace.
    point,
    /// Nothing lies further than `gap` outside the range, rounding aside.
    bounded,
    /// The same, but `gap` is wider than 1e-3 and than the one asked for. The ends are the best of
    /// many local searches, and most often far closer to the true ones.
    searched,
};

[[nodiscard]] const char* to_string(Status status);

/// Which means make up a spectrum.
enum class SpectrumKind {
    /// alpha_N over the trace spaces.
    outer,
    /// alpha_n over the trace spaces, for all n from `length` to N.
    united,
    /// alpha_N over the whole Grassmannian.
    inner,
    /// The means of the trace spaces over every stretch of `length` steps.
    uniform,
};

/// The names of the command line: outer, union, inner and uniform.
[[nodiscard]] const char* to_string(SpectrumKind kind);

struct SpectrumOptions {
    SpectrumKind kind = SpectrumKind::outer;
    /// See SpectrumKind. The default is a quarter of the window for `united`, a tenth for
    /// `uniform`.
    std::optional<Index> length = {};
    /// The bound to aim for. It must be positive; no search aims below 1e-13.
    double gap = 1e-6;
    /// Scales the budget of every search, in steps of a factor 2 from 1/128 on; at most 10000. A
    /// search that runs out reports the gap that it reached. More never loses an end or widens a
    /// gap.
    double effort = 1;
    Progress progress = {};
};

/// A subspace that attains an end of a range.
template <Real T>
struct Witness {
    AnchoredSpace<T> space;
    /// An orthonormal basis in R^d at the time of `space`.
    Matrix<T> basis;
    /// The steps whose mean angle is that end.
    TimeRange steps;
    /// The least and the greatest of its means alpha_n, sampled at some hundred n from N / 4 to N.
    Interval<T> tail = Interval<T>(0);
};

/// The range of the mean angle over one trace type.
template <Real T>
struct Component {
    /// Empty for the inner spectrum, which is not split by type.
    TraceType type;
    Interval<T> range = Interval<T>(0);
    Status status = Status::point;
    /// No space of the type lies further outside the range. Every status but `point` has it.
    std::optional<double> gap = {};
    /// Estimated absolute error of both ends from rounding and from the buffers. It says nothing
    /// about the distance to the limit of infinite time.
    double error = 0;
    Witness<T> lower_witness = {};
    Witness<T> upper_witness = {};
    /// For the outer and the inner spectrum, from 20 steps on: the larger sampling error of the two
    /// witnesses' means. It estimates the scatter between orbits of a chaotic system.
    std::optional<double> standard_error = {};
    /// Whether correlations last so long that this may be too small.
    bool correlated = false;
};

template <Real T>
struct AngularSpectrum {
    Index s = 0;
    SpectrumKind kind = SpectrumKind::outer;
    /// SpectrumOptions::length with its default filled in; N for the kinds that have none.
    Index length = 0;
    std::vector<Component<T>> components;
    std::vector<std::string> warnings;

    /// The spectrum as a set. Its hull has the least and the greatest value.
    [[nodiscard]] IntervalUnion<T> set() const {
        std::vector<Interval<T>> ranges;
        ranges.reserve(components.size());
        for (const Component<T>& component : components) {
            ranges.push_back(component.range);
        }
        return IntervalUnion<T>(std::move(ranges));
    }
};

/// The finite-time angular spectrum of dimension s over the splitting's window, with one component
/// for each trace type. The result does not depend on the number of threads.
/// Throws PrecisionError if the lines of a bundle cannot be followed at the precision of T.
///
///     const auto shear = autonomous_cocycle(Matrix<double>{{1, 1}, {0, 1}});
///     const auto spectrum = angular_spectrum(spectral_splitting(shear, {.steps = 2}), 1);
///     std::cout << spectrum.components[0].range.upper();  // 0.785398
template <Real T>
[[nodiscard]] AngularSpectrum<T> angular_spectrum(const Splitting<T>& splitting, Index s,
                                                  const SpectrumOptions& options = {});

}  // namespace angspec
