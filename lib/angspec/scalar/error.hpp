#pragma once

#include <stdexcept>
#include <string>

namespace angspec {

/// Bad arguments or bad data. The command exits with status 2.
class InputError : public std::invalid_argument {
public:
    using std::invalid_argument::invalid_argument;
};

class DimensionMismatch : public InputError {
public:
    using InputError::InputError;
};

/// Valid input on which a method failed: an orbit diverged, Newton did not converge.
/// The command exits with status 3.
class ComputationError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The working precision cannot resolve the problem; a higher one may.
class PrecisionError : public ComputationError {
public:
    PrecisionError(const std::string& message, int digits_needed)
        : ComputationError(message), digits_needed_(digits_needed) {}

    /// A lower estimate: a higher precision may uncover a need for more.
    [[nodiscard]] int digits_needed() const { return digits_needed_; }

private:
    int digits_needed_;
};

}  // namespace angspec
