#include "angspec/angular/limit/resonance.hpp"

#include <fmt/format.h>

namespace angspec::detail::limit {
namespace {

/// Searches stop where a relation would be met by chance more often than this.
constexpr double chance_of_a_false_relation = 1e-3;
/// The number of coefficient vectors to try for a joint relation.
constexpr double joint_candidates = 4e5;

/// a - factor b.
Index reduced_entry(Index a, Index factor, Index b) {
    Index result = 0;
    if (__builtin_mul_overflow(factor, b, &result) || __builtin_sub_overflow(a, result, &result)) {
        throw ComputationError("the resonances are too intricate; lower ‹max_denominator›");
    }
    return result;
}

void subtract_row(IntegerRow& row, Index factor, const IntegerRow& other) {
    for (std::size_t k = 0; k < row.size(); ++k) {
        row[k] = reduced_entry(row[k], factor, other[k]);
    }
}

/// All integer combinations of some rows. Row k is zero, or has its first entry in column k.
class RelationLattice {
public:
    explicit RelationLattice(std::size_t size) : rows_(size, IntegerRow(size, 0)) {}

    [[nodiscard]] bool contains(IntegerRow row) const {
        for (std::size_t k = 0; k < row.size(); ++k) {
            if (rows_[k][k] != 0) {
                subtract_row(row, row[k] / rows_[k][k], rows_[k]);
            }
            if (row[k] != 0) {
                return false;
            }
        }
        return true;
    }

    void insert(IntegerRow row) {
        for (std::size_t k = 0; k < row.size(); ++k) {
            while (row[k] != 0) {
                subtract_row(rows_[k], rows_[k][k] / row[k], row);
                std::swap(rows_[k], row);
            }
            // Hermite's reduction keeps the entries small.
            for (std::size_t i = 0; i < k && rows_[k][k] != 0; ++i) {
                subtract_row(rows_[i], rows_[i][k] / rows_[k][k], rows_[k]);
            }
        }
    }

    /// Changes the coordinates of the torus until each relation involves one of them alone.
    void diagonalise(OrbitClosure& closure) const {
        const std::size_t size = rows_.size();
        std::vector<IntegerRow> rows;
        for (std::size_t k = 0; k < size; ++k) {
            closure.axes.emplace_back(size, 0);
            closure.axes[k][k] = 1;
            if (rows_[k][k] != 0) {
                rows.push_back(rows_[k]);
            }
        }
        for (std::size_t k = 0; k < rows.size(); ++k) {
            do {
                clear_row(rows, k, closure.axes);
            } while (clear_column(rows, k));
            closure.orders.push_back(std::abs(rows[k][k]));
        }
    }

private:
    static void clear_row(std::vector<IntegerRow>& rows, std::size_t k,
                          std::vector<IntegerRow>& axes) {
        for (std::size_t j = k + 1; j < axes.size(); ++j) {
            while (rows[k][j] != 0) {
                if (rows[k][k] != 0) {
                    const Index factor = rows[k][j] / rows[k][k];
                    subtract_row(axes[j], factor, axes[k]);
                    for (IntegerRow& row : rows) {
                        row[j] = reduced_entry(row[j], factor, row[k]);
                    }
                }
                if (rows[k][j] != 0) {
                    std::swap(axes[j], axes[k]);
                    for (IntegerRow& row : rows) {
                        std::swap(row[j], row[k]);
                    }
                }
            }
        }
    }

    /// Tells whether row k was replaced, by one with a smaller pivot.
    static bool clear_column(std::vector<IntegerRow>& rows, std::size_t k) {
        bool replaced = false;
        for (std::size_t i = k + 1; i < rows.size(); ++i) {
            while (rows[i][k] != 0) {
                subtract_row(rows[i], rows[i][k] / rows[k][k], rows[k]);
                if (rows[i][k] != 0) {
                    std::swap(rows[i], rows[k]);
                    replaced = true;
                }
            }
        }
        return replaced;
    }

    std::vector<IntegerRow> rows_;
};

class RelationSearch {
public:
    RelationSearch(const std::vector<Turn>& turns, const Defect& defect, Index modes)
        : turns_(turns), defect_(defect), modes_(modes), lattice_(turns.size()) {}

