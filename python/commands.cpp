// The module angspec._core: a dictionary of options to a request, and its result to an Outcome.

#include "angspec/report/certificate_layout.hpp"
#include "angspec/report/checks_layout.hpp"
#include "angspec/report/result_text.hpp"
#include "angspec/report/save.hpp"
#include "angspec/report/spectrum_page.hpp"
#include "angspec/report/sweep_plot.hpp"
#include "angspec/run/limit.hpp"
#include "angspec/run/spectrum.hpp"
#include "angspec/run/sweep.hpp"
#include "python/inputs.hpp"

#include <pybind11/numpy.h>
#include <nlohmann/json.hpp>

namespace angspec::python {

struct Outcome {
    std::string json;
    std::string text;
    std::shared_ptr<const run::SpectrumResult> spectrum = {};
};

/// Runs the request, and saves its result if the options name a folder.
template <class Request, class Result>
    requires std::copyable<Result>
Outcome deliver(Result (*command)(const Request&), const Request& request, const py::dict& options,
                Watch& watch) {
    std::optional<std::string> out;
    take(options, "out", out);
    Outcome outcome;
    watch.oversee(
        [&] {
            std::optional<OutputFolder> folder;
            if (out) {
                folder.emplace(*out, std::vector<std::string>{"result.json"});
            }
            Result result = command(request);
            if (folder) {
                report::save(*folder, result);
            }
            outcome = {json_text(as_json(result)),
                       spelled(report::text(result), keyword_spelling())};
            if constexpr (std::same_as<Result, run::SpectrumResult>) {
                outcome.spectrum = std::make_shared<const Result>(std::move(result));
            }
        },
        options["show"]);
    return outcome;
}

Outcome spectrum(const py::dict& options, const std::shared_ptr<Watch>& watch) {
    run::SpectrumRequest request{.system = system_of(options, watch),
                                 .analysis = analysis_of(options),
                                 .resources = resources_of(options, watch)};
    take(options, "history", request.history);
    take(options, "until", request.until);
    take(options, "max_steps", request.max_steps);
    take(options, "dt", request.time_step);
    if (options.contains("subspace")) {
        request.subspace = columns_of(options["subspace"], "subspace");
    }
    return deliver(run::spectrum, request, options, *watch);
}

Outcome limit(const py::dict& options, const std::shared_ptr<Watch>& watch) {
    run::LimitRequest request{.system = system_of(options, watch),
                              .resources = resources_of(options, watch)};
    take(options, "dim", request.dimensions);
    take(options, "max_denominator", request.options.max_denominator);
    take(options, "tolerance", request.options.tolerance);
    take(options, "gap", request.options.gap);
    take(options, "effort", request.options.effort);
    return deliver(run::limit, request, options, *watch);
}

Outcome angles(const py::dict& options, const std::shared_ptr<Watch>& watch) {
    return deliver(run::angles,
                   {columns_of(options["first"], "first"), columns_of(options["second"], "second"),
                    resources_of(options, watch)},
                   options, *watch);
}

Outcome precision(const py::dict& options, const std::shared_ptr<Watch>& watch) {
    return deliver(run::precision,
                   {system_of(options, watch), analysis_of(options), resources_of(options, watch)},
                   options, *watch);
}

Outcome verify(const py::dict& options, const std::shared_ptr<Watch>& watch) {
    run::VerifyRequest request{.system = system_of(options, watch),
                               .analysis = analysis_of(options),
                               .resources = resources_of(options, watch)};
    take(options, "perturbation", request.perturbation);
    take(options, "transform", request.transform);
    take(options, "seed", request.seed);
    return deliver(run::verify, request, options, *watch);
}

Outcome certify(const py::dict& options, const std::shared_ptr<Watch>& watch) {
    return deliver(
        run::certify,
        {system_of(options, watch), analysis_of(options).dimensions, resources_of(options, watch)},
        options, *watch);
}

Outcome sweep(const py::dict& options, const std::shared_ptr<Watch>& watch) {
    run::SweepRequest request{.system = system_of(options, watch),
                              .out = options["out"].cast<std::string>(),
                              .analysis = analysis_of(options),
                              .resources = resources_of(options, watch)};
    take(options, "vary", request.vary);
    take(options, "limit", request.limit);
    take(options, "max_denominator", request.max_denominator);
    take(options, "tolerance", request.tolerance);
    Outcome outcome;
    watch->oversee(
        [&] {
            const run::SweepResult result = run::sweep(request);
            outcome = {json_text({{"computed", result.computed}}),
                       report::plot_sweep(result.table)};
        },
        options["show"]);
    return outcome;
}

/// The tables of the result's page, if it has one.
std::string html_of(const Outcome& outcome) {
    std::string html;
    if (outcome.spectrum) {
        const report::Page page = report::page(*outcome.spectrum);
        for (const report::Block& block : page.sections.front().blocks) {
            if (const auto* const table = std::get_if<report::Table>(&block)) {
                html += to_html(*table);
            }
        }
    }
    return html;
}

/// The bases of the bundles and the angles between them.
py::tuple arrays_of(const Outcome& outcome) {
    if (!outcome.spectrum || !outcome.spectrum->bundles) {
        throw InputError("this result has no bundles");
    }
    const auto arrays = std::make_shared<run::BundleArrays>();
    {
        const py::gil_scoped_release unlock;
        *arrays = outcome.spectrum->bundles->arrays();
    }
    const py::capsule owner(new std::shared_ptr(arrays), [](void* own) {
        delete static_cast<std::shared_ptr<run::BundleArrays>*>(own);
    });
    return py::make_tuple(
        py::array_t<double>({arrays->times, arrays->dimension, arrays->vectors},
                            arrays->bases.data(), owner),
        py::array_t<double>({arrays->times, arrays->pairs}, arrays->angles.data(), owner));
}

/// A message may quote bytes of a file that are no UTF-8.
void raise(const char* type, const std::exception& error) {
    const std::string message = spelled(error.what(), keyword_spelling());
    const py::object text = py::bytes(message).attr("decode")("utf-8", "replace");
    PyErr_SetObject(py::module_::import("angspec._errors").attr(type).ptr(), text.ptr());
}

}  // namespace angspec::python

PYBIND11_MODULE(_core, module) {
    using namespace angspec;
    using namespace angspec::python;
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const InputError& error) {
            python::raise("InputError", error);
        } catch (const ComputationError& error) {
            python::raise("ComputationError", error);
        }
    });
    py::class_<Outcome>(module, "Outcome")
        .def_readonly("json", &Outcome::json)
        .def_readonly("text", &Outcome::text)
        .def_property_readonly("html", html_of)
        .def("arrays", arrays_of);
    module.def("call", [](const std::string& command, const py::dict& options) {
        static const std::map<std::string,
                              Outcome (*)(const py::dict&, const std::shared_ptr<Watch>&)>
            commands{{"spectrum", spectrum},           {"limit", limit}, {"angles", angles},
                     {"precision", python::precision}, {"sweep", sweep}, {"verify", python::verify},
                     {"certify", python::certify}};
        return commands.at(command)(options, std::make_shared<Watch>());
    });
    module.def("catalogue", [] { return json_text(as_json(systems::catalogue())); });
    module.attr("version") = run::version();
}
