#pragma once

#include "angspec/scalar/in_place.hpp"

namespace angspec::detail {

/// A positive number with an exponent of its own, so that no product overflows. A product of n
/// factors has a relative error below n epsilon, which makes its logarithm as good as a sum of
/// logarithms, at a fraction of the cost.
template <Real T>
class Scaled {
public:
    /// Multiplies by factor 2^exponent.
    void multiply(const T& factor, Index exponent) {
        mantissa_ *= factor;
        exponent_ += exponent + take_exponent(mantissa_);
    }

    void multiply(const Scaled& other) { multiply(other.mantissa_, other.exponent_); }

    [[nodiscard]] Scaled over(const Scaled& other) const {
        Scaled result = *this;
        result.mantissa_ /= other.mantissa_;
        result.exponent_ += take_exponent(result.mantissa_) - other.exponent_;
        return result;
    }

    [[nodiscard]] bool operator<(const Scaled& other) const {
        return exponent_ != other.exponent_ ? exponent_ < other.exponent_
                                            : mantissa_ < other.mantissa_;
    }

    [[nodiscard]] Index exponent() const { return exponent_; }

    [[nodiscard]] T logarithm() const { return log(mantissa_) + T(exponent_) * log(T(2)); }

    /// The logarithm of over(other) to the relative precision of double, however small it is.
    [[nodiscard]] double log_ratio(const Scaled& other) const {
        const Index shift = exponent_ - other.exponent_;
        const double base = to_double(other.mantissa_);
        if (std::abs(shift) > 1) {
            return std::log(to_double(mantissa_) / base) +
                   static_cast<double>(shift) * std::log(2.0);
        }
        T difference = shift == 0 ? mantissa_ : T(ldexp(mantissa_, static_cast<int>(shift)));
        difference -= other.mantissa_;
        return std::log1p(to_double(difference) / base);
    }

private:
    /// In [1, 2).
    T mantissa_ = T(1);
    Index exponent_ = 0;
};

}  // namespace angspec::detail
