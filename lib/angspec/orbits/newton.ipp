#pragma once

#include "angspec/cocycle/regularity.hpp"
#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/newton.hpp"
#include "angspec/orbits/walker.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec {
namespace detail::newton {

/// Copies a block of `from` with the given size to its place in `to`.
template <Real T>
void place(Matrix<T>& to, Index row, Index column, const Matrix<T>& from, Index from_row,
           Index from_column, Index rows, Index columns) {
    to.block(row, column, rows, columns) = from.block(from_row, from_column, rows, columns);
}

/// The largest distance of a point's image from the next point; not finite if an image is not.
template <Real T>
T defect(const VectorFunction<T>& map, const Matrix<T>& x) {
    Matrix<T> image(x.rows(), 1);
    T largest(0);
    for (Index n = 0; n < x.cols(); ++n) {
        map.evaluate(T(n), &x(0, n), image.data(), nullptr);
        for (Index i = 0; i < x.rows(); ++i) {
            if (!isfinite(image(i))) {
                return std::numeric_limits<T>::infinity();
            }
            largest = std::max<T>(largest, abs(image(i) - x(i, (n + 1) % x.cols())));
        }
    }
    return largest;
}

/// Solves u_{n+1} - A_n u_n = F(x_n) - x_{n+1} with u_M = u_0, by Wright's structured QR: a
/// relation between u_0 and u_n is carried along, and an orthogonal map trades u_n for u_{n+1}.
/// With a `phase`, the closing condition of the last variable gives way to phase^T u_0 = 0.
template <Real T>
Matrix<T> correction(const VectorFunction<T>& map, const Matrix<T>& x, const Matrix<T>& phase) {
    const Index d = x.rows();
    const Index count = x.cols();
    // The columns multiply u_n, u_0 and u_{n+1}; the last is the right-hand side.
    const Index right = 3 * d;
    Matrix<T> rows = Matrix<T>::Zero(2 * d, right + 1);
    for (Index i = 0; i < d; ++i) {
        rows(i, i) = 1;
        rows(i, d + i) = -1;
    }
    std::vector<Matrix<T>> kept;
    Matrix<T> a(d, d);
    for (Index n = 0; n < count; ++n) {
        map.evaluate(T(n), &x(0, n), &rows(d, right), a.data());
        for (Index i = 0; i < d; ++i) {
            rows(d + i, right) -= x(i, (n + 1) % count);
            rows(d + i, 2 * d + i) = 1;
            for (Index j = 0; j < d; ++j) {
                rows(d + i, j) = -a(i, j);
            }
        }
        const Matrix<T> turned = transposed_product(qr(submatrix(rows, 0, 0, 2 * d, d)).q, rows);
        kept.push_back(submatrix(turned, 0, 0, d, right + 1));
        rows.setZero();
        place(rows, 0, 0, turned, d, 2 * d, d, d);
        place(rows, 0, d, turned, d, d, d, d);
        place(rows, 0, right, turned, d, right, d, 1);
    }
    for (Index i = 0; i < d; ++i) {
        rows(d + i, i) = 1;
        rows(d + i, d + i) = -1;
    }
    if (phase.size() > 0) {
        rows(2 * d - 1, d - 1) = 0;
        for (Index j = 0; j < d; ++j) {
            rows(2 * d - 1, d + j) = phase(j);
        }
    }
    const Matrix<T> ends =
        solve(submatrix(rows, 0, 0, 2 * d, 2 * d), submatrix(rows, 0, right, 2 * d, 1));
    Matrix<T> u(d, count);
    for (Index n = count - 1; n >= 0; --n) {
        const Matrix<T>& row = kept[to_size(n)];
        Matrix<T> rest = submatrix(row, 0, right, d, 1);
        for (Index i = d - 1; i >= 0; --i) {
            for (Index j = 0; j < d; ++j) {
                rest(i) -= row(i, d + j) * ends(d + j) +
                           row(i, 2 * d + j) * (n + 1 == count ? ends(j) : u(j, n + 1)) +
                           (j > i ? T(row(i, j) * u(j, n)) : T(0));
            }
            u(i, n) = rest(i) / row(i, i);
        }
    }
    return u;
}

template <Real T>
Matrix<T> solve_cycle(const VectorFunction<T>& map, Matrix<T> x, const Matrix<T>& phase,
                      const std::string& what) {
    if (x.rows() != map.dimension || x.size() == 0) {
        throw DimensionMismatch("the guess for " + what + " needs points with " +
                                std::to_string(map.dimension) + " values each");
    }
    require_table_fits(static_cast<double>(x.size()), to_size(3 * x.rows() + 1) * sizeof(T),
                       "Newton's method");
    const T first_size = max_norm(x);
    T residual = defect(map, x);
    // Once the steps are below the root of epsilon, two more reach the noise of rounding.
    int small_steps = 0;
    T last_step = std::numeric_limits<T>::infinity();
    for (int iteration = 0; iteration < 100 && isfinite(residual); ++iteration) {
        if (residual == 0) {
            return x;
        }
        Matrix<T> u;
        try {
            u = correction(map, x, phase);
        } catch (const PrecisionError&) {
            throw;
        } catch (const ComputationError&) {
            break;
        }
        const bool is_small = max_norm(u) <= sqrt(epsilon<T>()) * std::max(first_size, max_norm(x));
        Matrix<T> trial = x;
        T trial_residual = residual;
        for (int halvings = 0; halvings < 20; ++halvings) {
            for (Index k = 0; k < x.size(); ++k) {
                trial(k) = x(k) + ldexp(u(k), -halvings);
            }
            trial_residual = defect(map, trial);
            if (is_small || trial_residual < residual) {
                break;
            }
        }
        if (!isfinite(trial_residual) || (!is_small && trial_residual >= residual)) {
            break;
        }
        x = trial;
        residual = trial_residual;
        // A flow's derivative by h is that of the exact flow, so its steps shrink only linearly.
        const bool is_shrinking =
            phase.size() > 0 && 16 * max_norm(u) < last_step && iteration < 90;
        last_step = max_norm(u);
        if (is_small && ++small_steps >= 3 && !is_shrinking) {
            return x;
        }
    }
    if (phase.size() > 0 && residual <= 64 * epsilon<T>() * first_size) {
        throw ComputationError(
            "Newton's method found no isolated cycle: it shrank the guess to a point, or met a "
            "family of cycles. It needs a closer guess, and an orbit that closes in every "
            "variable; write an angle that winds as its cosine and sine");
    }
    throw ComputationError("Newton's method did not converge to " + what + " (the residual is " +
                           to_text(residual, 3) +
                           "); it needs a closer guess, and an isolated solution");
}

template <Real T>
T distance(const T* x, const T* y, Index d) {
    T sum(0);
    for (Index i = 0; i < d; ++i) {
        sum += (x[i] - y[i]) * (x[i] - y[i]);
    }
    return sqrt(sum);
}

template <Real T>
Cocycle<T> jacobians_at(const VectorFunction<T>& map, const Matrix<T>& points) {
    const Index d = map.dimension;
    if (points.rows() != d) {
        throw DimensionMismatch("the orbit and the map differ in dimension");
    }
    std::vector<Matrix<T>> list(to_size(points.cols()), Matrix<T>(d, d));
    Matrix<T> image(d, 1);
    for (Index n = 0; n < points.cols(); ++n) {
        T* a = list[to_size(n)].data();
        map.evaluate(T(n), &points(0, n), image.data(), a);
        if (first_irregular(a, d, 1, singular_condition<T>(d)) == 0) {
            throw InputError("the Jacobian at point " + std::to_string(n) + " of the orbit " +
                             irregularity(a, d));
        }
    }
    return finite_cocycle(std::move(list));
}

}  // namespace detail::newton

