#include "python/inputs.hpp"

#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/orbits/jacobian_check.hpp"

#include <fmt/format.h>
#include <pybind11/numpy.h>

#include <future>

namespace angspec::python {
namespace sources {

using Array = py::array_t<double>;

/// An object that any thread may let go of.
std::shared_ptr<py::object> shared(py::object object) {
    return {new py::object(std::move(object)), [](py::object* own) {
                const py::gil_scoped_acquire lock;
                delete own;
            }};
}

/// Reads the N x d x d array where it lies, in any order of memory.
System<double> of_array(const Array& array, bool periodic, const std::shared_ptr<Watch>& watch) {
    const Index d = array.shape(1);
    const Index count = array.shape(0);
    const auto reader = [owner = shared(array), entries = array.unchecked<3>(), d, watch](
                            Time first, Index steps, double* out) {
        watch->check();
        for (Time n = first; n < first + steps; ++n) {
            for (Index j = 0; j < d; ++j) {
                for (Index i = 0; i < d; ++i) {
                    *out++ = entries(n, i, j);
                }
            }
        }
    };
    const Cocycle<double> cocycle(d, {0, count}, reader);
    return {.cocycle = periodic || count == 1 ? periodic_cocycle(cocycle) : cocycle,
            .reading = fmt::format("an array: {0} {1} of size {2} x {2}", count,
                                   count == 1 ? "matrix" : "matrices", d)};
}

/// `evaluate(t, x, with_jacobian)` returns the value and then the Jacobian's columns, in one array.
System<double> of_functions(const py::dict& dynamics, const std::shared_ptr<Watch>& watch) {
    const auto point = dynamics["start"].cast<std::vector<double>>();
    const Index d = std::ssize(point);
    const Vector<double> start = Eigen::Map<const Vector<double>>(point.data(), d);
    const VectorFunction<double> function{
        d, [evaluate = shared(dynamics["evaluate"]), d, watch](const double& t, const double* x,
                                                               double* value, double* jacobian) {
            watch->check();
            const py::gil_scoped_acquire lock;
            const auto result = (*evaluate)(t, Array(d, x), jacobian != nullptr).cast<Array>();
            std::copy_n(result.data(), d, value);
            if (jacobian != nullptr) {
                std::copy_n(result.data() + d, d * d, jacobian);
            }
        }};
    FlowOptions flow;
    std::optional<double> h;
    take(dynamics, "transient", flow.transient);
    take(dynamics, "step", flow.step);
    take(dynamics, "h", h);
    const py::gil_scoped_release unlock;
    System<double> system = h ? flow_system(function, start, *h, flow)
                              : ForwardOrbit<double>(function, start).system(flow.transient);
    system.window.movable = true;
    system.reading =
        fmt::format("a Python {} in {} variables; Jacobians along the orbit from its start",
                    h ? "flow" : "map", d);
    return with_checked_jacobian(system, function);
}

}  // namespace sources

Spelling keyword_spelling() {
    return {.option =
                [](Option option, std::string_view value) {
                    if (option == Option::set) {
                        return value.empty() ? "parameters="
                                             : fmt::format("parameters=dict({})", value);
                    }
                    const std::string name =
                        option == Option::from ? "from_=" : to_string(option) + std::string("=");
                    const bool numbers =
                        value.find_first_not_of("0123456789,.") == std::string_view::npos;
                    return name +
                           fmt::format(
                               fmt::runtime(!numbers                                    ? "\"{}\""
                                            : value.find(',') == std::string_view::npos ? "{}"
                                                                                        : "({})"),
                               value);
                },
            .command = [](std::string_view name) { return fmt::format("angspec.{}()", name); }};
}

void Watch::check() const {
    if (stopped_) {
        throw std::runtime_error("the work was stopped");
    }
}

void Watch::report(std::string_view stage, double done) {
    check();
    const std::lock_guard lock(mutex_);
    progress_ = {std::string(stage), done};
}

void Watch::oversee(const std::function<void()>& job, const py::object& show) {
    std::future<void> work = std::async(std::launch::async, job);
    const auto ends_within = [&](std::chrono::milliseconds time) {
        const py::gil_scoped_release unlock;
        return work.wait_for(time) == std::future_status::ready;
    };
    try {
        while (!ends_within(std::chrono::milliseconds(100))) {
            if (PyErr_CheckSignals() != 0) {
                throw py::error_already_set();
            }
            std::unique_lock lock(mutex_);
            const std::pair<std::string, double> now = progress_;
            lock.unlock();
            show(now.first, now.second);
        }
    } catch (...) {
        stopped_ = true;
        while (!ends_within(std::chrono::milliseconds(100))) {
        }
        throw;
    }
    work.get();
}

run::SystemRequest system_of(const py::dict& options, const std::shared_ptr<Watch>& watch) {
    run::SystemRequest request;
    std::optional<std::string> layout;
    take(options, "name", request.name);
    take(options, "model", request.model);
    take(options, "parameters", request.settings);
    take(options, "periodic", request.read.periodic);
    take(options, "variable", request.read.variable);
    take(options, "columns", request.read.columns);
    take(options, "layout", layout);
    if (layout) {
        request.read.layout = run::layout_named(*layout);
    }
    if (options.contains("array")) {
        request.given = sources::of_array(options["array"].cast<sources::Array>(),
                                          std::exchange(request.read.periodic, false), watch);
    } else if (options.contains("dynamics")) {
        request.given = sources::of_functions(options["dynamics"], watch);
    }
    return request;
}

run::AnalysisRequest analysis_of(const py::dict& options) {
    run::AnalysisRequest request;
    take(options, "dim", request.dimensions);
    take(options, "steps", request.window.steps);
    take(options, "first", request.window.first);
    take(options, "buffer", request.window.buffer);
    take(options, "bundles", request.window.bundles);
    take(options, "lines", request.lines);
    take(options, "leading", request.window.leading);
    take(options, "from_", request.from);
    take(options, "window", request.stretch);
    take(options, "gap", request.gap);
    take(options, "effort", request.effort);
    std::string kind = to_string(request.kind);
    take(options, "kind", kind);
    request.kind = run::kind_named(kind);
    return request;
}

run::Resources resources_of(const py::dict& options, const std::shared_ptr<Watch>& watch) {
    run::Resources resources{
        .progress = [watch](std::string_view stage, double done) { watch->report(stage, done); },
        .spelling = keyword_spelling()};
    take(options, "digits", resources.digits);
    take(options, "threads", resources.threads);
    return resources;
}

run::Columns columns_of(const py::handle& value, const char* name) {
    if (py::isinstance<py::str>(value)) {
        return {value.cast<std::string>()};
    }
    const auto array = value.cast<py::array_t<double, py::array::f_style | py::array::forcecast>>();
    return {name, Eigen::Map<const Matrix<double>>(array.data(), array.shape(0), array.shape(1))};
}

}  // namespace angspec::python
