#include "angspec/scalar/linear_algebra.hpp"
#include "proofs_checks/enclosures/provers.hpp"

namespace angspec::test::enclosure {
namespace {

class HenonMap {
public:
    [[nodiscard]] BallVector operator()(const BallVector& x) const {
        return {Ball(7) / 5 - x[0] * x[0] - 9 * x[2] / 10, x[0] * cosine_ - x[1] * sine_,
                x[1] * cosine_ + x[0] * sine_};
    }

    [[nodiscard]] BallMatrix jacobian(const BallVector& x) const {
        return {{{-2 * x[0], 0, Ball(-9) / 10}, {cosine_, -sine_, 0}, {sine_, cosine_, 0}}};
    }

private:
    Ball cosine_ = cos(Ball(1) / 5);
    Ball sine_ = sin(Ball(1) / 5);
};

/// The equations F(x_n) - x_{n+1} = 0 around a cycle, with any matrix Y near the inverse of their
/// Jacobian. If x - Y H(x) contracts a box into itself, they have exactly one solution in it.
class CycleEquations {
public:
    explicit CycleEquations(const std::vector<BallVector>& points) : size_(3 * std::ssize(points)) {
        Matrix<double> jacobian = Matrix<double>::Zero(size_, size_);
        for (Index row = 0; row < size_; ++row) {
            const BallMatrix block = map_.jacobian(points[to_size(row / 3)]);
            for (Index j = 0; j < 3; ++j) {
                jacobian(row, row - row % 3 + j) =
                    block[to_size(row % 3)][to_size(j)].approximation();
            }
            jacobian(row, (row + 3) % size_) -= 1;
        }
        inverse_ = inverse(jacobian);
        const WorkingBits bits(64);
        for (Index row = 0; row < size_; ++row) {
            Ball sum;
            for (Index j = 0; j < size_; ++j) {
                sum = sum + std::abs(inverse_(row, j));
            }
            inverse_norm_ = Ball::of(arb_max, inverse_norm_, sum);
        }
    }

    /// Holds the maximum norm of I - Y DH on the box of this radius.
    [[nodiscard]] Ball contraction(const std::vector<BallVector>& centre, double radius) const {
        const WorkingBits bits(64);
        const HenonMap map;
        std::vector<BallMatrix> blocks;
        for (const BallVector& x : centre) {
            blocks.push_back(
                map.jacobian({x[0].widened(radius), x[1].widened(radius), x[2].widened(radius)}));
        }
        Ball norm;
        for (Index row = 0; row < size_; ++row) {
            Ball sum;
            for (Index j = 0; j < size_; ++j) {
                Ball entry = Ball(row == j ? 1 : 0) + inverse_(row, (j + size_ - 3) % size_);
                for (Index i = 0; i < 3; ++i) {
                    entry = entry - inverse_(row, j - j % 3 + i) *
                                        blocks[to_size(j / 3)][to_size(i)][to_size(j % 3)];
                }
                sum = sum + abs(entry);
            }
            norm = Ball::of(arb_max, norm, sum);
        }
        return norm;
    }

    /// At least the maximum norm of Y H.
    [[nodiscard]] Ball step_length(const std::vector<BallVector>& points) const {
        Ball norm;
        for (const Ball& entry : residual(points)) {
            norm = Ball::of(arb_max, norm, abs(entry));
        }
        return inverse_norm_ * norm;
    }

    /// Nothing rests on this: the points are judged afterwards.
    void improve(std::vector<BallVector>& points) const {
        const slong scale = arf_abs_bound_lt_2exp_si(
            arb_midref((step_length(points) + Ball(1).shifted(-WorkingBits::current())).get()));
        const std::vector<Ball> entries = residual(points);
        Matrix<double> scaled(size_, 1);
        for (Index k = 0; k < size_; ++k) {
            scaled(k) = entries[to_size(k)].shifted(-scale).approximation();
        }
        const Matrix<double> step = product(inverse_, scaled);
        for (Index k = 0; k < size_; ++k) {
            Ball& entry = points[to_size(k / 3)][to_size(k % 3)];
            entry = (entry - Ball(step(k)).shifted(scale)).middle();
        }
    }

private:
    [[nodiscard]] std::vector<Ball> residual(const std::vector<BallVector>& points) const {
        std::vector<Ball> entries;
        for (std::size_t n = 0; n < points.size(); ++n) {
            const BallVector miss =
                combination(1, map_(points[n]), -1, points[(n + 1) % points.size()]);
            entries.insert(entries.end(), miss.begin(), miss.end());
        }
        return entries;
    }

