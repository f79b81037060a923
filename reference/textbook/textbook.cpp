#include "reference/textbook/textbook.hpp"

#include "angspec/scalar/error.hpp"
#include "angspec/scalar/random.hpp"
#include "reference/textbook/local_search.hpp"

#include <Eigen/QR>
#include <Eigen/SVD>

#include <numeric>

namespace angspec::textbook {
namespace {

/// Only square matrices are decomposed, so no preconditioner is needed.
template <Real T>
using Svd = Eigen::JacobiSVD<Matrix<T>, Eigen::NoQRPreconditioner>;

template <Real T>
Matrix<T> leading_columns(const Eigen::HouseholderQR<Matrix<T>>& factors) {
    const Matrix<T> unit = Matrix<T>::Identity(factors.rows(), factors.cols());
    return factors.householderQ() * unit;
}

/// Unlike the identity, this frame spans no invariant flag, so a pass sorts the rates.
template <Real T>
Matrix<T> generic_frame(Index size) {
    return orthonormalise(detail::RandomStream(1).matrix<T>(size, size));
}

/// The least and greatest geometric mean over all stretches of half the run, from running sums.
template <Real T>
Bundle<T> bohl_interval(const std::vector<T>& sums) {
    const std::size_t length = std::max<std::size_t>(1, sums.size() / 2);
    T least = sums[length];
    T greatest = least;
    for (std::size_t n = length; n < sums.size(); ++n) {
        least = std::min<T>(least, sums[n] - sums[n - length]);
        greatest = std::max<T>(greatest, sums[n] - sums[n - length]);
    }
    return {exp(least / T(length)), exp(greatest / T(length)), 1, {}};
}

template <Real T>
std::vector<Bundle<T>> grouped(const std::vector<std::vector<T>>& sums,
                               const std::vector<Index>& dimensions) {
    std::vector<Bundle<T>> bundles;
    const auto last_two_belong_together = [&] {
        const std::size_t faster = bundles.size() - 2;
        return dimensions.empty() ? bundles.back().upper >= bundles[faster].lower
                                  : bundles[faster].dimension < dimensions[faster];
    };
    for (const std::vector<T>& column : sums) {
        bundles.push_back(bohl_interval(column));
        while (bundles.size() > 1 && last_two_belong_together()) {
            const Bundle<T> slower = bundles.back();
            bundles.pop_back();
            bundles.back().lower = std::min(bundles.back().lower, slower.lower);
            bundles.back().upper = std::max(bundles.back().upper, slower.upper);
            bundles.back().dimension += slower.dimension;
        }
    }
    return bundles;
}

/// The part of the fastest `before + size` directions that is orthogonal to the fastest `before`
/// directions of the adjoint system, and hence lies in the slow flag.
template <Real T>
Matrix<T> flag_intersection(const Matrix<T>& forward, const Matrix<T>& adjoint, Index before,
                            Index size) {
    const Matrix<T> fast = forward.leftCols(before + size);
    if (before == 0) {
        return forward.leftCols(size);
    }
    Matrix<T> normals = Matrix<T>::Zero(before + size, forward.rows());
    normals.topRows(before) = adjoint.leftCols(before).transpose();
    const Matrix<T> conditions = normals * fast;
    const Matrix<T> kernel = Svd<T>(conditions, Eigen::ComputeFullV).matrixV().rightCols(size);
    return fast * kernel;
}

void collect_types(const std::vector<Index>& dimensions, Index rest, std::vector<Index>& type,
                   std::vector<std::vector<Index>>& types) {
    if (type.size() == dimensions.size()) {
        if (rest == 0) {
            types.push_back(type);
        }
        return;
    }
    for (Index taken = std::min(rest, dimensions[type.size()]); taken >= 0; --taken) {
        type.push_back(taken);
        collect_types(dimensions, rest - taken, type, types);
        type.pop_back();
    }
}

template <Real T>
Component<T> component(const Splitting<T>& splitting, const std::vector<Index>& type,
                       double tolerance) {
    std::vector<Matrix<T>> parts;
    std::vector<std::size_t> free;
    for (std::size_t k = 0; k < type.size(); ++k) {
        parts.push_back(Matrix<T>::Identity(splitting.bundles[k].dimension, type[k]));
        if (parts[k].rows() == 2 && type[k] == 1) {
            free.push_back(k);
        }
    }
    if (free.size() > 2) {
        throw InputError("the paper's algorithm searches over at most two lines");
    }
    const auto mean = [&](const T& first, const T& second) {
        for (std::size_t j = 0; j < free.size(); ++j) {
            parts[free[j]](0, 0) = cos(j == 0 ? first : second);
            parts[free[j]](1, 0) = sin(j == 0 ? first : second);
        }
        return mean_angle(splitting, parts);
    };
    if (free.empty()) {
        const T value = mean(0, 0);
        return {type, value, value};
    }
    const auto least = [&](int sign) {
        if (free.size() == 1) {
            return minimise_between<T>([&](const T& x) { return sign * mean(x, 0); }, 0, pi<T>(),
                                       tolerance);
        }
        return minimise_from<T>([&](const T& x, const T& y) { return sign * mean(x, y); }, 1, 1,
                                tolerance);
    };
    return {type, least(1), -least(-1)};
}

}  // namespace

template <Real T>
Matrix<T> orthonormalise(const Matrix<T>& columns) {
    return leading_columns<T>(Eigen::HouseholderQR<Matrix<T>>(columns));
}

template <Real T>
T angle(const Matrix<T>& v, const Matrix<T>& w) {
    const Matrix<T> overlap = v.transpose() * w;
    const T cosine = Svd<T>(overlap).singularValues()(overlap.cols() - 1);
    return acos(std::min<T>(cosine, 1));
}

template <Real T>
Step<T> step(const Matrix<T>& a, const Matrix<T>& basis) {
    Matrix<T> next = orthonormalise<T>(a * basis);
    const T turned = angle(basis, next);
    return {std::move(next), turned};
}

template <Real T>
Splitting<T> splitting(const std::vector<Matrix<T>>& matrices, Index buffer, Index steps,
                       const std::vector<Index>& dimensions) {
    const Index count = std::ssize(matrices);
    if (buffer < 0 || steps < 1 || buffer + steps > count) {
        throw InputError("the buffer and the window do not fit the matrices");
    }
    const Index d = matrices.front().rows();
    if (!dimensions.empty() && (std::reduce(dimensions.begin(), dimensions.end()) != d ||
                                *std::min_element(dimensions.begin(), dimensions.end()) < 1)) {
        throw InputError("the bundles' dimensions must be positive and add up to the system's");
    }

    std::vector<Matrix<T>> forward{generic_frame<T>(d)};
    std::vector<std::vector<T>> sums(to_size(d), {T(0)});
    for (const Matrix<T>& a : matrices) {
        const Matrix<T> moved = a * forward.back();
        const Eigen::HouseholderQR<Matrix<T>> factors(moved);
        forward.push_back(leading_columns<T>(factors));
        for (Index k = 0; k < d; ++k) {
            sums[to_size(k)].push_back(sums[to_size(k)].back() +
                                       log(abs(factors.matrixQR()(k, k))));
        }
    }

    Splitting<T> result{{matrices.begin() + buffer, matrices.begin() + buffer + steps},
                        grouped(sums, dimensions),
                        {}};
    for (const std::vector<T>& column : sums) {
        result.lyapunov.push_back((column[to_size(buffer + steps)] - column[to_size(buffer)]) /
                                  T(steps));
    }
    for (Bundle<T>& bundle : result.bundles) {
        bundle.fibers.resize(to_size(steps + 1));
    }

    Matrix<T> adjoint = generic_frame<T>(d);
    for (Index n = count; n >= buffer; --n) {
        if (n < count) {
            adjoint = orthonormalise<T>(matrices[to_size(n)].transpose() * adjoint);
        }
        if (n <= buffer + steps) {
            Index before = 0;
            for (Bundle<T>& bundle : result.bundles) {
                bundle.fibers[to_size(n - buffer)] =
                    flag_intersection(forward[to_size(n)], adjoint, before, bundle.dimension);
                before += bundle.dimension;
            }
        }
    }
    return result;
}

template <Real T>
T mean_angle(const Splitting<T>& splitting, const std::vector<Matrix<T>>& parts) {
    if (parts.size() != splitting.bundles.size()) {
        throw InputError("a trace space needs one part for each bundle");
    }
    std::vector<std::size_t> used;
    std::vector<Matrix<T>> pieces;
    Index s = 0;
    for (std::size_t k = 0; k < parts.size(); ++k) {
        if (parts[k].cols() > 0) {
            used.push_back(k);
            pieces.push_back(orthonormalise<T>(splitting.bundles[k].fibers.front() * parts[k]));
            s += parts[k].cols();
        }
    }
    const auto whole = [&] {
        if (pieces.size() == 1) {
            return pieces.front();
        }
        Matrix<T> columns(splitting.matrices.front().rows(), s);
        Index filled = 0;
        for (const Matrix<T>& piece : pieces) {
            columns.middleCols(filled, piece.cols()) = piece;
            filled += piece.cols();
        }
        return orthonormalise(columns);
    };
    Matrix<T> current = whole();
    T sum = 0;
    for (std::size_t n = 0; n < splitting.matrices.size(); ++n) {
        for (std::size_t j = 0; j < used.size(); ++j) {
            const Matrix<T>& fiber = splitting.bundles[used[j]].fibers[n + 1];
            if (pieces[j].cols() == fiber.cols()) {
                pieces[j] = fiber;
            } else {
                const Matrix<T> moved = splitting.matrices[n] * pieces[j];
                const Matrix<T> coordinates = fiber.transpose() * moved;
                pieces[j] = orthonormalise<T>(fiber * coordinates);
            }
        }
        Matrix<T> next = whole();
        sum += angle(current, next);
        current = std::move(next);
    }
    return sum / T(splitting.matrices.size());
}

template <Real T>
std::vector<Component<T>> spectrum(const Splitting<T>& splitting, Index s, double tolerance) {
    std::vector<Index> dimensions;
    for (const Bundle<T>& bundle : splitting.bundles) {
        if (bundle.dimension > 2) {
            throw InputError("the paper's algorithm needs bundles of one or two dimensions");
        }
        dimensions.push_back(bundle.dimension);
    }
    if (s < 1 || s > splitting.matrices.front().rows()) {
        throw InputError("s must lie between 1 and the dimension of the system");
    }
    std::vector<Index> type;
    std::vector<std::vector<Index>> types;
    collect_types(dimensions, s, type, types);
    std::vector<Component<T>> components;
    for (const std::vector<Index>& each : types) {
        components.push_back(component(splitting, each, tolerance));
    }
    return components;
}

#define ANGSPEC_INSTANTIATE(T)                                                   \
    template Matrix<T> orthonormalise(const Matrix<T>&);                         \
    template T angle(const Matrix<T>&, const Matrix<T>&);                        \
    template Step<T> step(const Matrix<T>&, const Matrix<T>&);                   \
    template Splitting<T> splitting(const std::vector<Matrix<T>>&, Index, Index, \
                                    const std::vector<Index>&);                  \
    template T mean_angle(const Splitting<T>&, const std::vector<Matrix<T>>&);   \
    template std::vector<Component<T>> spectrum(const Splitting<T>&, Index, double);
ANGSPEC_INSTANTIATE(double)
ANGSPEC_INSTANTIATE(Float50)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::textbook
