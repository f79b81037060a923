#include "angspec/io/text_tree.hpp"

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/column_names.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/io/sparse_matrix.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>

namespace angspec::detail {
namespace text_tree {

using Sort = TextValue::Sort;

bool is_array(const TextValue& value, std::size_t rank) {
    return value.sort == Sort::array && value.shape.size() == rank;
}

/// The number in a name such as A7, A{7} or A(:,:,7), if it has exactly one.
std::optional<long> number_in(std::string_view name) {
    const std::size_t first = name.find_first_of("0123456789");
    return first == std::string_view::npos
               ? std::nullopt
               : small_integer(name.substr(first, name.find_last_of("0123456789") + 1 - first));
}

/// The name of the sequence that A7, A{7} and A(:,:,7) belong to.
std::string stem_of(std::string_view name) {
    const std::string stem = without_digits(name);
    const std::size_t open = stem.find_first_of("([{");
    const std::size_t close = stem.find_last_of(")]}");
    return open < close && close < stem.size() ? stem.substr(0, open) + stem.substr(close + 1)
                                               : stem;
}

/// The positions of the names by their numbers. Nothing unless these are evenly spaced.
std::optional<std::vector<std::size_t>> order_of(const std::vector<std::string>& names) {
    std::map<long, std::size_t> positions;
    for (std::size_t k = 0; k < names.size(); ++k) {
        const std::optional<long> number = number_in(names[k]);
        if (!number || !positions.emplace(*number, k).second) {
            return std::nullopt;
        }
    }
    std::vector<std::size_t> order;
    for (const auto& [number, position] : positions) {
        const long first = positions.begin()->first;
        if (!order.empty() &&
            number != first + std::ssize(order) * (std::next(positions.begin())->first - first)) {
            return std::nullopt;
        }
        order.push_back(position);
    }
    return order;
}

/// Gathers the arrays of a tree under names such as res.A.
class Collector {
public:
    void add(TextValue value, const std::string& path) {
        if (value.sort == Sort::record) {
            add_record(std::move(value), path);
        } else if (value.sort == Sort::list && !value.items.empty() &&
                   std::ranges::all_of(value.items, [](const TextValue& item) {
                       return item.sort == Sort::record;
                   })) {
            add_records(std::move(value.items), path);
        } else {
            StoredArray& array = arrays.emplace_back();
            array.place = path;
            array.shape = value.shape;
            array.is_list =
                value.is_list && (value.shape.size() < 3 || value.shape[1] == value.shape[2]);
            array.unfit = value.unfit;
            array.spelled =
                std::make_shared<const std::vector<std::string>>(std::move(value.cells));
            if (path == "columns") {
                for (const TextValue& item : value.items) {
                    column_names_.push_back(item.text);
                }
            }
        }
    }

    /// Vectors of one length are the columns of a table, as in the JSON of a data frame.
    void add_table(const std::string& file) {
        std::vector<const StoredArray*> columns;
        for (StoredArray& array : arrays) {
            if (array.place == "data" && array.shape.size() == 2 &&
                array.shape[1] == std::ssize(column_names_)) {
                array.names = column_names_;
            }
            // A column with a faulty value must not go missing.
            if (array.unfit.empty()
                    ? array.shape.size() > 1
                    : array.unfit.starts_with("has an item") && array.unfit.ends_with("is text")) {
                return;
            }
            if (array.unfit.empty() && array.shape.size() == 1) {
                columns.push_back(&array);
            }
        }
        const auto is_keyed_by_number = [](const StoredArray* column) { return column->is_list; };
        if (columns.size() < (std::ranges::all_of(columns, is_keyed_by_number) ? 2U : 4U) ||
            std::ranges::any_of(columns, [&](const StoredArray* column) {
                return column->shape != columns[0]->shape;
            })) {
            return;
        }
        StoredArray table;
        std::vector<std::string> cells;
        for (const StoredArray* column : columns) {
            table.names.push_back(column->place.substr(column->place.rfind('.') + 1));
            cells.insert(cells.end(), column->spelled->begin(), column->spelled->end());
        }
        table.shape = {columns[0]->shape[0], std::ssize(columns)};
        table.fortran_order = true;
        if (is_either_way_) {
            table.notes.push_back(
                file +
                ": the outer keys were taken to number the columns, as pandas does by default");
        }
        table.spelled = std::make_shared<const std::vector<std::string>>(std::move(cells));
        std::erase_if(arrays, [](const StoredArray& array) {
            return array.unfit.empty() && array.shape.size() == 1;
        });
        arrays.push_back(std::move(table));
    }

