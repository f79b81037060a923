#pragma once

#include "angspec/cocycle/regularity.hpp"
#include "angspec/io/matrix_file.hpp"
#include "angspec/io/number_file.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/text.hpp"

#include <cstring>

namespace angspec {
namespace detail::matrix_input {

template <Real T>
std::pair<TextTable, std::vector<T>> read_table(std::string_view text, const std::string& name,
                                                const ReadOptions& options) {
    std::vector<T> values;
    NumberSink sink{.take = [&](std::string_view cell) {
        const std::optional<T> value = parse_real<T>(cell);
        if (value) {
            if (values.size() == values.capacity()) {
                require_table_fits(static_cast<double>(values.size()), sizeof(T), name.c_str());
            }
            values.push_back(*value);
        }
        return value.has_value();
    }};
    if constexpr (std::same_as<T, double>) {
        sink.doubles = &values;
        // Enough for numbers of 16 characters; pages that stay untouched cost nothing.
        values.reserve(text.size() / 16);
    }
    TextTable table = parse_table(text, name, sink, options);
    return {std::move(table), std::move(values)};
}

template <Real T>
T element(const StoredArray& array, Index position) {
    if (!array.spelled) {
        return T(element_at(array, position));
    }
    const std::string& plain = (*array.spelled)[to_size(position)];
    if (const std::optional<T> value = parse_real<T>(plain)) {
        return *value;
    }
    throw InputError(array.place + ": " + quote_input(plain) + ", which is number " +
                     std::to_string(position + 1) + " of the array, " + fault_of(plain));
}

/// `number(position)` is one of the file's numbers.
template <Real T, std::invocable<Index> Number>
Cocycle<T> gather(const Arrangement& layout, Number number) {
    // In the order of the file, which the processor can fetch ahead.
    std::vector<std::pair<Index, Index>> moves;
    for (const Index offset : layout.offsets) {
        moves.emplace_back(offset, std::ssize(moves));
    }
    std::sort(moves.begin(), moves.end());
    return {layout.dimension,
            {.begin = 0, .end = layout.count},
            [stride = layout.stride, moves = std::move(moves), number = std::move(number)](
                Time first, Index count, T* out) {
                for (Time n = first; n < first + count; ++n, out += moves.size()) {
                    for (const auto& [offset, entry] : moves) {
                        out[entry] = number(n * stride + offset);
                    }
                }
            }};
}

/// NumPy's own order, which is transposed in tiles that stay in the cache.
inline std::optional<Cocycle<double>> row_by_row(const Arrangement& layout, const FileBytes& data) {
    const Index d = layout.dimension;
    for (Index e = 0; e < d * d; ++e) {
        if (d < 8 || layout.offsets[to_size(e)] != e % d * d + e / d) {
            return std::nullopt;
        }
    }
    return Cocycle<double>(
        d, {0, layout.count},
        [d, stride = layout.stride, data](Time first, Index count, double* out) {
            constexpr Index tile = 16;
            for (Time n = first; n < first + count; ++n, out += d * d) {
                const char* const rows = data.bytes.data() + to_size(n * stride) * sizeof(double);
                for (Index top = 0; top < d; top += tile) {
                    const Index bottom = std::min(d, top + tile);
                    for (Index j = 0; j < d; ++j) {
                        for (Index i = top; i < bottom; ++i) {
                            std::memcpy(out + j * d + i, rows + to_size(i * d + j) * sizeof(double),
                                        sizeof(double));
                        }
                    }
                }
            }
        });
}

template <Real T>
Cocycle<T> gather(const Arrangement& layout, const StoredArray& array) {
    if (array.spelled) {
        // Columns that are left out need not hold numbers.
        std::vector<T> values(array.spelled->size());
        for (Index n = 0; n < layout.count; ++n) {
            for (const Index offset : layout.offsets) {
                values[to_size(n * layout.stride + offset)] =
                    element<T>(array, n * layout.stride + offset);
            }
        }
        return gather<T>(layout,
                         [values = std::move(values)](Index k) { return values[to_size(k)]; });
    }
    if (array.type.kind != 'f' || array.type.bytes != sizeof(double) || array.type.swapped) {
        return gather<T>(layout,
                         [array](Index position) { return T(element_at(array, position)); });
    }
    if constexpr (std::same_as<T, double>) {
        if (const std::optional<Cocycle<double>> plain = row_by_row(layout, array.data)) {
            return *plain;
        }
    }
    return gather<T>(layout, [data = array.data](Index position) {
        double value = 0;
        std::memcpy(&value, data.bytes.data() + to_size(position) * sizeof value, sizeof value);
        return T(value);
    });
}

/// `place(n)` names matrix n.
template <Real T>
void require_regular(const Cocycle<T>& cocycle, const std::function<std::string(Time)>& place) {
    const Index d = cocycle.dimension();
    const Index total = cocycle.range().size();
    const Index batch = std::max<Index>(1, 8192 / (d * d));
    parallel_for((total + batch - 1) / batch, [&](Index k) {
        const Index count = std::min(batch, total - k * batch);
        std::vector<T> entries(to_size(count * d * d));
        cocycle.read(k * batch, count, entries.data());
        const Index bad = first_irregular(entries.data(), d, count, singular_condition<T>(d));
        if (bad < count) {
            throw InputError(place(k * batch + bad) + " " +
                             irregularity(&entries[to_size(bad * d * d)], d));
        }
    });
}

template <Real T>
System<T> system_in(const FileBytes& file, const std::filesystem::path& path,
                    const ReadOptions& options) {
    const std::string name = path.string();
    const auto content = open_numbers(file, path, options, true);
    Arrangement layout;
    const auto finish = [&](const Cocycle<T>& cocycle,
                            const std::function<std::string(Time)>& place) {
        try {
            if (!options.unchecked || options.periodic || layout.count == 1) {
                require_regular(cocycle, [&](Time n) {
                    return place(n) + ": matrix " + std::to_string(n) + " (counted from 0)";
                });
            }
        } catch (const InputError& error) {
            // The fault may lie in how the file was read.
            std::string message = error.what() + ("; it was read as " + layout.reading);
            for (const std::string& note : layout.notes) {
                message += "; " + note;
            }
            throw InputError(message);
        }
        const bool repeats = options.periodic || layout.count == 1;
        return System<T>{.cocycle = repeats ? periodic_cocycle(cocycle) : cocycle,
                         .warnings = layout.notes,
                         .reading = layout.reading};
    };
    if (const auto* array = std::get_if<StoredArray>(&content)) {
        layout = arrange(*array, options);
        const Cocycle<T> stored = gather<T>(layout, *array);
        const auto reader = [stored, data = array->data,
                             bytes = std::ssize(layout.offsets) * array->type.bytes](
                                Time first, Index count, T* out) {
            stored.read(first, count, out);
            note_read(data, to_size(count * bytes));
        };
        return finish({stored.dimension(), stored.range(), reader},
                      [&](Time) { return array->place; });
    }
    auto text = read_table<T>(std::get<FileBytes>(content).bytes, name, options);
    const TextTable& table = text.first;
    layout = arrange(
        table, [&](Index k) { return to_double(text.second[to_size(k)]); }, name, options);
    auto number = [values = std::move(text.second)](Index k) { return values[to_size(k)]; };
    return finish(gather<T>(layout, std::move(number)), [&](Time n) {
        const Index row = (n * layout.stride + layout.offsets.front()) / table.columns;
        return name + ", line " + std::to_string(table.line_of(row));
    });
}

}  // namespace detail::matrix_input

template <Real T>
System<T> read_system(const std::filesystem::path& path, const ReadOptions& options) {
    return detail::matrix_input::system_in<T>(detail::read_bytes(path), path, options);
}

template <Real T>
Cocycle<T> read_matrices(const std::filesystem::path& path, const ReadOptions& options) {
    return read_system<T>(path, options).cocycle;
}

template <Real T>
Matrix<T> read_columns(const std::filesystem::path& path, const ReadOptions& options) {
    const auto content = detail::open_numbers(detail::read_bytes(path), path, options, false);
    if (const auto* text = std::get_if<detail::FileBytes>(&content)) {
        const auto [table, values] =
            detail::matrix_input::read_table<T>(text->bytes, path.string(), options);
        if (table.first_column_number == 0 && table.second_row_has_decimals) {
            throw InputError(path.string() + ", line " + std::to_string(table.line_of(0)) +
                             ": this row may only number the columns; if so, start it with #, " +
                             "and if it is data, write 0.0 for its 0");
        }
        Matrix<T> a(table.rows, table.columns);
        for (Index k = 0; k < a.size(); ++k) {
            a(k / table.columns, k % table.columns) = values[to_size(k)];
        }
        return a;
    }
    const auto& array = std::get<detail::StoredArray>(content);
    std::vector<Index> shape = array.shape;
    if (shape.size() > 2 || detail::element_count(shape) == 0) {
        throw InputError(array.place + ": an array of " + detail::shape_text(shape) +
                         " is not one matrix of columns");
    }
    detail::require_table_fits(detail::element_count(shape), sizeof(T), array.place.c_str());
    shape.resize(2, 1);
    Matrix<T> a(shape[0], shape[1]);
    for (Index k = 0; k < a.size(); ++k) {
        const Index i = k % a.rows();
        const Index j = k / a.rows();
        a(i, j) =
            detail::matrix_input::element<T>(array, array.fortran_order ? k : i * a.cols() + j);
        if (!isfinite(a(i, j))) {
            throw InputError(array.place + ": the entry in row " + std::to_string(i + 1) +
                             ", column " + std::to_string(j + 1) + " is not finite");
        }
    }
    return a;
}

}  // namespace angspec
