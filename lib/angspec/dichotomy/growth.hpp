#pragma once

// From the products of R_ii to what a splitting says about growth.

#include "angspec/cocycle/tail.hpp"
#include "angspec/dichotomy/closeness.hpp"
#include "angspec/dichotomy/grouping.hpp"
#include "angspec/dichotomy/rates.hpp"

namespace angspec::detail {

/// What is known of a system before any bundle is computed.
template <Real T>
struct Outlook {
    std::optional<Tail<T>> tail = {};
    std::vector<Multiplier> multipliers = {};
    /// At time 0 of the tail. Its first columns span the fastest clusters.
    Matrix<T> frame = {};
};

/// The tail is not sought where whole matrices would cost far more than the columns followed.
template <Real T>
[[nodiscard]] Outlook<T> outlook_of(const Cocycle<T>& cocycle, const Window& nominal,
                                    Index columns);

template <Real T>
[[nodiscard]] Evidence evidence_of(const RunningProducts<T>& run, TimeRange range,
                                   const Cocycle<T>& cocycle, const Outlook<T>& outlook);

/// What the two runs over a window leave, whether it was stored or streamed.
template <Real T>
struct Measurements {
    const RunningProducts<T>& run;
    const RunningProducts<T>& probe;
    Window window;
    RateRange rates;
    /// For each direction: the mean of log R_ii over the window, and its range over single steps.
    std::vector<T> exponents;
    std::vector<Interval<T>> steps;
    BundleErrors errors;
    Closeness closeness;
    /// If the passes have started from exact flags.
    const std::vector<Multiplier>* exact = nullptr;
};

template <Real T>
[[nodiscard]] Growth<T> growth_of(const Cocycle<T>& cocycle, const Outlook<T>& outlook,
                                  const Grouping& grouping, const Measurements<T>& measured);

/// Enters the exponents of the growth's window, given in the order of the pass, with their errors.
template <Real T>
void set_exponents(Growth<T>& growth, const std::vector<T>& exponents,
                   const RunningProducts<T>& run, const RunningProducts<T>& probe);

}  // namespace angspec::detail
