#pragma once

// The examples of Beyn and Hüls by name, and one way in for whatever a command calls SYSTEM.

#include "angspec/cocycle/system.hpp"
#include "angspec/io/read_options.hpp"

namespace angspec::systems {

struct Parameter {
    std::string name;
    std::string default_value;
    std::string meaning;
};

struct Entry {
    std::string name;
    std::string summary;
    std::vector<Parameter> parameters;
};

[[nodiscard]] const std::vector<Entry>& catalogue();

/// Settings are formulas, evaluated at the precision of T. `steps` is the length of the window that
/// the caller will use, if that is not the system's own; it centres the homoclinic orbit.
/// Throws InputError for an unknown name or parameter, and for a value out of range.
///
///     const auto system = systems::make_system<double>("rotation", {{"stretch", "5/2"}});
///     std::cout << system.cocycle(0)(2, 2);  // 2.5
template <Real T>
[[nodiscard]] System<T> make_system(const std::string& name, const Settings& settings = {},
                                    std::optional<Index> steps = {});

struct SystemRequest {
    /// A built-in, a model whose name ends in .toml, or a file of matrices.
    std::string name;
    Settings settings = {};
    ReadOptions read = {};
    std::optional<Index> steps = {};
    /// With one of these, `name` is only a label: the text of a model, or a system that is at hand.
    /// In a higher precision, the matrices of the second are taken as exact.
    std::optional<std::string> model = {};
    std::optional<System<double>> given = {};
};

/// A built-in goes before a file of the same name. Throws InputError, also for settings or reading
/// options that do not apply to this sort of system.
template <Real T>
[[nodiscard]] System<T> load_system(const SystemRequest& request);

namespace detail {

enum class Source { built_in, model, matrices, given };

/// Checks the request as load_system describes.
[[nodiscard]] Source source_of(const SystemRequest& request);

/// The settings, checked and completed by the defaults.
[[nodiscard]] Settings with_defaults(const std::string& name, const Settings& settings);

}  // namespace detail
}  // namespace angspec::systems
