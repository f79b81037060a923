#include "angspec/dichotomy/closeness.hpp"

#include "angspec/scalar/linear_algebra.hpp"

#include <numeric>

namespace angspec::detail {
namespace neighbours {

/// So many vectors from number `first` on.
struct Span {
    Index first;
    Index size;
};

Index dimension_of(const BasisRows& rows) {
    return rows.bases.cols() / std::accumulate(rows.bundles.begin(), rows.bundles.end(), Index{0});
}

Matrix<double> vectors_at(const BasisRows& rows, Index n, Span span) {
    Matrix<double> vectors(dimension_of(rows), span.size);
    for (Index e = 0; e < vectors.size(); ++e) {
        vectors(e) = rows.bases(rows.first + n, span.first * vectors.rows() + e);
    }
    return vectors;
}

/// The squared sine of the least angle at each time, from what the smaller space has outside the
/// larger. It is accurate for tiny angles, which a cosine is not.
void squared_sines(const BasisRows& rows, Span small, Span large, double* out) {
    const Index d = dimension_of(rows);
    if (small.size > 1) {
        for (Index n = 0; n < rows.count; ++n) {
            const Matrix<double> v = vectors_at(rows, n, small);
            const Matrix<double> w = vectors_at(rows, n, large);
            out[n] = std::pow(
                singular_values<double>(v - product(w, transposed_product(w, v)))(small.size - 1),
                2);
        }
        return;
    }
    constexpr Index block = 256;
    using Times = Eigen::Array<double, Eigen::Dynamic, 1, 0, block>;
    std::vector<Times> overlaps(to_size(large.size));
    for (Index n = 0; n < rows.count; n += block) {
        const Index count = std::min(block, rows.count - n);
        const auto entry = [&](Index vector, Index i) {
            return Eigen::Map<const Times>(&rows.bases(rows.first + n, vector * d + i), count);
        };
        for (Index l = 0; l < large.size; ++l) {
            overlaps[to_size(l)].setZero(count);
            for (Index i = 0; i < d; ++i) {
                overlaps[to_size(l)] += entry(small.first, i) * entry(large.first + l, i);
            }
        }
        Times sum = Times::Zero(count);
        for (Index i = 0; i < d; ++i) {
            Times outside = entry(small.first, i);
            for (Index l = 0; l < large.size; ++l) {
                outside -= overlaps[to_size(l)] * entry(large.first + l, i);
            }
            sum += outside.square();
        }
        std::copy_n(sum.data(), count, out + n);
    }
}

Matrix<double> squared_sines(const BasisRows& rows) {
    Matrix<double> sines(rows.count, std::ssize(rows.bundles) - 1);
    Span fast{0, rows.bundles.front()};
    for (Index k = 0; k < sines.cols(); ++k) {
        const Span slow{fast.first + fast.size, rows.bundles[to_size(k + 1)]};
        squared_sines(rows, fast.size < slow.size ? fast : slow,
                      fast.size < slow.size ? slow : fast, &sines(0, k));
        fast = slow;
    }
    return sines;
}

double angle_of(double squared_sine) { return std::asin(std::sqrt(std::min(squared_sine, 1.0))); }

}  // namespace neighbours

Matrix<double> neighbour_angles(const BasisRows& rows) {
    return neighbours::squared_sines(rows).unaryExpr(&neighbours::angle_of);
}

void Closeness::include(const Closeness& other) {
    if (projectors.empty()) {
        *this = other;
    }
    for (std::size_t k = 0; k < other.least.size(); ++k) {
        least[k] = std::min(least[k], other.least[k]);
    }
    for (std::size_t k = 0; k < other.projectors.size(); ++k) {
        projectors[k] = std::max(projectors[k], other.projectors[k]);
    }
}

Closeness closeness_of(const BasisRows& rows, Index time, bool inverts) {
    Closeness result{{}, std::vector<double>(rows.bundles.size(), 1)};
    const Matrix<double> sines = neighbours::squared_sines(rows);
    if (sines.size() == 0) {
        return result;
    }
    for (Index k = 0; k < sines.cols(); ++k) {
        const double* const least = std::min_element(&sines(0, k), &sines(0, k) + rows.count);
        result.least.emplace_back(neighbours::angle_of(*least), time + (least - &sines(0, k)));
        // No projector is smaller than the reciprocal of the sine to a neighbour.
        for (const Index bundle : {k, k + 1}) {
            double& norm = result.projectors[to_size(bundle)];
            norm = std::max(norm, 1 / std::max(std::sqrt(*least), epsilon<double>()));
        }
    }
    if (rows.bundles.size() == 2 || !inverts) {
        return result;
    }
    const Index kept = rows.bases.cols() / neighbours::dimension_of(rows);
    Matrix<double> r = thin_qr(neighbours::vectors_at(
                                   rows, std::ranges::min(result.least).second - time, {0, kept}))
                           .r;
    r.diagonal() = r.diagonal().cwiseMax(epsilon<double>());
    const Matrix<double> dual = inverse(r);
    Index offset = 0;
    for (std::size_t k = 0; k < rows.bundles.size(); offset += rows.bundles[k], ++k) {
        const Matrix<double> part = dual.middleRows(offset, rows.bundles[k]);
        result.projectors[k] =
            std::max(result.projectors[k], part.rows() == 1 ? part.norm() : spectral_norm(part));
    }
    return result;
}

}  // namespace angspec::detail
