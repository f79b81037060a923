#include "angspec/io/raw_matrices.hpp"

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/number_file.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec::detail {

RawMatrices read_raw_matrices(const std::filesystem::path& path, const ReadOptions& options) {
    const std::string name = path.string();
    const auto content = open_numbers(read_bytes(path), path, options, true);
    const auto* array = std::get_if<StoredArray>(&content);
    std::vector<std::string> cells;
    Arrangement layout;
    if (array != nullptr) {
        layout = arrange(*array, options);
    } else {
        const NumberSink sink{.take = [&](std::string_view cell) {
            const bool is_number = parse_real<Float50>(cell).has_value();
            if (is_number) {
                cells.emplace_back(cell);
            }
            return is_number;
        }};
        layout = arrange(
            parse_table(std::get<FileBytes>(content).bytes, name, sink, options),
            [&](Index k) { return rough_value(cells[to_size(k)]); }, name, options);
    }
    require_table_fits(static_cast<double>(layout.count),
                       layout.offsets.size() * sizeof(std::string), name.c_str());
    RawMatrices result{layout.dimension, layout.count, {}, {}, layout.reading, layout.notes};
    for (Index n = 0; n < layout.count; ++n) {
        for (const Index offset : layout.offsets) {
            const Index at = n * layout.stride + offset;
            bool is_finite = false;
            if (array == nullptr || array->spelled) {
                result.spelled.push_back((array == nullptr ? cells : *array->spelled)[to_size(at)]);
                is_finite = parse_real<Float50>(result.spelled.back()).has_value();
            } else {
                is_finite = std::isfinite(result.stored.emplace_back(element_at(*array, at)));
            }
            if (!is_finite) {
                throw InputError(name + ": matrix " + std::to_string(n) +
                                 " (counted from 0) has an entry that is not a finite number");
            }
        }
    }
    return result;
}

}  // namespace angspec::detail
