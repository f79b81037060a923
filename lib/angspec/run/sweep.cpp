#include "angspec/run/sweep.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/sweep_file.hpp"
#include "angspec/run/limit.hpp"
#include "angspec/run/spectrum.hpp"
#include "angspec/run/workflow.hpp"
#include "angspec/scalar/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace angspec {
namespace detail::sweep_run {

void require_consistent(const run::SweepRequest& request) {
    const WindowOptions& window = request.analysis.window;
    for (const auto& [option, given] :
         {std::pair{Option::steps, window.steps.has_value()},
          {Option::first, window.first.has_value()},
          {Option::buffer, window.buffer.has_value()},
          {Option::bundles, !window.bundles.empty() || request.analysis.lines},
          {Option::leading, window.leading.has_value()},
          {Option::kind, request.analysis.kind != SpectrumKind::outer}}) {
        if (request.limit && given) {
            throw InputError(mention(option) + " is for finite time, and does not go with ‹limit›");
        }
    }
    if (!request.limit && (request.max_denominator || request.tolerance)) {
        throw InputError("‹max_denominator› and ‹tolerance› go with ‹limit›");
    }
}

Settings options_of(const run::SweepRequest& request) {
    const run::AnalysisRequest& analysis = request.analysis;
    Settings options{
        {mention(Option::dim), fmt::format("{}", fmt::join(analysis.dimensions, ","))},
        {mention(Option::bundles),
         analysis.lines ? "lines" : fmt::format("{}", fmt::join(analysis.window.bundles, ","))},
        {mention(Option::kind), to_string(analysis.kind)},
        {mention(Option::limit), request.limit ? "yes" : "no"}};
    for (const auto& [option, value] :
         std::initializer_list<std::pair<Option, std::optional<double>>>{
             {Option::steps, analysis.window.steps},
             {Option::first, analysis.window.first},
             {Option::buffer, analysis.window.buffer},
             {Option::leading, analysis.window.leading},
             {Option::from, analysis.from},
             {Option::window, analysis.stretch},
             {Option::gap, analysis.gap},
             {Option::effort, analysis.effort},
             {Option::digits, request.resources.digits},
             {Option::max_denominator, request.max_denominator},
             {Option::tolerance, request.tolerance}}) {
        if (value) {
            options[mention(option)] = fmt::format("{}", *value);
        }
    }
    return options;
}

SweepPlan plan_of(const run::SweepRequest& request) {
    const run::SystemRequest& system = request.system;
    std::vector<GridAxis> axes;
    for (const std::string& text : request.vary) {
        axes.push_back(parse_axis(text, wanted_digits(request.resources)));
        if (system.settings.contains(axes.back().name)) {
            throw InputError(axes.back().name + " is both set and varied");
        }
    }
    SweepPlan plan{ParameterGrid(axes), request.recorded.value_or(options_of(request)),
                   request.shard};
    plan.settings["the version"] = run::version();
    for (const auto& [name, value] : system.settings) {
        plan.settings[spelled(mention(Option::set, name), request.resources.spelling)] = value;
    }
    // A model is known by its content: it may be moved, but not edited.
    const systems::detail::Source source = systems::detail::source_of(system);
    plan.settings["the system"] =
        source == systems::detail::Source::built_in || source == systems::detail::Source::given
            ? system.name
            : "a file with the checksum " + (system.model
                                                 ? checksum(*system.model)
                                                 : checksum(read_bytes(system.name).bytes));
    return plan;
}

run::Spectra at_point(const run::SweepRequest& request, const Settings& point) {
    run::SystemRequest system = request.system;
    system.settings.insert(point.begin(), point.end());
    const run::Resources resources{.digits = request.resources.digits,
                                   .spelling = request.resources.spelling};
    const run::AnalysisRequest& analysis = request.analysis;
    if (!request.limit) {
        return run::spectrum({.system = system, .analysis = analysis, .resources = resources});
    }
    const LimitOptions options{request.max_denominator.value_or(LimitOptions().max_denominator),
                               request.tolerance.value_or(0), analysis.gap, analysis.effort};
    run::LimitResult result = run::limit({system, analysis.dimensions, options, resources});
    // The table has no column for them.
    result.warnings.insert(result.warnings.begin(), result.assumptions.begin(),
                           result.assumptions.end());
    return result;
}

}  // namespace detail::sweep_run

detail::PointCells detail::cells_of(const run::Spectra& result) {
    const auto text = [](const run::Number& value) {
        return value.decimal().empty() ? to_text<double>(value) : value.decimal();
    };
    PointCells cells{.warnings = result.warnings};
    std::ranges::transform(result.lyapunov, std::back_inserter(cells.exponents), text);
    if (result.time_step) {
        cells.time_step = text(*result.time_step);
    }
    for (const run::SpectrumOfDimension& spectrum : result.spectra) {
        for (const run::ComponentResult& part : spectrum.components) {
            cells.components.push_back({std::to_string(spectrum.s),
                                        fmt::format("{}", fmt::join(part.type, " ")),
                                        text(part.lower), text(part.upper), to_string(part.status),
                                        part.gap ? text(*part.gap) : "", text(part.error),
                                        part.standard_error ? text(*part.standard_error) : ""});
        }
    }
    return cells;
}

run::SweepResult run::sweep(const SweepRequest& request) {
    using namespace detail::sweep_run;
    require_consistent(request);
    SweepResult result{request.out, 0, request.shard};
    on_threads(request.resources, [&] {
        result.computed = detail::fill_grid(
            plan_of(request), request.out,
            [&](const Settings& point) { return detail::cells_of(at_point(request, point)); },
            request.resources.progress, request.resources.spelling);
    });
    return result;
}

run::SweepResult run::merge(const MergeRequest& request) {
    merge_sweep(request.shards, request.out);
    return {request.out};
}

}  // namespace angspec
