#include "angspec/io/entry_columns.hpp"

#include "angspec/io/column_names.hpp"
#include "angspec/io/number_spelling.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/option.hpp"
#include "angspec/scalar/order.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <tuple>

namespace angspec::detail {
namespace entry_columns {

/// How many columns at one end may count, as in year, month, day.
constexpr Index most_counters = 3;

/// How a column's values run, from least to most like a counter.
enum class Run { freely, monotone, evenly, counting };

struct Course {
    Run run = Run::freely;
    /// If not 0, it numbers stacked matrices of this size, or the rows within each.
    Index block = 0;
};

/// The size of the blocks, if the column is constant in each and rises, or counts within each.
Index block_of(const Grid& grid, Index column) {
    const auto at = [&](Index row) { return grid.value(row, column); };
    const bool repeats = at(1) == at(0);
    if (!repeats && at(0) != 0 && at(0) != 1) {
        return 0;
    }
    const double step = repeats ? 0 : 1;
    Index size = 1;
    while (size < grid.rows && at(size) == at(size - 1) + step) {
        ++size;
    }
    if (size < 2 || size == grid.rows || grid.rows % size != 0) {
        return 0;
    }
    for (Index row = size; row < grid.rows; ++row) {
        const bool fits = !repeats          ? at(row) == at(row - size)
                          : row % size == 0 ? at(row) > at(row - 1)
                                            : at(row) == at(row - 1);
        if (!fits) {
            return 0;
        }
    }
    return size;
}

Course course_of(const Grid& grid, Index column) {
    if (grid.rows < 2) {
        // A lone row has only its index to show, and only where nothing else fits.
        const bool is_index = column == 0 && grid.value(0, 0) == 0 && side_of(grid.columns) == 0;
        return {is_index ? Run::counting : Run::freely};
    }
    if (const Index block = block_of(grid, column); block > 0) {
        return {.run = Run::counting, .block = block};
    }
    const double start = grid.value(0, column);
    const double mean =
        (grid.value(grid.rows - 1, column) - start) / static_cast<double>(grid.rows - 1);
    bool counts = start == 0 || start == 1;
    bool even = grid.rows > 2;
    Index moves = 0;
    for (Index row = 1; row < grid.rows; ++row) {
        const double step = grid.value(row, column) - grid.value(row - 1, column);
        if (!(step * mean >= 0) || mean == 0) {
            return {};
        }
        moves += step != 0 ? 1 : 0;
        counts = counts && step == 1;
        // Times are often rounded to a few decimals.
        even = even && std::abs(step - mean) <= std::abs(mean) / 64;
    }
    // Four values in random order are monotone once in 12 tries, and five once in 60.
    const bool monotone = grid.rows > 4 && 4 * moves >= 3 * (grid.rows - 1);
    return {counts ? Run::counting : even ? Run::evenly : monotone ? Run::monotone : Run::freely};
}

struct Candidate {
    CountedColumns columns;
    /// Of the least counter-like column that it leaves out.
    Run run = Run::counting;
    bool in_blocks = false;

    [[nodiscard]] Index width() const { return columns.end - columns.begin; }
};

class Judge {
public:
    Judge(const Grid& grid, const std::string& place) : grid_(grid), place_(place) {}

    [[nodiscard]] CountedColumns verdict() const {
        refuse_single_entries();
        CountedColumns whole{.end = grid_.columns};
        const std::vector<Candidate> found = candidates();
        const bool whole_fits =
            fits(Layout::rows, grid_.columns) || fits(Layout::stacked, grid_.columns);
        if (found.empty()) {
            return beside_stranger(whole_fits).value_or(whole);
        }
        const Candidate& best = found.front();
        if (whole_fits && !outweighs_whole(best)) {
            whole.doubt = fmt::format(
                "{}: {} may count the rows or the time, but was read as matrix entries; give {} to "
                "leave it out, or {} to confirm",
                place_, left_out(best), flag(best),
                mention(Option::columns, list(0, grid_.columns)));
            return whole;
        }
        if (found.size() > 1 && rank(found[1]) == rank(best)) {
            throw InputError(fmt::format(
                "{}: either {} or {} may count the rows or the time; say which columns are matrix "
                "entries with {} or {}",
                place_, left_out(best), left_out(found[1]), flag(best), flag(found[1])));
        }
        CountedColumns result = best.columns;
        result.doubt = fmt::format(
            "{}: {} was taken to count the rows or the time, and was left out; give {} to "
            "confirm{}",
            place_, left_out(best), flag(best),
            whole_fits ? ", or " + mention(Option::columns, list(0, grid_.columns)) + " to keep it"
                       : "");
        return result;
    }

private:
    [[nodiscard]] bool fits(Layout layout, Index width) const {
        return grid_.layout.value_or(layout) == layout &&
               (layout == Layout::rows ? side_of(width) > 0 : grid_.rows % width == 0);
    }

