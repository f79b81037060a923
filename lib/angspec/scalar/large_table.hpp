#pragma once

#include "angspec/scalar/matrix.hpp"

namespace angspec::detail {

/// Asks for huge pages under a range that has not been touched yet, where the system has them.
void advise_huge_pages(void* start, std::size_t bytes);

/// An uninitialised matrix. For a table that is written once, page faults can cost more than that.
template <Real T>
[[nodiscard]] Matrix<T> large_table(Index rows, Index columns) {
    Matrix<T> table(rows, columns);
    advise_huge_pages(table.data(), to_size(table.size()) * sizeof(T));
    return table;
}

}  // namespace angspec::detail
