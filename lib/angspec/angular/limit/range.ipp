#pragma once

// The limits of one trace type: picks the method, and evaluates its witnesses.

#include "angspec/angular/limit/quadrature.ipp"
#include "angspec/angular/limit/resonant_line.ipp"
#include "angspec/angular/limit/torus.hpp"
#include "angspec/angular/search/polish.hpp"

namespace angspec::detail::limit {

template <Real T>
struct TypeLimit {
    Component<T> component;
    LimitMethod method = LimitMethod::period_mean;
    /// The parts of the error that more digits would remove, and that more effort would.
    double rounding = 0;
    double integration = 0;
};

template <Real T>
class TypeFinder {
public:
    TypeFinder(const Floquet<T>& floquet, const TraceType& type,
               const std::vector<Piece<T>>& pieces, const OrbitClosure& closure,
               const LimitOptions& options)
        : floquet_(floquet),
          type_(type),
          pieces_(pieces),
          options_(options),
          family_(floquet.bundles, pieces),
          rounded_(floquet.bundles, pieces),
          group_(family_, closure),
          rounded_group_(rounded_, closure) {}

    [[nodiscard]] TypeLimit<T> find() const {
        TypeLimit<T> result{.component = {.type = type_}, .method = method()};
        const bool alone = result.method == LimitMethod::resonant_range;
        std::array<Matrix<T>, 2> spaces{family_.first_axes(), family_.first_axes()};
        std::optional<std::array<double, 2>> bounds;
        std::optional<double> gap;
        if (alone || result.method == LimitMethod::torus_search) {
            // An extreme may sit on a narrow peak, which a mean over all directions would not feel.
            const double skew = to_double(magnification());
            const double blur = skew * to_double(epsilon<T>());
            if (alone && blur > 1e-3) {
                const int needed = 2 * decimal_digits<T>;
                throw PrecisionError(unresolved("the lines of a resonant plane", needed), needed);
            }
            result.rounding = std::min(8 * blur, pi<double>() / 2);
            if (alone && family_.period() == 1 && overshoot() <= 16 * epsilon<T>()) {
                result.rounding += 2 * std::max(0.0, to_double(overshoot()));
            } else {
                gap = alone ? search_line(spaces, skew) : std::nullopt;
                bounds = gap ? std::nullopt : std::optional(search(spaces));
                parallel_for(alone ? 2 : 0, [&](Index k) {
                    spaces[to_size(k)] =
                        polished(spaces[to_size(k)], k == 0 ? End::lower : End::upper);
                });
            }
        }
        std::array<Integral<T>, 2> ends;
        ends[0] = mean(spaces[0]);
        ends[1] = bounds || gap ? mean(spaces[1]) : ends[0];
        if (ends[1].value < ends[0].value) {
            std::swap(ends[0], ends[1]);
            std::swap(spaces[0], spaces[1]);
        }
        result.rounding += rounding_error(spaces);
        result.integration = std::max(ends[0].error, ends[1].error);
        Component<T>& component = result.component;
        component.range = {ends[0].value, ends[1].value};
        component.error = result.rounding + result.integration + floquet_.matrix_error;
        component.lower_witness = witness_of(spaces[0]);
        component.upper_witness = witness_of(spaces[1]);
        if (bounds) {
            set_gap(component, *bounds, options_.gap);
        } else if (alone) {
            component.gap = gap.value_or(0);
            component.status = Status::bounded;
        }
        return result;
    }

private:
    [[nodiscard]] LimitMethod method() const {
        if (family_.size() == 0) {
            return LimitMethod::period_mean;
        }
        const bool alone = group_.axes() == 1;
        if (family_.has_only_planes() && group_.closure().orders.empty()) {
            return alone ? LimitMethod::quadrature : LimitMethod::cubature;
        }
        return family_.has_only_planes() && alone ? LimitMethod::resonant_range
                                                  : LimitMethod::torus_search;
    }

    /// The greatest factor by which the rigid coordinates of a part magnify an error in an angle.
    [[nodiscard]] T magnification() const {
        T greatest = 1;
        for (const Piece<T>& piece : pieces_) {
            for (Time n = 0; n < family_.period() && piece.taken < piece.size; ++n) {
                const Vector<T> values =
                    singular_values(floquet_.bundles[piece.bundle].shapes[to_size(n)]);
                greatest = std::max<T>(greatest, values(0) / values(values.size() - 1));
            }
        }
        return greatest;
    }

