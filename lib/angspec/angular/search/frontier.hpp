#pragma once

// Branch and bound for both ends of a range at once. What a cell is, and how it is split and
// bounded, is the caller's: an arc of lines, a section of an arc, or a product of simplices.

#include "angspec/scalar/real.hpp"

#include <algorithm>
#include <vector>

namespace angspec::detail {

/// Every search does the work of this effort first, then doubles it until it has reached its gap or
/// the effort asked for. No step depends on that effort, so a larger one only carries a run on: it
/// cannot lose an end or widen a gap.
inline constexpr double first_effort = 1.0 / 128;

/// Rounding decides below this, so no search aims lower.
inline constexpr double finest_gap = 1e-13;

/// A set of subspaces with bounds on their values.
template <class Cell>
concept BoundedCell = std::movable<Cell> && requires(const Cell& cell) {
    { cell.lower } -> std::convertible_to<double>;
    { cell.upper } -> std::convertible_to<double>;
};

template <BoundedCell Cell>
class Frontier {
public:
    /// A round splits an eighth of the open cells, and at least `least_round`. Its size does not
    /// depend on the threads.
    Frontier(Index least_round, Index most_cells)
        : least_round_(least_round), most_cells_(most_cells) {}

    /// The least and the greatest value that are known to be attained.
    [[nodiscard]] double least() const { return least_; }
    [[nodiscard]] double greatest() const { return greatest_; }
    [[nodiscard]] double work() const { return work_; }
    [[nodiscard]] Index open_cells() const { return std::ssize(open_); }

    void attain(double least, double greatest) {
        least_ = std::min(least_, least);
        greatest_ = std::max(greatest_, greatest);
    }
    void spend(double work) { work_ += work; }
    void add(Cell cell) { open_.push_back(std::move(cell)); }

    /// Forgets all cells, and keeps the attained values and the work.
    void clear() {
        open_.clear();
        closed_ = {HUGE_VAL, -HUGE_VAL};
    }

    /// For a cell that will not be split again. Its bounds still count.
    void close(const Cell& cell) {
        closed_[0] = std::min(closed_[0], cell.lower);
        closed_[1] = std::max(closed_[1], cell.upper);
    }

    /// How far outside the attained values a cell may reach.
    [[nodiscard]] double excess(const Cell& cell) const {
        return std::max(cell.upper - greatest_, least_ - cell.lower);
    }

    /// The sum of the excesses of the open cells that exceed the gap.
    [[nodiscard]] double total_excess(double gap) const {
        double sum = 0;
        for (const Cell& cell : open_) {
            sum += excess(cell) > gap ? excess(cell) : 0;
        }
        return sum;
    }

    /// Below and above the values of all cells.
    [[nodiscard]] std::array<double, 2> bounds() const {
        std::array<double, 2> all = closed_;
        for (const Cell& cell : open_) {
            all = {std::min(all[0], cell.lower), std::max(all[1], cell.upper)};
        }
        return all;
    }

    /// Hands the cells of the greatest excess to `split`, which adds or closes their parts, until
    /// none exceeds `gap`. Those within `finest` are closed. Returns false if the work has reached
    /// the budget first, so that a larger one would get further.
    template <std::invocable<std::vector<Cell>> Split>
    bool refine(double gap, double finest, double budget, const Split& split) {
        while (open_cells() < most_cells_) {
            std::erase_if(open_, [&](const Cell& cell) {
                const bool done = excess(cell) <= std::min(gap, finest);
                if (done) {
                    close(cell);
                }
                return done;
            });
            const auto pending = std::partition(
                open_.begin(), open_.end(), [&](const Cell& cell) { return excess(cell) <= gap; });
            const Index waiting = open_.end() - pending;
            if (waiting == 0 || work_ >= budget) {
                return waiting == 0;
            }
            const auto first =
                open_.end() - std::min(waiting, std::max(least_round_, open_cells() / 8));
            std::nth_element(pending, first, open_.end(),
                             [&](const Cell& a, const Cell& b) { return excess(a) < excess(b); });
            std::vector<Cell> chosen(std::make_move_iterator(first),
                                     std::make_move_iterator(open_.end()));
            open_.erase(first, open_.end());
            split(std::move(chosen));
        }
        return true;
    }

private:
    Index least_round_;
    Index most_cells_;
    std::vector<Cell> open_;
    std::array<double, 2> closed_{HUGE_VAL, -HUGE_VAL};
    double least_ = HUGE_VAL;
    double greatest_ = -HUGE_VAL;
    double work_ = 0;
};

/// The middle one of the times at which a cell has nearly its greatest squared width. Where it
/// stays wide for long, halving it there halves that stretch.
[[nodiscard]] inline Index widest_time(const double* squares, Index count, double largest) {
    const auto wide = [&](double square) { return square >= largest / 2; };
    Index skip = std::count_if(squares, squares + count, wide) / 2;
    Index time = 0;
    for (; time + 1 < count; ++time) {
        skip -= wide(squares[time]) ? 1 : 0;
        if (skip < 0) {
            break;
        }
    }
    return time;
}

}  // namespace angspec::detail
