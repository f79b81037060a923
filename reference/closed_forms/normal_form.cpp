#include "angspec/scalar/error.hpp"
#include "reference/closed_forms/closed_forms.hpp"

#include <boost/math/quadrature/tanh_sinh.hpp>
#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <functional>
#include <numeric>

namespace angspec::closed_forms {
namespace {

template <Real T>
void require_normal_form(const T& rho, const T& phi) {
    if (!(0 < rho && rho <= 1 && 0 < phi && phi < pi<T>())) {
        throw InputError("the normal form needs 0 < rho <= 1 and 0 < phi < pi");
    }
}

/// The paper's Psi_rho: arctan(rho tan theta), continued over all theta.
template <Real T>
T psi(const T& rho, const T& theta) {
    const T c = cos(theta);
    const T s = sin(theta);
    return theta + atan2((rho - 1) * s * c, c * c + rho * s * s);
}

/// The two zeros of the paper's delta, for sk > 1 and phi <= pi/2. It is negative between them.
template <Real T>
Range<T> turnover(const T& rho, const T& phi) {
    const T half = acos(std::min<T>(1, (1 + rho * rho) * cos(phi) / (1 - rho * rho))) / 2;
    const T centre = (pi<T>() - phi) / 2;
    return {centre - half, centre + half};
}

/// G_q at theta = Psi_rho(xi).
template <Real T>
T orbit_mean(const T& rho, const Resonance& phi, const T& xi) {
    T sum = 0;
    for (Index j = 0; j < phi.q(); ++j) {
        // Whole half turns are dropped before they can cost digits.
        const T from = xi + pi<T>() * T(j * phi.p() % phi.q()) / T(phi.q());
        const T turn = psi<T>(rho, from + phi.angle<T>()) - psi(rho, from);
        sum += std::min<T>(turn, pi<T>() - turn);
    }
    return sum / T(phi.q());
}

/// The least value of a function that is smooth between two points.
template <Real T>
T least_on_piece(const std::function<T(const T&)>& f, const T& from, const T& to) {
    // Cosine spacing, since the steep parts lie at the ends.
    constexpr int cells = 24;
    std::vector<T> points;
    std::vector<T> values;
    for (int k = 0; k <= cells; ++k) {
        points.push_back((1 - cos(pi<T>() * k / cells)) / 2);
        values.push_back(f(from + (to - from) * points.back()));
    }
    const auto best = std::min_element(values.begin(), values.end()) - values.begin();
    const std::function<T(const T&)> scaled = [&](const T& t) { return f(from + (to - from) * t); };
    const T polished =
        boost::math::tools::brent_find_minima(scaled, points[to_size(std::max<Index>(best - 1, 0))],
                                              points[to_size(std::min<Index>(best + 1, cells))],
                                              std::numeric_limits<T>::digits)
            .second;
    return std::min(polished, values[to_size(best)]);
}

}  // namespace

Resonance::Resonance(Index p, Index q) : p_(p), q_(q) {
    if (p < 1 || p >= q) {
        throw InputError("a resonance p pi / q needs 0 < p < q");
    }
    p_ /= std::gcd(p, q);
    q_ /= std::gcd(p, q);
}

template <Real T>
Matrix<T> normal_form(const T& rho, const T& phi) {
    require_normal_form(rho, phi);
    return Matrix<T>{{cos(phi), -sin(phi) / rho}, {rho * sin(phi), cos(phi)}};
}

template <Real T>
T skewness(const T& rho, const T& phi) {
    require_normal_form(rho, phi);
    return (rho + 1 / rho) * sin(phi) / 2;
}

template <Real T>
T normal_form_value(const T& rho, const T& phi) {
    T acute = std::min<T>(phi, pi<T>() - phi);
    if (skewness(rho, phi) <= 1 || rho == 1) {
        return acute;
    }
    // delta is even about the middle of its negative part, and steep where theta + phi = pi/2.
    const T from = turnover(rho, acute).lower;
    const T to = (pi<T>() - acute) / 2;
    const T steep = std::clamp<T>(pi<T>() / 2 - acute, from, to);
    static boost::math::quadrature::tanh_sinh<T> rule(15, epsilon<T>() / 1024);
    const auto integral = [&](const T& a, const T& b) {
        // Shifted by 2 pi, so that the rule's relative tolerance is an absolute one for delta.
        const auto shifted = [&](const T& t) {
            const T theta = (a + b + (b - a) * t) / 2;
            return 2 * psi(rho, theta) - 2 * psi<T>(rho, theta + acute) + 3 * pi<T>();
        };
        return (b - a) * (rule.integrate(shifted, 16 * epsilon<T>()) / 2 - 2 * pi<T>());
    };
    return acute + 2 * (integral(from, steep) + integral(steep, to)) / pi<T>();
}

template <Real T>
T resonant_mean(const T& rho, const Resonance& phi, const T& theta) {
    require_normal_form(rho, phi.angle<T>());
    return orbit_mean(rho, phi, psi<T>(1 / rho, theta));
}

template <Real T>
Range<T> normal_form_range(const T& rho, const Resonance& phi) {
    const Resonance acute(std::min(phi.p(), phi.q() - phi.p()), phi.q());
    const T angle = acute.angle<T>();
    if (skewness(rho, angle) <= 1 || rho == 1) {
        return {angle, angle};
    }
    // In xi, G_q has the period pi/q and is even about its steepest point, pi/2. Half a period
    // holds one kink.
    const T period = pi<T>() / T(acute.q());
    const T start = pi<T>() / 2;
    const T offset = turnover(rho, angle).lower - start;
    const T kink = start + abs(offset - period * round(offset / period));
    const auto least = [&](int sign) {
        const std::function<T(const T&)> f = [&](const T& xi) {
            return sign * orbit_mean(rho, acute, xi);
        };
        return std::min(least_on_piece(f, start, kink),
                        least_on_piece<T>(f, kink, start + period / 2));
    };
    return {least(1), -least(-1)};
}

#define ANGSPEC_INSTANTIATE(T)                                      \
    template Matrix<T> normal_form(const T&, const T&);             \
    template T skewness(const T&, const T&);                        \
    template T normal_form_value(const T&, const T&);               \
    template T resonant_mean(const T&, const Resonance&, const T&); \
    template Range<T> normal_form_range(const T&, const Resonance&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::closed_forms
