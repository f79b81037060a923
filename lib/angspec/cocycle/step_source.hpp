#pragma once

// What a model knows about its steps beyond their matrices. A step may be a product of factors,
// with a QR between them, so that neither a long h nor a stiff direction costs digits. And it can
// act on a few vectors without its matrix being formed.

#include "angspec/scalar/real.hpp"

#include <functional>
#include <string>

namespace angspec::detail {

/// A frame to be multiplied by A_n, one well-conditioned factor after the other.
template <Field T>
struct FrameMove {
    /// Column by column; it is overwritten.
    T* frame;
    Index columns;
    /// Called after each factor, the last one too. It may change the frame.
    std::function<void()> after_factor;
    bool transposed = false;
    /// Takes the step at a point that is a few roundings off the orbit.
    bool off_orbit = false;
};

/// All members are safe to call from threads, and give the same for the same time.
template <Field T>
class StepSource {
public:
    virtual ~StepSource() = default;

    /// Whether so many columns are best moved by whole matrices. If not, only `move` is called.
    [[nodiscard]] virtual bool forms_matrices(Index columns) const = 0;

    /// As Cocycle::read, but stops before a step that is singular or has several factors. Returns
    /// how many matrices it wrote.
    [[nodiscard]] virtual Index read_whole(Index first, Index count, T* out) const = 0;

    /// Returns whether the step is known to be singular.
    virtual bool move(Index n, const FrameMove<T>& move) const = 0;

    /// No step of a flow is singular, however strongly it contracts.
    [[nodiscard]] virtual bool may_be_singular() const = 0;

    /// A message that says why step n is singular.
    [[nodiscard]] virtual std::string singularity(Index n) const = 0;

    /// The largest estimated relative error, beyond rounding, of a step before the time `end`.
    [[nodiscard]] virtual double error_before(Index /*end*/) const { return 0; }
};

}  // namespace angspec::detail
