#include "angspec/io/arrangement.hpp"

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/entry_columns.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/option.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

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
    result.reading =
        fmt::format("{0} {1} of size {2} x {2}", count, count == 1 ? "matrix" : "matrices", d);
    return result;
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
    const std::string cure =
        "; if only some columns are matrix entries, name them with " + mention(Option::columns);
    if (wanted) {
        if (*wanted == Layout::rows ? side == 0 : !stacks) {
            throw InputError(table + " does not fit the layout: " +
                             (*wanted == Layout::rows ? not_rows : not_stacked) + cure);
        }
        return *wanted;
    }
    if (side == 0 && !stacks) {
        throw InputError(table + " holds no square matrices: " + not_rows + ", and " + not_stacked +
                         cure);
    }
    if (side > 1 && stacks && rows != columns) {
        throw InputError(fmt::format(
            "{0} may hold {1} matrices of size {2} x {2}, one in each row, or {3} stacked matrices "
            "of size {4} x {4}; say which with {5} or {6}",
            table, rows, side, rows / columns, columns, mention(Option::layout, "rows"),
            mention(Option::layout, "stacked")));
    }
    return stacks ? Layout::stacked : Layout::rows;
}

/// A table of numbers, from text or from an array.
struct Table {
    std::string place;
    Index rows = 0;
    /// The number in a row and a kept column has the position row * row_stride + starts[column].
    Index row_stride = 0;
    std::vector<Index> starts = {};
    std::function<double(Index)> number;
    /// How many columns the file has, their names if any, and those that may be entries.
    Index width = 0;
    std::vector<std::string> names;
    NamedColumns chosen;
    /// How often the column chosen.clock changes.
    Index ticks = 0;
    /// Whether the file sets off square matrices with so many columns.
    std::function<bool(Index)> is_set_off = [](Index) { return false; };
    std::vector<std::string> left_out = {};
    /// Each row was written as a value of its own.
    bool has_records = false;
    /// Its program flattens matrices column after column.
    bool from_matlab = false;
    /// The column chosen.clock ends with an earlier time than it starts with.
    bool clock_falls = false;
};

Grid grid_of(const Table& table, const std::optional<Layout>& layout) {
    Grid grid{.rows = table.rows,
              .columns = std::ssize(table.starts),
              .value =
                  [&table](Index row, Index column) {
                      return table.number(row * table.row_stride + table.starts[to_size(column)]);
                  },
              .names = {},
              .origin = table.chosen.kept,
              .layout = layout};
    for (std::size_t k = 0; k < grid.origin.size() && !table.names.empty(); ++k) {
        grid.names.push_back(table.names[to_size(grid.origin[k])]);
    }
    return grid;
}

/// The layout that a column of times implies: each matrix has one time.
std::optional<Layout> layout_by_clock(const Table& table, Index columns) {
    if (table.chosen.clock && table.ticks + 1 == table.rows && side_of(columns) > 0) {
        return Layout::rows;
    }
    return table.chosen.clock && (table.ticks + 1) * columns == table.rows
               ? std::optional(Layout::stacked)
               : std::nullopt;
}

/// The columns of the file that are not among these.
std::vector<std::string> other_columns(const Table& table, std::vector<Index> columns) {
    std::sort(columns.begin(), columns.end());
    std::vector<Index> others;
    for (Index k = 0; k < table.width; ++k) {
        if (!std::binary_search(columns.begin(), columns.end(), k)) {
            others.push_back(k);
        }
    }
    if (others.size() > 4) {
        return {"columns " + column_list(others)};
    }
    std::vector<std::string> texts;
    for (const Index k : others) {
        texts.push_back(column_text(k, table.names));
    }
    return texts;
}

/// Whether the unnamed entries in a row go column after column. A transpose has the same exponents
/// and other angles, so each doubt gets a note.
bool goes_by_columns(const Table& table, std::span<const std::string> names,
                     const std::vector<Index>& origin, const ReadOptions& options,
                     std::vector<std::string>& notes) {
    if (options.layout == Layout::columns || options.columns) {
        return options.layout == Layout::columns;
    }
    if (names_go_by_columns(names)) {
        notes.push_back(fmt::format(
            "{}: by its header, each row was read column after column; give ‹layout=columns› to "
            "confirm, or {} for row after row",
            table.place, mention(Option::columns, column_list(origin))));
        return true;
    }
    if (table.from_matlab && !options.layout) {
        notes.push_back(table.place +
                        ": each row was read row after row, but MATLAB's J(:)' goes column after "
                        "column; say which with ‹layout=rows› or ‹layout=columns›");
    }
    return false;
}

