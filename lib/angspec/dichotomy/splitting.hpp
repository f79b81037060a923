#pragma once

#include "angspec/cocycle/system.hpp"
#include "angspec/geometry/intervals.hpp"
#include "angspec/geometry/subspace.hpp"
#include "angspec/scalar/progress.hpp"

namespace angspec {

/// The window and its buffers, with every default filled in.
struct Window {
    Time first = 0;
    Index steps = 0;
    Index buffer_before = 0;
    Index buffer_after = 0;

    /// The time of the last subspace: the window has steps + 1 of them.
    [[nodiscard]] Time last() const { return first + steps; }
};

/// What the grouping of directions into bundles rests on.
enum class SplittingKind {
    /// The system is autonomous or periodic, and the moduli of its eigenvalues differ.
    eigenvalues,
    /// The same for the system that it tends to.
    limit,
    /// The run shows intervals of rates that do not meet.
    dichotomy,
    /// The bundles grow apart on average, though their intervals meet.
    oseledets,
    /// The caller chose it.
    given,
};

[[nodiscard]] const char* to_string(SplittingKind kind);

/// One interval of the dichotomy spectrum.
template <Real T>
struct SpectralInterval {
    /// Growth factors per step. It is the eigenvalues' modulus if the system is or becomes
    /// periodic. Otherwise it holds the true interval, as far as the run has seen the worst
    /// stretch.
    Interval<T> rates;
    /// The dimension of its bundle.
    Index dimension = 0;
    /// Estimated relative error of the two ends from rounding and from the starting frame.
    double rate_error = 0;
    /// Estimated angle between the computed bundle and the true one, averaged over the window.
    double bundle_error = 0;
    /// The paper's estimate: the range over all stretches of half the run. As the run grows it
    /// shrinks to the Lyapunov exponents, which may lie inside the true interval.
    Interval<T> half_run_rates = rates;
    /// The least angle to the next slower bundle over the window, and its time. The last has none.
    std::optional<double> least_angle = {};
    Time least_angle_time = 0;
    /// The part of `bundle_error` that follows from the lengths of the buffers.
    double buffer_error = 0;
};

/// What a splitting says about growth; it is small, whatever the length of the window.
template <Real T>
struct Growth {
    /// The dimension d of the system.
    Index dimension = 0;
    Window window;
    /// Fastest first.
    std::vector<SpectralInterval<T>> dichotomy;
    /// Per step, over the window, descending.
    std::vector<T> lyapunov;
    /// Estimated absolute error of each exponent from rounding and from the buffers.
    std::vector<double> lyapunov_error;
    std::vector<std::string> warnings;
    /// Estimated relative error of the matrices themselves, as from integrating a flow. The
    /// estimates above, and those of the angles, include it.
    double matrix_error = 0;
    SplittingKind kind = SplittingKind::given;
    /// An estimate of the least K for which each bundle's part of every solution grows within a
    /// factor K of what its interval allows, over any stretch of the window.
    double constant = 1;
    /// Only if the matrices are or become periodic: the times at which they are not, often none.
    std::optional<TimeRange> transient = {};
    /// The sampling error of each exponent, from 20 steps on, and for how many of them it may be
    /// too small because correlations last long.
    std::vector<double> lyapunov_standard_error = {};
    Index correlated_exponents = 0;

    /// The bundles' dimensions, fastest first.
    [[nodiscard]] std::vector<Index> dimensions() const {
        std::vector<Index> result;
        result.reserve(dichotomy.size());
        for (const SpectralInterval<T>& interval : dichotomy) {
            result.push_back(interval.dimension);
        }
        return result;
    }
};

namespace detail {
template <Real T>
struct BundleTables;
}

/// The dichotomy spectrum of a cocycle and its spectral bundles over a window. Bundles are counted
/// from 0, fastest first. Times are the cocycle's own; one outside the window throws InputError.
/// Copies are cheap.
template <Real T>
class Splitting {
public:
    Splitting(Growth<T> growth, std::shared_ptr<const detail::BundleTables<T>> tables)
        : growth_(std::move(growth)), tables_(std::move(tables)) {}

    [[nodiscard]] const Growth<T>& growth() const { return growth_; }
    [[nodiscard]] const Window& window() const { return growth_.window; }
    [[nodiscard]] Index dimension() const { return growth_.dimension; }
    [[nodiscard]] Index bundle_count() const { return std::ssize(growth_.dichotomy); }

    /// The fiber W_n^k, for first <= n <= last.
    [[nodiscard]] Subspace<T> bundle(Index k, Time n) const;

    /// A_n inside a bundle, in the bases of `bundle` and up to a positive factor, for
    /// first <= n < last. Moving a slow vector with it keeps the vector slow.
    [[nodiscard]] Matrix<T> transition(Index k, Time n) const;

    /// The same bundles on the first so many steps of the window, with the exponents of that part.
    [[nodiscard]] Splitting head(Index steps) const;

    [[nodiscard]] const detail::BundleTables<T>& tables() const { return *tables_; }

private:
    Growth<T> growth_;
    std::shared_ptr<const detail::BundleTables<T>> tables_;
};

/// Estimates the dichotomy spectrum by a QR pass, groups it into intervals, and finds their
/// bundles by a backward pass. Where a buffer is missing, the bundles are made unique by taking
/// the faster ones orthogonal to the slower ones at the end of the data.
/// Throws InputError if the window does not fit the data or a matrix is not finite, or if one in
/// the window is singular in the directions that are followed. Throws PrecisionError if a matrix is
/// so badly scaled that its slow directions are lost.
///
///     const auto splitting = spectral_splitting(autonomous_cocycle(Matrix<double>{{2, 1}, {0,
///     1}})); std::cout << *splitting.growth().dichotomy[0].least_angle;  // 0.785398
template <Real T>
[[nodiscard]] Splitting<T> spectral_splitting(const Cocycle<T>& cocycle,
                                              const WindowOptions& options = {},
                                              const Progress& progress = {});

/// The least angle between each bundle and the next, with a row for each time of the window.
template <Real T>
[[nodiscard]] Matrix<double> bundle_angles(const Splitting<T>& splitting);

/// The projector onto W_n^k along the other bundles. Throws InputError if the splitting holds only
/// the leading directions.
template <Real T>
[[nodiscard]] Matrix<T> fiber_projector(const Splitting<T>& splitting, Index k, Time n);

}  // namespace angspec
