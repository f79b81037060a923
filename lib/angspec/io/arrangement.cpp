#include "angspec/io/arrangement.hpp"

#include "angspec/cocycle/limits.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

namespace angspec::detail {
namespace layouts {

/// The distances between neighbouring matrices, rows and columns.
struct Strides {
    Index matrix = 0;
    Index row = 0;
    Index column = 0;
};

Arrangement strided(Index count, Index d, const Strides& strides, const std::string& place) {
    if (d > max_dimension || count > max_steps) {
        throw InputError(fmt::format(
            "{}: it holds {} matrices of dimension {}; the limits are {} matrices and dimension {}",
            place, count, d, max_steps, max_dimension));
    }
    Arrangement result;
    result.count = count;
    result.dimension = d;
    result.stride = strides.matrix;
    for (Index k = 0; k < d * d; ++k) {
        result.offsets.push_back(k % d * strides.row + k / d * strides.column);
    }
    return result;
}

/// The square root, or 0 if it is not an integer.
Index side_of(Index count) {
    const Index root = std::lround(std::sqrt(static_cast<double>(count)));
    return root * root == count ? root : 0;
}

Layout choose(Index rows, Index columns, const std::optional<Layout>& wanted,
              const std::string& place) {
    const Index side = side_of(columns);
    const bool stacks = rows % columns == 0;
    const std::string table =
        fmt::format("{}: a table of {} rows and {} columns", place, rows, columns);
    const std::string not_rows =
        fmt::format("one matrix in each row needs a square number of columns, not {}", columns);
    const std::string not_stacked = fmt::format(
        "stacked {0} x {0} matrices need a multiple of {0} rows (is the last one cut off?)",
        columns);
    if (wanted) {
        if (*wanted == Layout::rows ? side == 0 : !stacks) {
            throw InputError(table + " does not fit the layout: " +
                             (*wanted == Layout::rows ? not_rows : not_stacked));
        }
        return *wanted;
    }
    if (side == 0 && !stacks) {
        throw InputError(table + " holds no square matrices: " + not_rows + ", and " + not_stacked);
    }
    if (side > 1 && stacks && rows != columns) {
        throw InputError(fmt::format(
            "{0} may hold {1} matrices of size {2} x {2}, one in each row, or {3} stacked matrices "
            "of size {4} x {4}; say which with ‹layout=rows› or ‹layout=stacked›",
            table, rows, side, rows / columns, columns));
    }
    return stacks ? Layout::stacked : Layout::rows;
}

Arrangement tabular(Index rows, Index columns, Index row_stride, Index column_stride,
                    const std::optional<Layout>& wanted, const std::string& place) {
    if (choose(rows, columns, wanted, place) == Layout::stacked) {
        return strided(rows / columns, columns, {columns * row_stride, row_stride, column_stride},
                       place);
    }
    const Index d = side_of(columns);
    return strided(rows, d, {row_stride, d * column_stride, column_stride}, place);
}

/// The two indices in a name such as a12, J_1_2 or A[1][2].
std::optional<std::pair<Index, Index>> indices_in(const std::string& name) {
    std::vector<std::string> groups;
    bool in_group = false;
    for (const char c : name) {
        const bool is_digit = std::isdigit(static_cast<unsigned char>(c)) != 0;
        if (is_digit && !in_group) {
            groups.emplace_back();
        }
        if (is_digit) {
            groups.back() += c;
        }
        in_group = is_digit;
    }
    if (groups.size() == 1 && groups[0].size() == 2) {
        return std::pair<Index, Index>(groups[0][0] - '0', groups[0][1] - '0');
    }
    if (groups.size() == 2 && groups[0].size() < 5 && groups[1].size() < 5) {
        return std::pair<Index, Index>(std::stol(groups[0]), std::stol(groups[1]));
    }
    return std::nullopt;
}

/// The column of each entry, if the header names every entry of a matrix once; otherwise nothing.
std::vector<Index> named_offsets(const std::vector<std::string>& names) {
    const Index d = side_of(std::ssize(names));
    for (const Index base : {0, 1}) {
        std::vector<Index> offsets(names.size(), -1);
        for (Index k = 0; d > 1 && k < d * d; ++k) {
            const auto [i, j] =
                indices_in(names[to_size(k)]).value_or(std::pair<Index, Index>(-1, -1));
            if (std::min(i, j) >= base && std::max(i, j) < d + base) {
                offsets[to_size(i - base + (j - base) * d)] = k;
            }
        }
        if (std::count(offsets.begin(), offsets.end(), -1) == 0) {
            return offsets;
        }
    }
    return {};
}

/// Whether all names are those of entries, from more than one row and more than one column.
bool names_entries(const std::vector<std::string>& names) {
    std::set<Index> rows;
    std::set<Index> columns;
    for (const std::string& name : names) {
        const auto entry = indices_in(name);
        if (!entry) {
            return false;
        }
        rows.insert(entry->first);
        columns.insert(entry->second);
    }
    return rows.size() > 1 && columns.size() > 1;
}

/// Whether blank lines or comments set off square matrices. If most do, all must.
bool is_set_off(const TextTable& table, const std::string& name) {
    const auto size = [&](std::size_t k) {
        return (k + 1 < table.blocks.size() ? table.blocks[k + 1].first_row : table.rows) -
               table.blocks[k].first_row;
    };
    std::size_t squares = 0;
    for (std::size_t k = 0; k < table.blocks.size(); ++k) {
        squares += size(k) == table.columns ? 1U : 0U;
    }
    if (table.blocks.size() < 2 || 2 * squares < table.blocks.size()) {
        return false;
    }
    for (std::size_t k = 0; k < table.blocks.size(); ++k) {
        if (size(k) % table.columns != 0) {
            throw InputError(fmt::format(
                "{}, line {}: this block has {} rows, but a matrix with {} columns needs as many; "
                "if the blocks mean nothing, give ‹layout›",
                name, table.blocks[k].first_line, size(k), table.columns));
        }
    }
    return true;
}

}  // namespace layouts

Arrangement arrange(const StoredArray& array, const std::optional<Layout>& layout) {
    std::vector<Index> shape = array.shape;
    const std::string& place = array.place;
    if (element_count(shape) == 0) {
        throw InputError(fmt::format("{}: the array of {} is empty", place, shape_text(shape)));
    }
    if (shape.size() <= 2) {
        shape.resize(2, 1);
        return array.fortran_order
                   ? layouts::tabular(shape[0], shape[1], 1, shape[0], layout, place)
                   : layouts::tabular(shape[0], shape[1], shape[1], 1, layout, place);
    }
    const bool time_first_fits = shape[1] == shape[2];
    const bool time_last_fits = shape[0] == shape[1];
    if (shape.size() > 3 || (!time_first_fits && !time_last_fits)) {
        throw InputError(fmt::format(
            "{}: an array of {} holds no square matrices; it must be d x d, N x d x d or d x d x N",
            place, shape_text(shape)));
    }
    const Index first = array.fortran_order ? 1 : shape[1] * shape[2];
    const Index second = array.fortran_order ? shape[0] : shape[2];
    const Index third = array.fortran_order ? shape[0] * shape[1] : 1;
    const bool time_last = time_last_fits && (array.time_last || !time_first_fits);
    Arrangement result = time_last
                             ? layouts::strided(shape[2], shape[1], {third, first, second}, place)
                             : layouts::strided(shape[0], shape[1], {first, second, third}, place);
    if (time_first_fits && time_last_fits && shape[0] > 1) {
        result.notes.push_back(fmt::format(
            "{}: all three sizes are {}, so it was read by the convention of {}", place, shape[0],
            time_last ? "MATLAB, as d x d x N: the last index is time"
                      : "NumPy, as N x d x d: the first index is time"));
    }
    return result;
}

Arrangement arrange(const TextTable& table, const std::string& name,
                    const std::optional<Layout>& layout) {
    const Index columns = table.columns;
    const std::vector<Index> named = layouts::named_offsets(table.names);
    const bool skips_first = table.starts_with_column_numbers &&
                             (layouts::side_of(columns) > 0 || table.rows % columns == 1);
    if (!layout && named.empty() && layouts::names_entries(table.names)) {
        throw InputError(name +
                         ": the header names entries of a matrix, but not each of them once; " +
                         "if no column is missing, give ‹layout›");
    }
    std::optional<Layout> wanted = layout;
    if (!wanted && !named.empty()) {
        wanted = Layout::rows;
    } else if (!wanted && !skips_first && layouts::is_set_off(table, name)) {
        wanted = Layout::stacked;
    }
    Arrangement result =
        layouts::tabular(table.rows - (skips_first ? 1 : 0), columns, columns, 1, wanted, name);
    if (wanted == Layout::rows && !named.empty()) {
        result.offsets = named;
    }
    result.notes = table.notes;
    if (skips_first) {
        for (Index& offset : result.offsets) {
            offset += columns;
        }
        result.notes.push_back(fmt::format(
            "{}: line {} was taken to number the columns; if it is data, write 0.0 for its 0", name,
            table.line_of(0)));
    }
    return result;
}

}  // namespace angspec::detail