    void search_alone(std::size_t j, Index max_denominator) {
        const Turn& turn = turns_[j];
        const double resolved = std::sqrt(chance_of_a_false_relation / turn.tolerance);
        const auto last =
            static_cast<Index>(std::clamp(resolved, 1.0, static_cast<double>(max_denominator)));
        IntegerRow row(turns_.size(), 0);
        for (row[j] = 2; row[j] <= last; ++row[j]) {
            if (consider(row)) {
                return;
            }
        }
        closure_.assumptions.push_back(
            fmt::format("the rotation of bundle {} is an irrational multiple of pi: no p pi / q "
                        "with q <= {} lies within {:.1g} of it",
                        turn.name, last, turn.tolerance * pi<double>()));
        if (last < max_denominator) {
            closure_.warnings.push_back(
                fmt::format("the rotation of bundle {} is too uncertain to recognise a resonance "
                            "with q > {}; raise ‹digits› or lower ‹tolerance›",
                            turn.name, last));
        }
        for (row[j] = 1; row[j] <= last; ++row[j]) {
            const double sum = sum_of(row);
            const auto q = static_cast<double>(row[j]);
            // By chance, a rotation comes this near to some fraction about once in a thousand.
            if (std::abs(sum - std::round(sum)) * q < chance_of_a_false_relation / 10) {
                closure_.warnings.push_back(fmt::format(
                    "the rotation of bundle {} misses {} pi / {} by only {:.2g}, so finite runs "
                    "will look resonant for long; if it is meant to be a resonance, raise "
                    "‹tolerance›",
                    turn.name, std::round(sum), row[j], defect_(row) * pi<double>() / q));
                return;
            }
        }
    }

    void search_jointly(Index max_denominator) {
        const auto count = static_cast<double>(turns_.size());
        double tolerance = 0;
        std::string names;
        for (const Turn& turn : turns_) {
            tolerance += turn.tolerance;
            names += (names.empty() ? "" : ", ") + turn.name;
        }
        const auto affordable = [&](double order) {
            const double candidates = std::pow(2 * order + 1, count);
            return candidates <= joint_candidates &&
                   candidates * order * tolerance <= chance_of_a_false_relation;
        };
        Index order = 0;
        while (order < max_denominator && affordable(static_cast<double>(order + 1))) {
            ++order;
        }
        // Growing boxes, so that the simplest relations are the ones that get reported.
        for (Index box = 1; box < 2 * order; box *= 2) {
            search_box(std::min(box, order));
        }
        closure_.assumptions.push_back(
            fmt::format("the rotations of the bundles {} have no {}joint resonance: coefficients "
                        "up to {} were tried",
                        names, closure_.resonances.empty() ? "" : "further ", order));
    }

    OrbitClosure finish() {
        lattice_.diagonalise(closure_);
        return std::move(closure_);
    }

private:
    void search_box(Index order) {
        IntegerRow row(turns_.size(), 0);
        // Counting upwards from zero meets one of each pair of opposite rows.
        for (;;) {
            std::size_t k = row.size();
            while (k > 0 && row[k - 1] == order) {
                row[--k] = -order;
            }
            if (k == 0) {
                return;
            }
            ++row[k - 1];
            consider(row);
        }
    }

    [[nodiscard]] double sum_of(const IntegerRow& row) const {
        double sum = 0;
        for (std::size_t j = 0; j < row.size(); ++j) {
            sum += static_cast<double>(row[j]) * turns_[j].value;
        }
        return sum;
    }

    /// Keeps a relation that holds and is new.
    bool consider(const IntegerRow& row) {
        double allowed = 0;
        double weight = 0;
        for (std::size_t j = 0; j < row.size(); ++j) {
            allowed += static_cast<double>(std::abs(row[j])) * turns_[j].tolerance;
            weight += static_cast<double>(std::abs(row[j]));
        }
        const double sum = sum_of(row);
        const double rounding = static_cast<double>(row.size() + 2) * weight * epsilon<double>();
        if (std::abs(sum - std::round(sum)) > allowed + rounding || lattice_.contains(row) ||
            defect_(row) > allowed) {
            return false;
        }
        lattice_.insert(row);
        Resonance resonance{IntegerRow(to_size(modes_), 0), static_cast<Index>(std::round(sum)),
                            defect_(row) * pi<double>()};
        std::string terms;
        for (std::size_t j = 0; j < row.size(); ++j) {
            resonance.coefficients[to_size(turns_[j].mode)] = row[j];
            if (row[j] != 0) {
                const char* sign = row[j] < 0 ? " - " : terms.empty() ? "" : " + ";
                terms += fmt::format("{}{} phi_{}", sign, std::abs(row[j]), turns_[j].name);
            }
        }
        closure_.assumptions.push_back(fmt::format(
            "{} = {} pi holds exactly for the rotation phi_k of bundle k: it is met to {:.1g}",
            terms, resonance.multiple, resonance.defect));
        closure_.resonances.push_back(std::move(resonance));
        return true;
    }

    const std::vector<Turn>& turns_;
    const Defect& defect_;
    Index modes_;
    RelationLattice lattice_;
    OrbitClosure closure_;
};

}  // namespace

OrbitClosure orbit_closure(const std::vector<Turn>& turns, const Defect& defect, Index modes,
                           Index max_denominator) {
    RelationSearch search(turns, defect, modes);
    for (std::size_t j = 0; j < turns.size(); ++j) {
        search.search_alone(j, max_denominator);
    }
    if (turns.size() > 1) {
        search.search_jointly(max_denominator);
    }
    return search.finish();
}

}  // namespace angspec::detail::limit
