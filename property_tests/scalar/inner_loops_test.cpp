#include "angspec/cocycle/regularity.hpp"
#include "angspec/scalar/arctangent.hpp"
#include "angspec/scalar/random.hpp"
#include "angspec/scalar/scaled.hpp"
#include "property_tests/support/draw.hpp"
#include "property_tests/support/simd_targets.hpp"

namespace angspec::test::inner_loops_test {

template <Real T>
void check_arctangent() {
    const T y = exp(draw::between<T>(-8, 8) * (draw::integer(0, 3) == 0 ? 30 : 1));
    const T x = exp(draw::between<T>(-1, 1));
    const T exact = atan2(y, x);
    RC_ASSERT(abs(detail::quick_atan2(y, x) - exact) <= 4 * epsilon<T>() * exact);
}

PROPERTY(Numbers, TheQuickArctangentIsWithinAFewUlpsOfMpfrs, 1000) {
    check_arctangent<Float50>();
    check_arctangent<Float100>();
    check_arctangent<Float200>();
}

GENERIC_PROPERTY(Numbers, ScaledProductsHaveTheLogarithmsOfTheirFactors) {
    const Index count = draw::integer(1, 300);
    const Index drift = draw::integer(-1, 1) * 100'000'000;
    const T change =
        ldexp(T(1), -static_cast<int>(draw::integer(1, std::numeric_limits<T>::digits - 20)));
    detail::RandomStream random(to_size(draw::integer(0, 1000)));
    detail::Scaled<T> product;
    Float100 sum = 0;
    for (Index n = 0; n < count; ++n) {
        const double factor = std::exp(10 * random.bell());
        product.multiply(T(factor), drift);
        sum += log(Float100(factor)) + drift * log(Float100(2));
    }
    RC_ASSERT(abs(Float100(product.logarithm()) - sum) <=
              Float100(epsilon<T>()) * (count + 2 * abs(sum) + 2));

    detail::Scaled<T> near = product;
    near.multiply(1 - change, 0);
    RC_ASSERT(near < product);
    RC_ASSERT(abs(near.over(product).logarithm() - log(1 - change)) <= 4 * epsilon<T>());
    const double expected = std::log1p(-to_double(change));
    RC_ASSERT(std::abs(near.log_ratio(product) - expected) <=
              to_double(epsilon<T>()) - 8 * epsilon<double>() * expected);
}

PROPERTY(Regularity, TheFirstSingularMatrixIsFoundOnEverySimdTarget, 100) {
    const Index d = draw::integer(2, 19);
    const Index count = draw::integer(1, 6);
    const Index bad = draw::integer(0, count);
    detail::RandomStream random(to_size(draw::integer(0, 1000)));
    std::vector<double> entries;
    for (Index n = 0; n < count; ++n) {
        Matrix<double> a = qr(random.matrix<double>(d, d)).q;
        if (n == bad) {
            const Index row = random.below(d);
            a.row(row) = 3 * a.row((row + 1 + random.below(d - 1)) % d);
        } else if (random.below(2) == 0) {
            // A small pivot that other units would remove.
            a.row(random.below(d)) *= 1e-30;
        }
        entries.insert(entries.end(), a.data(), a.data() + a.size());
    }
    on_every_simd_target([&] {
        RC_ASSERT(detail::first_irregular(entries.data(), d, count,
                                          detail::singular_condition<double>(d)) == bad);
    });
}

}  // namespace angspec::test::inner_loops_test
