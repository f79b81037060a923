#pragma once

#include "angspec/cocycle/regularity.hpp"
#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/formula.hpp"
#include "angspec/orbits/formula_matrices.hpp"
#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/orbits/model_program.hpp"
#include "angspec/orbits/newton.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec {
namespace detail::models {

/// Whether two lists of values differ by at most so much, relative to the largest.
template <Real T>
bool nearly_equal(const T* a, const T* b, Index count, const T& tolerance) {
    T size(0);
    for (Index k = 0; k < count; ++k) {
        size = std::max<T>(size, abs(a[k]));
    }
    return std::equal(a, a + count, b,
                      [&](const T& x, const T& y) { return abs(x - y) <= tolerance * size; });
}

template <Real T>
class SystemBuilder {
public:
    SystemBuilder(const Model& model, const Settings& settings)
        : program_(model, settings), model_(program_.model), d_(model_.dimension) {
        std::vector<FormulaText> parameters;
        for (const auto& entry : model_.parameters) {
            parameters.push_back(entry.second);
        }
        static_cast<void>(constant_values<T>(program_.scope, parameters));
        try {
            plain_ = std::make_shared<const Dynamics<T>>(
                Dynamics<T>{compile_formulas<T>(program_.scope.graph(), program_.function)});
        } catch (const InputError& error) {
            fail(error.what());
        }
        evolution_.dynamics = plain_;
        if (const auto& switched = program_.switched) {
            evolution_.dynamics = std::make_shared<const Dynamics<T>>(
                Dynamics<T>{compile_formulas<T>(switched->held.graph, switched->function),
                            switched->held.surfaces,
                            compile_formulas<T>(switched->held.graph, switched->gauges)});
        }
    }

    System<T> build(std::optional<Index> steps) {
        window_ = program_.window();
        System<T> system = model_.kind == Model::Kind::matrix ? linear() : variational(steps);
        // All is known of a periodic orbit before it is read.
        if (system.remarks && !system.iterated) {
            const std::vector<std::string> remarks = std::exchange(system.remarks, {})();
            notes_.insert(notes_.end(), remarks.begin(), remarks.end());
        }
        system.window = window_;
        system.parameters = program_.settings();
        system.warnings = notes_;
        system.reading = program_.reading();
        return system;
    }

private:
    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError(model_.source + ": " + cause);
    }

    T value(const FormulaText& formula) { return constant_value<T>(program_.scope, formula); }

    T positive(const std::string& option) {
        const FormulaText& formula = model_.options.at(option);
        T result = value(formula);
        if (!(to_double(result) > 0) || !isfinite(to_double(result))) {
            throw InputError(formula.place + ": the value must be positive, and is " +
                             formula.text);
        }
        return result;
    }

    Matrix<T> points(const std::vector<FormulaText>& formulas) {
        Matrix<T> result(d_, std::ssize(formulas) / d_);
        const std::vector<T> values = constant_values<T>(program_.scope, formulas);
        std::copy(values.begin(), values.end(), result.data());
        return result;
    }

    System<T> linear() {
        const auto source = std::make_shared<const FormulaMatrices<T>>(
            plain_->function, d_, model_.source, program_.count("period", 1));
        const auto reader = [source](Time first, Index count, T* out) {
            source->read(first, count, out);
        };
        const Time begin = program_.count("begin", -max_steps).value_or(0);
        const Cocycle<T> all(d_, {.begin = begin, .end = endless}, reader, {}, source);
        const std::optional<Index> period = program_.count("period", 1);
        for (Time n = begin; period && n < begin + std::min<Index>(*period, 16); ++n) {
            // The rounding of a formula is unknown; a wrong period shows in the leading digits.
            if (!nearly_equal(source->at(n).data(), source->at(n + *period).data(), d_ * d_,
                              sqrt(epsilon<T>()))) {
                fail("the matrices at n = " + std::to_string(n) + " and one period later differ");
            }
        }
        return {period || !program_.uses_time
                    ? Cocycle<T>(d_, {}, reader, period.value_or(1), source)
                    : all};
    }

    /// The evolution, in which the marked variables keep their values.
    Evolution<T> with_resting(const std::vector<bool>& rests) const {
        std::vector<std::size_t> resting;
        for (std::size_t i = 0; i < rests.size(); ++i) {
            if (rests[i]) {
                resting.push_back(i);
            }
        }
        Evolution<T> result = evolution_;
        if (resting.empty()) {
            return result;
        }
        Dynamics<T> dynamics = *evolution_.dynamics;
        dynamics.function.evaluator = [make = dynamics.function.evaluator, resting,
                                       is_flow = result.h.has_value()]() {
            return typename Linearised<T>::Evaluator(
                [f = make(), resting, is_flow](const T& t, const T* x, T* value, T* coefficients) {
                    f(t, x, value, coefficients);
                    for (const std::size_t i : resting) {
                        // A formula that is undefined must still be reported.
                        if (isfinite(value[i])) {
                            value[i] = is_flow ? T(0) : x[i];
                        }
                    }
                });
        };
        result.dynamics = std::make_shared<const Dynamics<T>>(std::move(dynamics));
        return result;
    }

