#include "proofs_checks/enclosures/provers.hpp"

#include <numeric>

namespace angspec::test::enclosure {
namespace {

/// The vectors (cos t, rho sin t) at t = theta and theta + phi have the cross product rho sin(phi).
/// Their dot product over it is offset + swing cos(2 theta + phi), and that is tan(delta / 2).
struct HalfDelta {
    Ball offset;
    Ball swing;

    HalfDelta(const Ball& rho, const Ball& phi)
        : offset((1 + rho * rho) * cos(phi) / (2 * rho * sin(phi))),
          swing((1 - rho * rho) / (2 * rho * sin(phi))) {}
};

/// atan(offset + swing cos z), as Arb's integrator wants it.
int half_delta_integrand(acb_ptr out, const acb_t z, void* parameters, slong order, slong bits) {
    const auto& half = *static_cast<const HalfDelta*>(parameters);
    acb_cos(out, z, bits);
    acb_mul_arb(out, out, half.swing.get(), bits);
    acb_add_arb(out, out, half.offset.get(), bits);
    Ball height;
    arb_abs(height.get(), acb_imagref(out));
    // Where holomorphy is asked for, the ball must avoid the branch cuts of atan.
    if (order > 0 && arb_contains_zero(acb_realref(out)) != 0 && !(height < 1)) {
        acb_indeterminate(out);
    } else {
        acb_atan(out, out, bits);
    }
    return 0;
}

Ball half_delta_integral(HalfDelta half, const Ball& from, const Ball& to) {
    acb_ptr values = _acb_vec_init(3);
    acb_set_arb(values + 1, from.get());
    acb_set_arb(values + 2, to.get());
    const slong goal = 220;
    const Ball tolerance = Ball(1).shifted(-goal).widened(Ball(1).shifted(-goal));
    acb_calc_integrate(values, half_delta_integrand, &half, values + 1, values + 2, goal,
                       arb_radref(tolerance.get()), nullptr, goal + 30);
    Ball result;
    arb_set(result.get(), acb_realref(values));
    _acb_vec_clear(values, 3);
    return result;
}

/// G_q - phi as a function of z = 2 theta + phi: the mean over the orbit of min(delta, 0).
class Turnover {
public:
    Turnover(const Ball& rho, const Ball& phi, int q) : half_(rho, phi), q_(q) {}

    [[nodiscard]] Ball value(const Ball& z) const {
        Ball sum;
        for (int j = 0; j < q_; ++j) {
            const Ball tangent = half_.offset + half_.swing * cos(z + 2 * Ball::pi() * j / q_);
            sum = sum + Ball::of(arb_atan, Ball::of(arb_min, tangent, Ball(0)));
        }
        return 2 * sum / q_;
    }

    /// Holds the slopes on both sides of any kink.
    [[nodiscard]] Ball slope(const Ball& z) const {
        Ball sum;
        for (int j = 0; j < q_; ++j) {
            const Ball at = z + 2 * Ball::pi() * j / q_;
            const Ball tangent = half_.offset + half_.swing * cos(at);
            if (!(0 < tangent)) {
                const Ball term = -half_.swing * sin(at) / (1 + tangent * tangent);
                sum = sum + (tangent < 0 ? term : Ball::of(arb_union, term, Ball(0)));
            }
        }
        return 2 * sum / q_;
    }

private:
    HalfDelta half_;
    int q_;
};

}  // namespace

Ball axis_ratio(const BallVector& x, const BallVector& y) {
    const Ball trace = dot(x, x) + dot(y, y);
    const Ball twice_area = 2 * sqrt(dot(cross(x, y), cross(x, y)));
    return twice_area / (trace + sqrt(trace * trace - twice_area * twice_area));
}

Ball skewness(const Ball& rho, const Ball& phi) { return (rho + 1 / rho) * sin(phi) / 2; }

TurnoverIntegral irrational_branch(const Ball& rho, const Ball& phi) {
    prove(0 < rho && rho < 1 && 0 < phi && 2 * phi < Ball::pi(), "rho and phi are in range");
    prove(1 < skewness(rho, phi), "sk > 1");
    const HalfDelta half(rho, phi);
    const Ball from = Ball::of(arb_acos, -half.offset / half.swing);
    const Ball to = 2 * Ball::pi() - from;
    return {{(from - phi) / 2, (to - phi) / 2},
            phi + half_delta_integral(half, from, to) / Ball::pi()};
}

std::array<Ball, 2> resonant_branch(const Ball& rho, int p, int q) {
    prove(0 < rho && rho < 1 && 0 < p && 2 * p <= q && std::gcd(p, q) == 1,
          "the resonance is in range");
    const Ball phi = Ball::pi() * p / q;
    const Turnover turnover(rho, phi, q);
    // The cells cover more than a period, 2 pi / q. Those on which the function is monotone give
    // their ends; the others are halved until the mean value theorem leaves next to nothing.
    std::vector<std::array<Ball, 2>> cells{{0, std::ceil(64.0 / q) / 8}};
    std::array<Ball, 2> range{turnover.value(0), turnover.value(0)};
    const auto include = [&](const Ball& value) {
        range = {Ball::of(arb_min, range[0], value), Ball::of(arb_max, range[1], value)};
    };
    include(turnover.value(cells[0][1]));
    for (int budget = 100'000; !cells.empty(); --budget) {
        prove(budget > 0, "the branch and bound ends");
        const auto [from, to] = cells.back();
        cells.pop_back();
        const Ball slope = turnover.slope(Ball::of(arb_union, from, to));
        if (slope.excludes(0)) {
            continue;
        }
        const Ball middle = ((from + to) / 2).middle();
        const Ball reach = abs(slope) * (to - from);
        if (reach < 0x1p-180) {
            include(turnover.value(middle).widened(reach));
        } else {
            include(turnover.value(middle));
            cells.push_back({from, middle});
            cells.push_back({middle, to});
        }
    }
    return {phi + range[0], phi + range[1]};
}

bool holds_no_fraction(const Ball& x, unsigned digits) {
    if (arb_is_finite(x.get()) == 0) {
        return false;
    }
    fmpq* fractions = _fmpq_vec_init(3);
    Ball end;
    arb_get_lbound_arf(arb_midref(end.get()), x.get(), WorkingBits::current());
    arf_get_fmpq(fractions, arb_midref(end.get()));
    arb_get_ubound_arf(arb_midref(end.get()), x.get(), WorkingBits::current());
    arf_get_fmpq(fractions + 1, arb_midref(end.get()));
    fmpq_simplest_between(fractions + 2, fractions, fractions + 1);
    Ball denominator;
    arb_set_fmpz(denominator.get(), fmpq_denref(fractions + 2));
    _fmpq_vec_clear(fractions, 3);
    return Ball::decimal("1e" + std::to_string(digits)) < denominator;
}

}  // namespace angspec::test::enclosure
