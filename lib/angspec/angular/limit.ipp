#pragma once

#include "angspec/angular/limit.hpp"
#include "angspec/angular/limit/floquet.ipp"
#include "angspec/angular/limit/range.ipp"
#include "angspec/angular/search/frontier.hpp"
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

/// The bundle and the number of each mode that turns a free part, in the order of a Family.
using TurningModes = std::vector<std::pair<std::size_t, std::size_t>>;

template <Real T>
TurningModes turning_modes(const Floquet<T>& floquet, const std::vector<Piece<T>>& pieces) {
    TurningModes modes;
    for (const Piece<T>& piece : pieces) {
        for (const PieceMode& own : piece.modes) {
            if (piece.taken < piece.size && floquet.bundles[piece.bundle].modes[own.mode].turns) {
                modes.emplace_back(piece.bundle, own.mode);
            }
        }
    }
    return modes;
}

template <Real T>
OrbitClosure closure_of(const Floquet<T>& floquet, const TurningModes& modes,
                        const LimitOptions& options) {
    std::vector<Index> firsts{0};
    for (const FloquetBundle<T>& bundle : floquet.bundles) {
        firsts.push_back(firsts.back() + std::ssize(bundle.modes));
    }
    std::vector<Turn> turns;
    std::vector<T> values;
    for (const auto& [k, j] : modes) {
        const std::vector<FloquetMode<T>>& own = floquet.bundles[k].modes;
        values.push_back(own[j].rotation / pi<T>());
        turns.push_back(
            {firsts[k] + static_cast<Index>(j),
             std::to_string(k + 1) + (own.size() > 1 ? "." + std::to_string(j + 1) : ""),
             to_double(values.back()),
             std::max(own[j].rotation_error, options.tolerance) / pi<double>()});
    }
    const Defect defect = [&](const IntegerRow& row) {
        T sum = 0;
        for (std::size_t j = 0; j < row.size(); ++j) {
            sum += T(row[j]) * values[j];
        }
        return to_double<T>(abs(sum - round(sum)));
    };
    return orbit_closure(turns, defect, firsts.back(), options.max_denominator);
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
    result.assumptions = floquet.assumptions;
    result.spectrum.warnings = floquet.warnings;
    std::map<limit::TurningModes, limit::OrbitClosure> closures;
    std::vector<std::vector<limit::Piece<T>>> pieces;
    for (const TraceType& type : types) {
        pieces.push_back(limit::pieces_of(floquet.bundles, type));
        const auto [entry, is_new] =
            closures.try_emplace(limit::turning_modes(floquet, pieces.back()));
        if (is_new) {
            entry->second = limit::closure_of(floquet, entry->first, options);
            limit::append_new(result.resonances, entry->second.resonances);
            limit::append_new(result.assumptions, entry->second.assumptions);
            limit::append_new(result.spectrum.warnings, entry->second.warnings);
        }
    }

    std::vector<limit::TypeLimit<T>> found(types.size());
    std::atomic<std::size_t> done = 0;
    parallel_for(std::ssize(types), [&](Index k) {
        const std::vector<limit::Piece<T>>& own = pieces[to_size(k)];
        found[to_size(k)] =
            limit::TypeFinder<T>(floquet, types[to_size(k)], own,
                                 closures.at(limit::turning_modes(floquet, own)), options)
                .find();
        detail::notify(options.progress, "limits",
                       static_cast<double>(++done) / static_cast<double>(types.size()));
    });
    double rounding = 0;
    double integration = 0;
    double gap = 0;
    for (limit::TypeLimit<T>& each : found) {
        rounding = std::max(rounding, each.rounding);
        integration =
            std::max(integration, each.integration > 1e4 * each.rounding ? each.integration : 0);
        gap = std::max(gap, each.component.gap.value_or(0));
        result.methods.push_back(each.method);
        result.spectrum.components.push_back(std::move(each.component));
    }
    std::vector<std::string>& warnings = result.spectrum.warnings;
    if (rounding > 1e-6) {
        warnings.push_back(limit::few_digits_left(rounding));
    }
    if (integration > 0) {
        warnings.push_back(limit::coarse_integral(s, integration));
    }
    if (gap > std::max(options.gap, detail::finest_gap)) {
        warnings.push_back(limit::open_range(s, gap, options.gap));
    }
    return result;
}

template <Real T>
LimitSpectrum<T> limit_spectrum(const Cocycle<T>& cocycle, Index s, const LimitOptions& options) {
    detail::limit::require_valid(options);
    return limit_spectrum(floquet_decomposition(cocycle, {.tolerance = options.tolerance}), s,
                          options);
}

}  // namespace angspec
