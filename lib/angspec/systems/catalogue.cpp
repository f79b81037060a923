#include "angspec/systems/catalogue.hpp"

#include "angspec/orbits/spelling.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace angspec::systems {

const std::vector<Entry>& catalogue() {
    static const std::vector<Entry> entries = {
        {"henon3-homoclinic",
         "the 3D Henon map along a homoclinic orbit",
         {{"peak", "steps/2", "the time of the point farthest from the fixed point"}}},
        {"henon3-fixed", "the 3D Henon map at its fixed point", {}},
        {"henon3-humps",
         "the 3D Henon map along a periodic orbit that repeats the homoclinic excursion",
         {{"period", "100", "steps from one hump to the next"}}},
        {"lorenz",
         "the time-h map of the Lorenz equations along the orbit from (x, y, z)",
         {{"h", "0.05", "the time between two matrices"},
          {"sigma", "10", "Prandtl number"},
          {"rho", "28", "Rayleigh number"},
          {"beta", "8/3", "geometric factor"},
          {"x", "10", "start"},
          {"y", "10", "start"},
          {"z", "10", "start"},
          {"step", "auto", "the step of the Runge-Kutta method"}}},
        {"rotation",
         "a rotation of the plane beside a stretch of the third axis",
         {{"phi", "1", "angle"}, {"stretch", "2", "factor on the third axis"}}},
        {"normal-form",
         "the 2 x 2 normal form A(rho, phi) of a pair of complex eigenvalues",
         {{"rho", "1/5", "ratio of the axes of the invariant ellipses"}, {"phi", "5/4", "angle"}}},
        {"mixed",
         "A(rho, phi) in 3D, with the eigenvector (w, w2, 1) for a real eigenvalue",
         {{"rho", "1/5", "ratio of the axes of the invariant ellipses"},
          {"phi", "5/4", "angle"},
          {"w", "1", "first entry of the eigenvector"},
          {"w2", "0", "second entry of the eigenvector"},
          {"lambda", "2", "its eigenvalue"}}},
        {"switching-rotation",
         "two rotations that alternate in stretches of doubling length; the means never converge",
         {{"phi0", "pi/6", "angle at n = 0, 2..3, 8..15, ..."},
          {"phi1", "pi/3", "angle at n = 1, 4..7, 16..31, ..."}}},
        {"reflect-contract",
         "reflections and contractions whose finite-time spectra stay far from the limit {0}",
         {}},
        {"jordan", "the 2 x 2 Jordan block of the eigenvalue 1", {}},
        {"block-swap",
         "quarter turns in two planes that swap ever more rarely; sheared, the means never "
         "converge",
         {{"shear", "0", "the paper's similarity S has 1"}}},
        {"harmonic-drift",
         "the scalar a (1 + 1/n) from n = 1, which is not kinematically similar to a",
         {{"a", "1", "the limit of the factors"}}},
        {"diagonal",
         "diag(fast, 1, slow) from n = 0, whose faster bundles are not unique",
         {{"fast", "2", "first entry"}, {"slow", "1/2", "third entry"}}},
    };
    return entries;
}

namespace detail {

const Entry* find_entry(const std::string& name) {
    const auto found = std::find_if(catalogue().begin(), catalogue().end(),
                                    [&](const Entry& entry) { return entry.name == name; });
    return found == catalogue().end() ? nullptr : &*found;
}

/// The built-in or the neighbouring file that may have been meant.
std::string name_hint(const std::filesystem::path& path) {
    std::vector<std::string> known;
    for (const Entry& entry : catalogue()) {
        known.push_back(entry.name);
    }
    std::error_code error;
    std::filesystem::directory_iterator file(path.has_parent_path() ? path.parent_path() : ".",
                                             error);
    for (; !error && file != std::filesystem::directory_iterator() && known.size() < 1000;
         file.increment(error)) {
        known.push_back((path.parent_path() / file->path().filename()).string());
    }
    const std::string hint = angspec::detail::suggestion(path.string(), known);
    return hint.empty() ? "; ‹systems()› lists the built-ins" : hint;
}

Source source_of(const SystemRequest& request) {
    const std::filesystem::path path = request.name;
    const bool named = !request.model && !request.given;
    const bool built_in = named && find_entry(request.name) != nullptr;
    std::error_code error;
    if (named && !built_in && !std::filesystem::exists(path, error) && !error) {
        throw InputError(fmt::format("'{}' is neither a built-in system nor a file{}", request.name,
                                     name_hint(path)));
    }
    const Source source =
        built_in        ? Source::built_in
        : request.given ? Source::given
        : request.model || path.extension() == ".toml" || path.extension() == ".TOML"
            ? Source::model
            : Source::matrices;
    if ((source == Source::matrices || source == Source::given) && !request.settings.empty()) {
        throw InputError(fmt::format("{} is a sequence of matrices, and has no parameter '{}'",
                                     request.name, request.settings.begin()->first));
    }
    const ReadOptions& read = request.read;
    if (source != Source::matrices &&
        (read.layout || read.variable || read.columns || read.periodic)) {
        throw InputError(fmt::format("{} applies to a file of matrices, and {} is not one",
                                     read.layout     ? "‹layout›"
                                     : read.variable ? "‹variable›"
                                     : read.columns  ? "‹columns›"
                                                     : "‹periodic›",
                                     request.name));
    }
    return source;
}

Settings with_defaults(const std::string& name, const Settings& settings) {
    const Entry* entry = find_entry(name);
    if (entry == nullptr) {
        throw InputError(fmt::format("there is no built-in system '{}'{}", name, name_hint(name)));
    }
    Settings result;
    std::vector<std::string> known;
    for (const Parameter& parameter : entry->parameters) {
        result[parameter.name] = parameter.default_value;
        known.push_back(parameter.name);
    }
    for (const auto& [key, value] : settings) {
        if (!result.contains(key)) {
            throw InputError(angspec::detail::unknown_parameter(name, key, known));
        }
        result[key] = value;
    }
    return result;
}

}  // namespace detail

}  // namespace angspec::systems