    std::vector<StoredArray> arrays;

private:
    static std::string below(const std::string& path, const std::string& key) {
        return path.empty() ? key : path + '.' + key;
    }

    /// Whether the keys number the items, as 0, 1, 2 or A1, A2, A3 do, in the returned order.
    static std::optional<std::vector<std::size_t>> numbering(const TextValue& record) {
        const auto is_like_first = [&](const std::string& key) {
            return without_digits(key) == without_digits(record.keys[0]);
        };
        if (record.keys.empty() || !std::ranges::all_of(record.keys, is_like_first) ||
            !named_entries(record.keys, "").empty()) {
            return std::nullopt;
        }
        // Dates, and their milliseconds from pandas, count in the order in which they stand.
        if (std::ranges::all_of(record.keys, [](const std::string& key) {
                return is_date(key) || (key.size() > 9 && without_digits(key).empty());
            })) {
            std::vector<std::size_t> order(record.keys.size());
            for (std::size_t k = 0; k < order.size(); ++k) {
                order[k] = k;
            }
            return order;
        }
        return order_of(record.keys);
    }

    void add_record(TextValue record, const std::string& path) {
        // Numbered records of numbered scalars are the columns of a data frame, not its rows.
        const bool is_frame = !record.items.empty() && record.items[0].sort == Sort::record &&
                              numbering(record.items[0]) && !is_letter(record.items[0].keys[0][0]);
        const auto order = numbering(record);
        is_either_way_ = is_either_way_ || (is_frame && order && !is_letter(record.keys[0][0]));
        if (order && !is_frame && !is_array(record.items[0], 1) &&
            (order->size() > 1 || without_digits(record.keys[0]).empty())) {
            TextValue list{.shape = {0}, .is_list = true};
            for (const std::size_t k : *order) {
                list.append(std::move(record.items[k]));
            }
            add(std::move(list), path);
            return;
        }
        for (std::size_t k = 0; k < record.items.size(); ++k) {
            add(std::move(record.items[k]), below(path, record.keys[k]));
        }
    }

    /// Each key gives the sequence of its values, as in JSON lines or a struct array.
    void add_records(std::vector<TextValue> records, const std::string& path) {
        std::vector<std::string> keys;
        std::map<std::string, std::pair<TextValue, std::size_t>> fields;
        for (TextValue& record : records) {
            for (std::size_t k = 0; k < record.keys.size(); ++k) {
                const auto [field, is_new] =
                    fields.try_emplace(record.keys[k], TextValue{.shape = {0}, .is_list = true}, 0);
                if (is_new) {
                    keys.push_back(record.keys[k]);
                }
                field->second.first.append(std::move(record.items[k]));
                ++field->second.second;
            }
        }
        for (const std::string& key : keys) {
            auto& [values, count] = fields.at(key);
            add(count == records.size()
                    ? std::move(values)
                    : TextValue::other(
                          fmt::format("is in only {} of {} records", count, records.size())),
                below(path, key));
        }
    }