    /// For one line and a period of one step: the tangent of the most by which a step crosses a
    /// right angle. If none does, the steps of an orbit add up to whole turns, and all lines have
    /// one mean.
    [[nodiscard]] T overshoot() const {
        const Matrix<T>& g = family_.shape(0);
        const Matrix<T>& h = family_.shape(1);
        const Matrix<T> m = transposed_product(g, h);
        return (hypot(m(0, 0) - m(1, 1), m(0, 1) + m(1, 0)) - abs(m(0, 0) + m(1, 1))) /
               (2 * abs(g(0, 0) * h(1, 0) - g(1, 0) * h(0, 0)));
    }

    /// Sets the two ends of one resonant line and returns their gap, unless its orbit is too long.
    std::optional<double> search_line(std::array<Matrix<T>, 2>& spaces, double skew) const {
        const Index q = group_.closure().orders[0];
        const Index p = std::lround(rounded_.rotation(0) / pi<double>() * static_cast<double>(q));
        if (group_.finite_steps() > most_finite_steps || q < 2 || std::gcd(p, q) != 1) {
            return std::nullopt;
        }
        // Double finds the ends if it keeps twelve digits on the way.
        if (skew <= 1e4) {
            const auto [lines, gap] = ResonantLine<double>(rounded_, p, q).search(options_);
            spaces = {converted<T>(lines[0]), converted<T>(lines[1])};
            return gap;
        }
        const auto [lines, gap] = ResonantLine<T>(family_, p, q).search(options_);
        spaces = lines;
        return gap;
    }

    /// Sets the spaces of the two ends, and returns bounds on all means.
    std::array<double, 2> search(std::array<Matrix<T>, 2>& spaces) const {
        const std::vector<Stratum> strata = strata_of(floquet_.bundles, pieces_);
        const Ends ends = search_group(
            rounded_group_, strata, std::ranges::any_of(pieces_, &Piece<T>::constrained),
            [&](const Point& point, const double* chart) {
                return space_of<double>(floquet_.bundles, pieces_, strata[to_size(point.stratum)],
                                        point, chart, least_independence);
            },
            options_);
        for (std::size_t k = 0; k < 2; ++k) {
            const Point& point = ends.points[k];
            const std::optional<Matrix<T>> space =
                space_of<T>(floquet_.bundles, pieces_, strata[to_size(point.stratum)], point,
                            nullptr, least_independence / 2);
            if (!space) {
                throw PrecisionError(unresolved("the Jordan blocks", 2 * decimal_digits<T>),
                                     2 * decimal_digits<T>);
            }
            spaces[k] = *space;
        }
        return ends.bounds;
    }

    /// Takes a resonant line to the working precision. It is turned as seen from the step at which
    /// it moves fastest, where its peak has an ordinary width.
    [[nodiscard]] Matrix<T> polished(const Matrix<T>& line, End end) const {
        const Matrix<T> orbit = group_.grid(group_.closure().orders);
        Matrix<T> view;
        T fastest = -1;
        for (Index k = 0; k < orbit.rows() * family_.period(); ++k) {
            const Matrix<T> g = product(family_.shape(k / orbit.rows()),
                                        family_.turned(identity<T>(2), orbit, k % orbit.rows()));
            const Matrix<T> x = product(g, line);
            const T speed =
                abs(g(0, 0) * g(1, 1) - g(0, 1) * g(1, 0)) / (x(0) * x(0) + x(1) * x(1));
            if (speed > fastest) {
                fastest = speed;
                view = g;
            }
        }
        Matrix<T> across = product(view, line);
        std::swap(across(0), across(1));
        across(0) = -across(0);
        across = product(Matrix<T>{{view(1, 1), -view(0, 1)}, {-view(1, 0), view(0, 0)}}, across);
        across = times<T>(1 / (view(0, 0) * view(1, 1) - view(0, 1) * view(1, 0)), across);
        const auto height = [&](const T& t) {
            return T(sign_of(end) * family_.mean(plus<T>(line, t, across), orbit));
        };
        T position(climb([&](double t) { return to_double(height(T(t))); }, 1e-6).position);
        if constexpr ((decimal_digits<T>) > decimal_digits<double>) {
            position += sharpen<T>([&](const T& t) { return height(position + t); }).position;
        }
        return plus<T>(line, position, across);
    }

    [[nodiscard]] Integral<T> mean(const Matrix<T>& space) const {
        if (group_.circles() <= 1 && group_.finite_steps() <= most_finite_steps) {
            return Quadrature<T>(group_, decimal_digits<T>, 0).mean(space);
        }
        const Integral<double> rough =
            group_mean(rounded_group_, converted<double>(space), options_.effort);
        Integral<T> best{T(rough.value), rough.error + 8 * epsilon<double>()};
        if constexpr ((decimal_digits<T>) > decimal_digits<double>) {
            // A kink that is not known beforehand makes the cost grow like the fourth power of the
            // digits. So the working precision is tried only where a few more than double's are
            // cheap.
            constexpr int first_try = 22;
            double budget = 2e5 * options_.effort;
            for (const int digits : {first_try, decimal_digits<T>}) {
                if (group_.circles() != 2 || group_.finite_steps() * 4 * digits * digits > budget) {
                    break;
                }
                const Integral<T> fine = Quadrature<T>(group_, digits, budget).mean(space);
                best = fine.error < best.error ? fine : best;
                budget *= fine.error < 1e3 * std::pow(10.0, -digits) ? 8 : 0;
            }
        }
        return best;
    }

