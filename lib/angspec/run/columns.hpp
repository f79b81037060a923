#pragma once

#include "angspec/io/matrix_file.hpp"

namespace angspec::run {

/// Columns that span a subspace: those of a file, or given ones with a name for messages.
struct Columns {
    std::string name;
    std::optional<Matrix<double>> given = {};

    template <Real T>
    [[nodiscard]] Matrix<T> read() const {
        if (!given) {
            return read_columns<T>(name);
        }
        Matrix<T> columns(given->rows(), given->cols());
        std::copy_n(given->data(), given->size(), columns.data());
        return columns;
    }
};

}  // namespace angspec::run
