#pragma once

#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/regularity.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/text.hpp"

#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

#include <vector>

namespace angspec {
namespace detail::flow {

/// Advances x, followed by its Jacobian row by row if that is wanted.
template <Real T>
class Integrator {
public:
    Integrator(const VectorFunction<T>& field, bool with_jacobian)
        : field_(field),
          d_(field.dimension),
          slope_(to_size(with_jacobian ? d_ * d_ : 0)),
          state_(to_size(d_) + slope_.size()) {}

    /// Starts at x with the identity. x may be the present point.
    void start(const T* x) {
        for (Index k = 0; k < std::ssize(state_); ++k) {
            state_[to_size(k)] = k < d_ ? x[k] : T((k - d_) % (d_ + 1) == 0 ? 1 : 0);
        }
    }

    void advance(const T& t, const T& dt) { stepper_.do_step(std::ref(*this), state_, t, dt); }

    [[nodiscard]] const T* point() const { return state_.data(); }

    void read_jacobian(T* out) const {
        for (Index j = 0; j < d_; ++j) {
            for (Index i = 0; i < d_; ++i) {
                *out++ = state_[to_size(d_ + i * d_ + j)];
            }
        }
    }

    /// The largest difference from another run, with that of the point divided by `scale`.
    [[nodiscard]] T distance(const Integrator& other, const T& scale) const {
        T largest(0);
        for (std::size_t k = 0; k < state_.size(); ++k) {
            const T difference =
                abs(state_[k] - other.state_[k]) / (k < to_size(d_) ? scale : T(1));
            largest = difference <= largest || !isfinite(largest) ? largest : difference;
        }
        return largest;
    }

    /// The right-hand side x' = f, M' = Df M.
    void operator()(const std::vector<T>& state, std::vector<T>& rate, const T& t) {
        field_.evaluate(t, state.data(), rate.data(), slope_.empty() ? nullptr : slope_.data());
        if (slope_.empty()) {
            return;
        }
        if (d_ == 3) {
            multiply(std::integral_constant<Index, 3>{}, state.data() + 3, rate.data() + 3);
        } else {
            multiply(d_, state.data() + d_, rate.data() + d_);
        }
    }

private:
    /// Large systems tend to be sparse.
    void multiply(auto d, const T* __restrict m, T* __restrict out) const {
        for (Index i = 0; i < d; ++i) {
            for (Index j = 0; j < d; ++j) {
                out[i * d + j] = slope_[to_size(i)] * m[j];
            }
            for (Index k = 1; k < d; ++k) {
                const T& factor = slope_[to_size(i + k * d)];
                for (Index j = factor == 0 ? Index{d} : 0; j < d; ++j) {
                    out[i * d + j] += factor * m[k * d + j];
                }
            }
        }
    }