/// Whether a time that was left out runs backwards.
bool has_falling_time(const Table& table, const Grid& grid, const CountedColumns& counted) {
    const Index outer = counted.begin > 0 ? 0 : grid.columns - 1;
    return table.chosen.clock ? table.clock_falls
                              : counted.end - counted.begin < grid.columns &&
                                    grid.value(grid.rows - 1, outer) < grid.value(0, outer);
}

Arrangement tabular(Table& table, const ReadOptions& options) {
    const std::string& place = table.place;
    std::optional<Layout> wanted =
        options.layout == Layout::columns ? Layout::rows : options.layout;
    const Grid grid = grid_of(table, wanted);
    const std::vector<Index> named =
        side_of(grid.columns) > 0 ? named_entries(grid.names, place) : std::vector<Index>{};
    const bool is_named = std::ssize(named) == grid.columns;
    if (!options.layout && !is_named && !options.columns && names_entries(grid.names)) {
        throw InputError(place + ": the header names entries of a matrix, but not each of them " +
                         "once; if no column is missing, give " + mention(Option::layout));
    }
    const bool is_set_off = !options.layout && !is_named && table.is_set_off(grid.columns);
    const CountedColumns counted = table.chosen.settled || is_set_off
                                       ? CountedColumns{.end = grid.columns}
                                       : columns_by_value(grid, place);
    const Index columns = counted.end - counted.begin;
    if (!wanted) {
        wanted = is_named         ? Layout::rows
                 : is_set_off     ? Layout::stacked
                 : counted.layout ? counted.layout
                                  : layout_by_clock(table, columns);
    }
    const std::vector<Index> origin(grid.origin.begin() + counted.begin,
                                    grid.origin.begin() + counted.end);
    const std::vector<std::string> others = other_columns(table, origin);
    const std::string rest =
        others.empty() ? place : fmt::format("{}, without {}", place, fmt::join(others, " and "));
    const bool stacked = choose(table.rows, columns, wanted, rest) == Layout::stacked;
    const Index d = stacked ? columns : side_of(columns);
    Arrangement result = strided(stacked ? table.rows / d : table.rows, d,
                                 {(stacked ? d : 1) * table.row_stride, 0, 0}, place);
    const std::span<const std::string> names =
        grid.names.empty()
            ? std::span<const std::string>()
            : std::span(grid.names).subspan(to_size(counted.begin), to_size(columns));
    const bool by_columns = !stacked && !is_named && d > 1 &&
                            goes_by_columns(table, names, origin, options, result.notes);
    for (Index k = 0; k < d * d; ++k) {
        const Index column = stacked      ? k / d
                             : is_named   ? named[to_size(k)]
                             : by_columns ? k
                                          : k % d * d + k / d;
        result.offsets[to_size(k)] = (stacked ? k % d * table.row_stride : 0) +
                                     table.starts[to_size(counted.begin + column)];
    }
    result.reading +=
        fmt::format("{} {} {}",
                    stacked && result.count == 1 ? " in"
                    : d == 1                     ? ", one in each row of"
                    : stacked                    ? ", stacked in"
                    : is_named   ? ", one in each row as the header names the entries, in"
                    : by_columns ? ", one in each row, column after column, in"
                                 : ", one in each row, row after row, in",
                    columns == 1 ? "column" : "columns", column_list(origin));
    const std::vector<std::string> by_name = other_columns(table, grid.origin);
    if (!by_name.empty() && !options.columns) {
        result.notes.push_back(
            fmt::format("{}: {} taken to label the rows, and left out; give {} to confirm", place,
                        fmt::format("{} {}", fmt::join(by_name, " and "),
                                    table.width - grid.columns == 1 ? "was" : "were"),
                        mention(Option::columns, column_list(origin))));
    }
    if (!counted.doubt.empty()) {
        result.notes.push_back(counted.doubt);
    }
    if (has_falling_time(table, grid, counted)) {
        result.notes.push_back(place +
                               ": the time runs backwards, but the matrices were taken in the "
                               "order of the file; reverse its rows if the last comes first");
    }
    const bool is_frame = table.has_records || !table.names.empty() || table.width > columns;
    if (!wanted && is_frame && table.rows == columns && side_of(columns) > 1) {
        result.notes.push_back(fmt::format(
            "{0}: the square table was read as one matrix, but may hold one of size {1} x {1} in "
            "each row; say which with ‹layout=stacked› or ‹layout=rows›",
            place, side_of(columns)));
    }
    table.left_out.insert(table.left_out.begin(), others.begin(), others.end());
    return result;
}

