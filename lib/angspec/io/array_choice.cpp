// Which of a file's arrays holds the matrices.

#include "angspec/io/column_names.hpp"
#include "angspec/io/stored_array.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace angspec::detail {
namespace array_choice {

/// Scalars and vectors, which are often saved beside the matrices, do not fit.
bool fits(const StoredArray& array, bool square) {
    const std::vector<Index>& shape = array.shape;
    if (!array.unfit.empty() || element_count(shape) <= 1) {
        return false;
    }
    if (!square) {
        return shape.size() <= 2;
    }
    return (shape.size() == 2 && shape[0] == shape[1]) ||
           (shape.size() == 3 && (shape[0] == shape[1] || shape[1] == shape[2]));
}

/// Whether it may have a matrix in each row, perhaps beside a counter.
bool may_have_rows(const StoredArray& array) {
    return array.unfit.empty() && array.shape.size() == 2 && array.shape[0] > 0 &&
           (side_of(array.shape[1]) > 1 || side_of(std::max<Index>(array.shape[1] - 1, 0)) > 1);
}

bool may_be_table(const StoredArray& array) {
    const std::vector<Index>& shape = array.shape;
    return !array.names.empty() || (may_have_rows(array) && shape[0] > 1) ||
           (array.unfit.empty() && shape.size() == 2 && shape[1] > 1 && shape[0] > 0 &&
            shape[0] % shape[1] == 0);
}

std::string summary(const StoredArray& array) {
    return fmt::format("{} ({})", array.place.empty() ? "the table" : quote_input(array.place),
                       array.unfit.empty() ? shape_text(array.shape) : array.unfit);
}

/// A long list is cut short.
std::vector<std::string> summaries(const std::vector<StoredArray>& arrays,
                                   const std::vector<std::size_t>& positions, std::size_t most) {
    std::vector<std::string> texts;
    for (std::size_t k = 0; k < std::min(most, positions.size()); ++k) {
        texts.push_back(summary(arrays[positions[k]]));
    }
    if (positions.size() > most) {
        texts.push_back(fmt::format("{} more", positions.size() - most));
    }
    return texts;
}

template <std::predicate<const StoredArray&> Test>
std::vector<std::size_t> all_that(const std::vector<StoredArray>& arrays, const Test& test) {
    std::vector<std::size_t> positions;
    for (std::size_t k = 0; k < arrays.size(); ++k) {
        if (test(arrays[k])) {
            positions.push_back(k);
        }
    }
    return positions;
}

std::vector<std::size_t> candidates(const std::vector<StoredArray>& arrays, bool square) {
    if (arrays.size() == 1) {
        return {0};
    }
    const auto fitting = all_that(arrays, [&](const StoredArray& a) { return fits(a, square); });
    if (fitting.empty() && square) {
        return all_that(arrays, may_be_table);
    }
    // A variable of its own beats parts of others, unless it is one matrix beside a sequence.
    const auto own =
        all_that(arrays, [&](const StoredArray& a) { return fits(a, square) && !a.is_part; });
    const bool has_sequence =
        std::ranges::any_of(fitting, [&](std::size_t k) { return arrays[k].shape.size() == 3; });
    return own.size() == 1 && (arrays[own[0]].shape.size() == 3 || !has_sequence) ? own : fitting;
}

}  // namespace array_choice

std::size_t choose_array(std::vector<StoredArray>& arrays,
                         const std::optional<std::string>& variable, bool square,
                         const std::string& file) {
    using namespace array_choice;
    if (arrays.empty()) {
        throw InputError(file + ": the file holds no arrays");
    }
    std::vector<std::size_t> found =
        variable ? all_that(arrays, [&](const StoredArray& a) { return a.place == *variable; })
                 : candidates(arrays, square);
    if (variable && found.empty()) {
        // The name of a struct stands for the one field of it that fits.
        found = all_that(arrays, [&](const StoredArray& a) {
            return a.place.starts_with(*variable + '.') && fits(a, square);
        });
    }
    if (found.size() != 1) {
        const std::string cause = found.size() > 1 ? "several arrays fit"
                                  : variable       ? "there is no array " + quote_input(*variable)
                                                   : "no array has the shape of real matrices";
        // No flag chooses among the arrays in a file of columns.
        const char* cure = square ? "choose one of these with ‹variable›"
                                  : "save one of these to a file of its own";
        const auto all = all_that(arrays, [](const StoredArray&) { return true; });
        throw InputError(fmt::format(
            "{}: {}; {}: {}", file, cause, cure,
            fmt::join(summaries(arrays, all.size() > 40 && !found.empty() ? found : all, 40),
                      ", ")));
    }
    StoredArray& chosen = arrays[found[0]];
    if (!chosen.unfit.empty()) {
        throw InputError(fmt::format("{}: {} {}; only real arrays can be read", file,
                                     chosen.place.empty() ? "the list" : quote_input(chosen.place),
                                     chosen.unfit));
    }
    chosen.left_out =
        summaries(arrays, all_that(arrays, [&](const StoredArray& a) { return &a != &chosen; }), 6);
    const auto rivals = all_that(arrays, [&](const StoredArray& a) {
        const bool is_faulty_list = a.is_part && a.unfit.starts_with("has an item");
        return &a != &chosen && (fits(a, square) ||
                                 (chosen.shape.size() == 2 && (may_be_table(a) || is_faulty_list)));
    });
    if (!variable && !rivals.empty()) {
        chosen.notes.push_back(
            fmt::format("{}: {} was read, but {} may hold matrices too; ‹variable› chooses", file,
                        summary(chosen), fmt::join(summaries(arrays, rivals, 6), ", ")));
    }
    return found[0];
}

void locate(StoredArray& array, const std::string& file, const std::string& format,
            const char* word) {
    const std::string key =
        array.place.empty() ? "" : fmt::format(", {} {}", word, quote_input(array.place));
    array.place = file + key;
    array.source = format + key;
}

}  // namespace angspec::detail
