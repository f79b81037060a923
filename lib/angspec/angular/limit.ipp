#pragma once

#include "angspec/angular/limit.hpp"
#include "angspec/angular/limit/circle.ipp"
#include "angspec/angular/limit/floquet.ipp"
#include "angspec/angular/limit/torus.hpp"
#include "angspec/scalar/parallel.hpp"

#include <atomic>
#include <map>

namespace angspec {
namespace detail::limit {

template <class Item>
void append_new(std::vector<Item>& list, const std::vector<Item>& items) {
    for (const Item& item : items) {
        if (std::find(list.begin(), list.end(), item) == list.end()) {
            list.push_back(item);
        }
    }
}

/// The planes from which a type takes a line.
template <Real T>
std::vector<Index> free_planes(const Floquet<T>& floquet, const TraceType& type) {
    std::vector<Index> planes;
    for (std::size_t k = 0; k < type.size(); ++k) {
        if (type[k] > 0 && type[k] < floquet.bundles[k].dimension()) {
            planes.push_back(static_cast<Index>(k));
        }
    }
    return planes;
}

template <Real T>
OrbitClosure closure_of(const Floquet<T>& floquet, const std::vector<Index>& planes,
                        const LimitOptions& options) {
    std::vector<Turn> turns;
    for (const Index k : planes) {
        const FloquetBundle<T>& plane = floquet.bundles[to_size(k)];
        turns.push_back({k, to_double<T>(plane.rotation / pi<T>()),
                         std::max(plane.rotation_error, options.tolerance) / pi<double>()});
    }
    const Defect defect = [&](const IntegerRow& row) {
        T sum = 0;
        for (std::size_t j = 0; j < row.size(); ++j) {
            sum += T(row[j]) * floquet.bundles[to_size(planes[j])].rotation / pi<T>();
        }
        return to_double<T>(abs(sum - round(sum)));
    };
    return orbit_closure(turns, defect, std::ssize(floquet.bundles), options.max_denominator);
}

template <Real T>
Witness<T> witness_of(const Floquet<T>& floquet, const TraceType& type, const Family<T>& family,
                      const std::vector<T>& angles) {
    Witness<T> witness{{}, family.space(0, angles).basis(), {.begin = 0, .end = endless}};
    Matrix<T>& coordinates = witness.space.coordinates;
    coordinates = Matrix<T>::Zero(floquet.dimension, witness.basis.cols());
    Index row = 0;
    Index column = 0;
    auto angle = angles.begin();
    for (std::size_t k = 0; k < type.size(); ++k) {
        const FloquetBundle<T>& bundle = floquet.bundles[k];
        if (type[k] == bundle.dimension()) {
            for (Index j = 0; j < type[k]; ++j) {
                coordinates(row + j, column + j) = 1;
            }
        } else if (type[k] == 1) {
            const Matrix<T> line = thin_qr(product(bundle.shapes[0], plane_rotation(*angle++))).q;
            coordinates(row, column) = line(0, 0);
            coordinates(row + 1, column) = line(1, 0);
        }
        row += bundle.dimension();
        column += type[k];
    }
    return witness;
}

/// The effect of rounding on the mean over some trace spaces, from how their steps change when the
/// matrices are nudged.
template <Real T>
double rounding_error(const Floquet<T>& floquet, const TraceType& type, const Family<T>& family,
                      const std::vector<std::vector<T>>& spaces) {
    std::vector<Family<T>> others;
    for (const auto& bundles : floquet.nudged) {
        others.emplace_back(bundles, type);
    }
    T sum = 0;
    for (const std::vector<T>& angles : spaces) {
        for (Time n = 0; n < family.period(); ++n) {
            const T step = family.step(n, angles);
            for (const Family<T>& other : others) {
                sum += abs(step - other.step(n, angles));
            }
        }
    }
    return to_double<T>(4 * sum / T(std::ssize(spaces) * family.period()) +
                        4 * T(floquet.dimension) * epsilon<T>());
}

/// Spaces that stand for a range: the orbits of a resonant line's two ends, or any spaces.
template <Real T>
std::vector<std::vector<T>> samples_of(const LimitRange<T>& range, const OrbitClosure& closure) {
    std::vector<std::vector<T>> spaces;
    if (closure.axes.size() == 1 && closure.orders.size() == 1) {
        for (Index j = 0; j < closure.orders[0]; ++j) {
            const T turn = pi<T>() * T(j) / T(closure.orders[0]);
            spaces.push_back({range.lower.angles[0] + turn});
            spaces.push_back({range.upper.angles[0] + turn});
        }
        return spaces;
    }
    RandomStream random(3);
    spaces.resize(closure.axes.empty() ? 1 : 8);
    for (std::vector<T>& angles : spaces) {
        while (angles.size() < closure.axes.size()) {
            angles.push_back(pi<T>() * T(random.uniform()));
        }
    }
    return spaces;
}

/// The greatest factor by which a free plane's coordinates magnify an error in a line's angle.
template <Real T>
T magnification(const Floquet<T>& floquet, const std::vector<Index>& planes) {
    T greatest = 1;
    for (const Index k : planes) {
        const std::vector<Matrix<T>>& shapes = floquet.bundles[to_size(k)].shapes;
        for (std::size_t n = 0; n + 1 < shapes.size(); ++n) {
            const T norm = spectral_norm(shapes[n]);
            greatest = std::max<T>(greatest, norm * norm / abs(determinant(shapes[n])));
        }
    }
    return greatest;
}

inline LimitMethod method_for(const OrbitClosure& closure) {
    if (closure.axes.empty()) {
        return LimitMethod::period_mean;
    }
    if (closure.axes.size() == 1) {
        return closure.orders.empty() ? LimitMethod::quadrature : LimitMethod::resonant_range;
    }
    return closure.orders.empty() ? LimitMethod::cubature : LimitMethod::torus_search;
}

template <Real T>
LimitRange<T> range_of(const Floquet<T>& floquet, const TraceType& type, const Family<T>& family,
                       const OrbitClosure& closure, const LimitOptions& options) {
    switch (method_for(closure)) {
        case LimitMethod::period_mean: {
            const Attained<T> mean{family.mean({}), {}};
            return {mean, mean};
        }
        case LimitMethod::quadrature:
            return circle_mean(family);
        case LimitMethod::resonant_range:
            return ResonantLine<T>(family, closure.orders[0]).range(options);
        case LimitMethod::cubature:
        case LimitMethod::torus_search:
            break;
    }
    const auto range = torus_range(Family<double>(floquet.bundles, type), closure, options.effort);
    const auto widened = [](const Attained<double>& end) {
        return Attained<T>{T(end.value), std::vector<T>(end.angles.begin(), end.angles.end())};
    };
    return {widened(range.lower), widened(range.upper), range.error};
}

/// The component of a type, and the part of its error that more digits would remove.
template <Real T>
std::pair<Component<T>, double> component_of(const Floquet<T>& floquet, const TraceType& type,
                                             const OrbitClosure& closure,
                                             const LimitOptions& options) {
    const Family<T> family(floquet.bundles, type);
    double rounding = 0;
    Status status = Status::point;
    if (!closure.orders.empty()) {
        // An extreme may sit on a narrow peak, which a mean over all directions would not feel.
        const T factor = magnification(floquet, free_planes(floquet, type));
        const bool alone = closure.axes.size() == 1;
        const double blur =
            to_double(factor) * (alone ? to_double(epsilon<T>()) : epsilon<double>());
        if (alone && blur > 1e-3) {
            const int needed = 2 * decimal_digits<T>;
            throw PrecisionError(unresolved("the lines of a resonant plane", needed), needed);
        }
        rounding += std::min(8 * blur, pi<double>() / 2) +
                    std::sqrt(static_cast<double>(closure.orders[0])) * to_double(epsilon<T>());
        status = alone ? Status::bounded : Status::searched;
    }
    const LimitRange<T> range = range_of(floquet, type, family, closure, options);
    rounding += rounding_error(floquet, type, family, samples_of(range, closure));
    return {{.type = type,
             .range = {range.lower.value, range.upper.value},
             .status = status,
             .gap = range.gap,
             .error = rounding + range.error,
             .lower_witness = witness_of(floquet, type, family, range.lower.angles),
             .upper_witness = witness_of(floquet, type, family, range.upper.angles)},
            rounding};
}

}  // namespace detail::limit

template <Real T>
LimitSpectrum<T> limit_spectrum(const Floquet<T>& floquet, Index s, const LimitOptions& options) {
    namespace limit = detail::limit;
    limit::require_valid(options);
    std::vector<Index> dimensions;
    for (const FloquetBundle<T>& bundle : floquet.bundles) {
        dimensions.push_back(bundle.dimension());
    }
    const std::vector<TraceType> types = trace_types(dimensions, s);

    LimitSpectrum<T> result;
    result.spectrum.s = s;
    result.spectrum.length = endless;
    std::map<std::vector<Index>, limit::OrbitClosure> closures;
    for (const TraceType& type : types) {
        const std::vector<Index> planes = limit::free_planes(floquet, type);
        const auto [entry, is_new] = closures.try_emplace(planes);
        if (is_new) {
            entry->second = limit::closure_of(floquet, planes, options);
            limit::append_new(result.resonances, entry->second.resonances);
            limit::append_new(result.assumptions, entry->second.assumptions);
            limit::append_new(result.spectrum.warnings, entry->second.warnings);
        }
        result.methods.push_back(limit::method_for(entry->second));
    }

    std::vector<std::optional<std::pair<Component<T>, double>>> found(types.size());
    std::atomic<std::size_t> done = 0;
    parallel_for(std::ssize(types), [&](Index k) {
        const TraceType& type = types[to_size(k)];
        found[to_size(k)] = limit::component_of(
            floquet, type, closures.at(limit::free_planes(floquet, type)), options);
        detail::notify(options.progress, "limits",
                       static_cast<double>(++done) / static_cast<double>(types.size()));
    });
    double rounding = 0;
    for (auto& each : found) {
        result.spectrum.components.push_back(std::move(each->first));
        result.spectrum.components.back().error += floquet.matrix_error;
        rounding = std::max(rounding, each->second);
    }
    if (rounding > 1e-6) {
        result.spectrum.warnings.push_back(limit::few_digits_left(rounding));
    }
    return result;
}

template <Real T>
LimitSpectrum<T> limit_spectrum(const Cocycle<T>& cocycle, Index s, const LimitOptions& options) {
    return limit_spectrum(floquet_decomposition(cocycle), s, options);
}

}  // namespace angspec
