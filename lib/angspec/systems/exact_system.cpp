#include "angspec/systems/exact_system.hpp"

#include "angspec/io/model_file.hpp"
#include "angspec/io/raw_matrices.hpp"
#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/formula.hpp"
#include "angspec/orbits/model_program.hpp"
#include "angspec/orbits/walker.hpp"
#include "angspec/systems/henon.hpp"

#include <fmt/format.h>

namespace angspec::systems::detail {
namespace exact {

using angspec::detail::ExactSystem, angspec::detail::FormulaText, angspec::detail::ModelProgram,
    angspec::detail::RawMatrices;
using Kind = ExactSystem::Kind;

[[noreturn]] void refuse(const std::string& name, const std::string& cause) {
    throw InputError(name + ": " + cause +
                     ". ‹certify()› takes one matrix, a period of matrices (‹periodic›), or a map "
                     "whose 'orbit' is fixed, periodic or homoclinic");
}

ExactSystem listed(const RawMatrices& raw) {
    ExactSystem system{.dimension = raw.dimension, .period = raw.count};
    for (const std::string& spelling : raw.spelled) {
        system.formulas.values.push_back(system.graph.number(spelling));
    }
    for (const long double value : raw.stored) {
        int exponent = 0;
        constexpr int bits = std::numeric_limits<long double>::digits;
        const long double whole = std::ldexp(std::frexp(value, &exponent), bits);
        system.formulas.values.push_back(
            system.graph.number(fmt::format("{:.0f}p{}", whole, exponent - bits)));
    }
    return system;
}

ExactSystem given(const Cocycle<double>& cocycle, Time period) {
    RawMatrices raw{cocycle.dimension(), period};
    for (Time n = 0; n < period; ++n) {
        const Matrix<double> a = cocycle(n);
        raw.stored.insert(raw.stored.end(), a.data(), a.data() + a.size());
    }
    return listed(raw);
}

ExactSystem from_program(const ModelProgram& program, Kind kind, Time period) {
    return {kind, program.model.dimension, period, program.scope.graph(), program.function};
}

/// Leaves out the far ends of the tails, as far as the proof's matrix must be made smaller.
void set_excursion(ExactSystem& system, const HomoclinicOrbit<double>& orbit) {
    constexpr Index unknowns = 1500;
    const Index d = system.dimension;
    const auto offset = [&](Index k) {
        return (orbit.points.col(k) - orbit.fixed_point).cwiseAbs().maxCoeff();
    };
    Index first = 0;
    Index last = orbit.points.cols() - 1;
    while ((last - first + 2) * d > unknowns && first < last &&
           std::min(offset(first), offset(last)) < 1e-12) {
        offset(first) < offset(last) ? ++first : --last;
    }
    system.points = orbit.fixed_point;
    system.excursion = orbit.points.middleCols(first, last - first + 1);
}

/// Newton's method runs as in model_system, so that it finds the same orbit.
ExactSystem of_model(const Model& model, const Settings& settings, std::optional<Time> period) {
    ModelProgram program(model, settings);
    const bool homoclinic = model.orbit == Model::Orbit::homoclinic;
    if (model.kind == Model::Kind::flow) {
        refuse(model.source, "the steps of a flow are not given exactly");
    }
    if (model.kind == Model::Kind::map ? model.orbit == Model::Orbit::forward : !period) {
        refuse(model.source, "the matrices are not known to repeat");
    }
    if (model.kind == Model::Kind::matrix) {
        return from_program(program, Kind::matrix, *period);
    }
    const Index d = program.model.dimension;
    const auto points_of = [&](const std::vector<FormulaText>& formulas) {
        const auto values = angspec::detail::constant_values<double>(program.scope, formulas);
        Matrix<double> points(d, std::ssize(values) / d);
        std::copy(values.begin(), values.end(), points.data());
        return points;
    };
    const VectorFunction<double> map = angspec::detail::step_function<double>(
        {std::make_shared<const angspec::detail::Dynamics<double>>(
            angspec::detail::Dynamics<double>{angspec::detail::compile_formulas<double>(
                program.scope.graph(), program.function)})});
    Matrix<double> guess = points_of(program.model.guess);
    const Vector<double> start =
        (program.model.start.empty() ? guess : points_of(program.model.start)).col(0);
    ExactSystem system =
        from_program(program, homoclinic ? Kind::homoclinic : Kind::cycle, period.value_or(1));
    if (homoclinic) {
        set_excursion(system, homoclinic_orbit(map, fixed_point(map, start), guess));
    } else if (model.orbit == Model::Orbit::fixed) {
        system.points = fixed_point(map, start);
    } else {
        if (guess.size() == 0) {
            guess = start.replicate(1, system.period);
            for (Time n = 1; n < system.period; ++n) {
                map.evaluate(static_cast<double>(n - 1), &guess(0, n - 1), &guess(0, n), nullptr);
            }
        }
        system.points = periodic_orbit(map, guess);
    }
    return system;
}

ExactSystem henon(const std::string& name, Time period) {
    const ModelProgram program(parse_model(R"toml(
        variables = ["x", "y", "z"]
        map = ["7/5 - x^2 - 9/10*z", "cos(1/5)*x - sin(1/5)*y", "sin(1/5)*x + cos(1/5)*y"]
        start = [0, 0, 0])toml"),
                               {});
    const bool homoclinic = name == "henon3-homoclinic";
    ExactSystem system = from_program(program, homoclinic ? Kind::homoclinic : Kind::cycle, period);
    if (homoclinic) {
        set_excursion(system, henon_homoclinic_orbit<double>());
    } else {
        system.points = name == "henon3-humps" ? henon_humps<double>(period)
                                               : Matrix<double>(henon_fixed_point<double>());
    }
    return system;
}

ExactSystem built_in(const SystemRequest& request, std::optional<Time> period) {
    if (request.name.starts_with("henon3")) {
        return henon(request.name, period.value_or(1));
    }
    // The formulas of linear_examples.hpp, row by row.
    static const std::map<std::string, std::string> matrices{
        {"rotation",
         "['cos(phi)', '-sin(phi)', 0], ['sin(phi)', 'cos(phi)', 0], [0, 0, 'stretch']"},
        {"normal-form", "['cos(phi)', '-sin(phi)/rho'], ['rho*sin(phi)', 'cos(phi)']"},
        {"mixed",
         "['cos(phi)', '-sin(phi)/rho', '(lambda - cos(phi))*w + sin(phi)/rho*w2'], "
         "['rho*sin(phi)', 'cos(phi)', '(lambda - cos(phi))*w2 - rho*sin(phi)*w'], "
         "[0, 0, 'lambda']"},
        {"diagonal", "['fast', 0, 0], [0, 1, 0], [0, 0, 'slow']"},
        {"jordan", "[1, 1], [0, 1]"}};
    const auto found = matrices.find(request.name);
    if (found == matrices.end()) {
        refuse(request.name, "the matrices are not known to repeat");
    }
    Model model = parse_model("matrix = [" + found->second + "]", request.name);
    for (const auto& [name, text] : with_defaults(request.name, request.settings)) {
        model.parameters[name] = {text, name};
    }
    return of_model(model, {}, 1);
}

}  // namespace exact

angspec::detail::ExactSystem exact_system(const SystemRequest& request,
                                          std::optional<Time> period) {
    const Source source = source_of(request);
    if (source == Source::built_in) {
        return exact::built_in(request, period);
    }
    if (source == Source::model) {
        return exact::of_model(
            request.model ? parse_model(*request.model, request.name) : read_model(request.name),
            request.settings, period);
    }
    if (!period) {
        exact::refuse(request.name, "the matrices are not known to repeat");
    }
    return source == Source::given
               ? exact::given(request.given->cocycle, *period)
               : exact::listed(angspec::detail::read_raw_matrices(request.name, request.read));
}

}  // namespace angspec::systems::detail
