#pragma once

// A value type for Arb's real balls. Each operation returns a ball that holds every exact result.

#include "angspec/scalar/text.hpp"

#include <arb.h>

#include <array>
#include <stdexcept>
#include <string>

namespace angspec::test::enclosure {

/// The claim may be false, or the balls too wide to tell.
class NotProven : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Sets the bits of Arb's midpoints for as long as it lives. They affect only the radii.
class WorkingBits {
public:
    explicit WorkingBits(slong bits) : before_(current()) { current() = bits; }
    WorkingBits(const WorkingBits&) = delete;
    WorkingBits& operator=(const WorkingBits&) = delete;
    ~WorkingBits() { current() = before_; }

    static slong& current() {
        thread_local slong bits = 320;
        return bits;
    }

private:
    slong before_;
};

class Ball {
public:
    Ball() { arb_init(value_); }
    /// Exact.
    Ball(double value) : Ball() { arb_set_d(value_, value); }
    Ball(const Ball& other) : Ball() { arb_set(value_, other.value_); }
    Ball& operator=(Ball other) {
        arb_swap(value_, other.value_);
        return *this;
    }
    ~Ball() { arb_clear(value_); }

    /// The result of one of Arb's functions, such as arb_sin or arb_add.
    template <class Function, std::same_as<Ball>... Arguments>
    static Ball of(Function function, const Arguments&... arguments) {
        Ball result;
        function(result.value_, arguments.get()..., WorkingBits::current());
        return result;
    }

    static Ball pi() { return of(arb_const_pi); }

    static Ball decimal(const std::string& text) {
        Ball result;
        if (arb_set_str(result.value_, text.c_str(), WorkingBits::current()) != 0) {
            throw std::invalid_argument(text + " is no number");
        }
        return result;
    }

    /// A decimal with half a unit in its last place on either side.
    static Ball rounded(const std::string& text) {
        return decimal(text + " +/- 5e-" + std::to_string(text.size() - text.find('.')));
    }

    /// Holds a value of the library's.
    template <Real T>
    static Ball from(const T& value) {
        return decimal(to_text(value, 90)).widened(abs(decimal(to_text(value, 90))) * 0x1p-290);
    }

    [[nodiscard]] arb_srcptr get() const { return value_; }
    [[nodiscard]] arb_ptr get() { return value_; }

    [[nodiscard]] Ball middle() const {
        Ball result;
        arb_get_mid_arb(result.value_, value_);
        return result;
    }

    [[nodiscard]] Ball radius() const {
        Ball result;
        arb_get_rad_arb(result.value_, value_);
        return result;
    }

    [[nodiscard]] Ball widened(const Ball& by) const {
        Ball result = *this;
        arb_add_error(result.value_, by.value_);
        return result;
    }

    /// Exactly 2^exponent times this.
    [[nodiscard]] Ball shifted(slong exponent) const {
        Ball result;
        arb_mul_2exp_si(result.value_, value_, exponent);
        return result;
    }

    [[nodiscard]] double approximation() const {
        return arf_get_d(arb_midref(value_), ARF_RND_NEAR);
    }
    [[nodiscard]] bool inside(const Ball& other) const {
        return arb_contains(other.value_, value_) != 0;
    }
    [[nodiscard]] bool excludes(const Ball& other) const {
        return arb_overlaps(value_, other.value_) == 0;
    }

    friend Ball operator+(const Ball& a, const Ball& b) { return of(arb_add, a, b); }
    friend Ball operator-(const Ball& a, const Ball& b) { return of(arb_sub, a, b); }
    friend Ball operator*(const Ball& a, const Ball& b) { return of(arb_mul, a, b); }
    friend Ball operator/(const Ball& a, const Ball& b) { return of(arb_div, a, b); }
    friend Ball operator-(const Ball& a) { return of(arb_neg_round, a); }
    friend Ball sqrt(const Ball& a) { return of(arb_sqrt, a); }
    friend Ball sin(const Ball& a) { return of(arb_sin, a); }
    friend Ball cos(const Ball& a) { return of(arb_cos, a); }

    friend Ball abs(const Ball& a) {
        Ball result;
        arb_abs(result.value_, a.value_);
        return result;
    }

    /// True only if it holds for all points of both balls, so false proves nothing.
    friend bool operator<(const Ball& a, const Ball& b) { return arb_lt(a.value_, b.value_) != 0; }

    friend std::ostream& operator<<(std::ostream& out, const Ball& ball) {
        char* text = arb_get_str(ball.value_, 45, 0);
        out << text;
        flint_free(text);
        return out;
    }

private:
    arb_t value_;
};

inline void prove(bool holds, const char* claim) {
    if (!holds) {
        throw NotProven(std::string("not proven: ") + claim);
    }
}

using BallVector = std::array<Ball, 3>;
/// By rows.
using BallMatrix = std::array<BallVector, 3>;

inline Ball dot(const BallVector& v, const BallVector& w) {
    return v[0] * w[0] + v[1] * w[1] + v[2] * w[2];
}

inline BallVector cross(const BallVector& v, const BallVector& w) {
    return {v[1] * w[2] - v[2] * w[1], v[2] * w[0] - v[0] * w[2], v[0] * w[1] - v[1] * w[0]};
}

/// a v + b w.
inline BallVector combination(const Ball& a, const BallVector& v, const Ball& b,
                              const BallVector& w) {
    return {a * v[0] + b * w[0], a * v[1] + b * w[1], a * v[2] + b * w[2]};
}

inline BallVector mapped(const BallMatrix& a, const BallVector& v) {
    return {dot(a[0], v), dot(a[1], v), dot(a[2], v)};
}

}  // namespace angspec::test::enclosure
