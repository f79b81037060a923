#pragma once

#include "angspec/scalar/matrix.hpp"

#include <utility>

namespace angspec {

/// A subspace of R^d, held as an orthonormal basis.
template <Real T>
class Subspace {
public:
    /// The span of the columns. Throws InputError, naming the column, if one is not finite or
    /// depends on those before it to the working precision.
    explicit Subspace(const Matrix<T>& columns);

    /// Takes the caller's word that the columns are orthonormal.
    [[nodiscard]] static Subspace from_orthonormal(Matrix<T> basis) {
        Subspace result;
        result.basis_ = std::move(basis);
        return result;
    }

    [[nodiscard]] const Matrix<T>& basis() const { return basis_; }
    [[nodiscard]] Index dimension() const { return basis_.cols(); }
    [[nodiscard]] Index ambient_dimension() const { return basis_.rows(); }

private:
    Subspace() = default;
    Matrix<T> basis_;
};

/// An estimate of the angle by which rounding the columns and orthonormalising them moves their
/// span.
template <Real T>
[[nodiscard]] T span_error(const Matrix<T>& columns);

/// a V. Throws InputError if a collapses V to the working precision.
template <Real T>
[[nodiscard]] Subspace<T> image(const Matrix<T>& a, const Subspace<T>& v);

template <Real T>
[[nodiscard]] Subspace<T> orthogonal_complement(const Subspace<T>& v);

}  // namespace angspec
