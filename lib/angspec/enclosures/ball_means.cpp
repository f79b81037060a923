#include "angspec/enclosures/ball_means.hpp"

namespace angspec::detail::balls {
namespace means {

struct Chart {
    const StepAngle& step;
    bool second;
    slong bits;
};

/// The angle times d theta / dt, as Arb's integrator wants it.
int integrand(acb_ptr out, const acb_t t, void* parameters, slong order, slong /*bits*/) {
    const auto& chart = *static_cast<const Chart*>(parameters);
    const Ball real = Ball::copy_of(acb_realref(t));
    acb_indeterminate(out);
    if (order == 0 && acb_is_real(t) != 0) {
        acb_set_arb(out, (chart.step.on(chart.second, real) / (1 + real * real)).get());
        return 0;
    }
    const Ball height = abs(Ball::copy_of(acb_imagref(t))).upper();
    const auto disc = chart.step.around(chart.second, real.middle(),
                                        Ball::of(arb_hypot, real.radius(), height).upper());
    if (disc) {
        acb_mul(out, t, t, chart.bits);
        acb_add_ui(out, out, 1, chart.bits);
        acb_inv(out, out, chart.bits);
        acb_t angle;
        acb_init(angle);
        acb_set_arb_arb(angle, disc->centre.widened(disc->spread).get(),
                        Ball().widened(disc->spread).get());
        acb_mul(out, out, angle, chart.bits);
        acb_clear(angle);
    }
    return 0;
}

/// Over t from -1 to 1. The integrator closes in on each kink by halving.
Ball chart_integral(Chart chart, slong goal) {
    acb_calc_integrate_opt_t options;
    acb_calc_integrate_opt_init(options);
    options->eval_limit = 4000 * goal + 20 * goal * goal;
    options->depth_limit = 8 * goal;
    options->use_heap = 0;
    const Ball tolerance = Ball().widened(Ball(1).shifted(-goal));
    acb_ptr values = _acb_vec_init(3);
    acb_set_si(values + 1, -1);
    acb_set_si(values + 2, 1);
    acb_calc_integrate(values, integrand, &chart, values + 1, values + 2, goal,
                       arb_radref(tolerance.get()), options, chart.bits);
    Ball result = Ball::copy_of(acb_realref(values));
    _acb_vec_clear(values, 3);
    return result;
}

/// The chart in which the line has |t| <= 1, about, and its t there.
std::pair<bool, Ball> charted(const Ball& theta) {
    const bool second = std::abs(std::tan(theta.approximation())) > 1;
    return {second, Ball::of(second ? arb_cot : arb_tan, theta)};
}

/// The two ends of a range: values that are attained, and bounds on all that has been set aside.
class Extremes {
public:
    Extremes(const Ball& value, Ball tolerance)
        : attained_{value.upper(), value.lower()},
          bounds_{value.lower(), value.upper()},
          tolerance_(std::move(tolerance)) {}

    void attain(const Ball& value) {
        attained_ = {least(attained_[0], value.upper()), greatest(attained_[1], value.lower())};
    }

    void set_aside(const Ball& values) {
        bounds_ = {least(bounds_[0], values.lower()), greatest(bounds_[1], values.upper())};
    }

    /// Sets the values aside if none of them could move an end by more than this and the tolerance.
    bool settles(const Ball& values, const Ball& slack = 0) {
        const Ball room = tolerance_ + slack;
        const bool settled = attained_[0] - room < values && values < attained_[1] + room;
        if (settled) {
            set_aside(values);
        }
        return settled;
    }

    /// A function that lies within `error` of the polynomial on [-1, 1].
    void exhaust(const Polynomial& p, const Ball& error) {
        std::vector<Ball> centres{0};
        for (slong depth = 0; !centres.empty(); ++depth) {
            const Ball half = Ball(1).shifted(-depth);
            std::vector<Ball> halves;
            for (const Ball& centre : centres) {
                const Polynomial here = centred(p, centre);
                const Ball value = here[0].widened(error);
                attain(value);
                const Ball spread = variation(here, half);
                if (settles(value.widened(spread), 2 * value.radius())) {
                    continue;
                }
                if (depth > WorkingBits::current() || centres.size() > 256) {
                    set_aside(value.widened(spread));
                } else {
                    halves.insert(halves.end(), {centre - half / 2, centre + half / 2});
                }
            }
            centres = std::move(halves);
        }
    }

