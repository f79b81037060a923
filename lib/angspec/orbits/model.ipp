#pragma once

#include "angspec/orbits/formula.hpp"
#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/orbits/model_program.hpp"
#include "angspec/orbits/newton.hpp"
#include "angspec/orbits/regularity.hpp"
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
        : program_(model, settings), model_(program_.model), d_(model.dimension) {
        for (const auto& entry : model_.parameters) {
            static_cast<void>(value(entry.second));
        }
        try {
            function_ =
                compile_formulas<T>(program_.scope.graph(), program_.values, program_.derivatives);
        } catch (const InputError& error) {
            fail(error.what());
        }
    }

    System<T> build(std::optional<Index> steps) {
        window_ = program_.window();
        const Cocycle<T> cocycle =
            model_.kind == Model::Kind::matrix ? linear() : variational(steps);
        return {.cocycle = cocycle,
                .window = window_,
                .time_step = h_,
                .parameters = program_.settings(),
                .iterated = iterated_,
                .warnings = notes_};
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
        for (Index k = 0; k < result.size(); ++k) {
            result(k) = value(formulas[to_size(k)]);
        }
        return result;
    }

    Cocycle<T> linear() {
        const auto reader = [f = function_, d = d_, source = model_.source](Time first, Index count,
                                                                            T* out) {
            for (Index k = 0; k < count; ++k) {
                f.evaluate(T(first + k), nullptr, out + k * d * d, nullptr);
            }
            const Index bad = first_irregular(out, d, count, singular_condition<T>(d));
            if (bad < count) {
                throw InputError(source + ": the matrix at n = " + std::to_string(first + bad) +
                                 " " + irregularity(out + bad * d * d, d));
            }
        };
        const Time begin = program_.count("begin", -max_steps).value_or(0);
        const Cocycle<T> all(d_, {.begin = begin, .end = endless}, reader);
        const std::optional<Index> period = program_.count("period", 1);
        for (Time n = begin; period && n < begin + std::min<Index>(*period, 16); ++n) {
            // The rounding of a formula is unknown; a wrong period shows in the leading digits.
            if (!nearly_equal(all(n).data(), all(n + *period).data(), d_ * d_,
                              sqrt(epsilon<T>()))) {
                fail("the matrices at n = " + std::to_string(n) + " and one period later differ");
            }
        }
        return period || !program_.uses_time ? Cocycle<T>(d_, {}, reader, period.value_or(1)) : all;
    }

    /// The map itself, or the time-h map with a step that suits the orbit from `start`.
    VectorFunction<T> discrete_map(const Vector<T>& start) {
        if (!h_) {
            return function_;
        }
        Vector<double> rounded(d_);
        std::transform(start.data(), start.data() + d_, rounded.data(), to_double<T>);
        const IntegrationPlan plan = program_.plan(rounded, to_double(*h_));
        substeps_ = plan.substeps;
        notes_.push_back(describe(plan, to_double(*h_)));
        return time_h_map(function_, *h_, substeps_);
    }

    Cocycle<T> variational(std::optional<Index> steps) {
        if (model_.kind == Model::Kind::flow) {
            h_ = positive("h");
        }
        Vector<T> start = points(model_.start.empty() ? model_.guess : model_.start).col(0);
        if (model_.orbit == Model::Orbit::forward) {
            return forward(start);
        }
        if (model_.orbit == Model::Orbit::periodic) {
            return periodic(start);
        }
        start = h_ ? equilibrium(function_, start) : fixed_point(function_, start);
        std::string place;
        for (Index k = 0; k < std::min<Index>(d_, 8); ++k) {
            place += (k == 0 ? "" : ", ") + to_text(start(k), 10);
        }
        notes_.push_back("Newton's method found the fixed point (" + place +
                         (d_ > 8 ? ", ...)" : ")"));
        if (model_.orbit == Model::Orbit::fixed) {
            return cocycle_along<T>(discrete_map(start), start);
        }
        const Time middle = steps.value_or(window_.steps.value_or(default_steps)) / 2;
        return cocycle_along(function_, homoclinic_orbit(function_, start, points(model_.guess)),
                             program_.count("peak", -max_steps).value_or(middle));
    }

    Cocycle<T> forward(const Vector<T>& start) {
        const VectorFunction<T> map = discrete_map(start);
        const Index transient = program_.count("transient", 0).value_or(0);
        Vector<T> image(d_);
        map.evaluate(T(0), start.data(), image.data(), nullptr);
        // Iterating would let the rounding of the start carry it away from an unstable point.
        if (!program_.uses_time &&
            nearly_equal(start.data(), image.data(), d_, T(64 * epsilon<T>()))) {
            notes_.emplace_back("the start is a fixed point, so the system is autonomous");
            return cocycle_along<T>(map, start);
        }
        iterated_ = true;
        window_.movable = !program_.uses_time;
        return ForwardOrbit<T>(map, start).cocycle(transient);
    }

    Cocycle<T> periodic(const Vector<T>& start) {
        Index count = std::ssize(model_.guess) / d_;
        if (h_) {
            const T period = positive("period");
            const double maps =
                count > 0 ? static_cast<double>(count) : std::round(to_double(T(period / *h_)));
            require_table_fits(maps, to_size(d_ * d_) * sizeof(T), "one period");
            count = std::max<Index>(1, static_cast<Index>(maps));
            h_ = period / T(count);
        } else if (const auto period = program_.count("period", 1)) {
            if (count > 0 && count != *period) {
                fail("the guess has " + std::to_string(count) + " points, but the period is " +
                     std::to_string(*period));
            }
            count = *period;
        }
        VectorFunction<T> map = discrete_map(start);
        Matrix<T> x = model_.guess.empty() ? ForwardOrbit<T>(map, start).points(0, count)
                                           : points(model_.guess);
        if (h_ && !program_.uses_time) {
            const Cycle<T> cycle = limit_cycle<T>(function_, {.points = x, .h = *h_}, substeps_);
            h_ = cycle.h;
            x = cycle.points;
            map = time_h_map(function_, *h_, substeps_);
        } else {
            x = periodic_orbit(map, x);
            check_period(map, x);
        }
        if (h_) {
            notes_.push_back("the period is " + to_text(T(*h_ * T(count)), 9) +
                             ", so h = " + to_text(*h_, 9) + " divides it into " +
                             std::to_string(count) + " steps");
        }
        return cocycle_along(map, x);
    }

    void check_period(const VectorFunction<T>& map, const Matrix<T>& x) {
        const Index count = x.cols();
        const T tolerance = sqrt(epsilon<T>());
        Matrix<T> again(d_, count);
        for (Index n = 0; n < count; ++n) {
            map.evaluate(T(n + count), &x(0, n), &again(0, (n + 1) % count), nullptr);
        }
        if (!nearly_equal(x.data(), again.data(), x.size(), tolerance)) {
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
    VectorFunction<T> function_;
    WindowOptions window_;
    std::optional<T> h_;
    Index substeps_ = 1;
    bool iterated_ = false;
    std::vector<std::string> notes_;
};

}  // namespace detail::models

template <Real T>
System<T> model_system(const Model& model, const Settings& settings, std::optional<Index> steps) {
    return detail::models::SystemBuilder<T>(model, settings).build(steps);
}

}  // namespace angspec
