#include "angspec/io/sparse_matrix.hpp"

#include "angspec/cocycle/limits.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

namespace angspec::detail {

std::string sparse_fault(Index rows, Index columns, Index entries) {
    constexpr double small = 65536;
    const double size = element_count({rows, columns});
    if (rows < 1 || columns < 1) {
        return "is empty";
    }
    if (size > static_cast<double>(max_dimension * max_dimension)) {
        return fmt::format("has the size {} x {}, and the limit is dimension {}", rows, columns,
                           max_dimension);
    }
    return size > small && entries < std::min(rows, columns)
               ? fmt::format("is singular: it has the size {} x {} and only {} entries", rows,
                             columns, entries)
               : "";
}

SparseBuilder::SparseBuilder(Index rows, Index columns, Index entries, std::string place)
    : rows_(rows), columns_(columns), place_(std::move(place)) {
    if (const std::string fault = sparse_fault(rows, columns, entries); !fault.empty()) {
        throw InputError(place_ + ": the sparse matrix " + fault);
    }
    values_ = std::make_shared<std::vector<double>>(to_size(rows * columns));
}

void SparseBuilder::fail() const {
    throw InputError(place_ + ": the indices of the sparse matrix are damaged");
}

void SparseBuilder::add(long double row, long double column, long double value) {
    if (!(row >= 0 && row < static_cast<long double>(rows_) && column >= 0 &&
          column < static_cast<long double>(columns_))) {
        fail();
    }
    (*values_)[to_size(static_cast<Index>(column) * rows_ + static_cast<Index>(row))] +=
        static_cast<double>(value);
}

void SparseBuilder::add_lines(const StoredArray& starts, const StoredArray& indices,
                              const StoredArray& values, bool are_rows) {
    const Index lines = are_rows ? rows_ : columns_;
    const double stored = std::min(element_count(indices.shape), element_count(values.shape));
    if (element_count(starts.shape) != static_cast<double>(lines + 1) ||
        element_at(starts, 0) != 0) {
        fail();
    }
    Index k = 0;
    for (Index line = 0; line < lines; ++line) {
        const long double end = element_at(starts, line + 1);
        if (!(end >= static_cast<long double>(k) && end <= stored)) {
            fail();
        }
        for (const auto along = static_cast<long double>(line); static_cast<long double>(k) < end;
             ++k) {
            const long double across = element_at(indices, k);
            add(are_rows ? along : across, are_rows ? across : along, element_at(values, k));
        }
    }
}

StoredArray SparseBuilder::array() && {
    StoredArray array;
    array.shape = {rows_, columns_};
    array.fortran_order = true;
    array.is_matrix = true;
    array.data = {
        .bytes = {reinterpret_cast<const char*>(values_->data()), values_->size() * sizeof(double)},
        .owner = values_};
    return array;
}

}  // namespace angspec::detail