    const VectorFunction<T>& field_;
    Index d_;
    std::vector<T> slope_;
    std::vector<T> state_;
    boost::numeric::odeint::runge_kutta_fehlberg78<std::vector<T>, T> stepper_;
};

/// Whether the rows, or the columns, differ in size by more than the limit. A decoupled flow has
/// such a Jacobian with every entry accurate, but its product with a frame is no longer so.
template <Real T>
bool is_graded(const T* a, Index d, const T& limit) {
    T least = std::numeric_limits<T>::infinity();
    T greatest(0);
    for (Index i = 0; i < d; ++i) {
        T row(0);
        T column(0);
        for (Index j = 0; j < d; ++j) {
            row += abs(a[i + j * d]);
            column += abs(a[j + i * d]);
        }
        least = std::min({least, row, column});
        greatest = std::max({greatest, row, column});
    }
    return greatest > limit * least;
}

/// The decimal digits between the fastest and the slowest direction of one time-h map, from a QR
/// factorisation after each substep.
template <Real T>
double digits_spanned(const VectorFunction<T>& field, const T& t, const T& dt, Index substeps,
                      const T* x) {
    const Index d = field.dimension;
    Integrator<T> integrator(field, true);
    Matrix<T> frame = identity<T>(d);
    Matrix<T> piece(d, d);
    std::vector<double> growth(to_size(d), 0);
    for (Index k = 0; k < substeps; ++k) {
        integrator.start(k == 0 ? x : integrator.point());
        integrator.advance(t + T(k) * dt, dt);
        integrator.read_jacobian(piece.data());
        const QrFactors<T> factors = qr(product(piece, frame));
        frame = factors.q;
        for (Index i = 0; i < d; ++i) {
            growth[to_size(i)] += to_double(T(log10(factors.r(i, i))));
        }
    }
    const auto [least, greatest] = std::minmax_element(growth.begin(), growth.end());
    return *greatest - *least;
}

/// The sum of the local errors over one time-h map from x, which moves on to its image.
template <Real T>
double trial_step(const VectorFunction<T>& field, bool with_jacobian, const T& t, const T& h,
                  Index substeps, std::vector<T>& x) {
    Integrator<T> whole(field, with_jacobian);
    Integrator<T> halves(field, with_jacobian);
    const T dt = h / T(substeps);
    // An orbit that sinks into the origin is measured against where it began the map.
    T scale = std::numeric_limits<T>::min() / epsilon<T>();
    T sum(0);
    for (Index k = 0; k < substeps && isfinite(sum); ++k) {
        whole.start(x.data());
        halves.start(x.data());
        whole.advance(t + T(k) * dt, dt);
        halves.advance(t + T(k) * dt, dt / 2);
        halves.advance(t + T(k) * dt + dt / 2, dt / 2);
        for (std::size_t i = 0; i < x.size(); ++i) {
            scale = std::max<T>({scale, abs(x[i]), abs(whole.point()[i])});
            x[i] = whole.point()[i];
        }
        sum += whole.distance(halves, scale);
    }
    return to_double(sum);
}

}  // namespace detail::flow

template <Real T>
VectorFunction<T> time_h_map(const VectorFunction<T>& field, const T& h, Index substeps) {
    if (!(h > 0) || substeps < 1 || substeps > max_substeps) {
        throw InputError("a time-h map needs h > 0 and between 1 and " +
                         std::to_string(max_substeps) + " substeps");
    }
    const Index d = field.dimension;
    const T dt = h / T(substeps);
    // The slowest direction must keep this many digits in every single map.
    constexpr int kept_digits = 5;
    const T limit = 1 / (pow(T(10), kept_digits) * epsilon<T>());
    return {d, [=](const T& n, const T* x, T* image, T* jacobian) {
                detail::flow::Integrator<T> integrator(field, jacobian != nullptr);
                integrator.start(x);
                for (Index k = 0; k < substeps; ++k) {
                    integrator.advance(n * h + T(k) * dt, dt);
                }
                if (jacobian != nullptr) {
                    integrator.read_jacobian(jacobian);
                }
                if (jacobian != nullptr && (detail::flow::is_graded(jacobian, d, limit) ||
                                            detail::first_irregular(jacobian, d, 1, limit) == 0)) {
                    const double span =
                        detail::flow::digits_spanned(field, T(n * h), dt, substeps, x);
                    // What is not finite, or singular for another reason, is left to the caller.
                    if (span > decimal_digits<T> - kept_digits - 2 && span < 1e6) {
                        const int digits =
                            std::max(static_cast<int>(span), decimal_digits<T> - kept_digits) +
                            kept_digits + 4;
                        throw PrecisionError(
                            "over h = " + to_text(h, 6) + " the directions grow apart by 1e" +
                                to_fixed_text(span, 0) + " at step " + to_fixed_text(n, 0) +
                                ", so the slow ones are lost; use a smaller h, or ‹digits=" +
                                std::to_string(digits) + "› or more",
                            digits);
                    }
                }
                std::copy_n(integrator.point(), d, image);
            }};
}

template <Real T>
IntegrationPlan plan_integration(const VectorFunction<T>& field, const Vector<T>& start, const T& h,
                                 std::optional<Index> substeps) {
    if (!(h > 0) || start.size() != field.dimension) {
        throw InputError("a flow needs h > 0 and a starting value for each variable");
    }
    constexpr double tolerance = 1e-9;
    const double length = to_double(h);
    const auto maps = static_cast<Index>(std::clamp(200 / length, 1.0, 1000.0));
    // A field with jumps, or an orbit that blows up, would ask for ever more.
    const auto most = static_cast<Index>(std::clamp(2048 * length, 2048.0, 1e6));
    // The Jacobian costs d times the point, so large systems have it checked less often.
    const Index jacobian_stride = std::max<Index>(1, field.dimension / 2);
    IntegrationPlan plan{.substeps = substeps.value_or(1)};
    std::vector<T> x(start.data(), start.data() + start.size());
    for (Index n = 0; n < maps;) {
        std::vector<T> next = x;
        const double error = detail::flow::trial_step(field, n % jacobian_stride == 0, T(T(n) * h),
                                                      h, plan.substeps, next);
        if (!substeps && !(error <= tolerance) && plan.substeps < most) {
            plan.substeps = std::min(most, plan.substeps + (plan.substeps + 3) / 4);
            plan.error = 0;
            continue;
        }
        if (!isfinite(error)) {
            break;
        }
        plan.error = std::max(plan.error, error);
        if (!substeps && error > tolerance) {
            break;
        }
        x = next;
        ++n;
    }
    return plan;
}

}  // namespace angspec