template <Real T>
Vector<T> fixed_point(const VectorFunction<T>& map, const Vector<T>& guess) {
    return detail::newton::solve_cycle<T>(map, guess, {}, "a fixed point");
}

template <Real T>
Vector<T> equilibrium(const VectorFunction<T>& field, const Vector<T>& guess) {
    const Index d = field.dimension;
    const VectorFunction<T> euler{d, [&](const T& t, const T* x, T* image, T* jacobian) {
                                      field.evaluate(t, x, image, jacobian);
                                      for (Index i = 0; i < d; ++i) {
                                          image[i] += x[i];
                                          if (jacobian != nullptr) {
                                              jacobian[i * (d + 1)] += 1;
                                          }
                                      }
                                  }};
    return detail::newton::solve_cycle<T>(euler, guess, {}, "an equilibrium");
}

template <Real T>
Matrix<T> periodic_orbit(const VectorFunction<T>& map, const Matrix<T>& guess) {
    return detail::newton::solve_cycle<T>(map, guess, {}, "a periodic orbit");
}

template <Real T>
Cycle<T> detail::close_cycle(const Evolution<T>& flow, const Cycle<T>& guess) {
    const auto d = static_cast<Index>(flow.dynamics->dimension());
    const Index count = guess.points.cols();
    if (guess.points.rows() != d || count == 0) {
        throw DimensionMismatch("the guess for a cycle and the flow differ in dimension");
    }
    Evolution<T> current = flow;
    current.estimates = false;
    current.h.reset();
    VectorFunction<T> map;
    const auto field = flow.dynamics->function.evaluator();
    const auto walker = make_walker<T>({flow.dynamics, guess.h});
    const auto velocity = [&](const T* x, T* out) {
        field(T(0), walker->state_at(0, x).data(), out, nullptr);
        out[d] = 0;
    };
    // h becomes a variable that stays constant. The image changes with it by the field there.
    const VectorFunction<T> extended{
        d + 1, [&](const T& /*n*/, const T* x, T* image, T* jacobian) {
            image[d] = x[d];
            if (!(x[d] > 0)) {
                image[0] = std::numeric_limits<T>::quiet_NaN();
                return;
            }
            if (current.h != x[d]) {
                current.h = x[d];
                map = step_function(current);
            }
            Matrix<T> a(d, d);
            map.evaluate(T(0), x, image, jacobian == nullptr ? nullptr : a.data());
            if (jacobian != nullptr) {
                for (Index j = 0; j < d; ++j) {
                    *std::copy_n(&a(0, j), d, jacobian + j * (d + 1)) = 0;
                }
                velocity(image, jacobian + d * (d + 1));
                jacobian[d * (d + 2)] = 1;
            }
        }};
    Matrix<T> x = Matrix<T>::Constant(d + 1, count, guess.h);
    detail::newton::place(x, 0, 0, guess.points, 0, 0, d, count);
    // The first point stays on the hyperplane that the flow crosses at right angles.
    Matrix<T> phase(d + 1, 1);
    velocity(x.data(), phase.data());
    x = detail::newton::solve_cycle(extended, x, phase, "a cycle");
    velocity(x.data(), phase.data());
    if (x(d, 0) * max_norm(phase) <=
        sqrt(epsilon<T>()) * std::max(max_norm(x), max_norm(guess.points))) {
        throw ComputationError(
            "Newton's method shrank the cycle to a point; it needs a closer guess");
    }
    return {.points = detail::submatrix(x, 0, 0, d, count), .h = x(d, 0)};
}

