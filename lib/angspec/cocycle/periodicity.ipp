#pragma once

#include "angspec/cocycle/periodicity.hpp"
#include "angspec/scalar/error.hpp"

#include <algorithm>
#include <string>

namespace angspec {
namespace detail::periodicity {

inline void require_terms(Index needed, Index present) {
    if (needed < 1 || needed > present) {
        throw InputError("this defect needs " + std::to_string(needed) +
                         " terms, a positive number, and the sequence has " +
                         std::to_string(present));
    }
}

/// The least and the greatest mean of the first n terms, over n >= from.
template <Field T>
std::pair<T, T> range_of_means(const std::vector<T>& terms, Index from) {
    require_terms(from, std::ssize(terms));
    std::vector<T> means;
    T sum(0);
    for (Index n = 1; n <= std::ssize(terms); ++n) {
        sum += terms[to_size(n - 1)];
        if (n >= from) {
            means.push_back(sum / T(n));
        }
    }
    const auto [least, greatest] = std::minmax_element(means.begin(), means.end());
    return {*least, *greatest};
}

}  // namespace detail::periodicity

template <Field T>
T almost_periodicity_defect(const std::function<T(Index, Index)>& distance,
                            const AlmostPeriods& window) {
    if (window.slack < 0 || window.shifts < 1 || window.first < 0 || window.count < 1) {
        throw InputError("almost periodicity needs at least one shift and one term");
    }
    std::vector<T> misses;
    for (Index p = 1; p <= window.shifts + window.slack; ++p) {
        T miss(0);
        for (Index n = window.first; n < window.first + window.count; ++n) {
            miss = std::max(miss, distance(n, n + p));
        }
        misses.push_back(miss);
    }
    T defect(0);
    for (auto from = misses.begin(); from != misses.begin() + window.shifts; ++from) {
        defect = std::max(defect, *std::min_element(from, from + window.slack + 1));
    }
    return defect;
}

template <Field T>
T almost_periodicity_defect(const std::vector<T>& terms, const AlmostPeriods& window) {
    detail::periodicity::require_terms(window.length(), std::ssize(terms));
    const std::function<T(Index, Index)> distance = [&](Index n, Index m) {
        return T(abs(terms[to_size(n)] - terms[to_size(m)]));
    };
    return almost_periodicity_defect(distance, window);
}

template <Field T>
T uniform_cauchy_defect(const std::vector<std::vector<T>>& sequences, Index from) {
    T defect(0);
    for (const std::vector<T>& terms : sequences) {
        const auto [least, greatest] = detail::periodicity::range_of_means(terms, from);
        defect = std::max<T>(defect, greatest - least);
    }
    return defect;
}

template <Field T>
T shifted_cauchy_defect(const std::vector<T>& terms, Index length) {
    const auto [least, greatest] = detail::periodicity::range_of_means(terms, length);
    T defect(0);
    T sum(0);
    for (Index n = 0; n < std::ssize(terms); ++n) {
        sum += terms[to_size(n)] - (n < length ? T(0) : terms[to_size(n - length)]);
        if (n + 1 >= length) {
            defect = std::max<T>({defect, sum / T(length) - least, greatest - sum / T(length)});
        }
    }
    return defect;
}

}  // namespace angspec