    std::vector<std::string> column_names_;
    /// Rows and columns are both numbered, so only a convention tells them apart.
    bool is_either_way_ = false;
};

/// The statements of one stem as one value.
TextValue joined(std::vector<Statement> group, const std::string& file) {
    std::vector<std::string> names;
    for (const Statement& statement : group) {
        names.push_back(statement.name);
    }
    if (group.size() == 1) {
        return std::move(group[0].value);
    }
    const bool is_repeated = std::ranges::count(names, names[0]) == std::ssize(names);
    const auto order = order_of(names);
    const bool is_indexed = names[0].find_first_of("([{") != std::string::npos;
    if (!is_repeated && is_indexed && !order) {
        throw InputError(fmt::format(
            "{}: the matrices from {} to {} are not numbered evenly by one index; is one missing?",
            file, quote_input(names.front()), quote_input(names.back())));
    }
    TextValue list{.shape = {0}, .is_list = true};
    for (std::size_t k = 0; k < group.size(); ++k) {
        TextValue& item = group[order && is_indexed ? (*order)[k] : k].value;
        // Rows on lines of their own make a table.
        if (is_array(item, 2) && item.shape[0] == 1 && item.shape[1] > 1) {
            item.shape.erase(item.shape.begin());
        }
        list.append(std::move(item));
    }
    // Several sequences, one after the other, as in files that were joined.
    if (is_array(list, 4) && names[0].empty() && list.shape[2] == list.shape[3]) {
        list.shape = {list.shape[0] * list.shape[1], list.shape[2], list.shape[3]};
    }
    return list;
}

}  // namespace text_tree

TextValue TextValue::number(std::string plain) { return {.cells = {std::move(plain)}}; }

TextValue TextValue::other(std::string unfit) {
    return {.sort = Sort::other, .unfit = std::move(unfit)};
}

TextValue TextValue::zeros(Index rows, Index columns, Index entries) {
    if (const std::string unfit = sparse_fault(rows, columns, entries); !unfit.empty()) {
        return other(unfit);
    }
    return {.shape = {rows, columns},
            .cells = std::vector<std::string>(to_size(rows * columns), "0")};
}

void TextValue::append(TextValue item) {
    const bool is_first = sort == Sort::array && shape[0] == 0;
    if (sort == Sort::array && item.sort == Sort::array &&
        (is_first ||
         std::equal(shape.begin() + 1, shape.end(), item.shape.begin(), item.shape.end()))) {
        if (is_first) {
            shape.resize(1);
            shape.insert(shape.end(), item.shape.begin(), item.shape.end());
            cells = std::move(item.cells);
        } else {
            // A growing table briefly takes three times its size.
            require_table_fits(static_cast<double>(cells.size() + item.cells.size()),
                               3 * sizeof(std::string), "reading this text");
            std::move(item.cells.begin(), item.cells.end(), std::back_inserter(cells));
        }
        ++shape[0];
        return;
    }
    if (sort == Sort::array) {
        const std::string fault = item.sort == Sort::array
                                      ? "has the size " + shape_text(item.shape)
                                  : item.sort == Sort::record ? "is a record"
                                                              : item.unfit;
        unfit =
            fmt::format("has an item {} (counted from 0) that {}{}", shape[0], fault,
                        is_first || item.sort != Sort::array
                            ? ""
                            : ", after items of " + shape_text({shape.begin() + 1, shape.end()}));
        unfit = is_first && item.unfit == "is text" ? "is a list of text" : unfit;
        sort = Sort::list;
        items.resize(is_first ? 0 : 1, other("is an array"));
        shape.clear();
        cells.clear();
    }
    require_table_fits(static_cast<double>(items.size()), 16 * sizeof(TextValue),
                       "reading this text");
    items.push_back(std::move(item));
}

void TextValue::transpose() {
    if (sort != Sort::array || shape.size() < 2) {
        return;
    }
    const std::size_t rows = to_size(shape[shape.size() - 2]);
    const std::size_t columns = to_size(shape.back());
    std::vector<std::string> turned(cells.size());
    for (std::size_t k = 0; k < cells.size(); ++k) {
        const std::size_t inner = k % (rows * columns);
        turned[k - inner + inner % columns * rows + inner / columns] = std::move(cells[k]);
    }
    cells = std::move(turned);
    std::swap(shape[shape.size() - 2], shape.back());
}

StoredArray array_in(ParsedText parsed, const std::string& name,
                     const std::optional<std::string>& variable, bool square) {
    using namespace text_tree;
    std::vector<Statement>& all = parsed.statements;
    const auto is_named = [&](const Statement& s) { return s.name == variable; };
    // One name as it stands picks A2 out of A1, A2, A3.
    const bool picks_one = std::ranges::any_of(all, is_named);
    const bool are_captions = !variable && std::ranges::all_of(all, [&](const Statement& s) {
        return s.is_captioned && is_array(s.value, 2) && s.value.shape == all[0].value.shape &&
               s.value.shape[0] == s.value.shape[1] &&
               s.name.find_first_of("([{") == std::string::npos;
    });
    std::vector<std::string> stems;
    std::map<std::string, std::vector<Statement>> groups;
    for (Statement& statement : all) {
        const std::string stem = picks_one ? statement.name : stem_of(statement.name);
        if (!groups.contains(stem)) {
            stems.push_back(stem);
        }
        groups[are_captions ? stems[0] : stem].push_back(std::move(statement));
    }
    if (are_captions && stems.size() > 1) {
        parsed.notes.push_back(fmt::format(
            "{}: matrices of different names, such as {} and {}, were read as one sequence; "
            "‹variable› picks one",
            name, quote_input(stems[0]), quote_input(stems[1])));
        stems.resize(1);
    }
    Collector collector;
    for (const std::string& stem : stems) {
        std::vector<Statement>& group = groups[stem];
        const std::string path = group.size() == 1 ? group[0].name : stem;
        collector.add(joined(std::move(group), name), path);
    }
    collector.add_table(name);
    StoredArray array =
        std::move(collector.arrays[choose_array(collector.arrays, variable, square, name)]);
    array.is_matrix = parsed.source.starts_with("MatrixMarket");
    array.notes.insert(array.notes.begin(), parsed.notes.begin(), parsed.notes.end());
    locate(array, name, parsed.source, "variable");
    return array;
}

}  // namespace angspec::detail
