#pragma once

// A value type for Arb's real balls. Each operation returns a ball that holds every exact result.

#include "angspec/scalar/error.hpp"
#include "angspec/scalar/text.hpp"

#include <ostream>
#include <string>

// Last, since it defines macros.
#include "angspec/enclosures/arb.hpp"

namespace angspec::detail::balls {

/// The claim may be false, or the balls too wide to tell.
class NotProven : public ComputationError {
public:
    using ComputationError::ComputationError;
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
    Ball(Ball&& other) noexcept : Ball() { arb_swap(value_, other.value_); }
    Ball& operator=(Ball other) noexcept {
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

    static Ball whole(Index value) {
        Ball result;
        arb_set_si(result.value_, value);
        return result;
    }

    /// Holds every number, and so does all that is computed from it.
    static Ball unknown() {
        Ball result;
        arb_indeterminate(result.value_);
        return result;
    }

    static Ball copy_of(arb_srcptr value) {
        Ball result;
        arb_set(result.value_, value);
        return result;
    }

    static Ball decimal(const std::string& text) {
        Ball result;
        if (arb_set_str(result.value_, text.c_str(), WorkingBits::current()) != 0) {
            throw InputError(text + " is no number");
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

    /// Exact numbers on either side.
    [[nodiscard]] Ball lower() const {
        Ball result;
        arb_get_lbound_arf(arb_midref(result.value_), value_, WorkingBits::current());
        return result;
    }

    [[nodiscard]] Ball upper() const { return -(-*this).lower(); }

    [[nodiscard]] bool is_finite() const { return arb_is_finite(value_) != 0; }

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

    friend Ball least(const Ball& a, const Ball& b) { return of(arb_min, a, b); }
    friend Ball greatest(const Ball& a, const Ball& b) { return of(arb_max, a, b); }
    friend Ball hull(const Ball& a, const Ball& b) { return of(arb_union, a, b); }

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

[[gnu::noinline]] inline void prove(bool holds, const char* claim) {
    if (!holds) {
        throw NotProven(std::string("it is not proven that ").append(claim));
    }
}

}  // namespace angspec::detail::balls