template <Real T>
Cycle<T> limit_cycle(const VectorFunction<T>& field, const Cycle<T>& guess, Index substeps) {
    if (substeps < 1 || substeps > max_substeps) {
        throw InputError("a cycle needs between 1 and " + std::to_string(max_substeps) +
                         " substeps");
    }
    return detail::close_cycle<T>({detail::smooth_dynamics(field), guess.h, substeps}, guess);
}

template <Real T>
HomoclinicOrbit<T> homoclinic_orbit(const VectorFunction<T>& map,
                                    const Vector<T>& fixed_point_guess,
                                    const Matrix<T>& excursion) {
    const Index d = map.dimension;
    if (excursion.rows() != d || excursion.cols() == 0) {
        throw DimensionMismatch("the guess for a homoclinic orbit and the map differ in dimension");
    }
    const Vector<T> rest = fixed_point(map, fixed_point_guess);
    Matrix<T> x = excursion;
    for (Index margin = 32; margin <= 65536; margin *= 2) {
        const Index count = excursion.cols() + 2 * margin;
        Matrix<T> padded(d, count);
        for (Index k = 0; k < padded.size(); ++k) {
            padded(k) = rest(k % d);
        }
        detail::newton::place(padded, 0, (count - x.cols()) / 2, x, 0, 0, d, x.cols());
        x = detail::newton::solve_cycle<T>(map, padded, {}, "a homoclinic orbit");
        const auto away = [&](Index n) {
            return detail::newton::distance(&x(0, n), rest.data(), d);
        };
        Index peak = 0;
        for (Index n = 1; n < count; ++n) {
            peak = away(n) > away(peak) ? n : peak;
        }
        const T size = std::max(max_norm(x), max_norm(excursion));
        if (away(peak) <= sqrt(epsilon<T>()) * size) {
            throw ComputationError(
                "Newton's method fell back to the fixed point; the guess for a homoclinic orbit "
                "must come closer to one");
        }
        // The tails decay geometrically, so the root of epsilon half-way means epsilon at the end.
        // At the end itself, rounding would blur the test.
        if (std::max(away(margin / 2), away(count - 1 - margin / 2)) <=
            sqrt(epsilon<T>()) * size / 16) {
            return {.fixed_point = rest, .first = -peak, .points = x};
        }
    }
    throw ComputationError("the orbit does not return to the fixed point; is that hyperbolic?");
}

template <Real T>
Cocycle<T> cocycle_along(const VectorFunction<T>& map, const Matrix<T>& period) {
    return periodic_cocycle(detail::newton::jacobians_at(map, period));
}

template <Real T>
Cocycle<T> cocycle_along(const VectorFunction<T>& map, const HomoclinicOrbit<T>& orbit, Time peak) {
    const Cocycle<T> inner = detail::newton::jacobians_at(map, orbit.points);
    const Matrix<T> outer = detail::newton::jacobians_at<T>(map, orbit.fixed_point)(0);
    return {map.dimension,
            {},
            [inner, outer, begin = peak + orbit.first](Time first, Index count, T* out) {
                for (Time n = first - begin; n < first - begin + count; ++n, out += outer.size()) {
                    if (n >= 0 && n < inner.range().end) {
                        inner.read(n, 1, out);
                    } else {
                        std::copy_n(outer.data(), outer.size(), out);
                    }
                }
            }};
}

}  // namespace angspec