    [[nodiscard]] std::array<Ball, 2> ends() const {
        return {hull(bounds_[0], attained_[0]), hull(attained_[1], bounds_[1])};
    }

private:
    std::array<Ball, 2> attained_;
    std::array<Ball, 2> bounds_;
    Ball tolerance_;
};

/// A cell on which the mean is holomorphic, within four times its half width.
struct SmoothCell {
    Ball centre;
    Ball half;
    Disc disc;
};

/// Interpolates at ever more Chebyshev nodes. By Hermite's formula, k of them leave an error below
/// 3 spread / 6^k. A constant stretch, as where no line turns over, costs no more than another.
void settle(const PeriodMean& mean, Index q, const SmoothCell& cell, const Ball& tolerance,
            Extremes& extremes) {
    for (Index count = 2;; count *= 2) {
        const Ball error = 3 * cell.disc.spread / Ball::of(arb_pow, Ball(6), Ball::whole(count));
        // The coefficients of an interpolant cost a few bits for each node.
        const WorkingBits bits(WorkingBits::current() + 6 * count);
        std::vector<Ball> nodes;
        std::vector<Ball> values;
        Ball noise;
        for (Index k = 0; k < count; ++k) {
            nodes.push_back(cos(Ball::pi() * Ball::whole(2 * k + 1) / Ball::whole(2 * count)));
            const Ball value = mean.on(q, cell.centre + cell.half * nodes.back());
            extremes.attain(value);
            values.push_back(value.middle());
            noise = greatest(noise, value.radius());
        }
        const Polynomial p = interpolant(nodes, values);
        // The Lebesgue constant of these nodes is below their number.
        const Ball miss = error + Ball::whole(count) * noise;
        if (extremes.settles(p[0].widened(variation(p, 1) + miss))) {
            return;
        }
        if (!(tolerance < 4 * error)) {
            extremes.exhaust(p, miss);
            return;
        }
    }
}

}  // namespace means

PeriodMean::PeriodMean(const TraceFamily& family, slong goal) : goal_(goal) {
    std::vector<TraceFrame> frames = family.frames;
    const Index free_lines = family.free_bundle ? 1 : 0;
    const Index s = frames[0].fixed.columns() + free_lines;
    // One matrix keeps the fixed part, so that only a free line turns.
    rank_ = frames.size() == 2 ? free_lines : std::min(s, frames[0].fixed.rows() - s);
    for (std::size_t n = 1; family.flips && n < family.frames.size(); ++n) {
        const auto& [fixed, plane] = family.frames[n];
        frames.push_back({fixed, plane.part(0, 1).beside(Ball(-1) * plane.part(1, 1))});
    }
    period_ = Ball::whole(std::ssize(frames) - 1);
    for (std::size_t n = 0; n + 1 < frames.size() && rank_ > 0; ++n) {
        StepAngle step(frames[n], frames[n + 1], rank_);
        const Ball tolerance = Ball(1).shifted(-goal - 4);
        const Ball sample = step.on(false, 0);
        prove(sample.radius() < tolerance, "the angles are known to these digits");
        if (const auto angle = free_lines == 0 ? sample : step.constant(tolerance)) {
            constant_ = constant_ + *angle;
        } else {
            steps_.push_back(std::move(step));
        }
    }
}

Ball PeriodMean::integral() const {
    const WorkingBits working(bits());
    Ball sum;
    for (const StepAngle& step : steps_) {
        for (const bool second : {false, true}) {
            // The integrator's tolerance is for each of its many pieces.
            sum = sum + means::chart_integral({step, second, bits()}, goal_ + 14);
        }
    }
    return (constant_ + sum / Ball::pi()) / period_;
}

Ball PeriodMean::on(Index q, const Ball& theta) const {
    Ball sum;
    for (Index j = 0; j < q; ++j) {
        const auto [second, t] =
            means::charted(theta + Ball::pi() * Ball::whole(j) / Ball::whole(q));
        for (const StepAngle& step : steps_) {
            sum = sum + (t.is_finite() ? step.on(second, t) : hull(Ball(0), Ball::pi() / 2));
        }
    }
    return (constant_ + sum / Ball::whole(q)) / period_;
}

std::optional<Disc> PeriodMean::around(Index q, const Ball& theta, const Ball& radius) const {
    if (!(radius < 0.5)) {
        return std::nullopt;
    }
    // The addition theorem, and |tan z| <= tan |z|.
    const Ball tangent = Ball::of(arb_tan, radius);
    Disc sum;
    for (Index j = 0; j < q; ++j) {
        const auto [second, t] =
            means::charted(theta + Ball::pi() * Ball::whole(j) / Ball::whole(q));
        const Ball reach = ((1 + t * t) * tangent / (1 - abs(t) * tangent)).upper();
        for (const StepAngle& step : steps_) {
            const std::optional<Disc> disc = step.around(second, t, reach);
            if (!disc) {
                return std::nullopt;
            }
            sum = {sum.centre + disc->centre, sum.spread + disc->spread};
        }
    }
    const Ball centre = (constant_ + sum.centre / Ball::whole(q)) / period_;
    return Disc{centre, (sum.spread / Ball::whole(q) / period_).upper()};
}

std::array<Ball, 2> PeriodMean::resonant_range(Index q) const {
    const WorkingBits working(bits());
    const Ball tolerance = Ball(1).shifted(-goal_ - 1);
    means::Extremes extremes(on(q, 0), tolerance);
    // Cells with a kink nearby are halved until they are settled. The smooth ones wait, since by
    // then most of them cannot hold an end.
    std::vector<means::SmoothCell> smooth;
    Ball half((0x1p-20 + std::acos(0.0)) / static_cast<double>(q));
    std::vector<Ball> centres{half};
    Index budget = 20'000 * goal_ / (q * std::max<Index>(1, std::ssize(steps_)));
    for (; !centres.empty(); half = half.shifted(-1)) {
        for (const Ball& centre : centres) {
            extremes.attain(on(q, centre));
        }
        budget -= std::ssize(centres);
        std::vector<Ball> halves;
        for (const Ball& centre : centres) {
            const Ball values = on(q, centre.widened(half));
            if (extremes.settles(values)) {
                continue;
            }
            if (const std::optional<Disc> disc = around(q, centre, 4 * half)) {
                smooth.push_back({centre, half, *disc});
            } else if (budget < 0 || half < Ball(1).shifted(-bits() + 64)) {
                extremes.set_aside(values);
            } else {
                halves.insert(halves.end(), {centre - half / 2, centre + half / 2});
            }
        }
        centres = std::move(halves);
    }
    for (const means::SmoothCell& cell : smooth) {
        if (!extremes.settles(cell.disc.centre.widened(cell.disc.spread))) {
            means::settle(*this, q, cell, tolerance, extremes);
        }
    }
    return extremes.ends();
}

}  // namespace angspec::detail::balls
