#pragma once

#include "angspec/geometry/subspace.hpp"
#include "angspec/io/matrix_file.hpp"

namespace angspec::cli {

/// The span of a file's columns. Errors name the file.
template <Real T>
[[nodiscard]] Subspace<T> span_of(const Matrix<T>& columns, const std::string& path) {
    try {
        return Subspace<T>(columns);
    } catch (const InputError& error) {
        throw InputError(path + ": " + error.what());
    }
}

}  // namespace angspec::cli
