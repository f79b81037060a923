#pragma once

// The inner loops are written once, over a type that says how to work on several numbers at a time.
// OneLane serves every scalar; simd_lanes.ipp is its twin for Highway's vectors of doubles.

#include "angspec/scalar/arctangent.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <vector>

namespace angspec::detail {

/// No SIMD target has more lanes. Series are padded by as much, so loops need no scalar tail.
inline constexpr Index max_lanes = 8;

template <class L>
concept Lanes = Real<typename L::Scalar> && requires(const typename L::Pack& pack) {
    { L::width } -> std::convertible_to<Index>;
    { L::root(pack) } -> std::convertible_to<typename L::Pack>;
};

template <Real T>
struct OneLane {
    using Scalar = T;
    using Pack = T;
    static constexpr Index width = 1;

    /// Scratch space: on the stack if Size is given, otherwise of the size passed.
    template <Index Size>
    class Scratch {
    public:
        explicit Scratch(Index size) {
            if constexpr (Size == 0) {
                packs_.resize(to_size(size));
            }
        }
        Pack* data() { return packs_.data(); }

    private:
        std::conditional_t<Size == 0, std::vector<T>, std::array<T, to_size(Size)>> packs_;
    };

    static const T& load(const T* from) { return *from; }
    static void store(const T& pack, T* to) { *to = pack; }
    static T splat(const T& value) { return value; }
    static T root(const T& a) { return sqrt(a); }
    static T magnitude(const T& a) { return abs(a); }
    /// The angle in [0, pi/2] whose sine and cosine are in this ratio. Both must be finite.
    static T angle(const T& sine_squared, const T& cosine) {
        return quick_atan2<T>(sqrt(sine_squared), abs(cosine));
    }
    static void set_product(T& result, const T& a, const T& b) {
        detail::set_product(result, a, b);
    }
    static void add_product(T& sum, const T& a, const T& b) { detail::add_product<1>(sum, a, b); }
    static void subtract_product(T& sum, const T& a, const T& b) {
        detail::add_product<-1>(sum, a, b);
    }
    static T if_less(const T& a, const T& b, const T& yes, const T& no) { return a < b ? yes : no; }
    static bool any_less(const T& a, const T& b) { return a < b; }
    static T total(const T& a) { return a; }
};

namespace portable {
#include "angspec/scalar/lane_algebra.ipp"
}

/// Kahan's compensated sum: its error does not grow with the number of terms.
template <Real T>
class CompensatedSum {
public:
    void add(const T& term) {
        const T before = sum_;
        lost_ += term;
        sum_ += lost_;
        lost_ -= sum_ - before;
    }
    [[nodiscard]] const T& value() const { return sum_; }

private:
    T sum_ = T(0);
    T lost_ = T(0);
};

}  // namespace angspec::detail
