#include "angspec/enclosures/step_angle.hpp"

#include <algorithm>

namespace angspec::detail::balls {
namespace sines {

BallMatrix basis_at(const TraceFrame& frame, const Ball& t) {
    return frame.plane.columns() == 0
               ? frame.fixed
               : frame.fixed.beside(frame.plane.part(0, 1) + t * frame.plane.part(1, 1));
}

/// The polynomial of the squared sines, times both Gram determinants. Up to its sign that is the
/// determinant of a block matrix in which each free line has one row and one column.
Polynomial polynomial_of(const BallMatrix& v, const BallMatrix& w) {
    const BallMatrix first = v.transposed() * v;
    const BallMatrix second = w.transposed() * w;
    const BallMatrix cross = v.transposed() * w;
    Polynomial p =
        characteristic_polynomial(BallMatrix::unit(v.columns()) -
                                  second.inverse() * cross.transposed() * first.inverse() * cross);
    const Ball scale = first.determinant() * second.determinant();
    for (Ball& coefficient : p) {
        coefficient = scale * coefficient;
    }
    return p;
}

/// Near the largest root. Newton's method falls to it from above, since all roots are real.
Ball rough_root(const Polynomial& p) {
    Ball x = 1;
    for (Index step = 0; step < WorkingBits::current() * std::ssize(p); ++step) {
        const Polynomial here = centred(p, x);
        if (!(0 < here[0] && 0 < here[1])) {
            break;
        }
        const Ball next = (x - here[0] / here[1]).middle();
        if (!(next < x)) {
            break;
        }
        x = next;
    }
    return x;
}

/// A bound on the modulus of the largest root, if all lie between -1 and 1. With real roots, all
/// lie below x exactly if all derivatives are positive there.
Ball root_bound(const Polynomial& p) {
    Ball bound = (2 * abs(p[0]).upper() / abs(p[1]).upper()).upper();
    bound = (bound.is_finite() ? bound : Ball(0)) + Ball(1).shifted(-WorkingBits::current());
    for (slong growth = 1; bound < 1; bound = bound.shifted(1 + growth++ / 4)) {
        bound = bound.upper();
        const Polynomial above = centred(p, bound);
        const Polynomial below = centred(p, -bound);
        if (std::all_of(above.begin(), above.end(), [](const Ball& c) { return 0 < c; }) &&
            std::any_of(below.begin(), below.end(), [](const Ball& c) { return c < 0; })) {
            return bound;
        }
    }
    return 1;
}

Ball angle_of(const Ball& sine_squared, const Ball& cosine_squared) {
    Ball angle = Ball::of(arb_atan2, Ball::of(arb_sqrtpos, sine_squared),
                          Ball::of(arb_sqrtpos, cosine_squared));
    return angle.radius() < 0.5 && angle.is_finite() ? angle : hull(Ball(0), Ball::pi() / 2);
}

}  // namespace sines

StepAngle::StepAngle(const TraceFrame& from, const TraceFrame& to, Index rank) {
    const std::vector<Ball> nodes =
        from.plane.columns() == 0 ? std::vector<Ball>{0} : std::vector<Ball>{0, 1, -1, 2, -2};
    std::vector<std::vector<Ball>> values(to_size(rank + 1));
    for (const Ball& t : nodes) {
        const Polynomial p = sines::polynomial_of(sines::basis_at(from, t), sines::basis_at(to, t));
        // The lower coefficients belong to the angles that are 0.
        for (std::size_t k = 0; k < values.size(); ++k) {
            values[k].push_back(p[p.size() - values.size() + k]);
        }
    }
    for (const std::vector<Ball>& samples : values) {
        const Polynomial& p = charts_[0].emplace_back(interpolant(nodes, samples));
        charts_[1].emplace_back(p.rbegin(), p.rend());
    }
}

std::optional<std::array<Disc, 2>> StepAngle::squares(bool second_chart, const Ball& t,
                                                      const Ball& radius, bool holomorphic) const {
    // All is expanded around the centre first, so that a double zero nearby costs no width.
    std::vector<Polynomial> p;
    for (const Polynomial& coefficient : charts_[second_chart ? 1 : 0]) {
        p.push_back(centred(coefficient, t));
    }
    if (p.size() == 2) {
        for (std::size_t j = 0; j < p[0].size(); ++j) {
            p[1][j] = p[1][j] + p[0][j];
        }
        return std::array{Disc{-p[0][0], variation(p[0], radius)},
                          Disc{p[1][0], variation(p[1], radius)}};
    }
    const auto column = [&](std::size_t j) {
        Polynomial result;
        for (const Polynomial& coefficient : p) {
            result.push_back(coefficient[j]);
        }
        return result;
    };
    const Ball root = sines::rough_root(column(0));
    for (std::size_t j = 0; j < p[0].size(); ++j) {
        const Polynomial moved = centred(column(j), root);
        for (std::size_t k = 0; k < p.size(); ++k) {
            p[k][j] = moved[k];
        }
    }
    Polynomial wide;
    for (const Polynomial& coefficient : p) {
        wide.push_back(coefficient[0].widened(variation(coefficient, radius)));
    }
    Ball spread = sines::root_bound(holomorphic ? column(0) : wide);
    if (holomorphic) {
        // Rouché: where the linear term outweighs the others on a circle, one root lies inside.
        // It is the largest at the centre, and stays so for real t since it meets no other.
        const Ball slope = abs(wide[1]).lower();
        spread = greatest(spread, 2 * abs(wide[0]).upper() / slope).upper();
        wide[1] = 0;
        if (!(0 < slope && abs(wide[0]) + variation(wide, spread) < slope * spread)) {
            return std::nullopt;
        }
    }
    return std::array{Disc{root, spread}, Disc{1 - root, spread}};
}

Ball StepAngle::on(bool second_chart, const Ball& t) const {
    const auto [sine, cosine] = *squares(second_chart, t.middle(), t.radius(), false);
    return sines::angle_of(sine.centre.widened(sine.spread), cosine.centre.widened(cosine.spread));
}

std::optional<Disc> StepAngle::around(bool second_chart, const Ball& t, const Ball& radius) const {
    const auto both = squares(second_chart, t.middle(), radius + t.radius(), true);
    if (!both) {
        return std::nullopt;
    }
    const auto& [sine, cosine] = *both;
    if (!(2 * sine.spread < sine.centre && 2 * cosine.spread < cosine.centre)) {
        return std::nullopt;
    }
    // The angle is atan(exp(l)), with 2 l the logarithm of the quotient. Here l moves by at most
    // the sum of the relative spreads, |Im l| < pi/6, and so the slope is at most exp(-|Re l|).
    const Ball quotient = sine.centre / cosine.centre;
    const Ball slope = sqrt(least(Ball(1), 3 * least(quotient, 1 / quotient)).upper());
    return Disc{sines::angle_of(sine.centre, cosine.centre),
                (slope * (sine.spread / sine.centre + cosine.spread / cosine.centre)).upper()};
}

std::optional<Ball> StepAngle::constant(const Ball& tolerance) const {
    constexpr int pieces = 64;
    Ball all = on(false, 0);
    for (int k = 0; k < 2 * pieces && all.radius() < tolerance; ++k) {
        const Ball t(static_cast<double>(2 * (k % pieces) + 1 - pieces) / pieces);
        all = hull(all, on(k >= pieces, t.widened(1.0 / pieces)));
    }
    return all.radius() < tolerance ? std::optional(all) : std::nullopt;
}

}  // namespace angspec::detail::balls