/// Completes the line of a reading, and puts the file's own notes first.
Arrangement described(Arrangement result, const std::string& source,
                      const std::vector<std::string>& left_out,
                      const std::vector<std::string>& notes) {
    result.reading = source + ": " + result.reading;
    if (!left_out.empty()) {
        result.reading += fmt::format("; left out: {}", fmt::join(left_out, ", "));
    }
    result.notes.insert(result.notes.begin(), notes.begin(), notes.end());
    return result;
}

/// Whether blank lines or comments set off square matrices. If most do, all must.
bool is_set_off(const TextTable& table, Index columns, const std::string& name) {
    const auto size = [&](std::size_t k) {
        return (k + 1 < table.blocks.size() ? table.blocks[k + 1].first_row : table.rows) -
               table.blocks[k].first_row;
    };
    std::size_t squares = 0;
    for (std::size_t k = 0; k < table.blocks.size(); ++k) {
        squares += size(k) == columns ? 1U : 0U;
    }
    if (table.blocks.size() < 2 || 2 * squares < table.blocks.size()) {
        return false;
    }
    for (std::size_t k = 0; k < table.blocks.size(); ++k) {
        if (size(k) % columns != 0) {
            throw InputError(fmt::format(
                "{}, line {}: this block has {} rows, but a matrix with {} columns needs as many; "
                "if the blocks mean nothing, give {}",
                name, table.blocks[k].first_line, size(k), columns, mention(Option::layout)));
        }
    }
    return true;
}

/// Whether a first row of 0, 1, 2, ... or 1, 2, 3, ... is a header, as pandas writes one.
bool is_numbering(const TextTable& table) {
    const Index columns = table.columns;
    if (!table.first_column_number || table.rows < 2) {
        return false;
    }
    const Index side = side_of(columns);
    // As one matrix of size 3 or more, these numbers would be singular.
    if (side > 2 && table.rows % columns != 0) {
        return true;
    }
    if (*table.first_column_number == 1) {
        return side == 0 && columns > 2 && table.rows % columns == 1 && table.has_decimals;
    }
    if (side > 0) {
        return table.second_row_has_decimals || (table.has_decimals && table.rows != columns);
    }
    // Such as five columns, of which the first is the time.
    return table.rows % columns == 1 ||
           (side_of(columns - 1) > 1 && table.has_decimals && table.rows != columns);
}

Arrangement arrange_table(const StoredArray& array, const ReadOptions& options) {
    std::vector<Index> shape = array.shape;
    shape.resize(2, 1);
    Table table{.place = array.place,
                .rows = shape[0],
                .row_stride = array.fortran_order ? 1 : shape[1],
                .number = [&](Index position) { return rough_element(array, position); },
                .width = shape[1],
                .names = array.names,
                .chosen = columns_by_name(array.names, std::vector<bool>(to_size(shape[1])),
                                          options, array.place),
                .left_out = array.left_out,
                .has_records = array.is_list,
                .from_matlab = array.time_last};
    const Index column_stride = array.fortran_order ? shape[0] : 1;
    for (const Index column : table.chosen.kept) {
        table.starts.push_back(column * column_stride);
    }
    for (Index row = 1; row < table.rows && table.chosen.clock; ++row) {
        const Index at = row * table.row_stride + *table.chosen.clock * column_stride;
        table.ticks += table.number(at) != table.number(at - table.row_stride) ? 1 : 0;
    }
    if (table.chosen.clock) {
        const Index top = *table.chosen.clock * column_stride;
        table.clock_falls =
            table.number(top + (table.rows - 1) * table.row_stride) < table.number(top);
    }
    // Such a format holds one matrix, whatever its first column looks like.
    table.chosen.settled = table.chosen.settled || (array.is_matrix && shape[0] == shape[1]);
    Arrangement result = tabular(table, options);
    return described(std::move(result), array.source, table.left_out, array.notes);
}

}  // namespace layouts

