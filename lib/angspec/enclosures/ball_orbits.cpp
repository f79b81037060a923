#include "angspec/scalar/linear_algebra.hpp"

// After Eigen, since it brings Arb's macros.
#include "angspec/enclosures/ball_orbits.hpp"

namespace angspec::detail::balls {
namespace contraction {

std::vector<BallMatrix> columns_of(const Matrix<double>& points) {
    std::vector<BallMatrix> result(to_size(points.cols()), BallMatrix(points.rows(), 1));
    for (Index k = 0; k < points.size(); ++k) {
        result[to_size(k / points.rows())].set(k % points.rows(), 0, points(k));
    }
    return result;
}

/// Exact matrices near the Jacobians.
std::vector<BallMatrix> slopes_at(const BallFormulas& map, const std::vector<BallMatrix>& points) {
    std::vector<BallMatrix> slopes;
    for (const BallMatrix& x : points) {
        slopes.push_back(map.jacobian(std::ssize(slopes), x).middle());
        prove(slopes.back().is_finite(), "the map is smooth at the orbit");
    }
    return slopes;
}

std::vector<BallMatrix> shifts(std::size_t count, Index d) {
    return {count, Ball(-1) * BallMatrix::unit(d)};
}

std::vector<BallMatrix> misses(const BallFormulas& map, const std::vector<BallMatrix>& points) {
    std::vector<BallMatrix> result;
    for (std::size_t n = 0; n < points.size(); ++n) {
        result.push_back(map.image(std::ssize(result), points[n]) -
                         points[(n + 1) % points.size()]);
    }
    return result;
}

Ball norm_of(const std::vector<BallMatrix>& columns) {
    Ball result;
    for (const BallMatrix& x : columns) {
        prove(x.is_finite(), "the map is defined at the orbit");
        result = greatest(result, x.norm());
    }
    return result.upper();
}

/// The test of the header, on ever smaller boxes. The points may be balls around the true centres.
BallOrbit contract(const BallFormulas& map, std::vector<BallMatrix> points,
                   const std::vector<BallMatrix>& slopes, const Ball& beta, const Ball& miss) {
    const Ball step = beta * miss;
    Ball reach = 1;
    for (int attempt = 0; attempt < 100 && step < reach; ++attempt, reach = reach.shifted(-2)) {
        bool contracts = 2 * step < reach;
        for (std::size_t n = 0; n < points.size() && contracts; ++n) {
            const WorkingBits few(128);
            const BallMatrix slope = map.jacobian(static_cast<Time>(n), points[n].widened(reach));
            contracts = beta * (slope - slopes[n]).norm() < 0.5;
        }
        if (contracts) {
            for (BallMatrix& x : points) {
                x = x.widened(2 * step);
            }
            return {std::move(points), reach};
        }
    }
    throw NotProven(
        "it is not proven that Newton's method contracts near the orbit; it may be degenerate, or "
        "lie on a kink or a jump of the map");
}

/// The stable projector of A, with bounds on all |A^k P_s| and |A^-k P_u| and on their sum.
struct Tails {
    BallMatrix stable;
    Ball peak;
    Ball sum;
};

Tails tails_of(const std::vector<BallBundle>& bundles) {
    const Index d = bundles.front().bases.front().rows();
    BallMatrix frame(d, 0);
    for (const BallBundle& bundle : bundles) {
        frame = frame.beside(bundle.bases.front());
    }
    const BallMatrix duals = frame.inverse().transposed();
    Tails tails{BallMatrix(d, d), 1, 1};
    Index column = 0;
    for (const BallBundle& bundle : bundles) {
        prove(bundle.modulus.excludes(1), "the fixed point is hyperbolic");
        prove(bundle.shape == BallBundle::Shape::simple,
              "the fixed point's eigenvalues are simple, with moduli that differ apart from "
              "conjugate pairs, as the bound on the tails needs");
        const BallMatrix& basis = bundle.bases.front();
        const BallMatrix dual = duals.part(column, basis.columns()).transposed();
        // A^k P is the modulus to the k, times basis R dual with a rotation or a sign R.
        const Ball size = basis.norm() * dual.norm() * Ball::whole(basis.columns());
        tails.peak = tails.peak + size;
        tails.sum = tails.sum + size / abs(1 - bundle.modulus);
        if (bundle.modulus < 1) {
            tails.stable = tails.stable + basis * dual;
        }
        column += basis.columns();
    }
    return tails;
}

}  // namespace contraction

CyclicOperator::CyclicOperator(const std::vector<BallMatrix>& own,
                               const std::vector<BallMatrix>& next) {
    const Index d = own.front().rows();
    const Index size = d * std::ssize(own);
    if (size > max_orbit_unknowns) {
        throw InputError("the orbit has " + std::to_string(size) +
                         " coordinates; ‹certify()› takes " + std::to_string(max_orbit_unknowns));
    }
    Matrix<double> matrix = Matrix<double>::Zero(size, size);
    for (Index row = 0; row < size; ++row) {
        const Index first = row - row % d;
        for (Index j = 0; j < d; ++j) {
            matrix(row, first + j) += own[to_size(row / d)](row % d, j).approximation();
            matrix(row, (first + d + j) % size) +=
                next[to_size(row / d)](row % d, j).approximation();
        }
    }
    try {
        rough_inverse_ = inverse(matrix);
    } catch (const ComputationError&) {
        throw NotProven("it is not proven that the orbit is isolated");
    }
    // With Y the rough inverse, |L^-1| <= |Y| / (1 - |I - Y L|).
    const WorkingBits few(64);
    Ball norm;
    Ball defect;
    std::vector<Ball> y(to_size(size));
    for (Index row = 0; row < size; ++row) {
        Ball row_norm;
        Ball row_defect;
        for (Index j = 0; j < size; ++j) {
            y[to_size(j)] = rough_inverse_(row, j);
            row_norm = row_norm + std::abs(rough_inverse_(row, j));
        }
        for (Index j = 0; j < size; ++j) {
            const Index first = j - j % d;
            const Index before = (first + size - d) % size;
            Ball entry(row == j ? 1 : 0);
            for (Index i = 0; i < d; ++i) {
                arb_submul(entry.get(), y[to_size(first + i)].get(),
                           own[to_size(first / d)].entry(i, j % d), 64);
                arb_submul(entry.get(), y[to_size(before + i)].get(),
                           next[to_size(before / d)].entry(i, j % d), 64);
            }
            row_defect = row_defect + abs(entry);
        }
        prove(row_defect < 0.5, "the orbit is isolated");
        norm = greatest(norm, row_norm);
        defect = greatest(defect, row_defect);
    }
    inverse_norm_ = (norm / (1 - defect)).upper();
}

bool BallOrbit::reaches(const BallOrbit& other) const {
    for (std::size_t n = 0; n < points.size(); ++n) {
        if (!((other.points[n] - points[n].middle()).norm() < reach)) {
            return false;
        }
    }
    return true;
}

CycleProver::CycleProver(const BallFormulas& map, const Matrix<double>& points)
    : start_(contraction::columns_of(points)),
      slopes_(contraction::slopes_at(map, start_)),
      linear_(slopes_, contraction::shifts(slopes_.size(), points.rows())) {}

BallOrbit CycleProver::orbit_of(const BallFormulas& map) const {
    const Index d = start_.front().rows();
    std::vector<BallMatrix> points = start_;
    std::vector<BallMatrix> misses = contraction::misses(map, points);
    Ball miss = contraction::norm_of(misses);
    // Nothing rests on these steps: the points are judged afterwards.
    for (bool gains = true; gains && Ball(1).shifted(-2 * WorkingBits::current()) < miss;) {
        Matrix<double> scaled(d * std::ssize(points), 1);
        for (Index k = 0; k < scaled.size(); ++k) {
            scaled(k) = (misses[to_size(k / d)](k % d, 0) / miss).approximation();
        }
        const auto steps = contraction::columns_of(product(linear_.rough_inverse(), scaled));
        for (Index k = 0; k < scaled.size(); ++k) {
            BallMatrix& x = points[to_size(k / d)];
            x.set(k % d, 0, (x(k % d, 0) - miss * steps[0](k, 0)).middle());
        }
        misses = contraction::misses(map, points);
        const Ball before = std::exchange(miss, contraction::norm_of(misses));
        gains = 2 * miss < before;
    }
    // Exact algebra needs exact points, and many orbits lie at 0 or at a short binary fraction.
    std::vector<BallMatrix> rounded = points;
    for (BallMatrix& x : rounded) {
        for (Index i = 0; i < d; ++i) {
            x.set(i, 0, Ball::of(arb_floor, (x(i, 0).shifted(32) + 0.5).middle()).shifted(-32));
        }
    }
    const auto is_zero = [](const BallMatrix& x) { return arb_mat_is_zero(x.get()) != 0; };
    BallOrbit orbit = contraction::contract(map, points, slopes_, linear_.inverse_norm(), miss);
    bool is_inside = true;
    for (std::size_t n = 0; n < points.size(); ++n) {
        is_inside = is_inside && (rounded[n] - points[n]).norm() < orbit.reach;
    }
    // No other orbit lies within the reach.
    if (is_inside && std::ranges::all_of(contraction::misses(map, rounded), is_zero)) {
        orbit.points = rounded;
    }
    return orbit;
}

BallOrbit proven_homoclinic_orbit(const BallFormulas& map, const BallMatrix& fixed_point,
                                  const std::vector<BallBundle>& bundles,
                                  const Matrix<double>& excursion) {
    // The sequences tend to the fixed point, and L has its Jacobian A outside the times 0..N-1. On
    // these tails L u = r fixes P_s u_0 + P_u u_N to within `sum` |r|, which closes the finite
    // system, and gives |u_n| <= `peak` max(|u_0|, |u_N|) + `sum` |r|.
    const Index d = fixed_point.rows();
    const contraction::Tails tails = contraction::tails_of(bundles);
    std::vector<BallMatrix> points = contraction::columns_of(excursion);
    std::vector<BallMatrix> slopes = contraction::slopes_at(map, points);
    std::vector<BallMatrix> next = contraction::shifts(points.size(), d);
    slopes.push_back(BallMatrix::unit(d) - tails.stable);
    next.push_back(tails.stable);
    const Ball beta = (tails.peak * CyclicOperator(slopes, next).inverse_norm() + 1) * tails.sum;

    // One more point stands for all of both tails.
    points.push_back(fixed_point);
    slopes.back() = map.jacobian(0, fixed_point);
    const Ball miss = contraction::norm_of(contraction::misses(map, points));
    BallOrbit orbit = contraction::contract(map, points, slopes, beta, miss);
    bool leaves = false;
    for (const BallMatrix& x : orbit.points) {
        prove(map.jacobian(0, x).determinant().excludes(0), "the Jacobians are invertible");
        for (Index i = 0; i < d; ++i) {
            leaves = leaves || x(i, 0).excludes(fixed_point(i, 0));
        }
    }
    prove(leaves, "the orbit leaves the fixed point");
    orbit.points.pop_back();
    return orbit;
}

}  // namespace angspec::detail::balls
