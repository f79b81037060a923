#pragma once

#include "angspec/cocycle/system.hpp"
#include "angspec/orbits/formula_parser.hpp"

namespace angspec {

inline constexpr Index max_model_dimension = 10'000;
/// For a matrix of formulas, and for an orbit that Newton's method must find.
inline constexpr Index max_dense_model_dimension = 512;

namespace detail {

/// All values are still text.
struct ModelText {
    enum class Kind { map, flow, matrix };
    enum class Orbit { forward, fixed, periodic, homoclinic };

    /// The file's name, for messages.
    std::string source;
    Kind kind = Kind::map;
    Orbit orbit = Orbit::forward;
    /// An indexed variable counts once, and has one equation.
    Index dimension = 0;
    std::vector<FormulaText> variables;
    /// The right-hand sides, or the entries of the matrix column by column.
    std::vector<FormulaText> equations;
    std::vector<FormulaText> start;
    /// Point after point.
    std::vector<FormulaText> guess;
    std::map<std::string, FormulaText> parameters;
    std::map<std::string, FormulaText> definitions;
    /// Those of model_options() that are given.
    std::map<std::string, FormulaText> options;
    std::vector<Index> bundles;
    /// Every direction is a bundle, however many there are.
    bool has_lines = false;
};

/// The single values, such as "h" and "transient", that this sort of model can have.
[[nodiscard]] std::vector<std::string> model_options(const ModelText& model);

}  // namespace detail

/// A system given by formulas. io/model_file.hpp makes one, and its members are internal.
using Model = detail::ModelText;

/// The cocycle of a model. `settings` override its parameters and options. `steps` is the length of
/// the window that the caller will use, if that is not the model's own; it centres a homoclinic
/// orbit. Throws InputError for a faulty model, and ComputationError if Newton's method fails.
template <Real T>
[[nodiscard]] System<T> model_system(const Model& model, const Settings& settings = {},
                                     std::optional<Index> steps = {});

}  // namespace angspec