Arrangement arrange(const StoredArray& array, const ReadOptions& options) {
    const std::vector<Index>& shape = array.shape;
    const std::string& place = array.place;
    if (element_count(shape) == 0) {
        throw InputError(fmt::format("{}: the array of {} is empty", place, shape_text(shape)));
    }
    if (shape.size() <= 2) {
        return layouts::arrange_table(array, options);
    }
    const bool time_first_fits = shape[1] == shape[2] && !(array.is_list && array.time_last);
    const bool time_last_fits = shape[0] == shape[1] && !(array.is_list && !array.time_last);
    if (shape.size() > 3 || (!time_first_fits && !time_last_fits)) {
        throw InputError(fmt::format(
            "{}: an array of {} holds no square matrices; it must be d x d, N x d x d or d x d x N",
            place, shape_text(shape)));
    }
    if (options.columns.value_or("all") != "all") {
        throw InputError(fmt::format("{}: {} needs a table, and this is an array of {}", place,
                                     mention(Option::columns), shape_text(shape)));
    }
    const Index first = array.fortran_order ? 1 : shape[1] * shape[2];
    const Index second = array.fortran_order ? shape[0] : shape[2];
    const Index third = array.fortran_order ? shape[0] * shape[1] : 1;
    const bool time_last = time_last_fits && (array.time_last || !time_first_fits);
    Arrangement result = time_last
                             ? layouts::strided(shape[2], shape[1], {third, first, second}, place)
                             : layouts::strided(shape[0], shape[1], {first, second, third}, place);
    if (!array.is_list) {
        result.reading +=
            time_last ? ", with time as the last index" : ", with time as the first index";
    }
    if (time_first_fits && time_last_fits && shape[0] > 1 && !array.spelled) {
        result.notes.push_back(fmt::format(
            "{}: all three sizes are {}, so it was read by the convention of {}", place, shape[0],
            time_last ? "MATLAB, as d x d x N: the last index is time"
                      : "NumPy, as N x d x d: the first index is time"));
    }
    return layouts::described(std::move(result), array.source, array.left_out, array.notes);
}

Arrangement arrange(const TextTable& text, const std::function<double(Index)>& number,
                    const std::string& name, const ReadOptions& options) {
    const bool skips_first = layouts::is_numbering(text);
    layouts::Table table{.place = name,
                         .rows = text.rows - (skips_first ? 1 : 0),
                         .row_stride = text.columns,
                         .starts = std::vector<Index>(to_size(text.columns)),
                         .number = number,
                         .width = text.width,
                         .names = text.names,
                         .chosen = text.chosen,
                         .ticks = text.ticks,
                         .has_records = skips_first || text.is_bracketed,
                         .clock_falls = text.clock_falls};
    std::iota(table.starts.begin(), table.starts.end(), skips_first ? text.columns : 0);
    table.is_set_off = [&](Index columns) {
        return !skips_first && layouts::is_set_off(text, columns, name);
    };
    if (text.titles > 0) {
        table.left_out.push_back(
            fmt::format("{} {} of text", text.titles, text.titles == 1 ? "line" : "lines"));
    }
    Arrangement result = layouts::tabular(table, options);
    const Index line = text.line_of(0);
    const Index first = text.first_column_number.value_or(0);
    if (skips_first) {
        table.left_out.push_back(fmt::format("line {}, which numbers the columns", line));
        result.notes.push_back(fmt::format(
            "{0}: line {1} was taken to number the columns; if it is data, write {2}.0 for its {2}",
            name, line, first));
    } else if (text.first_column_number && text.columns > 3 && text.rows > 1 &&
               (first == 0 || text.second_row_has_decimals)) {
        result.notes.push_back(fmt::format(
            "{0}: line {1} may only number the columns, but was read as data; if it is a header, "
            "start it with #, and if not, write {2}.0 for its {2}",
            name, line, first));
    }
    return layouts::described(std::move(result), "a table of text", table.left_out, text.notes);
}

}  // namespace angspec::detail
