#include "angspec/io/matrix_file.hpp"
#include "angspec/io/model_file.hpp"
#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/formula.hpp"
#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/orbits/spelling.hpp"
#include "angspec/scalar/text.hpp"
#include "angspec/systems/catalogue.hpp"
#include "angspec/systems/henon.hpp"
#include "angspec/systems/linear_examples.hpp"
#include "angspec/systems/lorenz.hpp"

namespace angspec::systems {
namespace detail {

template <Real T>
T value(const Settings& settings, const std::string& name) {
    return evaluate_formula<T>(settings.at(name), angspec::detail::setting_place(name));
}

Index count(const Settings& settings, const std::string& name, Index least) {
    return evaluate_count(settings.at(name), angspec::detail::setting_place(name), least,
                          max_steps);
}

template <Real T>
T positive(const Settings& settings, const std::string& name) {
    T result = value<T>(settings, name);
    if (!(result > 0)) {
        throw InputError(name + " must be positive, and is " + settings.at(name));
    }
    return result;
}

template <Real T>
T nonzero(const Settings& settings, const std::string& name) {
    T result = value<T>(settings, name);
    if (result == 0) {
        throw InputError(name + " must not be 0: the matrix would be singular");
    }
    return result;
}

template <Real T>
System<T> lorenz(const Settings& settings) {
    Vector<T> start(3);
    for (Index k = 0; k < 3; ++k) {
        start(k) = value<T>(settings, std::string(1, "xyz"[k]));
    }
    FlowOptions options;
    if (settings.at("step") != "auto") {
        options.step = positive<double>(settings, "step");
    }
    System<T> system =
        flow_system(lorenz_field(value<T>(settings, "sigma"), value<T>(settings, "rho"),
                                 value<T>(settings, "beta")),
                    start, positive<T>(settings, "h"), options);
    system.window = {.steps = 10000, .movable = true};
    return system;
}

template <Real T>
System<T> henon(const std::string& name, const Settings& settings) {
    using angspec::detail::rounded_point;
    if (name == "henon3-fixed") {
        return {.cocycle = cocycle_along<T>(henon_map<T>(), henon_fixed_point<T>())};
    }
    if (name == "henon3-humps") {
        const Matrix<T> x = henon_humps<T>(count(settings, "period", 1));
        return {.cocycle = cocycle_along(henon_map<T>(), x), .point = [x](Time n) {
                    return rounded_point(&x(0, (n % x.cols() + x.cols()) % x.cols()), 3);
                }};
    }
    const Time peak = count(settings, "peak", -max_steps);
    const HomoclinicOrbit<T> orbit = henon_homoclinic_orbit<T>();
    return {.cocycle = cocycle_along(henon_map<T>(), orbit, peak),
            .point = [orbit, peak](Time n) { return rounded_point(orbit(n - peak).data(), 3); }};
}

template <Real T>
Matrix<T> autonomous(const std::string& name, const Settings& settings) {
    const T phi = value<T>(settings, "phi");
    if (name == "rotation") {
        return mixed_form<T>(normal_form<T>(1, phi), 0, 0, nonzero<T>(settings, "stretch"));
    }
    Matrix<T> b = normal_form(positive<T>(settings, "rho"), phi);
    if (name == "normal-form") {
        return b;
    }
    return mixed_form(b, value<T>(settings, "w"), value<T>(settings, "w2"),
                      nonzero<T>(settings, "lambda"));
}

/// Each of these has one spectral interval, though a finite stretch may look as if it had two.
template <Real T>
Cocycle<T> single_bundle(const std::string& name, const Settings& settings) {
    if (name == "jordan") {
        return autonomous_cocycle(square<T>(2, {1, 1, 0, 1}));
    }
    if (name == "switching-rotation") {
        return switched(has_first_rotation, normal_form<T>(1, value<T>(settings, "phi0")),
                        normal_form<T>(1, value<T>(settings, "phi1")));
    }
    if (name == "reflect-contract") {
        return switched(has_reflection, square<T>(2, {-1, 0, 0, 1}),
                        square<T>(2, {1, 0, 0, T(1) / 2}));
    }
    if (name == "block-swap") {
        // S X S^-1 and S D S^-1, where S adds s times the fourth coordinate to the third.
        const T s = value<T>(settings, "shear");
        return switched(has_swap, square<T>(4, {0, 0, 1, -s, 0, 0, 0, 1, 1, s, 0, 0, 0, 1, 0, 0}),
                        square<T>(4, {0, -1, 0, 0, 1, 0, 0, 0, 0, 0, s, -1 - s * s, 0, 0, 1, -s}));
    }
    return {1,
            {.begin = 1, .end = endless},
            [a = nonzero<T>(settings, "a")](Time first, Index count, T* out) {
                for (Time n = first; n < first + count; ++n) {
                    *out++ = a * T(n + 1) / T(n);
                }
            }};
}

template <Real T>
System<T> built_in(const std::string& name, const Settings& settings) {
    if (name == "lorenz") {
        return lorenz<T>(settings);
    }
    if (name.starts_with("henon3")) {
        return henon<T>(name, settings);
    }
    if (settings.contains("phi")) {
        return {.cocycle = autonomous_cocycle(autonomous<T>(name, settings))};
    }
    if (name == "diagonal") {
        const Matrix<T> a = square<T>(
            3, {nonzero<T>(settings, "fast"), 0, 0, 0, 1, 0, 0, 0, nonzero<T>(settings, "slow")});
        return {.cocycle = switched([](std::size_t) { return true; }, a, a),
                .window = {.first = 0}};
    }
    const Cocycle<T> cocycle = single_bundle<T>(name, settings);
    return {.cocycle = cocycle,
            .window = {.first = std::max<Time>(cocycle.range().begin, 0),
                       .bundles = {cocycle.dimension()}}};
}

/// The same numbers in another scalar.
template <Real T>
System<T> widened(const System<double>& system) {
    if constexpr (std::same_as<T, double>) {
        return system;
    } else {
        const Cocycle<double>& own = system.cocycle;
        const auto reader = [own](Time first, Index count, T* out) {
            std::vector<double> values(to_size(count * own.dimension() * own.dimension()));
            own.read(first, count, values.data());
            std::copy(values.begin(), values.end(), out);
        };
        return {{own.dimension(), own.range(), reader, own.period()},
                system.window,
                std::optional<T>(system.time_step),
                system.parameters,
                system.iterated,
                system.warnings,
                system.reading,
                system.remarks,
                system.point};
    }
}

}  // namespace detail

template <Real T>
System<T> make_system(const std::string& name, const Settings& settings,
                      std::optional<Index> steps) {
    Settings all = detail::with_defaults(name, settings);
    if (all.contains("peak") && all["peak"] == "steps/2") {
        all["peak"] = std::to_string(steps.value_or(angspec::detail::default_steps) / 2);
    }
    System<T> system = detail::built_in<T>(name, all);
    system.parameters = all;
    return system;
}

template <Real T>
System<T> load_system(const SystemRequest& request) {
    switch (detail::source_of(request)) {
        case detail::Source::built_in:
            return make_system<T>(request.name, request.settings, request.steps);
        case detail::Source::model:
            return model_system<T>(request.model ? parse_model(*request.model, request.name)
                                                 : read_model(request.name),
                                   request.settings, request.steps);
        case detail::Source::given:
            return detail::widened<T>(*request.given);
        default:
            return read_system<T>(request.name, request.read);
    }
}

#define ANGSPEC_INSTANTIATE(T)                                                                 \
    template System<T> make_system(const std::string&, const Settings&, std::optional<Index>); \
    template System<T> load_system(const SystemRequest&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::systems
