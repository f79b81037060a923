#pragma once

#include "angspec/io/stored_array.hpp"

namespace angspec::detail {

/// Why a sparse matrix with so many entries is not written out in full; empty if it is. This keeps
/// a few bytes from asking for gigabytes.
[[nodiscard]] std::string sparse_fault(Index rows, Index columns, Index entries);

/// Makes a full array of double from single entries. Those of one position add up.
class SparseBuilder {
public:
    /// Both throw InputError with the place.
    SparseBuilder(Index rows, Index columns, Index entries, std::string place);
    void add(long double row, long double column, long double value);

    /// Adds compressed rows or columns: line k has the entries from starts[k] to before starts[k +
    /// 1].
    void add_lines(const StoredArray& starts, const StoredArray& indices, const StoredArray& values,
                   bool are_rows);

    /// Has all but its names.
    [[nodiscard]] StoredArray array() &&;

private:
    [[noreturn]] void fail() const;

    Index rows_;
    Index columns_;
    std::string place_;
    std::shared_ptr<std::vector<double>> values_;
};

}  // namespace angspec::detail
