#pragma once

// Fills in the defaults of a window, and lengthens its buffers.

#include "angspec/dichotomy/splitting.hpp"

namespace angspec::detail {

/// The window before any buffer is lengthened. Throws InputError if it does not fit the data.
[[nodiscard]] Window nominal_window(TimeRange data, const WindowOptions& options);

/// The window with buffers of the wanted length, as far as the data and the options allow.
[[nodiscard]] Window lengthened(Window window, Index wanted, TimeRange data,
                                const WindowOptions& options);

/// The columns that a pass follows: one more than `leading`, to see whether it cuts a bundle.
/// Throws InputError if `leading` or `bundles` does not fit the dimension.
[[nodiscard]] Index pass_columns(Index dimension, const WindowOptions& options);

/// The steps that the dichotomy spectrum is estimated from: the window and its nominal buffers,
/// less a quarter of the first, in which the pass forgets its starting frame.
struct RateRange : TimeRange {
    /// The length of the stretches whose means are compared: half of the window and its buffers.
    Index stretch = 0;
};

[[nodiscard]] RateRange rate_range(const Window& window, const Window& nominal);

}  // namespace angspec::detail