    HenonMap map_;
    Index size_;
    Matrix<double> inverse_;
    Ball inverse_norm_;
};

/// A real eigenvalue near the trace, and the sum and the product of the other two.
struct Deflation {
    Ball real;
    Ball sum;
    Ball product;
};

Deflation deflate(const BallMatrix& a) {
    const Ball trace = a[0][0] + a[1][1] + a[2][2];
    const Ball minors = cross(a[1], a[2])[0] + cross(a[2], a[0])[1] + cross(a[0], a[1])[2];
    const Ball det = dot(a[0], cross(a[1], a[2]));
    const auto cubic = [&](const Ball& x) { return ((x - trace) * x + minors) * x - det; };
    const auto slope = [&](const Ball& x) { return (3 * x - 2 * trace) * x + minors; };
    Ball x = trace.middle();
    for (int k = 0; k < 30; ++k) {
        x = (x - cubic(x) / slope(x)).middle();
    }
    const Ball reach =
        (4 * (abs(cubic(x) / slope(x)).middle() + (cubic(x) / slope(x)).radius())).middle();
    prove(cubic(x - reach) * cubic(x + reach) < 0,
          "the characteristic polynomial changes its sign");
    const Ball real = x.widened(reach);
    const Ball others = det / real;
    return {real, (minors - others) / real, others};
}

/// (a - shift) v.
BallVector shifted_image(const BallMatrix& a, const Ball& shift, const BallVector& v) {
    return combination(1, mapped(a, v), -shift, v);
}

Ball line_angle(const BallVector& v, const BallVector& w) {
    const BallVector normal = cross(v, w);
    prove(0 < dot(v, v) && 0 < dot(w, w), "the vectors are not zero");
    return Ball::of(arb_atan2, Ball::of(arb_sqrtpos, dot(normal, normal)), abs(dot(v, w)));
}

}  // namespace

PeriodicOrbit henon_periodic_orbit(const std::vector<std::array<double, 3>>& points, double reach) {
    std::vector<BallVector> start;
    for (const auto& x : points) {
        start.push_back({x[0], x[1], x[2]});
    }
    const CycleEquations equations(start);
    const Ball contraction = equations.contraction(start, reach);
    prove(equations.step_length(start) + contraction * reach < reach,
          "the box is mapped into itself");

    std::vector<BallVector> refined = start;
    for (slong bits = 0; bits < WorkingBits::current(); bits += 32) {
        equations.improve(refined);
    }
    const Ball radius = equations.step_length(refined) / (1 - contraction);
    for (std::size_t n = 0; n < points.size(); ++n) {
        for (std::size_t k = 0; k < 3; ++k) {
            prove(abs(refined[n][k] - start[n][k]) < reach, "the refined points lie in the box");
            refined[n][k] = refined[n][k].widened(radius);
        }
    }
    return {refined, reach};
}

SaddleFocus saddle_focus(const BallVector& fixed_point) {
    const BallMatrix a = HenonMap().jacobian(fixed_point);
    const Deflation roots = deflate(a);
    const Ball real = roots.sum / 2;
    prove(real * real < roots.product, "two eigenvalues are not real");
    prove(roots.product < 1 && 1 < abs(roots.real), "the pair is stable and the third is not");
    const Ball imaginary = sqrt(roots.product - real * real);
    const BallVector any{1, 0, 0};
    const BallVector x = shifted_image(a, roots.real, any);
    const BallVector y = combination(1 / imaginary, mapped(a, x), -real / imaginary, x);
    const BallVector axis = combination(1, shifted_image(a, real, shifted_image(a, real, any)),
                                        imaginary * imaginary, any);
    // Planes through the axis make the same angles as their normals.
    return {roots.real,
            sqrt(roots.product),
            Ball::of(arb_atan2, imaginary, real),
            {axis_ratio(x, y), axis_ratio(cross(axis, x), cross(axis, y))}};
}

ThreeLines three_lines(const std::vector<BallVector>& orbit) {
    const HenonMap map;
    BallMatrix columns{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (const BallVector& x : orbit) {
        for (BallVector& column : columns) {
            column = mapped(map.jacobian(x), column);
        }
    }
    BallMatrix monodromy;
    for (std::size_t k = 0; k < 9; ++k) {
        monodromy[k / 3][k % 3] = columns[k % 3][k / 3];
    }
    const Deflation roots = deflate(monodromy);
    const Ball discriminant = roots.sum * roots.sum - 4 * roots.product;
    prove(0 < discriminant, "all multipliers are real");
    const Ball second = (roots.sum + (0 < roots.sum ? 1 : -1) * sqrt(discriminant)) / 2;
    const std::array<Ball, 3> values{roots.real, second, roots.product / second};
    prove(abs(values[2]) < abs(values[1]) && abs(values[1]) < abs(values[0]), "the moduli descend");

    const Ball period = static_cast<double>(orbit.size());
    ThreeLines result;
    BallMatrix lines;
    for (std::size_t k = 0; k < 3; ++k) {
        result.rates[k] = Ball::of(arb_pow, abs(values[k]), 1 / period);
        lines[k] = shifted_image(monodromy, values[(k + 1) % 3],
                                 shifted_image(monodromy, values[(k + 2) % 3], {1, 0, 0}));
    }
    for (const BallVector& x : orbit) {
        const BallMatrix a = map.jacobian(x);
        const BallMatrix next{mapped(a, lines[0]), mapped(a, lines[1]), mapped(a, lines[2])};
        for (std::size_t k = 0; k < 3; ++k) {
            const std::size_t i = k / 2;
            const std::size_t j = k == 0 ? 1 : 2;
            result.lines[k] = result.lines[k] + line_angle(lines[k], next[k]) / period;
            result.planes[k] =
                result.planes[k] +
                line_angle(cross(lines[i], lines[j]), cross(next[i], next[j])) / period;
        }
        lines = next;
    }
    return result;
}

}  // namespace angspec::test::enclosure
