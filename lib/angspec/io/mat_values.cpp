#include "angspec/io/mat_values.hpp"

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/sparse_matrix.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>
#include <matio.h>

#include <algorithm>

namespace angspec::detail::mat {
namespace values {

using Variables = std::vector<const matvar_t*>;

StoredArray describe(const matvar_t* variable) {
    StoredArray array;
    array.fortran_order = true;
    array.time_last = true;
    const matio_classes sort = variable == nullptr ? MAT_C_EMPTY : variable->class_type;
    for (int k = 0; variable != nullptr && k < variable->rank && variable->dims != nullptr; ++k) {
        array.shape.push_back(static_cast<Index>(std::min(variable->dims[k], SIZE_MAX / 2)));
    }
    if (sort < MAT_C_SPARSE || sort > MAT_C_UINT64) {
        array.unfit = sort == MAT_C_CELL     ? "is a cell array"
                      : sort == MAT_C_STRUCT ? "is a struct"
                      : sort == MAT_C_EMPTY  ? "is empty"
                                             : "is not numeric";
    } else if (variable->isComplex != 0) {
        array.unfit = "is complex";
    } else if (sort != MAT_C_SPARSE) {
        // The integer classes alternate between signed and unsigned.
        array.type.kind = sort <= MAT_C_SINGLE ? 'f' : (sort - MAT_C_INT8) % 2 == 0 ? 'i' : 'u';
        array.type.bytes = static_cast<Index>(Mat_SizeOfClass(sort));
    }
    return array;
}

bool is_a(const matvar_t* variable, matio_classes sort) {
    return variable != nullptr && variable->class_type == sort;
}

/// The cells, or the fields of one element after those of the other.
Variables members(const matvar_t* variable) {
    const auto* const* first = static_cast<const matvar_t* const*>(variable->data);
    return first == nullptr ? Variables{}
                            : Variables(first, first + variable->nbytes / sizeof(void*));
}

std::vector<std::string> field_names(const matvar_t* variable) {
    char* const* names = Mat_VarGetStructFieldnames(variable);
    std::vector<std::string> result;
    for (unsigned k = 0;
         names != nullptr && k < Mat_VarGetNumberOfFields(const_cast<matvar_t*>(variable)); ++k) {
        result.emplace_back(names[k] == nullptr ? "" : names[k]);
    }
    return result;
}

StoredArray view(const void* data, std::size_t count, ElementType type) {
    StoredArray array;
    array.shape = {data == nullptr ? 0 : static_cast<Index>(count)};
    array.type = type;
    array.data.bytes = {static_cast<const char*>(data), to_size(array.shape[0] * type.bytes)};
    return array;
}

StoredArray full(const matvar_t* variable, const std::string& place) {
    StoredArray array = describe(variable);
    const bool is_sparse = is_a(variable, MAT_C_SPARSE);
    if (variable->data == nullptr ||
        (is_sparse ? array.shape.size() != 2
                   : static_cast<double>(variable->nbytes) !=
                         element_count(array.shape) * static_cast<double>(array.type.bytes))) {
        throw InputError(place + ": the MATLAB file is truncated or damaged");
    }
    if (!is_sparse) {
        array.data.bytes = {static_cast<const char*>(variable->data), variable->nbytes};
        return array;
    }
    const auto& sparse = *static_cast<const mat_sparse_t*>(variable->data);
    const matio_types type = variable->data_type;
    const bool is_signed =
        type == MAT_T_INT8 || type == MAT_T_INT16 || type == MAT_T_INT32 || type == MAT_T_INT64;
    const ElementType element{.kind = type == MAT_T_DOUBLE || type == MAT_T_SINGLE ? 'f'
                                      : is_signed                                  ? 'i'
                                                                                   : 'u',
                              .bytes = static_cast<Index>(Mat_SizeOf(type))};
    const ElementType index{.kind = 'u', .bytes = sizeof *sparse.ir};
    SparseBuilder builder(array.shape[0], array.shape[1], static_cast<Index>(sparse.ndata), place);
    builder.add_lines(
        view(sparse.jc, static_cast<std::size_t>(sparse.njc), index),
        view(sparse.ir, static_cast<std::size_t>(sparse.nir), index),
        view(sparse.data, element.bytes == 0 ? 0 : static_cast<std::size_t>(sparse.ndata), element),
        false);
    return std::move(builder).array();
}

}  // namespace values

void Contents::add(const matvar_t* variable, const std::string& path, const std::string& wanted,
                   int depth) {
    using namespace values;
    if (depth > max_nesting) {
        throw InputError(
            fmt::format("{} is nested more than {} deep", quote_input(path), max_nesting));
    }
    StoredArray array = describe(variable);
    const bool is_cell = is_a(variable, MAT_C_CELL);
    const Variables all = is_cell || is_a(variable, MAT_C_STRUCT) ? members(variable) : Variables{};
    const std::vector<std::string> fields =
        is_cell || all.empty() ? std::vector<std::string>{} : field_names(variable);
    const bool has_order =
        std::ranges::count_if(array.shape, [](Index size) { return size > 1; }) < 2;
    const std::size_t width = is_cell ? 1 : fields.size();
    if (all.empty() || width == 0) {
        array.place = path;
        array.is_part = depth > 0 || is_a(variable, MAT_C_SPARSE);
        array.is_matrix = is_a(variable, MAT_C_SPARSE);
        arrays.push_back(std::move(array));
        parts.push_back({variable});
        return;
    }
    const std::size_t count = all.size() / width;
    const bool wants_item = wanted.starts_with(path + (is_cell ? '{' : '('));
    // A cell array of unlike things is a record without names.
    const bool is_mixed = is_cell && std::ranges::any_of(all, [&](const matvar_t* item) {
                              return describe(item).shape.size() > 2 || is_a(item, MAT_C_CELL);
                          });
    for (std::size_t f = 0; f < width; ++f) {
        const std::string field = is_cell ? "" : '.' + fields[f];
        Variables items;
        for (std::size_t k = 0; k < count; ++k) {
            items.push_back(all[k * width + f]);
        }
        if (wants_item || is_mixed) {
            for (std::size_t k = 0; k < count; ++k) {
                add(items[k],
                    is_cell ? fmt::format("{}{{{}}}", path, k + 1)
                            : fmt::format("{}({}){}", path, k + 1, field),
                    wanted, depth + 1);
            }
        } else if (has_order) {
            add_list(items, path + field, wanted, depth + 1);
        } else {
            array.place = path + field;
            array.unfit =
                "is an array of " + shape_text(array.shape) + " items, which have no one order";
            arrays.push_back(array);
            parts.emplace_back();
        }
    }
}

void Contents::add_list(const std::vector<const matvar_t*>& items, const std::string& path,
                        const std::string& wanted, int depth) {
    using namespace values;
    if (items.size() == 1 || depth > max_nesting) {
        add(items[0], path, wanted, depth);
        return;
    }
    // Like structs give a list for each field.
    if (std::ranges::all_of(items, [&](const matvar_t* item) {
            return is_a(item, MAT_C_STRUCT) && field_names(item) == field_names(items[0]) &&
                   members(item).size() == field_names(item).size();
        })) {
        const std::vector<std::string> fields = field_names(items[0]);
        for (std::size_t f = 0; f < fields.size(); ++f) {
            Variables inner;
            for (const matvar_t* item : items) {
                inner.push_back(members(item)[f]);
            }
            add_list(inner, path + '.' + fields[f], wanted, depth + 1);
        }
        return;
    }
    StoredArray list = describe(items[0]);
    const std::vector<Index> shape = list.shape;
    list.unfit.clear();
    for (std::size_t k = 0; k < items.size() && list.unfit.empty(); ++k) {
        const StoredArray item = describe(items[k]);
        if (!item.unfit.empty() || item.shape != shape) {
            list.unfit = fmt::format("has an item {} that {}", k + 1,
                                     item.unfit.empty()
                                         ? fmt::format("has the size {}, after items of {}",
                                                       shape_text(item.shape), shape_text(shape))
                                         : item.unfit);
        }
    }
    // Scalars, such as the times of the steps, make a vector.
    list.shape = element_count(shape) == 1 ? std::vector<Index>{} : shape;
    list.shape.push_back(std::ssize(items));
    list.place = path;
    list.is_list = true;
    list.is_part = true;
    arrays.push_back(std::move(list));
    parts.push_back(items);
}

FileBytes numbers_of(const std::vector<const matvar_t*>& parts, StoredArray& array) {
    const auto is_like_first = [&](const matvar_t* part) {
        return part->class_type == parts[0]->class_type;
    };
    const bool are_alike = std::ranges::all_of(parts, is_like_first);
    // long double holds the numbers of every class.
    array.type = are_alike ? array.type : ElementType{.bytes = sizeof(long double)};
    require_table_fits(element_count(array.shape), to_size(array.type.bytes), array.place.c_str());
    std::string bytes;
    for (const matvar_t* part : parts) {
        const StoredArray numbers = values::full(part, array.place);
        if (are_alike) {
            bytes += numbers.data.bytes;
        }
        for (Index k = 0; !are_alike && static_cast<double>(k) < element_count(numbers.shape);
             ++k) {
            const long double value = element_at(numbers, k);
            bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
        }
    }
    return owned_bytes(std::move(bytes));
}

}  // namespace angspec::detail::mat