    /// A column at one end that does not count, but is constant or named unlike all others.
    [[nodiscard]] std::optional<CountedColumns> beside_stranger(bool whole_fits) const {
        const Index width = grid_.columns - 1;
        for (const Index begin : {1, 0}) {
            const Index outer = begin == 1 ? 0 : width;
            const auto stem = [&](Index k) { return without_digits(grid_.names[to_size(k)]); };
            bool is_constant = grid_.rows > 5;
            for (Index row = 1; is_constant && row < grid_.rows; ++row) {
                is_constant = grid_.value(row, outer) == grid_.value(0, outer);
            }
            bool is_odd = width > 1 && !grid_.names.empty() && stem(outer) != stem(begin);
            for (Index k = begin; is_odd && k < begin + width; ++k) {
                is_odd = stem(k) == stem(begin);
            }
            if ((is_constant || is_odd) && width > 1 && fits(Layout::rows, width)) {
                CountedColumns result{.begin = whole_fits ? 0 : begin,
                                      .end = whole_fits ? grid_.columns : begin + width};
                result.doubt =
                    fmt::format("{}: column {} is {}, {}; give {} to {}", place_,
                                grid_.origin[to_size(outer)] + 1,
                                is_odd ? "named unlike the others" : "constant",
                                whole_fits ? "but was read as matrix entries" : "and was left out",
                                mention(Option::columns, list(begin, begin + width)),
                                whole_fits ? "leave it out" : "confirm");
                return result;
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] bool is_named_counter(Index column) const {
        return !grid_.names.empty() &&
               sort_of_name(grid_.names[to_size(column)]) != ColumnName::other;
    }

    /// What is hardly chance comes first, and then what gives each matrix one number or time. Of
    /// two columns that only rise, the one that starts at 0 is the time.
    [[nodiscard]] std::tuple<bool, bool, Run, Index, bool> rank(const Candidate& candidate) const {
        const bool counts = candidate.run == Run::counting;
        const Index outer = candidate.columns.begin > 0 ? 0 : grid_.columns - 1;
        return {counts || grid_.rows >= (candidate.run == Run::evenly ? 4 : 8),
                candidate.in_blocks || fits(Layout::rows, candidate.width()), candidate.run,
                counts ? -candidate.width() : candidate.width(),
                !counts && grid_.value(0, outer) == 0};
    }

    /// All ways to leave out counters so that the rest holds square matrices, the best first.
    [[nodiscard]] std::vector<Candidate> candidates() const {
        const auto counters = [&](Index first, Index step) {
            std::vector<Course> courses;
            for (Index k = 0; k < std::min(most_counters, grid_.columns); ++k) {
                const Course course = course_of(grid_, first + k * step);
                if (course.run == Run::freely) {
                    break;
                }
                courses.push_back(course);
            }
            return courses;
        };
        const std::vector<Course> left = counters(0, 1);
        const std::vector<Course> right = counters(grid_.columns - 1, -1);
        std::vector<Candidate> found;
        for (Index l = 0; l <= std::ssize(left); ++l) {
            for (Index r = l == 0 ? 1 : 0; r <= std::ssize(right) && l + r < grid_.columns; ++r) {
                std::vector<Course> out(left.begin(), left.begin() + l);
                out.insert(out.end(), right.begin(), right.begin() + r);
                if (const auto candidate = without(out, l, grid_.columns - r)) {
                    found.push_back(*candidate);
                }
            }
        }
        sort_stably(found,
                    [&](const Candidate& a, const Candidate& b) { return rank(a) > rank(b); });
        return found;
    }

    [[nodiscard]] std::optional<Candidate> without(const std::vector<Course>& out, Index begin,
                                                   Index end) const {
        Candidate candidate{.columns = {.begin = begin, .end = end}};
        const Index width = end - begin;
        for (const Course& course : out) {
            if (course.block != 0 && course.block != width) {
                return std::nullopt;
            }
            candidate.in_blocks = candidate.in_blocks || course.block != 0;
            candidate.run = std::min(candidate.run, course.run);
        }
        if (candidate.in_blocks || candidate.run != Run::counting) {
            // The rows of one matrix have one time.
            candidate.columns.layout = candidate.in_blocks ? Layout::stacked : Layout::rows;
        }
        // A single column fits any number of rows, so it takes more to believe in it.
        const bool is_credible =
            width > 1 ||
            (grid_.columns == 2 && grid_.rows > (candidate.run == Run::counting ? 3 : 5));
        const auto allows = [&](Layout layout) {
            return candidate.columns.layout.value_or(layout) == layout && fits(layout, width);
        };
        return is_credible && (allows(Layout::rows) || allows(Layout::stacked))
                   ? std::optional(candidate)
                   : std::nullopt;
    }

    /// Whether the candidate is far likelier than a reading of all columns that fits too.
    [[nodiscard]] bool outweighs_whole(const Candidate& candidate) const {
        const auto [begin, end] = std::pair(candidate.columns.begin, candidate.columns.end);
        const Index outer = begin > 0 ? 0 : grid_.columns - 1;
        if (is_named_counter(outer)) {
            return true;
        }
        if (candidate.in_blocks) {
            return grid_.rows >= 3 * candidate.width() || has_fractions(begin, end);
        }
        // With one matrix in each row, an entry may well grow with time.
        if (fits(Layout::rows, grid_.columns) || !fits(Layout::rows, candidate.width())) {
            return false;
        }
        // Stacked matrices do not rise from one row to the next over several of them.
        if (grid_.rows >= 8 && grid_.rows > grid_.columns) {
            return candidate.width() > 1 || course_of(grid_, begin).run < candidate.run;
        }
        const bool starts_a_clock =
            candidate.run == Run::counting ||
            (candidate.run == Run::evenly &&
             (grid_.value(0, outer) == 0 || !has_fractions(outer, outer + 1)));
        return starts_a_clock && candidate.width() > 1 && has_fractions(begin, end);
    }

    [[nodiscard]] bool has_fractions(Index begin, Index end) const {
        for (Index row = 0; row < grid_.rows; ++row) {
            for (Index column = begin; column < end; ++column) {
                if (const double value = grid_.value(row, column); value != std::floor(value)) {
                    return true;
                }
            }
        }
        return false;
    }

    /// Rows of the form [n,] i, j, value would pass for stacked 3 x 3 or for 2 x 2 matrices.
    void refuse_single_entries() const {
        const Index i = grid_.columns - 3;
        if (i < 0 || i > 1 || grid_.rows < 4) {
            return;
        }
        const auto name = [&](Index k) {
            return grid_.names.empty() ? "" : lower_case(grid_.names[to_size(k)]);
        };
        const bool is_named = (name(i) == "i" && name(i + 1) == "j" && name(i + 2) != "k") ||
                              (name(i).starts_with("row") && name(i + 1).starts_with("col"));
        if (is_named || enumerates(i, i + 1) || enumerates(i + 1, i)) {
            throw InputError(fmt::format(
                "{}: columns {} seem to give the row and column of one entry in each line; write "
                "whole matrices or a MatrixMarket file, or give {} if they are entries",
                place_, list(i, i + 2), mention(Option::columns, list(0, grid_.columns))));
        }
    }

    /// Whether two columns run through all positions of a square matrix, again and again.
    [[nodiscard]] bool enumerates(Index slow, Index fast) const {
        const double base = grid_.value(0, slow);
        Index d = 1;
        while (d < grid_.rows && grid_.value(d, slow) == base) {
            ++d;
        }
        bool does = (base == 0 || base == 1) && d > 1 && grid_.rows % (d * d) == 0;
        for (Index row = 0; does && row < grid_.rows; ++row) {
            const Index position = row / d % d;
            does = grid_.value(row, fast) == base + static_cast<double>(row % d) &&
                   grid_.value(row, slow) == base + static_cast<double>(position);
        }
        return does;
    }

    [[nodiscard]] std::string list(Index begin, Index end) const {
        return column_list({grid_.origin.begin() + begin, grid_.origin.begin() + end});
    }

    [[nodiscard]] std::string flag(const Candidate& candidate) const {
        return mention(Option::columns, list(candidate.columns.begin, candidate.columns.end));
    }

    [[nodiscard]] std::string left_out(const Candidate& candidate) const {
        std::vector<std::string> columns;
        for (Index k = 0; k < grid_.columns; ++k) {
            if (k < candidate.columns.begin || k >= candidate.columns.end) {
                columns.push_back(fmt::format("column {}", grid_.origin[to_size(k)] + 1));
            }
        }
        return fmt::format("{}", fmt::join(columns, " with "));
    }

    const Grid& grid_;
    const std::string& place_;
};

}  // namespace entry_columns

CountedColumns columns_by_value(const Grid& grid, const std::string& place) {
    return entry_columns::Judge(grid, place).verdict();
}

}  // namespace angspec::detail
