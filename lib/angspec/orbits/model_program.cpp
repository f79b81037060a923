#include "angspec/orbits/model_program.hpp"

#include "angspec/orbits/declarations.hpp"
#include "angspec/orbits/formula.hpp"
#include "angspec/orbits/spelling.hpp"

#include <fmt/format.h>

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

void ModelProgram::apply(const Settings& settings) {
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
}

void ModelProgram::declare() {
    const auto enter_names = [&](FormulaScope& into) {
        for (const auto& [name, formula] : model.parameters) {
            into.define(name, formula);
        }
        for (const auto& [key, formula] : model.definitions) {
            enter_definition(into, key, formula);
        }
    };
    FormulaScope sizes;
    enter_names(sizes);
    const Index most =
        model.orbit == Model::Orbit::forward ? max_model_dimension : max_dense_model_dimension;
    std::vector<FormulaText> members;
    for (const FormulaText& declaration : model.variables) {
        VariableFamily& family = families_.emplace_back(read_family(declaration, sizes, most));
        family.offset = std::ssize(members);
        for (const FormulaText& member : for_members(family, declaration)) {
            members.push_back({member_name(family, member), member.place});
        }
        if (std::ssize(members) > most) {
            throw InputError(fmt::format("{}: with such an 'orbit', a model may have {} variables",
                                         declaration.place, most));
        }
    }
    scope = FormulaScope(std::ssize(members));
    scope.bind(model.kind == Model::Kind::flow ? "t" : "n", FormulaGraph::time(), model.source);
    for (std::size_t k = 0; k < families_.size(); ++k) {
        scope.bind(families_[k], model.variables[k].place);
    }
    enter_names(scope);
    for (std::size_t k = 0; k < families_.size(); ++k) {
        for (const VariableFamily::Range& range : families_[k].ranges) {
            scope.require_new(range.index, model.variables[k].place);
        }
    }
    if (model.kind == Model::Kind::matrix) {
        return;
    }
    const auto write_out = [&](std::vector<FormulaText>& formulas) {
        std::vector<FormulaText> all;
        for (std::size_t k = 0; k < formulas.size(); ++k) {
            for (FormulaText& member : for_members(families_[k % families_.size()], formulas[k])) {
                scope.count_text(member.text.size(), member.place);
                all.push_back(std::move(member));
            }
        }
        formulas = std::move(all);
    };
    if (model.guess.size() / families_.size() * members.size() > to_size(max_formula_nodes)) {
        throw InputError(
            fmt::format("{}: 'guess' may have {} values in all", model.source, max_formula_nodes));
    }
    write_out(model.equations);
    write_out(model.guess);
    if (model.start.size() == families_.size()) {
        write_out(model.start);
    } else if (!model.start.empty() && model.start.size() != members.size()) {
        throw InputError(fmt::format(
            "{}: 'start' has {} entries, and needs one for each entry of 'variables', or all {}",
            model.start.front().place, model.start.size(), members.size()));
    }
    model.dimension = std::ssize(members);
    model.variables = std::move(members);
}

ModelProgram::ModelProgram(Model original, const Settings& settings) : model(std::move(original)) {
    apply(settings);
    declare();
    std::vector<NodeId> values;
    for (const FormulaText& equation : model.equations) {
        values.push_back(scope.parse(equation));
    }
    scope.parse_definitions();
    uses_time = scope.graph().needed_by(values)[FormulaGraph::time()];
    const Index d = std::ssize(model.variables);
    if (model.kind == Model::Kind::flow) {
        if (HeldFormulas held = hold_modes(scope.graph(), values); !held.surfaces.empty()) {
            Linearisation field = held.graph.linearise(held.values, d);
            Linearisation gauges = held.graph.linearise(held.gauges, d, true);
            switched = {std::move(held), std::move(field), std::move(gauges)};
        }
    }
    function = scope.graph().linearise(values, d);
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
    return {.steps = count("steps", 1),
            .buffer = count("buffer", 0),
            .bundles =
                model.has_lines ? std::vector<Index>(to_size(model.dimension), 1) : model.bundles};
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

std::vector<bool> ModelProgram::idle_variables() const {
    const Index d = std::ssize(model.variables);
    std::vector<bool> idle(to_size(d), false);
    // The jump at a surface that depends on the point involves the whole field.
    if (switched) {
        const std::vector<bool> used = switched->held.graph.needed_by(switched->held.gauges);
        if (std::count(used.begin() + FormulaGraph::variable(0),
                       used.begin() + FormulaGraph::variable(d), true) > 0) {
            return idle;
        }
    }
    idle.flip();
    const std::vector<FormulaNode>& nodes = scope.graph().nodes();
    std::vector<bool> seen(nodes.size(), false);
    for (std::vector<NodeId> open = function.coefficients; !open.empty();) {
        const NodeId id = open.back();
        open.pop_back();
        if (seen[id]) {
            continue;
        }
        seen[id] = true;
        open.insert(open.end(), {nodes[id].a, nodes[id].b, nodes[id].c});
        if (id >= FormulaGraph::variable(0) && id < FormulaGraph::variable(d)) {
            idle[id - FormulaGraph::variable(0)] = false;
            open.push_back(function.values[id - FormulaGraph::variable(0)]);
        }
    }
    return idle;
}

std::string ModelProgram::reading() const {
    if (model.kind == Model::Kind::matrix) {
        return fmt::format("a {0} x {0} matrix given by formulas{1}", model.dimension,
                           uses_time ? " in n" : "");
    }
    constexpr std::size_t shown = 6;
    std::string names;
    bool is_indexed = false;
    for (std::size_t k = 0; k < families_.size(); ++k) {
        std::string ranges;
        for (const VariableFamily::Range& range : families_[k].ranges) {
            ranges += fmt::format("{}{}..{}", ranges.empty() ? "[" : ", ", range.first,
                                  range.first + range.count - 1);
            is_indexed = true;
        }
        if (k <= shown) {
            names +=
                (k == 0 ? "" : ", ") +
                (k == shown ? "..." : families_[k].name + ranges + (ranges.empty() ? "" : "]"));
        }
    }
    const std::size_t surfaces = switched ? switched->held.surfaces.size() : 0;
    const std::array orbits{"along the orbit from its start", "at a fixed point",
                            "along a periodic orbit", "along a homoclinic orbit"};
    return fmt::format(
        "a {} in {} variable{} ({}{}){}; Jacobians {}",
        model.kind == Model::Kind::flow ? "flow" : "map", model.dimension,
        model.dimension == 1 ? "" : "s", names, is_indexed ? "; indices wrap around" : "",
        surfaces == 0
            ? ""
            : fmt::format(" with {} switching surface{}", surfaces, surfaces == 1 ? "" : "s"),
        orbits.at(static_cast<std::size_t>(model.orbit)));
}

}  // namespace angspec::detail