    System<T> variational(std::optional<Index> steps) {
        if (model_.kind == Model::Kind::flow) {
            evolution_.h = positive("h");
            if (model_.options.contains("step")) {
                evolution_.substeps =
                    substeps_for(to_double(*evolution_.h),
                                 constant_value<double>(program_.scope, model_.options.at("step")));
            }
        }
        Vector<T> start = points(model_.start.empty() ? model_.guess : model_.start).col(0);
        if (model_.orbit == Model::Orbit::forward) {
            return forward(start);
        }
        if (model_.orbit == Model::Orbit::periodic) {
            return evolution_.h ? periodic_flow(start) : periodic_map(start);
        }
        const VectorFunction<T> function = step_function<T>({plain_});
        start = evolution_.h ? equilibrium(function, start) : fixed_point(function, start);
        std::string place;
        for (Index k = 0; k < std::min<Index>(d_, 8); ++k) {
            place += (k == 0 ? "" : ", ") + to_text(start(k), 10);
        }
        notes_.push_back("Newton's method found the fixed point (" + place +
                         (d_ > 8 ? ", ...)" : ")"));
        if (model_.orbit == Model::Orbit::fixed) {
            return at_rest(start);
        }
        const Time middle = steps.value_or(window_.steps.value_or(default_steps)) / 2;
        return {cocycle_along(function, homoclinic_orbit(function, start, points(model_.guess)),
                              program_.count("peak", -max_steps).value_or(middle))};
    }

    System<T> at_rest(const Vector<T>& point) {
        const std::vector<Surface>& surfaces = evolution_.dynamics->surfaces;
        const std::vector<T> state = make_walker(evolution_)->state_at(0, point.data());
        for (std::size_t s = 0; s < surfaces.size(); ++s) {
            if (surfaces[s] == Surface::level && state[to_size(d_) + s] == 0) {
                notes_.emplace_back(
                    "the fixed point lies on a switching surface, where the flow may have no "
                    "derivative; the matrix is that of the branch which the formulas take there");
                break;
            }
        }
        return orbit_system<T>({with_resting(std::vector(to_size(d_), true)), point, true});
    }

    bool is_fixed(const Vector<T>& start) const {
        const auto stays = [&](const Vector<T>& image) {
            return nearly_equal(start.data(), image.data(), d_, T(64 * epsilon<T>()));
        };
        Vector<T> image(d_);
        plain_->function.evaluator()(T(0), start.data(), image.data(), nullptr);
        if (!evolution_.h) {
            return stays(image);
        }
        // A stiff field is far from 0 even at the number that is nearest to its zero.
        const T drift = *evolution_.h * max_norm<T>(image);
        const T size = max_norm<T>(start);
        if (!(drift <= sqrt(epsilon<T>()) * size) || drift <= 64 * epsilon<T>() * size) {
            return drift <= 64 * epsilon<T>() * size;
        }
        step_function(evolution_).evaluate(T(0), start.data(), image.data(), nullptr);
        return stays(image);
    }

    System<T> forward(const Vector<T>& start) {
        const Index transient = program_.count("transient", 0).value_or(0);
        // Iterating would let the rounding of the start carry it away from an unstable point.
        if (!program_.uses_time && is_fixed(start)) {
            notes_.emplace_back("the start is a fixed point, so the system is autonomous");
            return at_rest(start);
        }
        window_.movable = !program_.uses_time;
        std::vector<std::string> names;
        for (const FormulaText& variable : model_.variables) {
            names.push_back(variable.text);
        }
        return orbit_system<T>(
            {with_resting(program_.idle_variables()), start, false, transient, std::move(names)});
    }

    /// The guess, or so many points of the orbit from the start.
    Matrix<T> first_points(const Vector<T>& start, Index count) {
        return model_.guess.empty()
                   ? ForwardOrbit<T>(step_function(evolution_), start).points(0, count)
                   : points(model_.guess);
    }

    System<T> periodic_map(const Vector<T>& start) {
        const Index guessed = std::ssize(model_.guess) / d_;
        const Index count = program_.count("period", 1).value_or(guessed);
        if (guessed > 0 && guessed != count) {
            fail("the guess has " + std::to_string(guessed) + " points, but the period is " +
                 std::to_string(count));
        }
        const VectorFunction<T> map = step_function(evolution_);
        const Matrix<T> x = periodic_orbit(map, first_points(start, count));
        check_period(map, x);
        return orbit_system<T>({evolution_, x, true});
    }

    /// The most steps that error control takes from one of these points to the next.
    Index controlled_substeps(const Matrix<T>& x) const {
        const auto walker = make_walker(evolution_);
        std::size_t most = 1;
        for (Time n = 0; n < x.cols(); ++n) {
            std::vector<T> state = walker->state_at(n, &x(0, n));
            Route<T> route;
            walker->advance(n, state.data(), state.data(), {.route = &route});
            most = std::max(most, route.size());
        }
        return std::min(static_cast<Index>(most), max_substeps);
    }

