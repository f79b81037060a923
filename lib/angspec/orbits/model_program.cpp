#include "angspec/orbits/model_program.hpp"

#include "angspec/orbits/formula.hpp"
#include "angspec/orbits/spelling.hpp"

namespace angspec::detail {

std::vector<std::string> model_options(const Model& model) {
    std::vector<std::string> names = {"steps", "buffer"};
    if (model.kind == Model::Kind::flow) {
        names.insert(names.end(), {"h", "step"});
    }
    if (model.kind == Model::Kind::matrix) {
        names.insert(names.end(), {"begin", "period"});
    } else if (model.orbit != Model::Orbit::fixed) {
        names.emplace_back(model.orbit == Model::Orbit::forward    ? "transient"
                           : model.orbit == Model::Orbit::periodic ? "period"
                                                                   : "peak");
    }
    return names;
}

ModelProgram::ModelProgram(Model original, const Settings& settings)
    : model(std::move(original)), scope(std::ssize(model.variables)) {
    const std::vector<std::string> options = model_options(model);
    for (const auto& [name, text] : settings) {
        const FormulaText formula{.text = text, .place = setting_place(name)};
        if (model.parameters.contains(name)) {
            model.parameters[name] = formula;
        } else if (std::count(options.begin(), options.end(), name) > 0) {
            model.options[name] = formula;
        } else {
            std::vector<std::string> known;
            for (const auto& entry : model.parameters) {
                known.push_back(entry.first);
            }
            known.insert(known.end(), options.begin(), options.end());
            throw InputError(unknown_parameter(model.source, name, known));
        }
    }
    scope.bind(model.kind == Model::Kind::flow ? "t" : "n", FormulaGraph::time(), model.source);
    for (Index k = 0; k < std::ssize(model.variables); ++k) {
        const FormulaText& name = model.variables[to_size(k)];
        scope.bind(name.text, FormulaGraph::variable(k), name.place);
    }
    for (const auto* table : {&model.parameters, &model.definitions}) {
        for (const auto& [name, formula] : *table) {
            scope.define(name, formula);
        }
    }
    for (const FormulaText& equation : model.equations) {
        values.push_back(scope.parse(equation));
    }
    // A fault in a definition that nothing uses is reported too.
    for (const auto& entry : model.definitions) {
        scope.find(entry.first);
    }
    uses_time = scope.graph().needed_by(values)[FormulaGraph::time()];
    derivatives = scope.graph().jacobian(values);
    if (uses_time &&
        (model.orbit == Model::Orbit::fixed || model.orbit == Model::Orbit::homoclinic)) {
        throw InputError(model.source + ": fixed points and homoclinic orbits need formulas that " +
                         "do not depend on the time");
    }
}

std::optional<Index> ModelProgram::count(const std::string& option, Index least) {
    if (!model.options.contains(option)) {
        return std::nullopt;
    }
    return whole_value(scope, model.options[option], least, max_steps);
}

WindowOptions ModelProgram::window() {
    return {.steps = count("steps", 1), .buffer = count("buffer", 0), .bundles = model.bundles};
}

Settings ModelProgram::settings() const {
    Settings result;
    for (const auto* table : {&model.options, &model.parameters}) {
        for (const auto& [name, formula] : *table) {
            result[name] = formula.text;
        }
    }
    return result;
}

IntegrationPlan ModelProgram::plan(const Vector<double>& start, double h) {
    std::optional<Index> substeps;
    if (model.options.contains("step")) {
        substeps = substeps_for(h, constant_value<double>(scope, model.options["step"]));
    }
    return plan_integration(compile_formulas<double>(scope.graph(), values, derivatives), start, h,
                            substeps);
}

}  // namespace angspec::detail