    /// The effect of rounding on the means of two spaces, from how their steps change in the
    /// probes.
    [[nodiscard]] double rounding_error(const std::array<Matrix<T>, 2>& spaces) const {
        const bool finite = group_.circles() == 0 && group_.finite_steps() <= most_finite_steps;
        Matrix<T> rotations =
            finite ? group_.grid(group_.closure().orders) : family_.no_rotations(8);
        RandomStream random(3);
        std::vector<T> y(group_.axes());
        for (Index k = 0; k < rotations.rows() && !finite; ++k) {
            std::ranges::generate(y, [&] { return T(random.uniform()); });
            group_.set(rotations, k, y, k % group_.cosets() > 0);
        }
        const Index count = spaces[0] == spaces[1] ? 1 : 2;
        T sum = 0;
        for (const std::vector<FloquetBundle<T>>& bundles : floquet_.probes()) {
            const Family<T> probe(bundles, pieces_);
            for (Index k = 0; k < count * family_.period(); ++k) {
                const Matrix<T>& space = spaces[to_size(k % count)];
                const Vector<T> own = family_.steps(k / count, space, rotations);
                const Vector<T> other = probe.steps(k / count, space, rotations);
                for (Index row = 0; row < rotations.rows(); ++row) {
                    sum += abs(own(row) - other(row));
                }
            }
        }
        double error = to_double<T>(4 * sum / T(count * family_.period() * rotations.rows()) +
                                    T(4 * floquet_.dimension + 2) * epsilon<T>());
        // The probes take the kernels of the first run.
        for (const Piece<T>& piece : pieces_) {
            const FloquetBundle<T>& bundle = floquet_.bundles[piece.bundle];
            if (piece.taken < bundle.dimension()) {
                error += bundle.kernel_error / (piece.constrained ? least_independence : 1);
                error += finite ? 0 : turning_error(piece.bundle);
            }
        }
        return error;
    }

    /// In a very skew plane a line does nearly all its turning in a narrow peak, which samples
    /// miss. The steps of a period still share the change of the rotation.
    [[nodiscard]] double turning_error(std::size_t bundle) const {
        const std::vector<FloquetMode<T>>& modes = floquet_.bundles[bundle].modes;
        double sum = 0;
        for (const std::vector<FloquetBundle<T>>& probe : floquet_.probes()) {
            for (std::size_t j = 0; j < modes.size(); ++j) {
                sum += to_double<T>(abs(modes[j].rotation - probe[bundle].modes[j].rotation));
            }
        }
        return 4 * sum / static_cast<double>(floquet_.period);
    }

    [[nodiscard]] Witness<T> witness_of(const Matrix<T>& space) const {
        Witness<T> witness{{}, thin_qr(family_.columns(0, space)).q, {.begin = 0, .end = endless}};
        std::vector<Matrix<T>> own(type_.size());
        Index row = 0;
        Index column = 0;
        for (const Piece<T>& piece : pieces_) {
            Matrix<T> x = identity<T>(piece.size);
            if (piece.taken < piece.size) {
                x = submatrix(space, row, column, piece.size, piece.taken);
                row += piece.size;
                column += piece.taken;
            }
            own[piece.bundle] =
                side_by_side(own[piece.bundle], piece.span.size() > 0 ? product(piece.span, x) : x);
        }
        Matrix<T>& coordinates = witness.space.coordinates;
        coordinates = Matrix<T>::Zero(floquet_.dimension, witness.basis.cols());
        row = column = 0;
        for (std::size_t k = 0; k < type_.size(); ++k) {
            const FloquetBundle<T>& bundle = floquet_.bundles[k];
            const bool partly = type_[k] > 0 && type_[k] < bundle.dimension();
            set_block(coordinates, row, column,
                      partly ? thin_qr(product(bundle.shapes[0], own[k])).q : own[k]);
            row += bundle.dimension();
            column += type_[k];
        }
        return witness;
    }

    const Floquet<T>& floquet_;
    const TraceType& type_;
    const std::vector<Piece<T>>& pieces_;
    const LimitOptions& options_;
    Family<T> family_;
    Family<double> rounded_;
    Group<T> group_;
    Group<double> rounded_group_;
};

}  // namespace angspec::detail::limit
