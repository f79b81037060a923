#include "angspec/enclosures/decimals.hpp"

namespace angspec::detail::balls {
namespace decimals {

std::string text_of(const Ball& x, Index places, bool up) {
    prove(x.is_finite(), "the result is finite");
    const WorkingBits exact(arb_bits(x.get()) + 4 * places + 64);
    const Ball scaled = x * Ball::of(arb_pow, Ball(10), Ball::whole(places));
    fmpz_t whole;
    fmpz_init(whole);
    arf_get_fmpz(whole, arb_midref((up ? scaled.upper() : scaled.lower()).get()),
                 up ? ARF_RND_CEIL : ARF_RND_FLOOR);
    const std::string sign = fmpz_sgn(whole) < 0 ? "-" : "";
    fmpz_abs(whole, whole);
    char* digits = fmpz_get_str(nullptr, 10, whole);
    std::string text = digits;
    flint_free(digits);
    fmpz_clear(whole);
    text.insert(0, to_size(std::max<Index>(0, places + 1 - std::ssize(text))), '0');
    return sign + text.insert(text.size() - to_size(places), ".");
}

}  // namespace decimals

Enclosure outward(const Ball& lower, const Ball& upper, Index places) {
    return {decimals::text_of(lower, places, false), decimals::text_of(upper, places, true)};
}

Enclosure outward_relative(const Ball& ball, Index places) {
    const slong exponent = arf_abs_bound_lt_2exp_si(arb_midref(ball.get()));
    return outward(ball, ball, places + std::clamp<Index>(-exponent, 0, 10'000) / 3);
}

std::vector<Enclosure> united(std::vector<Enclosure> parts) {
    // Angles have one digit before the point, so their texts are ordered as they are.
    std::sort(parts.begin(), parts.end(),
              [](const Enclosure& a, const Enclosure& b) { return a.lower < b.lower; });
    std::vector<Enclosure> result;
    for (const Enclosure& part : parts) {
        if (result.empty() || result.back().upper < part.lower) {
            result.push_back(part);
        } else {
            result.back().upper = std::max(result.back().upper, part.upper);
        }
    }
    return result;
}

}  // namespace angspec::detail::balls