    /// Newton's method needs a smooth map, and so equal steps. Their number grows until the error
    /// is small along the orbit that was found.
    System<T> periodic_flow(const Vector<T>& start) {
        const T period = positive("period");
        const Index guessed = std::ssize(model_.guess) / d_;
        const double maps = guessed > 0 ? static_cast<double>(guessed)
                                        : std::round(to_double(T(period / positive("h"))));
        require_table_fits(maps, to_size(d_ * d_) * sizeof(T), "one period");
        const Index count = std::max<Index>(1, static_cast<Index>(maps));
        Cycle<T> cycle{.points = {}, .h = period / T(count)};
        evolution_.h = cycle.h;
        const bool is_given = evolution_.substeps > 0;
        if (is_given) {
            evolution_.substeps =
                substeps_for(to_double(cycle.h),
                             constant_value<double>(program_.scope, model_.options.at("step")));
        }
        cycle.points = first_points(start, count);
        evolution_.substeps = is_given ? evolution_.substeps : controlled_substeps(cycle.points);
        for (int attempt = 0;; ++attempt) {
            if (program_.uses_time) {
                const VectorFunction<T> map =
                    step_function<T>({evolution_.dynamics, cycle.h, evolution_.substeps, false});
                cycle.points = periodic_orbit(map, cycle.points);
                check_period(map, cycle.points);
            } else {
                cycle = close_cycle(evolution_, cycle);
                evolution_.h = cycle.h;
            }
            System<T> system = orbit_system<T>({evolution_, cycle.points, true});
            const double excess = system.cocycle.source()->error_before(count) / flow_tolerance;
            if (is_given || excess <= 1 || attempt == 3) {
                notes_.push_back("the period is " + to_text(T(cycle.h * T(count)), 9) +
                                 ", so h = " + to_text(cycle.h, 9) + " divides it into " +
                                 std::to_string(count) + " steps");
                note_laps(cycle);
                return system;
            }
            const double factor = std::min(4.0, 1.2 * std::pow(excess, 1.0 / 8));
            evolution_.substeps = std::min(
                max_substeps,
                static_cast<Index>(std::ceil(factor * static_cast<double>(evolution_.substeps))));
        }
    }

    /// A rough period near a multiple of the true one gives the cycle several times over.
    void note_laps(const Cycle<T>& cycle) {
        const Index count = cycle.points.cols();
        for (Index laps = 12; laps > 1 && !program_.uses_time; --laps) {
            Vector<T> back = cycle.points.col(count / laps);
            if (count % laps != 0) {
                const Vector<T> before = back;
                const T rest = cycle.h * T(count % laps) / T(laps);
                step_function<T>({evolution_.dynamics, rest, evolution_.substeps, false})
                    .evaluate(T(0), before.data(), back.data(), nullptr);
            }
            if (nearly_equal(cycle.points.data(), back.data(), d_, T(1000 * flow_tolerance))) {
                notes_.push_back("Newton's method found " + std::to_string(laps) +
                                 " laps of an orbit with the shorter period " +
                                 to_text(T(cycle.h * T(count) / T(laps)), 9));
                return;
            }
        }
    }

    void check_period(const VectorFunction<T>& map, const Matrix<T>& x) {
        const Index count = x.cols();
        const T tolerance = sqrt(epsilon<T>());
        Matrix<T> again(d_, count);
        Matrix<T> early(d_, d_);
        Matrix<T> late(d_, d_);
        bool repeats = true;
        // An equilibrium repeats with any period, and its Jacobians need not.
        for (Index n = 0; n < count && program_.uses_time; ++n) {
            T* const image = &again(0, (n + 1) % count);
            map.evaluate(T(n), &x(0, n), image, early.data());
            map.evaluate(T(n + count), &x(0, n), image, late.data());
            repeats = repeats && nearly_equal(early.data(), late.data(), d_ * d_, tolerance);
        }
        if (program_.uses_time &&
            !(repeats && nearly_equal(x.data(), again.data(), x.size(), tolerance))) {
            fail("the formulas depend on the time, and do not repeat with this period");
        }
        for (Index shift = 1; shift < count && !program_.uses_time; ++shift) {
            if (count % shift == 0 &&
                nearly_equal(x.data(), &x(0, shift), d_ * (count - shift), tolerance)) {
                notes_.push_back("Newton's method found an orbit of the shorter period " +
                                 std::to_string(shift));
                return;
            }
        }
    }

    ModelProgram program_;
    const Model& model_;
    Index d_;
    /// The formulas as they are written, with no mode held.
    SharedDynamics<T> plain_;
    Evolution<T> evolution_;
    WindowOptions window_;
    std::vector<std::string> notes_;
};

}  // namespace detail::models

template <Real T>
System<T> model_system(const Model& model, const Settings& settings, std::optional<Index> steps) {
    return detail::models::SystemBuilder<T>(model, settings).build(steps);
}

}  // namespace angspec
