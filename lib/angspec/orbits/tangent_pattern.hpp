#pragma once

#include "angspec/scalar/real.hpp"

#include <cstdint>
#include <vector>

namespace angspec::detail {

/// The shape of a derivative, as sparse rows. A row sums coefficients times inputs or earlier rows,
/// and the last rows are the outputs. So a mean field costs one row, not a dense matrix.
struct TangentPattern {
    struct Term {
        /// An input, or the number of inputs plus a row.
        std::uint32_t source;
        /// Which of the coefficients.
        std::uint32_t slot;
    };

    std::size_t inputs = 0;
    std::size_t outputs = 0;
    std::size_t slots = 0;
    /// Row r has the terms from starts[r] to starts[r + 1].
    std::vector<std::uint32_t> starts = {0};
    std::vector<Term> terms = {};

    [[nodiscard]] std::size_t inner_rows() const { return starts.size() - 1 - outputs; }

    /// That of a d x d matrix whose entries are the coefficients, column by column.
    [[nodiscard]] static TangentPattern dense(std::size_t d) {
        TangentPattern pattern{.inputs = d, .outputs = d, .slots = d * d};
        for (std::size_t e = 0; e < d * d; ++e) {
            pattern.terms.push_back(
                {static_cast<std::uint32_t>(e % d), static_cast<std::uint32_t>(e % d * d + e / d)});
            if (e % d == d - 1) {
                pattern.starts.push_back(static_cast<std::uint32_t>(e + 1));
            }
        }
        return pattern;
    }
};

}  // namespace angspec::detail
