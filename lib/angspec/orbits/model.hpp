#pragma once

#include "angspec/cocycle/system.hpp"
#include "angspec/orbits/formula_parser.hpp"

namespace angspec {

inline constexpr Index max_model_dimension = 512;

/// A system given by formulas, as io/model_file.hpp reads it. All values are still text.
struct Model {
    using Formula = detail::FormulaText;
    enum class Kind { map, flow, matrix };
    enum class Orbit { forward, fixed, periodic, homoclinic };

    /// The file's name, for messages.
    std::string source;
    Kind kind = Kind::map;
    Orbit orbit = Orbit::forward;
    Index dimension = 0;
    std::vector<Formula> variables;
    /// The right-hand sides, or the entries of the matrix column by column.
    std::vector<Formula> equations;
    std::vector<Formula> start;
    /// Point after point.
    std::vector<Formula> guess;
    std::map<std::string, Formula> parameters;
    std::map<std::string, Formula> definitions;
    /// Those of model_options() that are given.
    std::map<std::string, Formula> options;
    std::vector<Index> bundles;
};

/// The single values, such as "h" and "transient", that this sort of model can have.
[[nodiscard]] std::vector<std::string> model_options(const Model& model);

/// The cocycle of a model. `settings` override its parameters and options. `steps` is the length of
/// the window that the caller will use, if that is not the model's own; it centres a homoclinic
/// orbit. Throws InputError for a faulty model, and ComputationError if Newton's method fails.
template <Real T>
[[nodiscard]] System<T> model_system(const Model& model, const Settings& settings = {},
                                     std::optional<Index> steps = {});

}  // namespace angspec
